import { InputError, mention } from '../../../core/input-error.ts';
import type { Dataset } from '../../store/datasets.ts';
import { toReferenceSystem } from '../field/conversion.ts';
import { chooseSteps, HEIGHT_KINDS, readObservations } from '../field/observations.ts';
import { joinSites, namesOf, placesOf, POINT_SOURCES, readPoints, type Places } from '../field/places.ts';
import { checkTableSize } from '../field/prediction-results.ts';
import { isHeight } from '../field/quantities.ts';
import { planReference, warnOfBuiltInModel, type Reference } from '../field/reference.ts';
import { atEllipsoidalHeights } from '../field/sea-level.ts';
import { gridAround, planTargets, targetSet } from '../field/targets.ts';
import { planTerrain, type TerrainPlan } from '../field/terrain.ts';
import { terrainSource } from '../field/terrain-source.ts';
import type { Inputs } from '../inputs.ts';
import { present } from '../results/findings.ts';
import { UsageError } from '../settings.ts';
import { namedControls, warnOfSharedPoints } from './control.ts';
import { requireHybridPoints } from './hybrid.ts';
import type { FrameSettings } from './settings.ts';
import type { FieldSolver } from './solver.ts';

const USUAL_NODES = 6000;

export interface FieldData<Settings extends FrameSettings = FrameSettings> {
  readonly inputs: Inputs;
  readonly settings: Settings;
  readonly reference: Reference;
  readonly terrain: TerrainPlan;
  /** The observations, in the order and the grouping that the user gave. */
  readonly steps: readonly (readonly Places[])[];
  readonly observed: readonly Places[];
}

/** All that a run of the frame reads, checked. */
export interface FieldJob<Settings extends FrameSettings = FrameSettings> extends FieldData<Settings> {
  readonly targets: Places;
  readonly controls: readonly Places[];
  readonly hybrid: Places | null;
  /** These have their ellipsoidal heights. */
  readonly receivers: Places | null;
  /** The four above together. */
  readonly asked: readonly Places[];
}

function readReceivers(inputs: Inputs, name: string): Places {
  const dataset = inputs.require(POINT_SOURCES, name, 'set of points');
  const { points: stored } = readPoints(inputs, dataset);
  // A list with one column of heights is known to be ellipsoidal by being named here.
  const points = stored.some(({ ellipsoidalHeight }) => ellipsoidalHeight !== undefined)
    ? atEllipsoidalHeights(stored)
    : stored;
  const lacking = points.filter(({ height }) => height === null);
  if (lacking.length > 0)
    throw new InputError(
      `Points of ${namesOf(dataset.name, lacking)} have no ellipsoidal height to convert.`,
    );
  return placesOf(dataset.name, 'points', points);
}

export function planJob<Settings extends FrameSettings>(
  inputs: Inputs,
  given: Settings,
  solver: FieldSolver<Settings>,
): FieldJob<Settings> {
  if ((given.hybrid ?? given.convert) !== undefined && !isHeight(given.quantity))
    throw new UsageError(
      `${mention(given.hybrid === undefined ? 'convert' : 'hybrid')} needs the quantity height-anomaly or geoid-height, not ${given.quantity}.`,
    );
  const reference = planReference(inputs, given);
  const source = terrainSource(inputs, given);
  const read = (datasets: readonly Dataset[], withheld?: readonly Dataset[]): Places[] =>
    readObservations(inputs, datasets, given, reference, source, withheld);

  const at = targetSet(inputs, given);
  const named = namedControls(inputs, given.control);
  const levelling =
    given.hybrid === undefined ? undefined : inputs.require(HEIGHT_KINDS, given.hybrid, 'GNSS/levelling');
  const withheld = present([at, levelling, ...named]);
  const datasets =
    given.observations === undefined && solver.usualObservations
      ? solver.usualObservations(inputs, withheld).map((dataset) => [dataset])
      : chooseSteps(inputs, given.observations, withheld);
  const fitted = present([...datasets.flat(), levelling, solver.anchor?.(inputs, given)]);
  const seen = named.find((dataset) => fitted.includes(dataset));
  if (seen)
    throw new InputError(
      `${seen.name} is used in the fit, so it cannot be a control. Withhold it, or rely on the leave-one-out residuals.`,
    );
  const raw = read(datasets.flat(), present([...named, levelling]));
  const observed = solver.accept?.(raw, given, source) ?? raw;
  const steps = datasets
    .map((step) => step.flatMap((dataset) => observed.filter(({ name }) => name === dataset.name)))
    .filter((step) => step.length > 0);
  const sites = joinSites(solver.spanning?.(observed) ?? observed);
  const terrain = planTerrain(inputs, given, source, { degree: reference.degree, sites, isAutomatic: true });
  const data = { inputs, settings: given, reference, terrain, steps, observed };

  const grid = given.grid ?? (at ? undefined : (solver.usualGrid?.(data) ?? gridAround(sites, USUAL_NODES)));
  const settings = { ...given, grid };
  const targets = toReferenceSystem(
    inputs,
    planTargets(inputs, settings, reference, source),
    given,
    reference,
    source,
  );
  checkTableSize(targets, given.quantity, steps.length + 5);

  const canCheck = ({ kind }: Places): boolean => solver.checkedBy?.includes(kind) ?? kind !== 'points';
  const usual = (): Dataset[] =>
    at && canCheck(targets) ? [at] : (solver.usualControls?.(inputs, given) ?? []);
  const controls = read(given.control === undefined ? usual().filter((set) => !fitted.includes(set)) : named);
  const unfit = controls.find((places) => !canCheck(places));
  if (unfit)
    throw new InputError(
      `${unfit.name} holds neither heights nor deflections, so it cannot check this surface.`,
    );
  const hybrid = levelling ? read([levelling])[0] : null;
  const receivers = given.convert === undefined ? null : readReceivers(inputs, given.convert);
  if (hybrid) requireHybridPoints(hybrid);
  warnOfSharedPoints(inputs, controls, present([...observed, hybrid]));
  warnOfBuiltInModel(inputs, reference);
  const asked = present([targets, ...controls, hybrid, receivers]);
  return { ...data, settings, targets, controls, hybrid, receivers, asked };
}
