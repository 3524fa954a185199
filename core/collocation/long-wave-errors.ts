import { MEAN_RADIUS, MILLIGAL } from '../earth/constants.ts';
import type { Sites } from '../field/derivatives.ts';
import { concatenate } from '../numeric/concatenate.ts';
import {
  columnSquares,
  factorCholesky,
  innerProduct,
  solveTransposed,
  solveTransposedColumns,
  solveUpper,
} from '../numeric/dense.ts';
import { minimise, type Minimum } from '../numeric/minimise.ts';
import { directionOf, SpatialIndex } from '../numeric/spatial-index.ts';
import { deviation, max, mean, rootMeanSquare } from '../numeric/statistics.ts';
import { vectorAt } from '../numeric/vector.ts';
import type { Matrix, Workspace } from '../numeric/workspace.ts';
import { addCovariances, tabulateCovariances } from './assembly.ts';
import { globalModel, type CovarianceModel } from './covariance-model.ts';
import type { FitRequest } from './fit.ts';
import { misfit } from './likelihood.ts';
import { placesOfSignals, signalsAt, spreadOf, type Signals } from './signals.ts';
import { inBlocks, type SurveyValues } from './survey-blocks.ts';

// Gravity that is 1 mGal off over a region lifts the geoid by a decimetre, and every solver would follow it. But
// satellites know such long waves far better than surveys do. So block means of the residuals are collocated with two
// more terms in their covariance: an offset of each survey, and a smooth error that all share. The constants are
// heuristics.

export interface LongWaveRequest extends Pick<FitRequest, 'leastDepth' | 'usualFactor'> {
  /** One that `isFree` gets its offset from the solver. */
  readonly surveys: readonly (SurveyValues & { readonly isFree: boolean })[];
  /** The reference model's errors, before their factor. */
  readonly lowDegrees: Float64Array;
  /** The size of both terms, where the data do not show them. */
  readonly usualSigma: number;
}

export interface LongWaveErrors {
  /** The error of a survey at its sites. Null unless the data clearly show such errors. */
  readonly errorsOf: ((survey: number) => Float64Array) | null;
  /** The standard deviation of the smooth error that was found, or zero. */
  readonly smoothSigma: number;
  /** The variance that heights gain because these errors are not known exactly. */
  readonly heightVariances: (sites: Sites) => Float64Array;
}

const MOST_BLOCKS = 250;
/** The smooth error's spectrum is Gaussian, and falls to 1/e at this degree. Above it, the model may be the one at fault. */
const FADING_DEGREE = 80;
/** Or at this share of the model's degree, so that it takes none of the field beyond the model. */
const FADING_SHARE = 0.25;
/** The logarithm of the likelihood must gain this much. */
const CLEAR = 2.5;
/** In a region that is fewer of the model's shortest waves across, the field beyond the model looks like an offset. */
const FEWEST_WAVELENGTHS = 3;
/** The standard deviation of the log-normal priors on the variances. */
const SPREAD = 2;
/** A block mean is about as smooth as a point this share of its side further from the masses. */
const SMOOTHING = 0.25;
/** What a block mean's covariance fails to describe, as a usual share of the scatter in the block. */
const USUAL_MISFIT = 0.03;
const LEAST_SIGMA = 0.02 * MILLIGAL;
const FREE_SIGMA = 100 * MILLIGAL;
const NEIGHBOURS = 8;

/** Shepard's interpolation, with weights that fall to nothing at the furthest neighbour. */
function interpolated(index: SpatialIndex, values: Float64Array, sites: Sites): Float64Array {
  return sites.latitude.map((latitude, site) => {
    const place = directionOf(latitude, sites.longitude[site]);
    const rows = index.nearestFew(place, NEIGHBOURS);
    const reach = 1.01 * max(rows, (row) => index.squareTo(row, place)) || 1;
    let [total, weights] = [0, 0];
    for (const row of rows) {
      const weight = (1 - index.squareTo(row, place) / reach) ** 2;
      total += weight * values[row];
      weights += weight;
    }
    return total / weights;
  });
}

