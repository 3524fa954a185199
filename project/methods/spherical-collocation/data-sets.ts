import { pairs } from 'd3-array';
import { findRings, type FoundRing } from '../../../core/collocation/spherical/find-rings.ts';
import { gapRings, missionRings, type RingLayout } from '../../../core/collocation/spherical/mission.ts';
import type { Ring, RingFunctional } from '../../../core/collocation/spherical/rings.ts';
import { DEGREE, MILLIGAL } from '../../../core/earth/constants.ts';
import {
  OBSERVED_KINDS,
  UNITS,
  type FieldPoint,
  type ObservedKind,
} from '../../../core/field/field-points.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { extent, mean, min, withoutGaps } from '../../../core/numeric/statistics.ts';
import { listEntries } from '../../../presentation/lists.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { SettingValues } from '../../store/runs.ts';
import { conversionSettings, toReferenceSystem } from '../../framework/field/conversion.ts';
import {
  chooseSteps,
  observationSet,
  readOnce,
  type ObservedSet,
} from '../../framework/field/observations.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { placesOf, type Places } from '../../framework/field/places.ts';
import { COMPONENTS, type Component } from '../../framework/field/quantities.ts';
import type { Reference } from '../../framework/field/reference.ts';
import { withSeaLevelHeights } from '../../framework/field/sea-level.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { DECIMAL_COMMA_HELP, numberIn, UsageError } from '../../framework/settings.ts';
import type { SphericalSettings } from './settings.ts';

/** A data set, or planned observations, on parallels from south to north. */
export interface RingSet {
  readonly name: string;
  readonly component: Component;
  readonly rings: readonly Ring[];
}

/** In each quantity's own unit. */
const USUAL_NOISE: Readonly<Record<RingFunctional, number>> = {
  anomaly: 1,
  disturbance: 1,
  'height-anomaly': 0.1,
  gradient: 0.01,
};
/** Errors along a parallel may differ by this factor without a warning. */
const EVEN_NOISE = 1.1;
const MISSION_SETTINGS = ['missionQuantity', 'spacing', 'inclination', 'polarGap', 'gapNoise'] as const;

const functionalOf = (component: Component): RingFunctional =>
  COMPONENTS[component].functional as RingFunctional;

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
    ...inputs.list('grid').filter((grid) => kinds.some((kind) => kind === inputs.gridQuantity(grid))),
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
  { atmosphere }: SphericalSettings,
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
  const conversion = conversionSettings.parse({ atmosphere, negativeHeights: 'heights' });
  return toReferenceSystem(inputs, placesOf(name, kind, located), conversion, reference);
}

function usualNoise(inputs: Inputs, name: string, component: Component): number {
  const [noise, { symbol, size }] = [USUAL_NOISE[functionalOf(component)], COMPONENTS[component].unit];
  inputs.warn(
    `No noise is given for ${name}, so ${noise} ${symbol} is taken. Set it with ${mention('noise')}.`,
  );
  return (noise * size) ** 2;
}

function statedNoise(
  inputs: Inputs,
  name: string,
  component: Component,
  { places, latitude }: FoundRing,
): number {
  const sigmas = places.flatMap(([{ sigma }]) => sigma ?? []);
  if (sigmas.length === 0) return usualNoise(inputs, name, component);
  const [least, most] = extent(sigmas);
  if (most === 0)
    throw new InputError(
      `${name} is free of noise at latitude ${inDegrees(latitude)}°, and each parallel needs some. Give a small one with ${mention('noise')}.`,
    );
  if (most > EVEN_NOISE * least || sigmas.length < places.length)
    inputs.warn(
      `The errors of ${name} vary along its parallels. Each parallel takes the RMS of those that it states.`,
    );
  return mean(sigmas, (sigma) => sigma ** 2);
}

