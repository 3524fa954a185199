import type { Sites } from '../../../core/field/derivatives.ts';
import { POINT_KINDS, type FieldPoint, type PointKind } from '../../../core/field/field-points.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { haveSameNodes, interpolateNested, nestedGrids } from '../../../core/field/nested-grids.ts';
import { mapNorthwards, surfaceHeight } from '../../../core/field/terrain/heights.ts';
import { counted, InputError, listSome } from '../../../core/input-error.ts';
import { concatenate } from '../../../core/numeric/concatenate.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { Inputs } from '../inputs.ts';
import type { TerrainPlan } from './terrain.ts';

export const POINT_SOURCES = [...POINT_KINDS, 'grid'] as const;
/** A list from GNSS looks like one of stations, and may have been imported as one. */
export const RECEIVER_SOURCES = [...POINT_SOURCES, 'stations'] as const;
export const GRID_NAME: string = 'the grid';
export const MOST_NODES: number = 2_000_000;

export interface PlacedPoint extends FieldPoint {
  /** The depth of the water under a point on the sea, if a negative height gave it. */
  readonly depth?: number;
  /** The error of a height that stands for the ground's. */
  readonly heightSigma?: number;
}

/** Points whose heights are all known: a data set, or the nodes of a grid. */
export interface Places {
  readonly name: string;
  readonly kind: PointKind;
  readonly points: readonly PlacedPoint[];
  readonly sites: Sites;
  readonly layout: GridLayout | null;
}

export const BARE_POINT = {
  height: null,
  value: null,
  eta: null,
  sigma: null,
  blockSize: null,
  excluded: false,
} as const;

export function placesOf(
  name: string,
  kind: PointKind,
  points: readonly FieldPoint[],
  layout: GridLayout | null = null,
): Places {
  const [latitude, longitude, height] = [0, 1, 2].map(() => new Float64Array(points.length));
  points.forEach((point, row) => {
    latitude[row] = point.latitude;
    longitude[row] = point.longitude;
    height[row] = point.height ?? 0;
  });
  const sites = { latitude, longitude, height };
  return { name, kind, points, sites, layout };
}

export function pickPlaces({ name, kind, points }: Places, indices: readonly number[]): Places {
  const picked = indices.map((index) => points[index]);
  return placesOf(name, kind, picked);
}

/** The same places at other heights. */
export function atHeights(
  { name, kind, points, layout }: Places,
  heightOf: (own: number, row: number) => number,
): Places {
  const moved = points.map((point, row) => ({ ...point, height: heightOf(point.height!, row) }));
  return placesOf(name, kind, moved, layout);
}

export function countPoints(sets: readonly Places[]): number {
  return sum(sets, ({ points }) => points.length);
}

/** "12 points", or "12 nodes" of a grid. */
export function countedPlaces({ points, layout }: Places, count: number = points.length): string {
  return counted(count, layout ? 'node' : 'point');
}

export function joinSites(sets: readonly Places[]): Sites {
  const joined = (part: keyof Sites): Float64Array => concatenate(sets.map(({ sites }) => sites[part]));
  return { latitude: joined('latitude'), longitude: joined('longitude'), height: joined('height') };
}

/** `own` gives what a node has beside its place. Large grids are spared a copy of every node that way. */
export function gridNodes(
  { south, west, latitudeStep, longitudeStep, rows, columns }: GridLayout,
  own: (node: number) => Partial<FieldPoint> = () => BARE_POINT,
): FieldPoint[] {
  if (rows * columns > MOST_NODES)
    throw new InputError(
      `The grid has ${counted(rows * columns, 'node')}, and the limit is ${MOST_NODES.toLocaleString('en-US')}. Take a larger step or a smaller region.`,
    );
  return Array.from({ length: rows * columns }, (_, node) => {
    // Written out, since an object that is made by spreading takes more memory.
    const {
      height = null,
      value = null,
      eta = null,
      sigma = null,
      blockSize = null,
      excluded = false,
    } = own(node);
    const latitude = Math.min(Math.PI / 2, south + latitudeStep * Math.floor(node / columns));
    const longitude = west + longitudeStep * (node % columns);
    return { name: String(node + 1), latitude, longitude, height, value, eta, sigma, blockSize, excluded };
  });
}

const nullIfGap = (value: number = NaN): number | null => (Number.isFinite(value) ? value : null);

