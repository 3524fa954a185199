import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import {
  cellSize,
  goesRound,
  spansLatitude,
  spansLongitude,
  type GeographicGrid,
  type GridLayout,
} from '../../../core/field/geographic-grid.ts';
import { interpolateNested } from '../../../core/field/nested-grids.ts';
import type { Positions } from '../../../core/geoid/trend-fit.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { MOST_NODES } from '../../framework/field/places.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Operand, ValuedPoints } from './operands.ts';

/** The places where two operands are compared, and the values of each there. NaN where it has none. */
export interface Pairing extends Positions {
  readonly names: readonly string[] | null;
  readonly layout: GridLayout | null;
  /** The side whose places these are. */
  readonly base: Operand;
  readonly values: readonly Float64Array[];
}

const TURN = 2 * Math.PI;
/** In metres: points this close are one, as after a file has rounded their coordinates. */
const SAME_PLACE = 2;
const SAME_HEIGHT = 1;
/** With fewer nodes of the coarser grid in common, the finer one's are taken. */
const FEWEST_NODES = 25;

function cartesian({ latitude, longitude }: Positions, index: number): number[] {
  const across = MEAN_RADIUS * Math.cos(latitude[index]);
  return [
    across * Math.cos(longitude[index]),
    across * Math.sin(longitude[index]),
    MEAN_RADIUS * Math.sin(latitude[index]),
  ];
}

/** For each of `wanted`, the point at its place, or -1. Of several there, that at its height, and then that of its name. */
function matchPoints(points: ValuedPoints, wanted: ValuedPoints): number[] {
  const cubes = new Map<string, number[]>();
  const side = 100 * SAME_PLACE;
  for (const index of points.values.keys()) {
    const key = cartesian(points, index)
      .map((value) => Math.floor(value / side))
      .join();
    if (!cubes.get(key)?.push(index)) cubes.set(key, [index]);
  }
  return wanted.names.map((name, row) => {
    const place = cartesian(wanted, row);
    const [xs, ys, zs] = place.map((value) => [
      ...new Set([value - SAME_PLACE, value + SAME_PLACE].map((edge) => Math.floor(edge / side))),
    ]);
    let [best, least] = [-1, Infinity];
    for (const index of xs.flatMap((x) =>
      ys.flatMap((y) => zs.flatMap((z) => cubes.get(`${x},${y},${z}`) ?? [])),
    )) {
      const apart = Math.hypot(...cartesian(points, index).map((value, axis) => value - place[axis]));
      const rise = Math.abs(points.height[index] - wanted.height[row]) || 0;
      const cost = apart + rise + (points.names[index] === name ? 0 : SAME_PLACE);
      if (apart <= SAME_PLACE && cost < least) [best, least] = [index, cost];
    }
    return best;
  });
}

/** A grid is interpolated, and points must coincide. NaN where there is no value. */
export function valuesAt({ nested, points }: Operand, wanted: ValuedPoints): Float64Array {
  if (nested)
    return wanted.latitude.map((latitude, row) => interpolateNested(nested, latitude, wanted.longitude[row]));
  return Float64Array.from(matchPoints(points, wanted), (index) => points.values[index] ?? NaN);
}

/** The rows and columns of `grid` that lie within `other`. */
function overlapOf(grid: GridLayout, other: GridLayout): GridLayout {
  const { south, west, latitudeStep, longitudeStep } = grid;
  const rows = range(grid.rows).filter((row) => spansLatitude(other, south + row * latitudeStep));
  // A grid that goes round may repeat its first column.
  const isRound = goesRound(grid);
  const count = isRound ? Math.round(TURN / longitudeStep) : grid.columns;
  const isInside = range(count).map((column) => spansLongitude(other, west + column * longitudeStep));
  const start = isRound
    ? Math.max(
        0,
        isInside.findIndex((inside, column) => inside && !isInside.at(column - 1)),
      )
    : isInside.indexOf(true);
  const columns = isRound
    ? isInside.filter(Boolean).length
    : start < 0
      ? 0
      : isInside.lastIndexOf(true) - start + 1;
  return {
    south: south + (rows[0] ?? 0) * latitudeStep,
    west: west + start * longitudeStep,
    latitudeStep,
    longitudeStep,
    rows: rows.length,
    columns,
  };
}

