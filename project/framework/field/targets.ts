import { z } from 'zod';
import { DEGREE } from '../../../core/earth/constants.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { InputError, mention, UsageError } from '../../../core/input-error.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { Inputs } from '../inputs.ts';
import { nameSetting, numberList, refuseBoth, setting } from '../settings.ts';
import {
  GRID_NAME,
  gridNodes,
  placesOf,
  POINT_SOURCES,
  readGridPoints,
  readPoints,
  withHeights,
  type Places,
  type StandIn,
} from './places.ts';
import { QUANTITY_NAMES, type Quantity } from './quantities.ts';
import type { Reference } from './reference.ts';
import { atEllipsoidalHeights, haveEllipsoidalHeights, withSeaLevelHeights } from './sea-level.ts';
import type { TerrainPlan } from './terrain.ts';

export const GRID_HELP: string = 'South, north, west, east and step, in degrees.';

export const targetSettings = z.object({
  quantity: setting(z.enum(QUANTITY_NAMES).default('height-anomaly'), {
    label: 'Quantity',
    help: 'height-anomaly is the quasigeoid; geoid-height adds its separation from the geoid.',
  }),
  at: nameSetting({
    label: 'At points',
    help: 'A data set. Its own values, if any, are compared with the result.',
    automatic: 'none',
    source: POINT_SOURCES,
  }),
  grid: nameSetting({ label: 'On a grid', help: GRID_HELP, automatic: 'one over the observations' }),
  height: setting(z.number().min(-12000).max(5e7).optional(), {
    label: 'Height of targets',
    unit: 'm',
    help: "Of the grid's nodes, and of points that have none.",
    automatic: "the terrain's, else 0",
    group: 'Terrain',
  }),
});

export type TargetSettings = z.output<typeof targetSettings>;

/** An eastern edge below the western one lies across 180°. */
export function layoutOf(inputs: Inputs, text: string): GridLayout {
  const [south, north, west, given, step] = numberList(text, 5, 'grid', GRID_HELP, ['NS', 'NS', 'EW', 'EW']);
  const east = given < west ? given + 360 : given;
  if (south > north)
    throw new UsageError(
      `The grid (${mention('grid')}) runs from ${south}° to ${north}° north. Give south before north, within ±90°, and both before the longitudes.`,
    );
  if (east < west || east - west > 360)
    throw new UsageError(
      `The grid (${mention('grid')}) runs from ${west}° to ${given}° east. Longitudes lie within ±360°, and span at most 360°.`,
    );
  if (!(step > 0))
    throw new UsageError(`The grid's step is ${step}; it must be greater than zero (${mention('grid')}).`);
  if (given < west && east - west > 180)
    inputs.warn(
      `The grid (${mention('grid')}) runs eastwards from ${west}° to ${given}°, over ${east - west}°. Check that west and east are not swapped.`,
    );
  // A step such as 0.016667 is meant to divide the region.
  const exact =
    [north - south, east - west]
      .map((span) => span / Math.round(span / step))
      .find((fitted) => Math.abs(fitted / step - 1) < 1e-3) ?? step;
  const divides = (spacing: number): boolean =>
    [north - south, east - west].every(
      (span) => Math.abs(span / spacing - Math.round(span / spacing)) < 1e-6,
    );
  const spacing = !divides(step) && divides(exact) ? exact : step;
  const nodes = (span: number): number => Math.floor(span / spacing + 1e-6) + 1;
  if (!divides(spacing))
    inputs.warn(
      `The step of ${step}° does not divide the region, so the grid ends short of its northern or eastern edge.`,
    );
  return {
    south: south * DEGREE,
    west: west * DEGREE,
    latitudeStep: spacing * DEGREE,
    longitudeStep: spacing * DEGREE,
    rows: nodes(north - south),
    columns: nodes(east - west),
  };
}

export function targetSet(inputs: Inputs, { at }: Pick<TargetSettings, 'at'>): Dataset | undefined {
  return at === undefined ? undefined : inputs.require(POINT_SOURCES, at, 'set of points');
}

