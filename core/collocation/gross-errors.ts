import { range } from 'd3-array';
import { MEAN_RADIUS } from '../earth/constants.ts';
import type { Sites } from '../field/derivatives.ts';
import { factorCholesky, solveTransposed, solveUpper } from '../numeric/dense.ts';
import { SpatialIndex } from '../numeric/spatial-index.ts';
import { cumsum, deviation, maxIndex, mean, median, quantile } from '../numeric/statistics.ts';
import { vectorAt } from '../numeric/vector.ts';
import type { Workspace } from '../numeric/workspace.ts';
import type { Entry } from './editing.ts';

// Gross errors are found before any covariance is fitted, since they would spoil the fit. Each value is predicted from
// its neighbours by ordinary kriging with a linear variogram, which has no scale. The scale comes from how well the
// neighbours themselves are predicted, so rough ground is judged as rough ground. The constants are heuristics.

export interface Suspects {
  readonly sites: Sites;
  readonly values: Float64Array;
  /** The least standard error that each value is allowed. */
  readonly leastSigma: Float64Array;
  /** How much a value may truly grow with each metre of height, as gravity does on a hill. */
  readonly greatestRate: number;
}

const NEIGHBOURS = 12;
const FEWEST = 5;
/** In metres. Noise counts as much as the field's change over this distance. */
const NUGGET = 300;
/** A gross error is this many local standard errors off. */
const GROSS = 7;
/** It is also this many times further from its neighbours than they are from each other, unlike the edge of a slope. */
const APART = 2;
const ROUNDS = 5;
/** The upper quartile of a standard normal deviate's size. */
const UPPER_QUARTILE = 1.15;

interface Neighbourhood {
  readonly rows: Int32Array;
  /** The value and the height, each less what the neighbours predict. */
  readonly misfit: number;
  readonly rise: number;
  /** The prediction's standard error, for a variogram that grows by one in a metre. */
  readonly spread: number;
}

function predictFromNeighbours(
  workspace: Workspace,
  index: SpatialIndex,
  { sites: { height }, values }: Pick<Suspects, 'sites' | 'values'>,
  row: number,
): Neighbourhood {
  const { places } = index;
  const near = index.nearestFew(vectorAt(places, 3 * row), NEIGHBOURS + 1);
  const own = near.indexOf(row);
  const rows = near.slice(0, Math.min(2 * NEIGHBOURS, own < 0 ? near.length : near.length - 1));
  for (let at = own; at >= 0 && at < rows.length; at++) rows[at] = near[at + 1];
  const distance = (first: number, second: number): number => {
    let square = 0;
    for (let axis = 0; axis < 3; axis++)
      square += (places[3 * first + axis] - places[3 * second + axis]) ** 2;
    return Math.sqrt(MEAN_RADIUS ** 2 * square + (height[first] - height[second]) ** 2);
  };
  return workspace.scope(() => {
    const count = rows.length;
    // The covariance of the neighbours' differences from the point.
    const matrix = workspace.matrix(count, count);
    const weights = workspace.vector(count);
    for (let at = 0; at < count; at++) weights[at] = distance(row, rows[at]);
    for (let first = 0; first < count; first++)
      for (let second = first; second < count; second++)
        matrix.data[first * count + second] =
          weights[first] +
          weights[second] +
          (first === second ? 2 * NUGGET : NUGGET - distance(rows[first], rows[second]));
    factorCholesky(workspace, matrix);
    solveUpper(matrix, solveTransposed(matrix, weights.fill(1)));
    let [total, value, level] = [0, 0, 0];
    for (let at = 0; at < count; at++) {
      total += weights[at];
      value += weights[at] * values[rows[at]];
      level += weights[at] * height[rows[at]];
    }
    return {
      rows,
      misfit: values[row] - value / total,
      rise: height[row] - level / total,
      spread: 1 / Math.sqrt(total),
    };
  });
}

/** What their neighbours leave of the values in some `rows`, on a scale that is the same for all. It shows where the field is rough. */
export function neighbourMisfits(
  workspace: Workspace,
  survey: Pick<Suspects, 'sites' | 'values'>,
  rows: readonly number[],
): Float64Array {
  const index = SpatialIndex.ofPositions(survey.sites);
  return Float64Array.from(rows, (row) => {
    const { misfit, spread } = predictFromNeighbours(workspace, index, survey, row);
    return misfit / spread;
  });
}

