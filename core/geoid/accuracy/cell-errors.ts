import { range } from 'd3-array';
import type { GridLayout } from '../../field/geographic-grid.ts';
import { zeroIfGap } from '../../numeric/arrays.ts';
import { sharedDoubles } from '../../numeric/shared.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import { isPolar, stencilOf, wrapColumn, type Stencil } from '../cell-weights.ts';
import type { Kernel } from '../kernel-table.ts';
import { interpolateSmoothly, nodeAt } from '../lattice.ts';
import { integralFactors, verticalRates } from '../residual-field.ts';

/** Cells with independent errors, and the kernel that is integrated over them. */
export interface CellErrors {
  readonly layout: GridLayout;
  readonly kernel: Kernel;
  /** NaN in a gap. */
  readonly sigma: Float64Array;
  /** The errors are those of block means, which become values at the centres before the integral. */
  readonly areMeans: boolean;
}

export interface LiftedPlace {
  readonly latitude: number;
  readonly longitude: number;
  /** The height of the result above the surface of the cells. */
  readonly lift: number;
}

/** What one standard error in each cell of a box adds to a height: a row of Najafi and others' (23), times the errors. */
export interface Influence {
  readonly firstRow: number;
  readonly endRow: number;
  readonly firstColumn: number;
  readonly endColumn: number;
  readonly values: Float64Array;
}

/** In nodes: the furthest that interpolation reaches, which is at the grid's edge. */
const INTERPOLATION_REACH = 5;

/** For each row: the factor of the integral, and the change of a height with its own height, for unit gravity. */
export function rowFactors(layout: GridLayout): { factors: Float64Array; rates: Float64Array } {
  const meridian = { ...layout, columns: 1 };
  return {
    factors: integralFactors(meridian, 'none'),
    rates: verticalRates(meridian, 'none', new Float64Array(layout.rows).fill(1)),
  };
}

/** Each node's share in a place's value, found by giving the interpolation a unit at one node after another. */
function sharesAt(
  layout: GridLayout,
  zeros: Float64Array,
  { latitude, longitude }: LiftedPlace,
): { row: number; column: number; share: number }[] {
  const { rows, columns } = layout;
  const own = nodeAt(layout, latitude, longitude);
  const offsets = range(-INTERPOLATION_REACH, INTERPOLATION_REACH + 1);
  const near = [...new Set(offsets.map((offset) => wrapColumn(layout, (own % columns) + offset)))];
  const grid = { ...layout, values: zeros };
  return offsets
    .map((offset) => Math.floor(own / columns) + offset)
    .filter((row) => row >= 0 && row < rows && !isPolar(layout, row))
    .flatMap((row) =>
      near
        .filter((column) => column >= 0)
        .map((column) => {
          zeros[row * columns + column] = 1;
          const share = interpolateSmoothly(grid, latitude, longitude);
          zeros[row * columns + column] = 0;
          return { row, column, share };
        }),
    )
    .filter(({ share }) => Math.abs(share) > 1e-9);
}

/** Turns weights of the centres' values into weights of the means: the transpose of `centreValues`. */
function weighMeans({ layout, sigma }: CellErrors, { values, ...box }: Influence): void {
  const width = box.endColumn - box.firstColumn;
  const given = values.slice();
  const isKnown = (row: number, column: number): boolean =>
    column >= 0 && !Number.isNaN(sigma[row * layout.columns + column] ?? NaN);
  for (let row = box.firstRow, at = 0; row < box.endRow; row++) {
    for (let column = box.firstColumn; column < box.endColumn; column++, at++) {
      const part = given[at] / 24;
      if (part === 0 || !isKnown(row, column)) continue;
      const [west, east] = [wrapColumn(layout, column - 1), wrapColumn(layout, column + 1)];
      if (isKnown(row, west) && isKnown(row, east)) {
        values[at + west - column] -= part;
        values[at + east - column] -= part;
        values[at] += 2 * part;
      }
      if (isKnown(row - 1, column) && isKnown(row + 1, column)) {
        values[at - width] -= part;
        values[at + width] -= part;
        values[at] += 2 * part;
      }
    }
  }
}