/** With `takesEllipsoidal`, points that all have an ellipsoidal height get that as their height. `standIn` serves where the terrain model does not. */
export function planTargets(
  inputs: Inputs,
  settings: TargetSettings,
  reference: Reference,
  terrain: TerrainPlan['model'],
  { takesEllipsoidal, standIn }: { takesEllipsoidal?: boolean; standIn?: StandIn } = {},
): Places {
  refuseBoth(settings, { at: 'points', grid: 'a grid' });
  const source = settings.height === undefined ? terrain : (): null => null;
  const ground = (): string => (source() ? "the terrain's" : standIn ? "the stations'" : '0 m');
  const dataset = targetSet(inputs, settings);
  if (!dataset) {
    if (settings.grid === undefined)
      throw new UsageError(
        `Say where to compute: at a data set (${mention('at')}) or on a grid (${mention('grid', 'S,N,W,E,STEP')}).`,
      );
    const layout = layoutOf(inputs, settings.grid);
    inputs.decide('height', ground());
    const isKnown = source() !== null || standIn !== undefined;
    const points = isKnown
      ? withHeights(inputs, GRID_NAME, gridNodes(layout), source, 0, standIn)
      : gridNodes(layout, () => ({ height: settings.height ?? 0 }));
    if (settings.height === undefined && !isKnown && ['geoid-height', 'bouguer'].includes(settings.quantity))
      inputs.warn(
        'Without a terrain model the grid lies at sea level, and the result ignores the masses above it.',
      );
    return placesOf(GRID_NAME, 'points', points, layout);
  }
  const { kind, points } = (dataset.kind === 'grid' ? readGridPoints : readPoints)(inputs, dataset);
  if (points.length === 0) throw new InputError(`${dataset.name} has no points.`);
  if (takesEllipsoidal && haveEllipsoidalHeights(points))
    return placesOf(dataset.name, kind, atEllipsoidalHeights(points));
  const levelled = withSeaLevelHeights(inputs, dataset.name, points, reference);
  const others = levelled.some(({ height }) => height === null) && ground();
  inputs.decide('height', `the points' own${others ? `, and ${others} for those without` : ''}`);
  return placesOf(
    dataset.name,
    kind,
    withHeights(inputs, dataset.name, levelled, source, settings.height ?? 0, standIn),
  );
}

/** In degrees. */
export const ROUND_STEPS: readonly number[] = [
  0.005, 0.01, 0.02, 0.025, 0.04, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 5,
];

/** The setting for a grid of at most `usualNodes` over the points, or of as many more as a `wanted` step takes. */
export function gridAround(
  { latitude, longitude }: Places['sites'],
  usualNodes: number,
  wanted?: { step: number; mostNodes: number },
): string {
  const latitudes = latitude.map(inDegrees).sort();
  const longitudes = longitude.map((angle) => ((((inDegrees(angle) + 180) % 360) + 360) % 360) - 180).sort();
  // The region is what the widest gap in longitude leaves.
  const gaps = longitudes.map((value, index) => (longitudes[index + 1] ?? longitudes[0] + 360) - value);
  const widest = gaps.reduce((best, gap, index) => (gap > gaps[best] ? index : best), gaps.length - 1);
  const west = longitudes[(widest + 1) % longitudes.length];
  const [south, north, width] = [latitudes[0], latitudes[latitudes.length - 1], 360 - gaps[widest]];
  const finestWith = (nodes: number): number =>
    ROUND_STEPS.find((size) => ((north - south) / size + 2) * (width / size + 2) <= nodes) ?? 10;
  const resolving =
    wanted && Math.max(finestWith(wanted.mostNodes), ...ROUND_STEPS.filter((size) => size <= wanted.step));
  const step = Math.min(finestWith(usualNodes), resolving ?? Infinity);
  const down = (value: number): number => Math.floor(value / step + 1e-9) * step;
  const up = (value: number): number => -down(-value);
  const edges = [
    down(south),
    Math.min(90, Math.max(up(north), down(south) + step)),
    down(west),
    Math.min(down(west) + 360, Math.max(up(west + width), down(west) + step)),
    step,
  ];
  return edges.map((value) => Number(value.toFixed(10))).join(',');
}

export function describeHeightKind(quantity: Quantity, density: number): string {
  return quantity === 'geoid-height'
    ? `Geoid heights N, for orthometric heights: the height anomaly plus H/γ times the simple Bouguer anomaly, at ${density} kg/m³.`
    : "Height anomalies ζ, for normal heights; not geoid heights. The field is evaluated at each point's height, taken above the ellipsoid.";
}