export function longWaveErrors(workspace: Workspace, request: LongWaveRequest): LongWaveErrors {
  const { surveys, lowDegrees, leastDepth, usualFactor, usualSigma } = request;
  const { side, blocks } = inBlocks(surveys, MOST_BLOCKS);
  const [values, counts, scatter] = (['values', 'counts', 'scatter'] as const).map((key) =>
    concatenate(blocks.map((own) => own[key])),
  );
  const size = values.length;
  const owners = blocks.flatMap((own, survey) => Array.from(own.values, () => survey));
  const signals = blocks.map(({ functional, sites }) => signalsAt(functional, sites));
  const heights = blocks.map(({ sites }) => signalsAt('height-anomaly', sites));
  const index = new SpatialIndex(placesOfSignals(signals));

  const covariances = (model: CovarianceModel, columns: readonly Signals[]): Float64Array =>
    workspace.scope(() => {
      const matrix = workspace.matrix(size, size);
      addCovariances(workspace, tabulateCovariances(model, signals, columns), matrix, signals, columns);
      return matrix.data.slice();
    });
  const above = { ...globalModel(lowDegrees.length - 1), depth: leastDepth + SMOOTHING * side * MEAN_RADIUS };
  const [tail, low] = [above, { ...above, scale: 0, lowDegrees }].map((model) => covariances(model, signals));
  const pairs = (read: (row: number, column: number) => number): Float64Array =>
    tail.map((_, entry) => read(Math.floor(entry / size), entry % size));
  const length = 2 / Math.min(FADING_DEGREE, FADING_SHARE * lowDegrees.length);
  const waves = pairs((row, column) =>
    Math.exp(-index.squareTo(row, vectorAt(index.places, 3 * column)) / length ** 2),
  );
  const offsets = pairs((row, column) => Number(owners[row] === owners[column]));
  const free = pairs((row, column) =>
    owners[row] === owners[column] && surveys[owners[row]].isFree ? FREE_SIGMA ** 2 : 0,
  );

  // The unknowns are logarithms of these variances over their usual sizes. Without the last two, the data are faultless.
  const usualScale =
    (rootMeanSquare(values) ** 2 + LEAST_SIGMA ** 2) / mean(owners, (_, row) => tail[row * (size + 1)]);
  const usual = [usualScale / 2, usualFactor, USUAL_MISFIT, MILLIGAL ** 2, MILLIGAL ** 2 / 4];
  const variancesAt = (point: readonly number[]): number[] =>
    point.map((logarithm, term) => usual[term] * Math.exp(logarithm));
  const fill = (covariance: Float64Array, [scale, factor, share, offset = 0, wave = 0]: number[]): void => {
    for (let row = 0; row < size; row++) {
      const diagonal = row * (size + 1);
      for (let at = diagonal; at < (row + 1) * size; at++)
        covariance[at] =
          scale * tail[at] + factor * low[at] + offset * offsets[at] + wave * waves[at] + free[at];
      covariance[diagonal] +=
        scatter[row] * (1 / counts[row] + share) +
        LEAST_SIGMA ** 2 +
        1e-5 * (scale * tail[diagonal] + factor * low[diagonal]);
    }
  };
  const fit = (start: readonly number[]): Minimum =>
    minimise(
      (point) =>
        misfit(workspace, values, (covariance) => fill(covariance, variancesAt(point))) +
        innerProduct(point, point) / (2 * SPREAD ** 2),
      start,
      1,
      0.2,
    );
  const faultless = fit([0, 0, 0]);
  const isWide = spreadOf(signals) * (lowDegrees.length - 1) >= 2 * Math.PI * FEWEST_WAVELENGTHS;
  const faulty = isWide ? fit([...faultless.point, 0, 0]) : faultless;
  // The second search may only have gone on where the first one stopped short.
  const areClear =
    faulty.cost < faultless.cost - CLEAR && faulty.cost < fit(faulty.point.slice(0, 3)).cost - CLEAR;
  const variances = areClear
    ? variancesAt(faulty.point)
    : [...variancesAt(faultless.point), usualSigma ** 2, 0];
  const [scale, factor, , offset, wave] = variances;

  const cross = covariances(
    { ...above, scale: scale * above.scale, lowDegrees: lowDegrees.map((variance) => factor * variance) },
    heights,
  );
  const solved = <Result>(terms: number[], use: (root: Matrix) => Result): Result =>
    workspace.scope(() => {
      const root = workspace.matrix(size, size);
      fill(root.data, terms);
      factorCholesky(workspace, root);
      return use(root);
    });
  const [most, explained] = [variances.slice(0, 3), variances].map((terms) =>
    solved(terms, (root) => {
      const columns = workspace.matrix(size, size);
      columns.data.set(cross);
      solveTransposedColumns(workspace, root, columns);
      return columnSquares(columns).slice();
    }),
  );
  const lost = most.map((variance, block) => Math.max(0, variance - explained[block]));
  const weights = solved(variances, (root) => solveUpper(root, solveTransposed(root, values.slice())));
  const times = (matrix: Float64Array, row: number): number =>
    innerProduct(matrix.subarray(row * size, (row + 1) * size), weights);
  const smooth = weights.map((_, row) => wave * times(waves, row));
  const errorsOf = (survey: number): Float64Array => {
    const own = offset * times(offsets, owners.indexOf(survey));
    return interpolated(index, smooth, surveys[survey].sites).map((error) => error + own);
  };
  return {
    errorsOf: areClear ? errorsOf : null,
    smoothSigma: deviation(smooth) || 0,
    heightVariances: (sites) => interpolated(index, lost, sites),
  };
}
