import { zeroIfGap } from '../../numeric/arrays.ts';
import { sharedDoubles } from '../../numeric/shared.ts';
import type { GeographicGrid, GridLayout } from '../geographic-grid.ts';
import { TURN } from './box.ts';
import { nodeValue } from './cubic.ts';
import { coverAt, type Level } from './levels.ts';

/**
 * Each pass smooths what the passes before it left over, so a Gaussian's response g becomes 1 − (1 − g)⁸.
 * That falls from 0.998 at half the degree to 0.03 at one and a half times it, and never leaves 0 to 1.
 */
const PASSES = 8;
/** Where the Gaussian is cut off, in standard deviations. */
const TAIL = 4;

/** The Gaussian's standard deviation (radians) that makes the response one half at `degree`. */
export function filterWidth(degree: number): number {
  return Math.sqrt(-2 * Math.log(1 - 0.5 ** (1 / PASSES))) / (degree + 0.5);
}

/** The share of degree `n` that the smooth surface for `degree` lacks, and that the residual terrain therefore has. */
export function residualShare(n: number, degree: number): number {
  return (1 - Math.exp(-0.5 * ((n + 0.5) * filterWidth(degree)) ** 2)) ** PASSES;
}

/** One side of a Gaussian whose `width` is in cells. */
function bell(width: number, limit: number): Float64Array {
  const length = Math.min(limit, Math.ceil(TAIL * width)) + 1;
  return Float64Array.from({ length }, (_, offset) => Math.exp(-0.5 * (offset / width) ** 2));
}

function cosineOf({ south, latitudeStep }: GridLayout, row: number): number {
  return Math.max(1e-9, Math.cos(south + row * latitudeStep));
}

/** Gaussian sums by area, along the parallels and then the meridians. */
function blur(layout: GridLayout, values: Float64Array, width: number): Float64Array {
  const { rows, columns, latitudeStep, longitudeStep } = layout;
  const period = Math.round(TURN / longitudeStep);
  const result = new Float64Array(values.length);
  const meridian = bell(width / latitudeStep, rows);
  const line = new Float64Array(columns);
  for (let row = 0; row < rows; row++) {
    const cosine = cosineOf(layout, row);
    const parallel = bell(width / (longitudeStep * cosine), Math.min(columns, period >> 1));
    const margin = parallel.length - 1;
    const padded = new Float64Array(columns + 2 * margin);
    for (let shift = -period; shift <= period; shift += period) {
      const end = Math.min(columns, columns + margin - shift);
      for (let column = Math.max(0, -margin - shift); column < end; column++)
        padded[column + shift + margin] += values[row * columns + column];
    }
    for (let column = 0; column < columns; column++) {
      const centre = column + margin;
      let sum = padded[centre];
      for (let offset = 1; offset <= margin; offset++)
        sum += parallel[offset] * (padded[centre - offset] + padded[centre + offset]);
      line[column] = sum;
    }
    const last = Math.min(rows - 1, row + meridian.length - 1);
    for (let other = Math.max(0, row - meridian.length + 1); other <= last; other++) {
      const weight = cosine * meridian[Math.abs(other - row)];
      for (let column = 0; column < columns; column++)
        result[other * columns + column] += weight * line[column];
    }
  }
  return result;
}

/** From means of `count` by `count` cells to values at their centres, to second order. */
function centreValues(means: GeographicGrid, count: number): Float64Array {
  const { rows, columns } = means;
  const values = sharedDoubles(rows * columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const mean = means.values[row * columns + column];
      const bend = (north: number, east: number): number =>
        zeroIfGap(
          (nodeValue(means, row - north, column - east) ?? NaN) +
            (nodeValue(means, row + north, column + east) ?? NaN) -
            2 * mean,
        );
      values[row * columns + column] = mean - ((bend(1, 0) + bend(0, 1)) * (1 - count ** -2)) / 24;
    }
  }
  return values;
}

/** The part of a level that a harmonic model to `degree` holds. Edges and gaps have no weight. */
export function smoothSurface(level: Level, degree: number): GeographicGrid {
  const { values: heights, depth, south, west, latitudeStep, longitudeStep, rows, columns } = level;
  const layout = { south, west, latitudeStep, longitudeStep, rows, columns };
  const width = filterWidth(degree);
  const cover = new Float64Array(heights.length).map((_, cell) => coverAt(level, cell));
  const weights = blur(layout, cover, width);
  const values = new Float64Array(heights.length);
  const rest = new Float64Array(heights.length);
  for (let pass = 0; pass < PASSES; pass++) {
    // At an edge, the first passes keep a plateau level. The last keep the mass, or the residual terrain would have long waves.
    const conserves = pass >= PASSES / 2;
    for (let cell = 0; cell < rest.length; cell++)
      rest[cell] =
        cover[cell] > 0
          ? (cover[cell] * (heights[cell] - values[cell])) / (conserves ? weights[cell] : 1)
          : 0;
    const sums = blur(layout, rest, width);
    for (let cell = 0; cell < rest.length; cell++)
      values[cell] += sums[cell] / (conserves ? 1 : weights[cell]);
  }
  return { ...layout, values: centreValues({ ...layout, values }, 2 ** depth) };
}
