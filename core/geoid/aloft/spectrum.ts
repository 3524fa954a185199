import { range } from 'd3-array';
import { fillLegendre, globalModel, potentialDegreeVariances } from '../../collocation/covariance-model.ts';
import { errorDegreeVariances } from '../../collocation/degree-variances.ts';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { GravityModel } from '../../field/harmonics.ts';
import { innerProduct } from '../../numeric/dense.ts';
import { extent, least, rootMeanSquare, sum, withoutGaps } from '../../numeric/statistics.ts';
import type { ResidualCells } from '../cells.ts';
import type { AloftMethod, Cap } from './kernels.ts';
import { truncationErrors, type TruncationError } from './truncation.ts';

/** Higher degrees hold a few per cent of the variance, and hardly reach beyond any cap. */
const HIGHEST_DEGREE = 4000;
/** Errors are interpolated between heights that are this far apart in the logarithm of height plus `LEVEL_OFFSET`. */
const LEVEL_STEP = 0.25;
const LEVEL_OFFSET = 200;
/** A heuristic limit, in e-folds of the variance between the model's degree and twice that. */
const MOST_DAMPING = 4;
const TAPERS = [0, 0.25, 0.5, 0.75, 1];

/**
 * Degree variances of the anomalies that the model leaves: its stated errors, and above them Tscherning and Rapp's
 * model, up to what cells of the size `step` resolve.
 */
export function globalSpectrum(model: GravityModel | null, step: number): Float64Array {
  const degree = model?.degree ?? 0;
  const highest = Math.min(HIGHEST_DEGREE, Math.ceil(Math.max(Math.PI / step, 1.5 * degree, 20)));
  const global = globalModel(degree);
  const lowDegrees = (model && errorDegreeVariances(model)) ?? global.lowDegrees;
  return potentialDegreeVariances({ ...global, lowDegrees }, highest, 0).map(
    (variance, n) => variance * ((n - 1) / MEAN_RADIUS) ** 2,
  );
}

/**
 * The same with the cells' mean square, and damped above the model's degree until it is as smooth from row to row as
 * they are. Gridding and the terrain take away short waves, and it is the long ones that reach beyond a cap.
 */
export function fittedSpectrum(
  model: GravityModel | null,
  { layout, residual }: ResidualCells,
): Float64Array {
  const degree = model?.degree ?? 0;
  const meanSquare = (values: Float64Array): number => rootMeanSquare(withoutGaps(values)) ** 2;
  const variance = meanSquare(residual);
  const roughness =
    meanSquare(residual.map((value, cell) => value - residual[cell + layout.columns])) / (2 * variance);
  const global = globalSpectrum(model, layout.latitudeStep);
  const legendre = new Float64Array(global.length);
  fillLegendre(legendre, Math.cos(layout.latitudeStep), 0);
  const damped = (rate: number): Float64Array =>
    global.map((part, n) => part * Math.exp(-rate * Math.max(0, n - degree)));
  let [low, high] = [0, MOST_DAMPING / Math.max(2, degree)];
  for (let round = 0; round < 25; round++) {
    const middle = (low + high) / 2;
    const trial = damped(middle);
    if (1 - innerProduct(trial, legendre) / sum(trial) > roughness) low = middle;
    else high = middle;
  }
  const shape = damped(low);
  const scale = variance / sum(shape);
  return shape.map((part) => scale * part);
}

export function bestTaper(
  method: AloftMethod,
  height: number,
  radius: number,
  spectrum: Float64Array,
): number {
  return least(TAPERS, (taper) => {
    const { vertical, horizontal } = truncationErrors(height, { radius, taper }, spectrum)[method];
    return vertical ** 2 + 2 * horizontal ** 2;
  })!;
}

export function truncationAtHeights(
  method: AloftMethod,
  heights: Float64Array,
  cap: Cap,
  spectrum: Float64Array,
): TruncationError[] {
  const stretched = heights.map((height) => Math.log(LEVEL_OFFSET + Math.max(0, height)));
  const [lowest, highest] = extent(withoutGaps(stretched));
  const steps = Math.ceil((highest - lowest) / LEVEL_STEP);
  const levels = range(steps + 1).map(
    (level) =>
      truncationErrors(
        Math.exp(lowest + ((highest - lowest) * level) / (steps || 1)) - LEVEL_OFFSET,
        cap,
        spectrum,
      )[method],
  );
  return Array.from(stretched, (value) => {
    const place = ((value - lowest) * steps) / (highest - lowest) || 0;
    const [below, share] = [levels[Math.floor(place)], place % 1];
    const above = levels[Math.floor(place) + 1] ?? below;
    const between = (key: keyof TruncationError): number => below[key] ** (1 - share) * above[key] ** share;
    return { vertical: between('vertical'), horizontal: between('horizontal') };
  });
}
