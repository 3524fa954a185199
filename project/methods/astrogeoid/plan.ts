import { DEGREE, MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { areaAround, indicesInside, type Area } from '../../../core/geoid/astrogeoid/area.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { GRAVITY_KINDS } from '../../framework/cells/settings.ts';
import { planCovariance, type CovariancePlan } from '../../framework/covariance/choice.ts';
import { namedControls, requireWithheld, warnOfSharedPoints } from '../../framework/field/controls.ts';
import { toReferenceSystem } from '../../framework/field/conversion.ts';
import {
  chooseSteps,
  holdsHeights,
  observedValues,
  readObservations,
  usuallyBiased,
} from '../../framework/field/observations.ts';
import {
  BARE_POINT,
  joinSites,
  namesOf,
  pickPlaces,
  placesOf,
  POINT_SOURCES,
  withHeights,
  type Places,
} from '../../framework/field/places.ts';
import { checkTableSize } from '../../framework/field/prediction-results.ts';
import { isHeight } from '../../framework/field/quantities.ts';
import { planReference, warnOfBuiltInModel, type Reference } from '../../framework/field/reference.ts';
import { planTargets, targetSet, withUsualGrid } from '../../framework/field/targets.ts';
import { planTerrain, terrainSource, type TerrainPlan } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { IntegralPlan } from '../../framework/integral/plan.ts';
import { isNone, numberList, UsageError } from '../../framework/settings.ts';
import type { Dataset } from '../../store/datasets.ts';
import { planGravity } from './gravity.ts';
import { FIXED_HELP, type AstrogeoidSettings } from './settings.ts';

export interface AstrogeoidPlan {
  readonly settings: AstrogeoidSettings & Required<Pick<AstrogeoidSettings, 'datum'>>;
  readonly reference: Reference;
  readonly terrain: TerrainPlan;
  readonly covariance: CovariancePlan;
  readonly deflections: readonly Places[];
  readonly gravity: IntegralPlan | null;
  readonly area: Area;
  readonly targets: Places;
  /** Only their points in the area. */
  readonly controls: readonly Places[];
  readonly fixed: Places | null;
}

const [FEWEST_STATIONS, MOST_STATIONS] = [4, 10_000];
/** Merry and Vaníček 1974, (5.9): one more than the terms. */
export const FEWEST_FOR_BIQUADRATIC: number = 10;
const MOST_FIXED = 1000;

function isGravity(kind: string | null | undefined): boolean {
  return GRAVITY_KINDS.some((known) => known === kind);
}

/** Deflections that are the targets are withheld, unless there are no others. */
function usualSets(inputs: Inputs, at: Dataset | undefined, controls: readonly Dataset[]): Dataset[] {
  const free = inputs.list('deflection').filter((dataset) => !controls.includes(dataset));
  return [
    ...(free.length > 1 ? free.filter((dataset) => dataset !== at) : free),
    ...GRAVITY_KINDS.flatMap((kind) => inputs.list(kind)),
    ...inputs.list('grid').filter((grid) => isGravity(inputs.gridQuantity(grid))),
  ];
}

/** Of the component that is observed less often. */
export function stationCount(deflections: readonly Places[]): number {
  return Math.min(
    ...(['xi', 'eta'] as const).map((component) =>
      sum(deflections.map((set) => observedValues(set, component).filter(Number.isFinite).length)),
    ),
  );
}

function checkCounts(deflections: readonly Places[], { correction }: AstrogeoidSettings): void {
  if (deflections.length === 0)
    throw new InputError(
      `There are no deflections among the observations. Import some (${mention('import.as', 'deflection')}), or compute the geoid from gravity with stokes or collocation.`,
    );
  const names = deflections.map(({ name }) => name).join(' and ');
  const [count, all] = [stationCount(deflections), sum(deflections.map(({ points }) => points.length))];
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
}

function fixedPoint(
  inputs: Inputs,
  { fixed, quantity, height }: AstrogeoidSettings,
  terrain: TerrainPlan['model'],
): Places {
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
    height === undefined && terrain()
      ? withHeights(inputs, name, [point], terrain, 0)
      : [{ ...point, height: height ?? 0 }],
  );
}

/** Warns of the others, with their `fate`. */
function pointsInside(inputs: Inputs, area: Area, places: Places, fate: string): Places {
  const inside = new Set(indicesInside(area, places.sites));
  const outside = places.points.filter((_, index) => !inside.has(index));
  if (outside.length > 0)
    inputs.warn(
      `${counted(outside.length, 'point')} of ${namesOf(places.name, outside)} ${outside.length > 1 ? 'lie' : 'lies'} outside the area of the deflections, and ${outside.length > 1 ? 'are' : 'is'} ${fate}.`,
    );
  return pickPlaces(places, [...inside]);
}

