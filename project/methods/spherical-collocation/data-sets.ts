import { gapRings, missionRings, type RingLayout } from '../../../core/collocation/spherical/mission.ts';
import type { RingFunctional } from '../../../core/collocation/spherical/rings.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import {
  OBSERVED_KINDS,
  UNITS,
  type FieldPoint,
  type ObservedKind,
} from '../../../core/field/field-points.ts';
import type { NormalField } from '../../../core/field/normal-field.ts';
import { counted, InputError, mention, UsageError } from '../../../core/input-error.ts';
import { listEntries } from '../../../presentation/lists.ts';
import { conversionSettings, toReferenceSystem } from '../../framework/field/conversion.ts';
import {
  chooseSteps,
  observationSet,
  readOnce,
  type ObservedSet,
} from '../../framework/field/observations.ts';
import { placesOf, type Places } from '../../framework/field/places.ts';
import type { Reference } from '../../framework/field/reference.ts';
import { withSeaLevelHeights } from '../../framework/field/sea-level.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { present } from '../../framework/results/findings.ts';
import { DECIMAL_COMMA_HELP, numberIn, refuseBoth } from '../../framework/settings.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { SettingValues } from '../../store/runs.ts';
import { noiseVariance, ringSetOf, type RingSet } from './ring-sets.ts';
import type { SphericalSettings } from './settings.ts';

interface PlannedSets {
  readonly sets: readonly RingSet[];
  readonly chosen: SettingValues;
}

const MISSION = 'the mission';
const USUAL_QUANTITY = 'gradient';
const MISSION_SETTINGS = ['missionQuantity', 'spacing', 'inclination', 'polarGap', 'gapNoise'] as const;

/** One number for each name. An empty entry gives none. */
function numbersFor(
  names: readonly string[],
  list: string | undefined,
  key: string,
  isShared: boolean,
): (number | undefined)[] {
  if (list === undefined) return names.map(() => undefined);
  const numbers = listEntries(list).map((entry, place) =>
    entry.trim() === '' ? undefined : numberIn(entry, `Entry ${place + 1} of ${mention(key)}`),
  );
  if (numbers.length === 1 && isShared) return names.map(() => numbers[0]);
  if (numbers.length !== names.length)
    throw new UsageError(
      `${mention(key)} has ${counted(numbers.length, 'value')}, and needs one for each of: ${names.join(', ')}. ${DECIMAL_COMMA_HELP}`,
    );
  return numbers;
}

function chooseDatasets(inputs: Inputs, { observations, missionHeight }: SphericalSettings): Dataset[] {
  if (observations !== undefined) return chooseSteps(inputs, observations, []).flat();
  if (missionHeight !== undefined) return [];
  const kinds: readonly ObservedKind[] = OBSERVED_KINDS.filter((kind) => kind !== 'deflection');
  const all = [
    ...kinds.flatMap((kind) => inputs.list(kind)),
    ...inputs
      .list('grid')
      .filter((grid) => kinds.some((kind) => kind === inputs.gridHeads(grid)[0].quantity)),
  ].sort((first, second) => first.id - second.id);
  if (all.length === 0)
    throw new InputError(
      `The project has no anomalies, disturbances, height anomalies or gradients. Import a global grid as one of those, or plan a mission (${mention('missionHeight')}).`,
    );
  return all;
}

function readPlaces(
  inputs: Inputs,
  { dataset: { name }, kind, points }: ObservedSet,
  height: number | undefined,
  { atmosphere, checkValues }: SphericalSettings,
  reference: Reference,
): Places {
  if (kind === 'deflection')
    throw new InputError(
      `${name} holds deflections. Spherical collocation takes anomalies, disturbances, height anomalies and vertical gradients.`,
    );
  const used = withSeaLevelHeights(
    inputs,
    name,
    points.filter(({ excluded, value }) => !excluded && value !== null),
    reference,
  );
  if (used.length === 0) throw new InputError(`${name} has no observations in use.`);
  // A geoid height's own height is that of the terrain above it.
  const heightOf = (point: FieldPoint): number | undefined =>
    kind === 'geoid-height' ? 0 : (point.height ?? height);
  const lacking = used.filter((point) => heightOf(point) === undefined).length;
  const lack = `No height is given for ${counted(lacking, 'point')} of ${name}`;
  if (lacking > 0 && kind === 'gravity')
    throw new InputError(`${lack}, and measured gravity needs one (${mention('heights')}).`);
  if (lacking > 0) inputs.warn(`${lack}, so 0 m is taken. Set it with ${mention('heights')}.`);
  if (kind === 'geoid-height')
    inputs.warn(
      `${name} holds geoid heights. Under mountains they differ from the outer field's by up to 3 m, which enters the model.`,
    );
  const located = used.map((point) => ({ ...point, height: heightOf(point) ?? 0 }));
  const conversion = conversionSettings.parse({ atmosphere, checkValues, negativeHeights: 'heights' });
  return toReferenceSystem(inputs, placesOf(name, kind, located), conversion, reference);
}