function blockSizes(name: string, found: readonly FoundRing[], areMeans: boolean): number[] {
  const latitudeStep = min(pairs(found), ([south, north]) => north.latitude - south.latitude);
  return found.map(({ latitude, count, places }) => {
    const where = `at latitude ${inDegrees(latitude)}°`;
    const [[{ blockSize }]] = places;
    if (places.some(([point]) => point.blockSize !== blockSize))
      throw new InputError(`The block size of ${name} varies along the parallel ${where}.`);
    const size = blockSize ?? (areMeans ? (2 * Math.PI) / count : 0);
    if (Math.abs(latitude) + 0.499 * size > Math.PI / 2)
      throw new InputError(
        `The blocks of ${name} ${where} reach across the pole. Block means must be given at the centres of their cells.`,
      );
    if (blockSize === null && areMeans && Math.abs(latitudeStep / size - 1) > 0.01)
      throw new InputError(
        `The cells of ${name} ${where} are not as high as they are wide, which ${mention('means')} needs.`,
      );
    return size;
  });
}

function ringSetOf(
  inputs: Inputs,
  { name, kind, points }: Places,
  noise: number | undefined,
  areMeans: boolean,
): RingSet {
  const component = kind as Component;
  const found = findRings(name, points);
  const sizes = blockSizes(name, found, areMeans);
  const rings = found.map((ring, index): Ring => {
    const { places, ...layout } = ring;
    const variance =
      noise === undefined
        ? statedNoise(inputs, name, component, ring)
        : (noise * COMPONENTS[component].unit.size) ** 2;
    const values = Float64Array.from(places, (place) => mean(withoutGaps(place, ({ value }) => value)));
    if (places.some((place, at) => place.some(({ value }) => (value! - values[at]) ** 2 > 25 * variance)))
      inputs.warn(
        `${name} has values that disagree at one place, on a pole or a repeated meridian. Their mean is taken.`,
      );
    return {
      ...layout,
      functional: functionalOf(component),
      blockSize: sizes[index],
      noise: variance,
      values,
    };
  });
  return { name, component, rings };
}

function plannedSets(
  inputs: Inputs,
  settings: SphericalSettings,
  { normal }: Reference,
  noise: number | undefined,
): { sets: RingSet[]; chosen: SettingValues } {
  const { missionHeight, missionQuantity = 'gradient', spacing = 1, inclination, gapNoise } = settings;
  if (inclination !== undefined && settings.polarGap !== undefined)
    throw new UsageError(
      `Give the inclination (${mention('inclination')}) or the polar gap (${mention('polarGap')}), not both.`,
    );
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
  const setOf = (
    name: string,
    functional: RingFunctional,
    layouts: RingLayout[],
    variance: number,
  ): RingSet => ({
    name,
    component: functional,
    rings: layouts.map((layout) => ({ ...layout, functional, noise: variance, values: null })),
  });
  const variance =
    noise === undefined
      ? usualNoise(inputs, 'the mission', missionQuantity)
      : (noise * UNITS[missionQuantity].size) ** 2;
  return {
    sets: [
      setOf('Planned mission', missionQuantity, missionRings(mission, normal), variance),
      ...(gapNoise === undefined
        ? []
        : [setOf('Planned gravity', 'anomaly', gapRings(mission), (gapNoise * MILLIGAL) ** 2)]),
    ],
    chosen: { missionQuantity, spacing },
  };
}

/** The data sets in use, and then what is planned. */
export function planSets(
  inputs: Inputs,
  settings: SphericalSettings,
  reference: Reference,
): { sets: RingSet[]; chosen: SettingValues } {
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

  const kinds = [
    ...places.map(({ kind }) => kind as ObservedKind),
    ...(hasMission ? [settings.missionQuantity ?? 'gradient'] : []),
  ];
  const hasOneUnit = new Set(kinds.map((kind) => UNITS[kind].symbol)).size === 1;
  const noises = numbersFor(
    [...names, ...(hasMission ? ['the mission'] : [])],
    settings.noise,
    'noise',
    hasOneUnit,
  );
  if (noises.some((noise = 1) => noise < 1e-12))
    throw new UsageError(`${mention('noise')} must be greater than zero, not ${settings.noise}.`);
  const observed = places.map((set, index) =>
    ringSetOf(inputs, set, noises[listed[index]], means.includes(sets[index].dataset)),
  );
  const planned = hasMission
    ? plannedSets(inputs, settings, reference, noises.at(-1))
    : { sets: [], chosen: {} };
  return {
    sets: [...observed, ...planned.sets],
    chosen: { ...(names.length > 0 && { observations: names.join(',') }), ...planned.chosen },
  };
}