function requireInside(area: Area, { name, sites }: Places): void {
  if (indicesInside(area, sites).length === 0)
    throw new InputError(
      `No point of ${name} lies in the area of the deflections. Check both for swapped latitude and longitude or a lost sign, or widen the margin (${mention('margin')}).`,
    );
}

export function planAstrogeoid(inputs: Inputs, given: AstrogeoidSettings): AstrogeoidPlan {
  const reference = planReference(inputs, given);
  const source = terrainSource(inputs, given.terrain);
  const read = (datasets: readonly Dataset[], withheld?: readonly Dataset[]): Places[] =>
    readObservations(inputs, datasets, given, reference, source, withheld);

  const at = targetSet(inputs, given);
  const named = namedControls(inputs, given.control);
  const isFixed = given.fixed !== undefined && !isNone(given.fixed);
  const levelling =
    isFixed && (inputs.find(POINT_SOURCES, given.fixed!) || !given.fixed!.includes(','))
      ? inputs.require(['height-anomaly', 'geoid-height'], given.fixed!, 'set of heights')
      : undefined;
  const datasets =
    given.observations === undefined
      ? usualSets(inputs, at, named)
      : chooseSteps(inputs, given.observations, []).flat();
  const isSeen = (dataset: Dataset): boolean => dataset === levelling || datasets.includes(dataset);
  requireWithheld(named, isSeen);
  const observed = read(datasets, named);
  const stray = observed.find(({ kind }) => kind !== 'deflection' && !isGravity(kind));
  if (stray)
    throw new InputError(
      `${stray.name} holds neither deflections nor gravity.${holdsHeights(stray) ? ' Name it as the fixed height or as control.' : ''}`,
    );
  const deflections = observed.filter(({ kind }) => kind === 'deflection');
  checkCounts(deflections, given);
  const sites = joinSites(deflections);
  const area = areaAround(
    sites,
    given.margin === undefined ? undefined : (1000 * given.margin) / MEAN_RADIUS,
  );

  const located = withUsualGrid(given, sites);
  const targets = toReferenceSystem(
    inputs,
    planTargets(inputs, located, reference, source),
    located,
    reference,
  );
  checkTableSize(targets, given.quantity, 4);
  requireInside(area, targets);
  const canCheck = (places: Places): boolean => holdsHeights(places) || places.kind === 'deflection';
  const isControl = at && given.control === undefined && canCheck(targets) && !isSeen(at);
  if (at && !isControl) pointsInside(inputs, area, targets, 'left without a result');
  const controls = read(isControl ? [at] : named).map((places) => {
    if (!canCheck(places))
      throw new InputError(
        `${places.name} holds neither heights nor deflections, so it cannot check this surface.`,
      );
    requireInside(area, places);
    return pointsInside(inputs, area, places, isControl ? 'left without a result' : 'left out of the check');
  });

  const heights = levelling ? read([levelling])[0] : isFixed ? fixedPoint(inputs, given, source) : null;
  if (heights) requireInside(area, heights);
  const fixed = heights && pointsInside(inputs, area, heights, 'not used for the constant');
  if (fixed && fixed.points.length > MOST_FIXED)
    throw new InputError(
      `${fixed.name} has ${counted(fixed.points.length, 'height')} to fix, and the limit is ${MOST_FIXED}.`,
    );
  if (isHeight(given.quantity) && !fixed && !reference.model)
    inputs.warn(
      `Neither a model nor a fixed height (${mention('fixed')}) gives the constant, so only differences of the heights mean anything.`,
    );

  const terrain = planTerrain(inputs, given, source, { degree: reference.degree, sites, isAutomatic: true });
  const gravity = planGravity(
    inputs,
    given,
    { terrain, area },
    observed.filter(({ kind }) => kind !== 'deflection'),
  );
  if (!gravity && given.correction === 'biquadratic')
    throw new UsageError(
      `${mention('correction', 'biquadratic')} corrects gravimetric deflections, and there is no gravity among the observations.`,
    );
  const hasSlope =
    usuallyBiased(
      [
        placesOf(
          '',
          'deflection',
          deflections.flatMap(({ points }) => points),
        ),
        ...(gravity?.observed ?? []),
      ],
      reference.degree,
    ).length > 0;
  if (given.datum === undefined && !hasSlope && isHeight(given.quantity))
    inputs.warn(
      'Nothing else gives the mean slope, so the surface is in the datum of the deflections. If that is a local one, each arcsecond of their offset tilts it by 4.8 cm in 10 km.',
    );
  warnOfSharedPoints(inputs, controls, fixed ? [...deflections, fixed] : deflections);
  warnOfBuiltInModel(inputs, reference);
  return {
    settings: { ...located, datum: given.datum ?? (hasSlope ? 'model' : 'deflections') },
    reference,
    terrain,
    covariance: planCovariance(inputs, given, reference, deflections, [
      targets,
      ...controls,
      ...(fixed ? [fixed] : []),
    ]),
    deflections,
    gravity,
    area,
    targets,
    controls,
    fixed,
  };
}
