import { commonNodes, matchPoints, positionsOf, SAME_PLACE } from '../../../core/field/common-places.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { gridSites } from '../../../core/field/grid-synthesis.ts';
import { interpolateNested } from '../../../core/field/nested-grids.ts';
import type { Positions } from '../../../core/geoid/trend-fit.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { countGaps, sum } from '../../../core/numeric/statistics.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { MOST_NODES } from '../../framework/field/places.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { UNKNOWN_TITLE } from '../../framework/results/grids.ts';
import type { Operand, ValuedPoint } from './operands.ts';
import type { CompareSettings } from './settings.ts';
import { SIDES } from './wording.ts';

/** One or two operands at the places where they are compared. A value is NaN where there is none. */
export interface Pairing extends Positions {
  readonly operands: readonly Operand[];
  /** The operand whose places these are. */
  readonly base: Operand;
  readonly layout: GridLayout | null;
  readonly values: readonly Float64Array[];
  /** The first less the second, or a single operand's own values. `title`, `label` and `unit` describe it. */
  readonly difference: Float64Array;
  readonly title: string;
  readonly label: string;
  readonly unit: string;
}

type Sampled = Pick<Pairing, 'base' | 'layout' | 'latitude' | 'longitude' | 'values'>;

/** In metres. */
const SAME_HEIGHT = 1;

/** A grid is interpolated, and points must coincide. NaN where there is no value. */
export function valuesAt({ nested, points }: Operand, wanted: readonly ValuedPoint[]): Float64Array {
  if (nested)
    return Float64Array.from(wanted, ({ latitude, longitude }) =>
      interpolateNested(nested, latitude, longitude),
    );
  return Float64Array.from(
    points === wanted ? points : matchPoints(points, wanted),
    (point) => point?.value ?? NaN,
  );
}

function atPoints(inputs: Inputs, operands: readonly Operand[], base: Operand): Sampled {
  const [points, other] = [base.points!, operands.find((operand) => operand !== base)];
  const apart = (other?.points ? matchPoints(other.points, points) : []).filter(
    (match, row) => match && Math.abs(match.height - points[row].height) > SAME_HEIGHT,
  );
  const values = operands.map((operand) => valuesAt(operand, points));
  const gaps = sum(values, countGaps);
  if (gaps > 0 && gaps < points.length)
    inputs.warn(
      `${other!.name} has no value at ${gaps.toLocaleString('en-US')} of the ${counted(points.length, 'point')} of ${base.name}.`,
    );
  if (apart.length > 0)
    inputs.warn(
      `${base.name} and ${other!.name} have different heights at ${counted(apart.length, 'point')}. Their values are compared as they are.`,
    );
  return { ...positionsOf(points), base, layout: null, values };
}

function atNodes(operands: readonly Operand[], nodes: CompareSettings['nodes']): Sampled {
  const grids = operands.map(({ grid }) => grid!);
  const { side, layout } = commonNodes(grids, nodes && grids.length > 1 ? SIDES.indexOf(nodes) : undefined);
  const [base, count] = [operands[side], layout.rows * layout.columns];
  if (count > MOST_NODES)
    throw new InputError(
      `The comparison would have ${counted(count, 'node')} of ${base.name}, and the limit is ${MOST_NODES.toLocaleString('en-US')}. Compare with a smaller or coarser grid, or with points.`,
    );
  const { latitude, longitude } = gridSites(layout, 0);
  const values = operands.map(({ nested }) =>
    latitude.map((angle, node) => interpolateNested(nested!, angle, longitude[node])),
  );
  return { base, layout, latitude, longitude, values };
}

function extentOf({ name, grid, points }: Operand): string {
  if (!grid) return `${name} has ${counted(points.length, 'point')}`;
  const { south, west, rows, columns, latitudeStep, longitudeStep } = grid;
  const [top, east] = [south + (rows - 1) * latitudeStep, west + (columns - 1) * longitudeStep];
  const [a, b, c, d] = [south, top, west, east].map((angle) => Number(inDegrees(angle).toFixed(4)));
  return `${name} covers ${a}° to ${b}° north and ${c}° to ${d}° east`;
}

/** The places are those of the first operand that has points, or else the nodes that the grids have in common. */
export function pairOperands(
  inputs: Inputs,
  operands: readonly Operand[],
  nodes: CompareSettings['nodes'],
): Pairing {
  const base = operands.find(({ points }) => points);
  const sampled = base ? atPoints(inputs, operands, base) : atNodes(operands, nodes);
  const [first, second] = sampled.values;
  const difference = second ? first.map((value, index) => value - second[index]) : first;
  if (difference.every(Number.isNaN))
    throw new InputError(
      `The two have no place in common where both have a value: ${operands.map(extentOf).join(', and ')}.${operands.every(({ points }) => points) ? ` Points are matched by position, to ${SAME_PLACE} m.` : ''}`,
    );
  return {
    ...sampled,
    operands,
    difference,
    title: operands.map(({ name }) => name).join(' less '),
    label: second ? 'Difference' : operands[0].label || UNKNOWN_TITLE,
    unit: operands.find(({ unit }) => unit)?.unit ?? '',
  };
}
