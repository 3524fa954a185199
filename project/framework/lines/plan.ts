import { adjustSurvey, type Survey } from '../../../core/collocation/lines/survey.ts';
import { MILLIGAL } from '../../../core/earth/constants.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { median, withoutGaps } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { noiseReader } from '../covariance/choice.ts';
import type { ConversionSettings } from '../field/conversion.ts';
import { readObservations } from '../field/observations.ts';
import { readPoints, type Places } from '../field/places.ts';
import type { Reference } from '../field/reference.ts';
import type { Inputs } from '../inputs.ts';
import { present } from '../results/findings.ts';
import { refuseBoth } from '../settings.ts';
import { condenseSet, type CondensedSet } from './condensed-sets.ts';
import {
  crossoversAmong,
  FEW_CROSSOVERS,
  lineSetOf,
  networkOf,
  surveysOf,
  type LineSet,
  type Network,
} from './line-sets.ts';
import type { LineSettings } from './settings.ts';

// Solvers take the noise of their observations as independent. So lines are levelled, and condensed to values that are.

type Settings = LineSettings &
  ConversionSettings & { readonly noise?: string; readonly hybrid?: string; readonly reject?: boolean };

export interface PlannedSurvey extends Survey {
  readonly sets: readonly LineSet[];
  /** In m/s. NaN without times. */
  readonly speed: number;
  /** The crossovers that showed its noise, and the data sets outside the run that had a part in them. */
  readonly crossovers: number;
  readonly witnesses: readonly string[];
  readonly isNoiseGiven: boolean;
}

export interface LinesPlan extends Network {
  readonly surveys: readonly PlannedSurvey[];
  readonly condensed: readonly CondensedSet[];
  /** The reference model's. */
  readonly degree: number;
}

/** The project's other lines. They are looked at only if the observed ones hardly meet. */
function readWitnesses(
  inputs: Inputs,
  settings: Settings,
  reference: Reference,
  observed: readonly Places[],
): LineSet[] {
  const aside = inputs.aside();
  const isUsable = ({ line, height, ellipsoidalHeight, excluded }: FieldPoint): boolean =>
    line !== undefined && !excluded && (height ?? ellipsoidalHeight) !== undefined;
  return (['gravity', 'anomaly', 'disturbance'] as const)
    .flatMap((kind) => aside.list(kind))
    .filter(
      (dataset) =>
        !observed.some(({ name }) => name === dataset.name) &&
        readPoints(aside, dataset).points.some(isUsable),
    )
    .flatMap((dataset) =>
      readObservations(aside, [dataset], { ...settings, checkValues: false }, reference, () => null),
    )
    .flatMap((places) => lineSetOf(places, false) ?? []);
}

function heldLength({ noiseTime, noiseLength }: Settings, name: string, speed: number): number | undefined {
  if (noiseTime === undefined) return noiseLength && 1000 * noiseLength;
  if (noiseTime > 0 && !speed)
    throw new InputError(
      `The lines of ${name} have no times. Give the correlation as a length (${mention('noiseLength')}).`,
    );
  return noiseTime && noiseTime * speed;
}

function planSurvey(
  network: Network,
  [sets, witnesses]: readonly (readonly LineSet[])[],
  settings: Settings,
  noise: number | undefined,
): PlannedSurvey | null {
  const { lines } = network;
  const crossovers = crossoversAmong(network, sets);
  if (sets.length === 0 || (!sets[0].isMoving && crossovers.length < FEW_CROSSOVERS)) return null;
  const own = new Set(crossovers);
  const witnessed = crossoversAmong(network, [...sets, ...witnesses]).filter(
    (crossover) => !own.has(crossover),
  );
  const speed = median(withoutGaps(sets, (set) => set.speed));
  const length = heldLength(settings, sets[0].places.name, speed);
  const held = {
    noise: noise && noise * MILLIGAL,
    // A millimetre stands for no correlation.
    length: length === 0 ? 1e-3 : length,
    spread: settings.lineOffsets === false ? 0 : undefined,
  };
  const members = [...lines.keys()].filter((line) => sets.includes(lines[line].set));
  const survey = adjustSurvey(new Workspace(), { lines, members, crossovers, witnessed, held });
  const seen = witnessed.flatMap(({ passages }) => passages.map(({ line }) => lines[line].set));
  return {
    ...survey,
    sets,
    speed,
    crossovers: crossovers.length + witnessed.length - survey.wild.size,
    witnesses: witnesses.filter((set) => seen.includes(set)).map(({ places }) => places.name),
    isNoiseGiven: noise !== undefined,
  };
}

/** The observations with their lines levelled at the crossovers and condensed. The plan is null if they have no lines. */
export function planLines(
  inputs: Inputs,
  settings: Settings,
  reference: Reference,
  given: readonly Places[],
): { observed: readonly Places[]; lines: LinesPlan | null } {
  refuseBoth(settings, { noiseTime: 'the correlation time', noiseLength: 'its length' });
  const sets = present(given.map((places) => lineSetOf(places, settings.reject === false)));
  if (sets.length === 0) return { observed: given, lines: null };
  const own = networkOf(sets);
  const isLone = own.crossovers.length < FEW_CROSSOVERS && sets.some(({ isMoving }) => isMoving);
  const others = isLone ? readWitnesses(inputs, settings, reference, given) : [];
  const network = others.length > 0 ? networkOf([...sets, ...others]) : own;
  const noiseOf = noiseReader(settings.noise, given, settings.hybrid);
  const surveys = present(
    surveysOf(network, [...sets, ...others]).map((all) => {
      const parts = [sets, others].map((some) => all.filter((set) => some.includes(set)));
      const stated = withoutGaps(parts[0], ({ places }) => noiseOf(places.name));
      return planSurvey(network, parts, settings, stated.length > 0 ? median(stated) : undefined);
    }),
  );
  // They bear on the errors, so the run depends on them.
  for (const name of surveys.flatMap(({ witnesses }) => witnesses))
    readPoints(inputs, inputs.require(['gravity', 'anomaly', 'disturbance'], name, 'gravity'));
  const condensed = surveys.flatMap((survey) =>
    survey.sets.map((set) => {
      const noise = noiseOf(set.places.name);
      const sigma = noise === undefined ? survey.sigma : (noise * MILLIGAL * survey.sigma) / survey.noise;
      return condenseSet(network, { ...survey, sigma }, set);
    }),
  );
  const observed = given.map(
    (places) => condensed.find((own) => own.places.name === places.name)?.places ?? places,
  );
  const crossovers = crossoversAmong(
    network,
    surveys.flatMap((survey) => survey.sets),
  );
  return {
    observed,
    lines:
      surveys.length > 0
        ? { lines: network.lines, crossovers, surveys, condensed, degree: reference.degree }
        : null,
  };
}
