import { DEGREE, MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { areaAround, indicesInside, type Area } from '../../../core/geoid/astrogeoid/area.ts';
import { counted, InputError, mention, UsageError } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { formatDistance } from '../../framework/cells/layout.ts';
import { GRAVITY_KINDS } from '../../framework/cells/settings.ts';
import { planCovariance, type CovariancePlan } from '../../framework/covariance/choice.ts';
import {
  HEIGHT_KINDS,
  holdsHeights,
  observedValues,
  readObservations,
  usuallyBiased,
} from '../../framework/field/observations.ts';
import {
  BARE_POINT,
  countPoints,
  joinSites,
  pickPlaces,
  placesOf,
  POINT_SOURCES,
  warnOfPoints,
  withHeights,
  type Places,
} from '../../framework/field/places.ts';
import { isHeight } from '../../framework/field/quantities.ts';
import { warnOfSharedPoints } from '../../framework/frame/control.ts';
import type { FieldJob } from '../../framework/frame/job.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { IntegralPlan } from '../../framework/integral/plan.ts';
import { present } from '../../framework/results/findings.ts';
import { isNone, numberList } from '../../framework/settings.ts';
import type { Dataset } from '../../store/datasets.ts';
import { planGravity } from './gravity.ts';
import { FIXED_HELP, type AstrogeoidSettings } from './settings.ts';

export interface AstrogeoidPlan extends FieldJob<AstrogeoidSettings> {
  readonly datum: 'model' | 'deflections';
  readonly covariance: CovariancePlan;
  readonly deflections: readonly Places[];
  readonly gravity: IntegralPlan | null;
  readonly area: Area;
  readonly fixed: Places | null;
}

export const OUTSIDE: string = 'outside the area of the deflections';
const [FEWEST_STATIONS, MOST_STATIONS] = [4, 10_000];
/** Merry and Vaníček 1974, (5.9): one more than the terms. */
export const FEWEST_FOR_BIQUADRATIC: number = 10;
const MOST_FIXED = 1000;

export function deflectionsIn(observed: readonly Places[]): Places[] {
  return observed.filter(({ kind }) => kind === 'deflection');
}

/** It counts the component that is observed less often. */
export function stationCount(deflections: readonly Places[]): number {
  return Math.min(
    ...(['xi', 'eta'] as const).map((component) =>
      sum(deflections.map((set) => observedValues(set, component).filter(Number.isFinite).length)),
    ),
  );
}

export function acceptStations(
  observed: readonly Places[],
  { correction }: AstrogeoidSettings,
): readonly Places[] {
  const stray = observed.find(({ kind }) => !['deflection', ...GRAVITY_KINDS].includes(kind));
  if (stray)
    throw new InputError(
      `${stray.name} holds neither deflections nor gravity.${holdsHeights(stray) ? ' Name it as the fixed height or as control.' : ''}`,
    );
  const deflections = deflectionsIn(observed);
  if (deflections.length === 0)
    throw new InputError(
      `There are no deflections among the observations. Import some (${mention('import.as', 'deflection')}), or compute the geoid from gravity with stokes or collocation.`,
    );
  const names = deflections.map(({ name }) => name).join(' and ');
  const [count, all] = [stationCount(deflections), countPoints(deflections)];
  const fewest = correction === 'biquadratic' ? FEWEST_FOR_BIQUADRATIC : FEWEST_STATIONS;
  if (count < fewest)
    throw new InputError(
      `A ${correction} needs ξ and η at ${fewest} stations or more each, and one of them has only ${counted(count, 'value')} in ${names}.`,
    );
  if (all > MOST_STATIONS)
    throw new InputError(
      `There are ${counted(all, 'station')} in ${names}, and the limit is ${MOST_STATIONS.toLocaleString('en-US')}. Thin them, or split the region.`,
    );
  const blocks = deflections.find(({ points }) => points.some(({ blockSize }) => blockSize !== null));
  if (blocks)
    throw new InputError(`${blocks.name} holds block means, and the fit needs deflections at points.`);
  return observed;
}

function fixedPoint({
  inputs,
  settings: { fixed, quantity, height },
  terrain,
  ground,
}: FieldJob<AstrogeoidSettings>): Places {
  const [latitude, longitude, value] = numberList(fixed!, 3, 'fixed', FIXED_HELP, ['NS', 'EW']);
  const name = 'the fixed height';
  const point = {
    ...BARE_POINT,
    name: fixed!,
    latitude: latitude * DEGREE,
    longitude: longitude * DEGREE,
    value,
  };
  return placesOf(
    name,
    quantity === 'geoid-height' ? quantity : 'height-anomaly',
    // It lies as the nodes of a grid do, so that a grid passes through it.
    height === undefined && (terrain.model() || ground.hasStations)
      ? withHeights(inputs, name, [point], terrain.model, 0, ground.standIn(false))
      : [{ ...point, height: height ?? 0 }],
  );
}

/** The data set of fixed heights, unless the setting gives one height in numbers. */
export function fixedSet(inputs: Inputs, { fixed }: AstrogeoidSettings): Dataset | undefined {
  if (fixed === undefined || isNone(fixed) || (/[,;]/.test(fixed) && !inputs.find(POINT_SOURCES, fixed)))
    return undefined;
  return inputs.require(HEIGHT_KINDS, fixed, 'set of heights');
}

/** Refuses places that all lie outside the area. With a `fate`, it warns of those that do. */
function pointsInside(inputs: Inputs, area: Area, places: Places, fate?: string): Places {
  const inside = new Set(indicesInside(area, places.sites));
  if (inside.size === 0)
    throw new InputError(
      `No point of ${places.name} lies in the area of the deflections. Check both for swapped latitude and longitude or a lost sign, or widen the margin (${mention('margin')}).`,
    );
  if (fate) warnOfPoints(inputs, places, (row) => !inside.has(row), OUTSIDE, fate);
  return pickPlaces(places, [...inside]);
}

function planFixed(job: FieldJob<AstrogeoidSettings>, area: Area): Places | null {
  const { inputs, settings, reference, terrain } = job;
  if (settings.fixed === undefined || isNone(settings.fixed)) {
    if (isHeight(settings.quantity) && !reference.model && settings.hybrid === undefined)
      inputs.warn(
        `Neither a model nor a fixed height (${mention('fixed')}) gives the constant, so only differences of the heights mean anything.`,
      );
    return null;
  }
  const dataset = fixedSet(inputs, settings);
  const [heights] = dataset
    ? readObservations(inputs, [dataset], settings, reference, terrain.model, [], job.ground.standIn(false))
    : [fixedPoint(job)];
  const fixed = pointsInside(inputs, area, heights, 'not used for the constant');
  if (fixed.points.length > MOST_FIXED)
    throw new InputError(
      `${fixed.name} has ${counted(fixed.points.length, 'height')} to fix, and the limit is ${MOST_FIXED}.`,
    );
  return fixed;
}

export function planAstrogeoid(job: FieldJob<AstrogeoidSettings>): AstrogeoidPlan {
  const { inputs, settings, reference, targets, controls } = job;
  const deflections = deflectionsIn(job.observed);
  const margin = settings.margin === undefined ? undefined : (1000 * settings.margin) / MEAN_RADIUS;
  const area = areaAround(joinSites(deflections), margin);
  inputs.decide('margin', formatDistance(area.margin));
  const isWarnedOf = targets.layout !== null || controls.some(({ name }) => name === targets.name);
  pointsInside(inputs, area, targets, isWarnedOf ? undefined : 'left without a result');
  for (const control of controls) pointsInside(inputs, area, control);
  const fixed = planFixed(job, area);
  if (fixed) warnOfSharedPoints(inputs, controls, [fixed]);

  const gravity = planGravity(job, area);
  if (!gravity && settings.correction === 'biquadratic')
    throw new UsageError(
      `${mention('correction', 'biquadratic')} corrects gravimetric deflections, and there is no gravity among the observations.`,
    );
  const points = deflections.flatMap((set) => set.points);
  const stations = placesOf('', 'deflection', points);
  const hasSlope = gravity !== null || usuallyBiased([stations], reference.degree).length > 0;
  if (settings.datum === undefined && !hasSlope && isHeight(settings.quantity))
    inputs.warn(
      'Nothing else gives the mean slope, so the surface is in the datum of the deflections. If that is a local one, each arcsecond of their offset tilts it by 4.8 cm in 10 km.',
    );
  const datum = settings.datum ?? (hasSlope ? 'model' : 'deflections');
  const usual = planCovariance(inputs, settings, reference, deflections, present([...job.asked, fixed]));
  // This covariance gives only the errors, so its low degrees cannot bend the surface.
  const covariance = { ...usual, greatestFactor: Infinity };
  return { ...job, datum, covariance, deflections, gravity, area, fixed };
}