function missionSets(
  inputs: Inputs,
  settings: SphericalSettings,
  normal: NormalField,
  given?: number,
): PlannedSets {
  const { missionHeight, missionQuantity = USUAL_QUANTITY, spacing = 1, inclination, gapNoise } = settings;
  refuseBoth(settings, { inclination: 'the inclination', polarGap: 'the polar gap' });
  const polarGap = settings.polarGap ?? Math.abs(90 - (inclination ?? 90));
  const count = Math.round(360 / spacing);
  if (Math.abs((count * spacing) / 360 - 1) > 1e-4)
    inputs.warn(
      `A spacing of ${spacing}° does not divide the circle, so ${(360 / count).toFixed(4)}° is taken.`,
    );
  if (gapNoise !== undefined && polarGap === 0)
    throw new UsageError(
      `There is no polar gap to fill (${mention('gapNoise')}). Give the inclination or the gap.`,
    );
  const mission = { height: 1000 * missionHeight!, count, polarGap: polarGap * DEGREE };
  const setOf = (name: string, functional: RingFunctional, layouts: RingLayout[], own?: number): RingSet => {
    const noise = noiseVariance(inputs, MISSION, functional, own);
    return {
      name,
      component: functional,
      rings: layouts.map((layout) => ({ ...layout, functional, noise, values: null })),
    };
  };
  return {
    sets: present([
      setOf('Planned mission', missionQuantity, missionRings(mission, normal), given),
      gapNoise !== undefined && setOf('Planned gravity', 'anomaly', gapRings(mission), gapNoise),
    ]),
    chosen: { missionQuantity, spacing: 360 / count, ...(inclination === undefined && { polarGap }) },
  };
}

/** The data sets in use, and then what is planned. */
export function planSets(inputs: Inputs, settings: SphericalSettings, reference: Reference): PlannedSets {
  const hasMission = settings.missionHeight !== undefined;
  if (!hasMission && MISSION_SETTINGS.some((name) => settings[name] !== undefined))
    throw new UsageError(`A planned mission needs the height of its orbit (${mention('missionHeight')}).`);
  const datasets = chooseDatasets(inputs, settings);
  const names = datasets.map(({ name }) => name);
  const means = inputs.namesIn(settings.means).map((name) => observationSet(inputs, name));
  const stray = means.find((dataset) => !datasets.includes(dataset));
  if (stray)
    throw new UsageError(`${stray.name} is named in ${mention('means')}, but is not among the observations.`);
  const heights = numbersFor(names, settings.heights, 'heights', true);
  if (heights.some((height = 0) => height < -12000 || height > 5e7))
    throw new UsageError(
      `${mention('heights')} must lie between -12000 and 50000000 m, not ${settings.heights}.`,
    );
  // A parallel must stay whole.
  const sets = readOnce(inputs, datasets, { groupOf: ({ latitude }) => latitude });
  const listed = sets.map(({ dataset }) => datasets.indexOf(dataset));
  const places = sets.map((set, index) =>
    readPlaces(inputs, set, heights[listed[index]], settings, reference),
  );

  const kinds = present([
    ...places.map(({ kind }) => kind as ObservedKind),
    hasMission && (settings.missionQuantity ?? USUAL_QUANTITY),
  ]);
  const hasOneUnit = new Set(kinds.map((kind) => UNITS[kind].symbol)).size === 1;
  const noises = numbersFor(hasMission ? [...names, MISSION] : names, settings.noise, 'noise', hasOneUnit);
  if (noises.some((noise = 1) => noise < 1e-12))
    throw new UsageError(`${mention('noise')} must be greater than zero, not ${settings.noise}.`);
  const observed = places.map((set, index) =>
    ringSetOf(inputs, set, noises[listed[index]], means.includes(sets[index].dataset)),
  );
  const mission = hasMission ? missionSets(inputs, settings, reference.normal, noises.at(-1)) : null;
  return {
    sets: [...observed, ...(mission?.sets ?? [])],
    chosen: { ...(names.length > 0 && { observations: names.join(',') }), ...mission?.chosen },
  };
}