/** For places on the grid, outside its polar rows. Those in order of latitude share their stencils. */
export function cellInfluences(
  _workspace: Workspace | null,
  { errors, places }: { errors: CellErrors; places: readonly LiftedPlace[] },
): Influence[] {
  const { layout, kernel, sigma } = errors;
  const { rows, columns } = layout;
  const { factors, rates } = rowFactors(layout);
  const zeros = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++)
    if (isPolar(layout, row)) zeros.fill(NaN, row * columns, (row + 1) * columns);
  let stencils = new Map<number, Stencil>();
  return places.map((place) => {
    const shares = sharesAt(layout, zeros, place);
    const kept = stencils;
    stencils = new Map(
      [...new Set(shares.map(({ row }) => row))].map((row) => [
        row,
        kept.get(row) ?? stencilOf(layout, kernel, row),
      ]),
    );
    const own = [...stencils.values()];
    // One more cell on each side, for the neighbours of a mean.
    const reach = Math.max(...own.map(({ half }) => half)) + 1;
    const across = shares.map(({ column }) => column);
    const [west, east] = [Math.min(...across) - reach, Math.max(...across) + reach];
    const wraps = [west, east].some((edge) => (edge < 0 || edge >= columns) && wrapColumn(layout, edge) >= 0);
    const box = {
      firstRow: Math.max(0, Math.min(...own.map(({ firstRow }) => firstRow)) - 1),
      endRow: Math.min(rows, Math.max(...own.map((stencil) => stencil.firstRow + stencil.rows)) + 1),
      firstColumn: wraps ? 0 : Math.max(0, west),
      endColumn: wraps ? columns : Math.min(columns, east + 1),
    };
    const width = box.endColumn - box.firstColumn;
    const values = sharedDoubles((box.endRow - box.firstRow) * width);
    const startOf = (row: number): number => (row - box.firstRow) * width - box.firstColumn;
    for (const { row, column, share } of shares) {
      const { firstRow, rows: lines, half, values: weights } = stencils.get(row)!;
      const sources = Int32Array.from({ length: 2 * half + 1 }, (_, at) =>
        wrapColumn(layout, column + at - half),
      );
      const scale = share * factors[row];
      for (let other = Math.max(0, firstRow); other < Math.min(rows, firstRow + lines); other++) {
        const [from, to] = [(other - firstRow) * sources.length, startOf(other)];
        for (let at = 0; at < sources.length; at++)
          if (sources[at] >= 0) values[to + sources[at]] += scale * weights[from + at];
      }
      values[startOf(row) + column] += share * rates[row] * place.lift;
    }
    if (errors.areMeans) weighMeans(errors, { ...box, values });
    for (let row = box.firstRow; row < box.endRow; row++) {
      const start = startOf(row);
      for (let column = box.firstColumn; column < box.endColumn; column++)
        values[start + column] *= zeroIfGap(sigma[row * columns + column]);
    }
    return { ...box, values };
  });
}

function overlapProduct(first: Influence, second: Influence): number {
  const west = Math.max(first.firstColumn, second.firstColumn);
  const count = Math.min(first.endColumn, second.endColumn) - west;
  const startOf = ({ firstRow, firstColumn, endColumn }: Influence, row: number): number =>
    (row - firstRow) * (endColumn - firstColumn) + west - firstColumn;
  const [left, right] = [first.values, second.values];
  let total = 0;
  for (
    let row = Math.max(first.firstRow, second.firstRow);
    row < Math.min(first.endRow, second.endRow);
    row++
  ) {
    const [one, other] = [startOf(first, row), startOf(second, row)];
    for (let at = 0; at < count; at++) total += left[one + at] * right[other + at];
  }
  return total;
}

/** The covariances of some places with themselves and each place before them. Najafi and others, (25). */
export function influenceProducts(
  _workspace: Workspace | null,
  { influences, rows }: { influences: readonly Influence[]; rows: readonly number[] },
): Float64Array[] {
  return rows.map((row) =>
    Float64Array.from({ length: row + 1 }, (_, column) =>
      overlapProduct(influences[row], influences[column]),
    ),
  );
}