function pairGrids(operands: readonly Operand[], side: 'first' | 'second' | undefined): Pairing {
  const grids = operands.map(({ grid }) => grid!);
  const overlaps = grids.map((grid, index) => overlapOf(grid, grids.at(index - 1)));
  const size = ({ rows, columns }: GridLayout): number => rows * columns;
  const coarser = cellSize(grids.at(-1)) > 1.001 * cellSize(grids[0]) ? 1 : 0;
  const isSparse = size(overlaps[coarser]) < Math.min(FEWEST_NODES, size(overlaps.at(coarser - 1)));
  const chosen = side && grids.length > 1 ? Number(side === 'second') : isSparse ? 1 - coarser : coarser;
  const overlap = overlaps[chosen];
  if (size(overlap) > MOST_NODES)
    throw new InputError(
      `The comparison would have ${counted(size(overlap), 'node')} of ${operands[chosen].name}, and the limit is ${MOST_NODES.toLocaleString('en-US')}. Compare with a smaller or coarser grid, or with points.`,
    );
  // Longitudes are counted as the smaller grid counts them.
  const own = grids.find((grid) => !goesRound(grid)) ?? overlap;
  const middle = ({ west, columns, longitudeStep }: GridLayout): number =>
    west + ((columns - 1) * longitudeStep) / 2;
  const layout = {
    ...overlap,
    west: overlap.west + TURN * Math.round((middle(own) - middle(overlap)) / TURN),
  };
  const nodes = new Float64Array(size(layout));
  const latitude = nodes.map(
    (_, node) => layout.south + layout.latitudeStep * Math.floor(node / layout.columns),
  );
  const longitude = nodes.map((_, node) => layout.west + layout.longitudeStep * (node % layout.columns));
  const values = operands.map(({ nested }) =>
    latitude.map((angle, node) => interpolateNested(nested!, angle, longitude[node])),
  );
  return { names: null, layout, base: operands[chosen], latitude, longitude, values };
}

function warnOfHeights(inputs: Inputs, [first, second]: readonly Operand[]): void {
  const [own, other] = [first.points, second?.points];
  if (!own || !other) return;
  const apart = matchPoints(other, own).filter(
    (index, row) => Math.abs(other.height[index] - own.height[row]) > SAME_HEIGHT,
  );
  if (apart.length > 0)
    inputs.warn(
      `${first.name} and ${second.name} have different heights at ${counted(apart.length, 'point')}. Their values are compared as they are.`,
    );
}

function extentOf({ name, grid, points }: Operand): string {
  if (!grid) return `${name} has ${counted(points.values.length, 'point')}`;
  const { south, west, rows, columns, latitudeStep, longitudeStep }: GeographicGrid = grid;
  const [top, east] = [south + (rows - 1) * latitudeStep, west + (columns - 1) * longitudeStep];
  const [a, b, c, d] = [south, top, west, east].map((angle) => Number(inDegrees(angle).toFixed(4)));
  return `${name} covers ${a}° to ${b}° north and ${c}° to ${d}° east`;
}

/** One operand is paired with itself. */
export function pairOperands(
  inputs: Inputs,
  operands: readonly Operand[],
  side: 'first' | 'second' | undefined,
): Pairing {
  const base = operands.find(({ points }) => points);
  const pairing: Pairing = base?.points
    ? {
        ...base.points,
        layout: null,
        base,
        values: operands.map((operand) =>
          operand === base ? base.points.values : valuesAt(operand, base.points),
        ),
      }
    : pairGrids(operands, side);
  const [first, second = first] = pairing.values;
  const common = first.filter((value, index) => !Number.isNaN(value + second[index])).length;
  if (common === 0)
    throw new InputError(
      `The two have no place in common where both have a value: ${operands.map(extentOf).join(', and ')}.${operands.every(({ points }) => points) ? ` Points are matched by position, to ${SAME_PLACE} m.` : ''}`,
    );
  if (base && common < first.length)
    inputs.warn(
      `${operands.find((operand) => operand !== base)!.name} has no value at ${(first.length - common).toLocaleString('en-US')} of the ${counted(first.length, 'point')} of ${base.name}.`,
    );
  warnOfHeights(inputs, operands);
  return pairing;
}
