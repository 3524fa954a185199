import { MEAN_RADIUS, SQUARE_MILLIGAL } from '../earth/constants.ts';
import type { Jet } from '../numeric/jet.ts';
import { partialFractions, productOfDifferences } from '../numeric/polynomial.ts';
import { closedSum, polynomialSum } from './closed-forms.ts';

/** What multiplies degree n of the potential in each kernel of harmonic splines. Gutting, (6), (9) and (10). */
const SPLINE_SYMBOLS = {
  singularity: (): number => 2,
  'abel-poisson': (degree: number): number => 2 * degree + 1,
} as const;

export type SplineKernel = keyof typeof SPLINE_SYMBOLS;

/** An isotropic covariance of the disturbing potential. Tscherning 1974, (29) to (34). */
export interface CovarianceModel {
  /** Anomaly degree variances A (n-1)/n, A (n-1)/(n-2) or A (n-1)/((n-2)(n+B)) on the Bjerhammar sphere, or a kernel. */
  readonly form: 1 | 2 | 3 | SplineKernel;
  readonly b: number;
  /** A, in (m/s²)². */
  readonly scale: number;
  /** The Bjerhammar sphere lies this far below the mean sphere. */
  readonly depth: number;
  /**
   * Anomaly degree variances on the mean sphere (88), from degree 0. They stand in for the form's. A numbered form
   * needs them to degree 2 at least, and a kernel needs none.
   */
  readonly lowDegrees: Float64Array;
}

/** Each radial operator multiplies degree n by ∏(n - zero), and by a power of 1/r that is left to the caller. */
export const RADIAL_ZEROS = {
  potential: [],
  anomaly: [1],
  disturbance: [-1],
  gradient: [-1, -2],
} as const satisfies Record<string, readonly number[]>;

export type Radial = keyof typeof RADIAL_ZEROS;

/** The covariance of two radial operators, differentiated so many times in the cosine of the distance. */
export interface SeriesKind {
  readonly radials: readonly [Radial, Radial];
  readonly derivative: 0 | 1 | 2;
}

/** ln(r / R). A covariance depends on the two heights only through the sum of their levels. */
export function levelOf(height: number): number {
  return Math.log1p(height / MEAN_RADIUS);
}

/** A kernel's h on the mean sphere: what each degree keeps of the one below it. */
export function ratioAtDepth(depth: number): number {
  return (1 - depth / MEAN_RADIUS) ** 2;
}

export function depthOfRatio(ratio: number): number {
  return MEAN_RADIUS * (1 - Math.sqrt(ratio));
}

function polesOf({ form, b }: CovarianceModel): number[] {
  if (typeof form === 'string') return [];
  return form === 1 ? [0, 1] : form === 2 ? [1, 2] : [1, 2, -b];
}

/** The form's own variance of the potential, by degree. */
function formVariances(model: CovarianceModel, level: number): (degree: number) => number {
  const decay = level - 2 * levelOf(-model.depth);
  const [poles, factor] = [polesOf(model), model.scale * (MEAN_RADIUS - model.depth) ** 2];
  const symbol = typeof model.form === 'string' ? SPLINE_SYMBOLS[model.form] : null;
  return (degree) =>
    ((symbol?.(degree) ?? 1) * factor * Math.exp(-(degree + 1) * decay)) /
    productOfDifferences(degree, poles);
}

/** The potential's variance in each degree up to `degree`, between two points whose levels sum to `level`. */
export function potentialDegreeVariances(
  model: CovarianceModel,
  degree: number,
  level: number,
): Float64Array {
  const { lowDegrees } = model;
  const formAt = formVariances(model, level);
  const variances = new Float64Array(degree + 1);
  for (let n = 0; n <= degree; n++) {
    if (n >= lowDegrees.length) variances[n] = formAt(n);
    else if (n >= 2) variances[n] = lowDegrees[n] * (MEAN_RADIUS / (n - 1)) ** 2 * Math.exp(-(n + 1) * level);
  }
  return variances;
}

/** Pₙ(t), or a derivative of it, for every degree that `values` has room for. */
export function fillLegendre(values: Float64Array, t: number, derivative: number): void {
  values.fill(0, 0, derivative);
  let previous = 0;
  let current = (values[derivative] = derivative === 2 ? 3 : 1);
  for (let n = derivative + 1; n < values.length; n++) {
    const next = ((2 * n - 1) * t * current - (n + derivative - 1) * previous) / (n - derivative);
    previous = current;
    current = values[n] = next;
  }
}