/** How the values grow with height, by least absolute deviations: the median of the slopes, weighted by their rises. */
function usualRate(all: readonly Neighbourhood[], greatest: number): number {
  const slopes = all
    .filter(({ rise }) => rise !== 0)
    .map(({ misfit, rise, spread }) => ({ slope: misfit / rise, weight: Math.abs(rise) / spread }))
    .sort((first, second) => first.slope - second.slope);
  const weights = cumsum(slopes, ({ weight }) => weight);
  const middle = slopes.find((_, at) => weights[at] >= weights[weights.length - 1] / 2);
  return Math.max(0, Math.min(greatest, middle?.slope ?? 0));
}

/** A few benchmarks are all neighbours. The one furthest from the rest is judged by their scatter. */
function apartFromAll({ values, leastSigma }: Suspects): Entry['rejected'] {
  if (values.length < FEWEST) return new Map();
  const centre = median(values);
  const row = maxIndex(values, (value) => Math.abs(value - centre));
  const others = values.filter((_, other) => other !== row);
  const residual = values[row] - mean(others);
  const sigma = Math.max(leastSigma[row], deviation(others) * Math.sqrt(1 + 1 / others.length));
  return new Map(Math.abs(residual) > GROSS * sigma ? [[row, { residual, sigma }]] : []);
}

/** By row, each gross error with its size and the standard error of that. */
export function findGrossErrors(workspace: Workspace, suspects: Suspects): Entry['rejected'] {
  const { sites, values, leastSigma, greatestRate } = suspects;
  const found: Entry['rejected'] = new Map();
  if (values.length <= NEIGHBOURS) return greatestRate === 0 ? apartFromAll(suspects) : found;
  let index = SpatialIndex.ofPositions(sites);
  const all = Array.from(values, (_, row) => predictFromNeighbours(workspace, index, suspects, row));
  const rate = usualRate(all, greatestRate);
  const residualOf = (row: number): number => all[row].misfit - rate * all[row].rise;
  const sizeOf = (row: number): number => Math.abs(residualOf(row)) / all[row].spread;
  const levelled = values.map((value, row) => value - rate * sites.height[row]);

  const judge = (row: number): { row: number; sigma: number }[] => {
    const { rows, misfit, rise, spread } = all[row];
    // Whatever the point's height could explain is forgiven.
    const excess = Math.max(
      0,
      Math.abs(misfit - (greatestRate * rise) / 2) - Math.abs(greatestRate * rise) / 2,
    );
    if (found.has(row) || excess <= GROSS * leastSigma[row]) return [];
    const wider = [...new Set([...rows].flatMap((near) => [...all[near].rows]))].filter(
      (other) => other !== row,
    );
    const scale = quantile(wider.map(sizeOf), 0.75);
    const sigma = Math.max(leastSigma[row], (spread * scale) / UPPER_QUARTILE);
    const centre = median(rows, (other) => levelled[other]);
    const scatter = quantile(
      Float64Array.from(rows, (other) => Math.abs(levelled[other] - centre)),
      0.75,
    );
    return excess > GROSS * sigma && excess > APART * scatter ? [{ row, sigma }] : [];
  };

  for (let round = 0; round < ROUNDS; round++) {
    // A gross error drags its neighbours, so none is blamed while one of those fits worse.
    const worst = range(values.length)
      .flatMap(judge)
      .filter(({ row }) => all[row].rows.every((other) => sizeOf(other) <= sizeOf(row)));
    if (worst.length === 0 || values.length - found.size - worst.length < NEIGHBOURS) break;
    for (const { row, sigma } of worst) found.set(row, { residual: residualOf(row), sigma });
    index = new SpatialIndex(
      index.places,
      range(values.length).filter((row) => !found.has(row)),
    );
    all.forEach(({ rows }, row) => {
      if (rows.some((other) => found.has(other)))
        all[row] = predictFromNeighbours(workspace, index, suspects, row);
    });
  }
  for (const [row, { sigma }] of found) found.set(row, { residual: residualOf(row), sigma });
  return found;
}