/** The nodes that have a value, unless a finer grid has one there. As in GRAVSOFT, a second grid on the same nodes is η. */
export function readGridPoints(inputs: Inputs, dataset: Dataset): { kind: PointKind; points: FieldPoint[] } {
  const all = inputs.read('grid', [dataset]);
  const nested = nestedGrids(all);
  const nodes = nested.flatMap((grid, level) => {
    const { values, heights, ellipsoidalHeight, quantity } = grid;
    const east = all.find(
      (other) => quantity === 'deflection' && other !== grid && haveSameNodes(other, grid),
    );
    const own = gridNodes(grid, (node) => ({
      value: values[node],
      eta: nullIfGap(east?.values[node]),
      height: nullIfGap(heights?.[node]),
    }));
    const [finer, number] = [nested.slice(0, level), all.indexOf(grid) + 1];
    // A geoid height belongs to no height.
    const stated = ellipsoidalHeight !== undefined && quantity !== 'geoid-height' && { ellipsoidalHeight };
    return own
      .filter(({ latitude, longitude }) => Number.isNaN(interpolateNested(finer, latitude, longitude)))
      .map((point) => Object.assign(point, stated, number > 1 && { name: `${number}:${point.name}` }));
  });
  const points = nodes.filter(({ value }) => !Number.isNaN(value));
  if (points.length < nodes.length)
    inputs.warn(
      `${dataset.name} has gaps at ${counted(nodes.length - points.length, 'node')}, which are left out.`,
    );
  return { kind: all[0].quantity ?? 'points', points };
}

/** For their values. A grid counts as its nodes. */
export function readPoints(inputs: Inputs, dataset: Dataset): { kind: PointKind; points: FieldPoint[] } {
  if (dataset.kind !== 'grid') {
    const kind = dataset.kind as PointKind;
    return { kind, points: inputs.read(kind, [dataset]) };
  }
  const [{ label }] = inputs.read('grid', [dataset]);
  if (label)
    throw new InputError(
      `The grid ${dataset.name} holds "${label}", which no method takes as observations. Gravity must be measured gravity, free-air anomalies or disturbances.`,
    );
  return readGridPoints(inputs, dataset);
}

export function namesOf(set: string, points: readonly Pick<FieldPoint, 'name'>[], most?: number): string {
  return `${set} (${listSome(
    points.map(({ name }) => name),
    most,
  )})`;
}

/** Names the points that are lost, says `where` they lie, and gives their `fate`. */
export function warnOfPoints(
  inputs: Inputs,
  { name, points }: Places,
  isLost: (row: number) => boolean,
  where: string,
  fate: string,
): void {
  const lost = points.filter((_, row) => isLost(row));
  const [lie, are] = lost.length > 1 ? ['lie', 'are'] : ['lies', 'is'];
  if (lost.length > 0)
    inputs.warn(
      `${counted(lost.length, 'point')} of ${namesOf(name, lost)} ${lie} ${where}, and ${are} ${fate}.`,
    );
}

/** A terrain model may be tens of metres from a station, and each metre is 0.3 mGal. So it fills no gaps among measured heights. */
export function withOwnHeights(
  inputs: Inputs,
  name: string,
  points: readonly FieldPoint[],
): readonly FieldPoint[] {
  const lacking = points.filter(({ height }) => height === null);
  if (lacking.length === 0 || lacking.length === points.length) return points;
  inputs.warn(
    `Measured gravity needs a height, so this is left out: ${counted(lacking.length, 'point')} of ${namesOf(name, lacking)}.`,
  );
  return points.filter(({ height }) => height !== null);
}

/** The height of the stations about a point, or null if there are none. */
export type StandIn = (point: FieldPoint) => number | null;

/**
 * Gives each point without a height that of the terrain, or of the sea above it, or else that of `standIn`. Where none
 * is known, it gets `fallback`; if that is null, the points are refused.
 */
export function withHeights(
  inputs: Inputs,
  name: string,
  points: readonly FieldPoint[],
  source: TerrainPlan['model'],
  fallback: number | null,
  standIn?: StandIn,
): readonly FieldPoint[] {
  if (points.every(({ height }) => height !== null)) return points;
  const terrain = source();
  const unknown: FieldPoint[] = [];
  let [taken, borrowed] = [0, 0];
  const grounds = mapNorthwards(points, ({ latitude, longitude, height }) =>
    terrain && height === null ? surfaceHeight(terrain.grids, latitude, longitude) : NaN,
  );
  const filled = points.map((point, index) => {
    if (point.height !== null) return point;
    const ground = grounds[index];
    const stations = Number.isNaN(ground) ? (standIn?.(point) ?? null) : null;
    if (stations !== null) borrowed++;
    else if (Number.isNaN(ground)) unknown.push(point);
    else taken++;
    return { ...point, height: Number.isNaN(ground) ? (stations ?? fallback) : ground };
  });
  // The nodes of a grid are expected to lie on the terrain, and its results say so.
  if (taken > 0 && name !== GRID_NAME)
    inputs.warn(
      `The heights of ${counted(taken, 'point')} of ${name} come from the terrain model ${terrain!.name}.`,
    );
  if (borrowed > 0 && name !== GRID_NAME)
    inputs.warn(`The heights of ${counted(borrowed, 'point')} of ${name} come from the stations about them.`);
  if (unknown.length === 0) return filled;
  const lack = `Neither the data nor a terrain model give a height for ${counted(unknown.length, 'point')} of ${unknown.length < points.length ? namesOf(name, unknown) : name}`;
  if (fallback === null) throw new InputError(`${lack}, and measured gravity needs one.`);
  inputs.warn(`${lack}, so ${fallback} m is taken.`);
  return filled;
}
