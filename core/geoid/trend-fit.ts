import { MEAN_RADIUS } from '../earth/constants.ts';
import { localAxes } from '../earth/ellipsoid.ts';
import {
  innerProduct,
  inverseRow,
  SingularMatrixError,
  solveTransposed,
  solveUpper,
  sumOfSquares,
} from '../numeric/dense.ts';
import { tauLimit } from '../numeric/distributions.ts';
import { eliminateColumns } from '../numeric/householder.ts';
import { countGaps, least, rootMeanSquare, sum } from '../numeric/statistics.ts';
import type { Matrix, Workspace } from '../numeric/workspace.ts';

export const TRENDS = ['bias', 'tilt', 'four-parameter'] as const;
export type Trend = (typeof TRENDS)[number];

export interface Positions {
  readonly latitude: Float64Array;
  readonly longitude: Float64Array;
}

export interface TrendFit {
  /**
   * The bias first. For a tilt it holds at the centre, and the slopes to the north and east follow, per metre.
   * Where there are four parameters, the last three are a shift along X, Y and Z.
   */
  readonly parameters: Float64Array;
  /** Scaled by the scatter of the residuals. */
  readonly sigmas: Float64Array;
  readonly residuals: Float64Array;
  /** Each value less the fit to all the others. NaN where those leave the trend open. */
  readonly leftOut: Float64Array;
  /** Each residual over its own standard error, for Pope's test. */
  readonly studentised: Float64Array;
  /** The standard deviation of unit weight. */
  readonly scatter: number;
}

/** Points whose directions spread less than this across their own line, in radians, lie on it. */
const LEAST_WIDTH = 1e-8;
/** A point with less of its error left in its residual decides a parameter alone. */
const LEAST_REDUNDANCY = 1e-9;

function directionsOf({ latitude, longitude }: Positions): Float64Array[] {
  return [
    latitude.map((angle, index) => Math.cos(angle) * Math.cos(longitude[index])),
    latitude.map((angle, index) => Math.cos(angle) * Math.sin(longitude[index])),
    latitude.map(Math.sin),
  ];
}

/** The mean of the directions, which 180° and the poles do not upset. */
export function centreOf(positions: Positions): { latitude: number; longitude: number } {
  const [x, y, z] = directionsOf(positions).map((axis) => sum(axis));
  return { latitude: Math.atan2(z, Math.hypot(x, y)), longitude: Math.atan2(y, x) };
}

function designOf(trend: Trend, positions: Positions): Float64Array[] {
  const ones = positions.latitude.map(() => 1);
  if (trend === 'bias') return [ones];
  const [x, y, z] = directionsOf(positions);
  if (trend === 'four-parameter') return [ones, x, y, z];
  const [east, north] = localAxes({ ...centreOf(positions), height: 0 });
  const along = (axis: readonly number[]): Float64Array =>
    x.map((_, index) => axis[0] * x[index] + axis[1] * y[index] + axis[2] * z[index]);
  return [ones, along(north), along(east)];
}

/**
 * By reflections, because over a small region the four parameters are too alike for normal equations.
 * Null unless there is a point to spare, and the points are spread so as to fix the trend.
 */
export function fitTrend(
  workspace: Workspace,
  trend: Trend,
  positions: Positions,
  values: Float64Array,
  errors: Float64Array | null = null,
): TrendFit | null {
  const design = designOf(trend, positions);
  const [count, size] = [values.length, design.length];
  if (count <= size) return null;
  const weighted = (column: Float64Array): Float64Array =>
    column.map((value, index) => value / (errors?.[index] ?? 1));
  let triangle: Matrix;
  let parameters: Float64Array;
  try {
    [triangle, parameters] = workspace.scope(() => {
      const right = { rows: count, columns: 1, stride: 1, data: workspace.copy(weighted(values)) };
      const factor = eliminateColumns(workspace, design.map(weighted), right);
      return [factor, solveUpper(factor, right.data.slice(0, size))];
    });
  } catch (error) {
    if (error instanceof SingularMatrixError) return null;
    throw error;
  }
  const pivot = (index: number): number => Math.abs(triangle.data[index * (size + 1)]);
  // The fourth direction is the bulge of the region, which goes with the square of its width.
  const least = trend === 'tilt' ? LEAST_WIDTH : LEAST_WIDTH / 1000;
  if (design.some((_, index) => pivot(index) < least * pivot(0))) return null;

  const row = new Float64Array(size);
  const redundancy = new Float64Array(count);
  const residuals = values.map((value, index) => {
    for (let column = 0; column < size; column++) row[column] = design[column][index];
    const fitted = innerProduct(row, parameters);
    const share = 1 - sumOfSquares(solveTransposed(triangle, row)) / (errors?.[index] ?? 1) ** 2;
    redundancy[index] = share > LEAST_REDUNDANCY ? share : NaN;
    return value - fitted;
  });
  const standardised = weighted(residuals);
  const scatter = Math.sqrt(sumOfSquares(standardised) / (count - size));
  const perUnit = (value: number, index: number): number =>
    trend === 'tilt' && index > 0 ? value / MEAN_RADIUS : value;
  return {
    parameters: parameters.map(perUnit),
    sigmas: parameters
      .map((_, index) => scatter * Math.sqrt(sumOfSquares(inverseRow(triangle, index))))
      .map(perUnit),
    residuals,
    leftOut: residuals.map((residual, index) => residual / redundancy[index]),
    studentised: standardised.map((residual, index) => residual / (scatter * Math.sqrt(redundancy[index]))),
    scatter,
  };
}

/** The fit that best predicts each value from the others, or the first if none can spare a value. */
export function bestPredictor<Fit extends TrendFit>(fits: readonly Fit[]): Fit {
  const checked = fits.filter(({ leftOut }) => countGaps(leftOut) === 0);
  return least(checked, ({ leftOut }) => rootMeanSquare(leftOut)) ?? fits[0];
}

/** The rows that fail Pope's test. `significance` is the chance that any row of a sound set does. */
export function failingRows({ studentised, parameters }: TrendFit, significance: number): number[] {
  const limit = tauLimit(significance / studentised.length, studentised.length - parameters.length);
  return [...studentised.keys()].filter((row) => Math.abs(studentised[row]) > limit);
}