/** Even and odd degrees are summed apart, so that neither waits for the other. */
function seriesSum(weights: Float64Array, legendre: Float64Array): number {
  let even = weights.length % 2 === 1 ? weights[weights.length - 1] * legendre[weights.length - 1] : 0;
  let odd = 0;
  for (let n = 1; n < weights.length; n += 2) {
    even += weights[n - 1] * legendre[n - 1];
    odd += weights[n] * legendre[n];
  }
  return even + odd;
}

/** The series has converged once its terms have fallen by e to this power. */
const CONVERGED = 48;
const SHORT_SERIES = 3000;

/** The form's own sum, per unit of its scale, from the degree `first` on. It serves once the series is longer than `shortest`. */
function closedFormOf(
  model: CovarianceModel,
  zeros: readonly number[],
): { first: number; shortest: number; sumAt: (decay: number) => (chordSquared: number) => Jet } {
  const { form } = model;
  if (typeof form === 'string') {
    const term = (degree: number): number =>
      SPLINE_SYMBOLS[form](degree) * productOfDifferences(degree, zeros);
    return { first: 0, shortest: 0, sumAt: (decay) => polynomialSum(term, zeros.length + 1, decay) };
  }
  const poles = polesOf(model);
  const terms = { poles, ...partialFractions(zeros, poles) };
  return {
    first: 3,
    shortest: SHORT_SERIES,
    sumAt: (decay) => closedSum(terms, decay),
  };
}

/** One kind of covariance at one sum of levels: a Legendre series, and what the closed form adds to it. */
export interface SeriesParts {
  readonly weights: Float64Array;
  readonly closed: (chordSquared: number) => number;
}

/**
 * Near the ground a covariance is the closed form with the low degrees exchanged (39). Higher up, where that would
 * cancel badly, the series is short and is summed as it stands.
 */
export function seriesParts(
  model: CovarianceModel,
  { radials, derivative }: SeriesKind,
  level: number,
): SeriesParts {
  const zeros = radials.flatMap((radial): readonly number[] => RADIAL_ZEROS[radial]);
  const { first, shortest, sumAt } = closedFormOf(model, zeros);
  const lowest = model.lowDegrees.length - 1;
  const decay = level - 2 * levelOf(-model.depth);
  const length = model.scale === 0 ? 0 : Math.ceil(CONVERGED / decay);
  const isClosed = length > Math.max(shortest, 8 * lowest);
  const weights = potentialDegreeVariances(model, isClosed ? lowest : lowest + length, level);
  const formAt = formVariances(model, level);
  for (let n = 0; n < weights.length; n++)
    weights[n] =
      (isClosed && n >= first ? weights[n] - formAt(n) : weights[n]) * productOfDifferences(n, zeros);
  if (!isClosed) return { weights, closed: () => 0 };
  const [factor, sum] = [model.scale * (MEAN_RADIUS - model.depth) ** 2, sumAt(decay)];
  return { weights, closed: (chordSquared) => factor * sum(chordSquared).derivative(derivative) };
}

/** One kind of covariance as a function of the squared chord on the unit sphere, at several sums of levels. */
export function covarianceSeries(
  model: CovarianceModel,
  kind: SeriesKind,
  levels: readonly number[],
): (chordSquared: number) => number[] {
  const parts = levels.map((level) => seriesParts(model, kind, level));
  const legendre = new Float64Array(Math.max(...parts.map(({ weights }) => weights.length)));
  return (chordSquared) => {
    fillLegendre(legendre, 1 - chordSquared / 2, kind.derivative);
    return parts.map(({ weights, closed }) => seriesSum(weights, legendre) + closed(chordSquared));
  };
}

/** Gives the variance of point anomalies on the mean sphere (89). */
export function anomalyVariance(model: CovarianceModel): number {
  return (
    covarianceSeries(model, { radials: ['anomaly', 'anomaly'], derivative: 0 }, [0])(0)[0] / MEAN_RADIUS ** 2
  );
}

/** The A that gives point anomalies this variance (90). Negative if the low degrees alone exceed it. */
export function scaleForVariance(model: CovarianceModel, variance: number): number {
  const low = anomalyVariance({ ...model, scale: 0 });
  return (
    (variance - low) / anomalyVariance({ ...model, scale: 1, lowDegrees: model.lowDegrees.map(() => 0) })
  );
}

/** Tscherning and Rapp's (1974) model of the whole Earth, above the degree of a faultless reference model. */
export function globalModel(degree: number): CovarianceModel {
  return {
    form: 3,
    b: 24,
    scale: 425.28 * SQUARE_MILLIGAL,
    depth: MEAN_RADIUS * (1 - Math.sqrt(0.999617)),
    lowDegrees: new Float64Array(Math.max(2, degree) + 1),
  };
}
