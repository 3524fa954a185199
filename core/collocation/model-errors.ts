import { MEAN_RADIUS } from '../earth/constants.ts';
import type { Functional } from '../field/functionals.ts';
import type { GravityModel } from '../field/harmonics.ts';
import { disturbingHarmonics, type NormalField } from '../field/normal-field.ts';
import { covarianceAtDistances } from './covariance-curve.ts';
import { globalModel, potentialDegreeVariances, type CovarianceModel } from './covariance-model.ts';
import { anomalyDegreeVariances, errorDegreeVariances } from './degree-variances.ts';

// What a synthesis gets wrong and what it leaves out, as averages over the sphere.

/** A heuristic: short waves of gravity and of the terrain's attraction correlate by about 0.7 over the Earth. */
const TERRAIN_SHARE = 0.5;
/** Tscherning and Rapp's model has 1% of the anomalies' variance above this degree. */
const FINEST_DEGREE = 5400;

/** A function that works out its answer only once for each number. */
function remembered<Value>(compute: (key: number) => Value): (key: number) => Value {
  const known = new Map<number, Value>();
  return (key) => known.get(key) ?? known.set(key, compute(key)).get(key)!;
}

/** Variances are interpolated between heights whose distance from this depth, in metres, grows by this ratio. */
const LEVEL_DEPTH = 1000;
const LEVEL_RATIO = 1.04;

/** The series may diverge below sea level, so it is not continued there. */
function varianceByHeight(covariance: CovarianceModel, functional: Functional): (height: number) => number {
  const atLevel = remembered(
    (level) =>
      covarianceAtDistances(covariance, functional, LEVEL_DEPTH * (LEVEL_RATIO ** level - 1), [0])[0],
  );
  return (height) => {
    const place = Math.log(1 + Math.max(0, height) / LEVEL_DEPTH) / Math.log(LEVEL_RATIO);
    const level = Math.floor(place);
    return atLevel(level) + (place - level) * (atLevel(level + 1) - atLevel(level));
  };
}

/** The variance that a model's coefficients from `lowestDegree` up give a functional. Null if it states no errors. */
export function commissionVariances(
  model: GravityModel,
  lowestDegree: number,
  functional: Functional,
  heights: Float64Array,
): Float64Array | null {
  const lowDegrees = errorDegreeVariances(model)?.fill(0, 0, lowestDegree);
  // With a scale of zero, the covariance is that of the low degrees alone.
  return lowDegrees
    ? heights.map(varianceByHeight({ ...globalModel(0), scale: 0, lowDegrees }, functional))
    : null;
}

/**
 * The Earth's spectrum above `degree`: the model's own as far as it goes, and then Tscherning and Rapp's. That also
 * stands in for a degree whose errors have half its power, since such a degree is either noise or damped.
 */
export function omittedSpectrum(whole: GravityModel, normal: NormalField, degree: number): CovarianceModel {
  const global = globalModel(2);
  if (whole.degree <= degree) return globalModel(degree);
  const own = anomalyDegreeVariances(
    disturbingHarmonics(whole, normal, { lowestDegree: degree + 1, degree: whole.degree }),
  );
  const errors = errorDegreeVariances(whole);
  const usual = potentialDegreeVariances(global, whole.degree, 0);
  const lowDegrees = own.map((variance, n) =>
    n > degree && errors && errors[n] > variance / 2 ? usual[n] * ((n - 1) / MEAN_RADIUS) ** 2 : variance,
  );
  return { ...global, lowDegrees };
}

export interface OmissionSite {
  readonly height: number;
  /** The side of the block whose mean is wanted, as an angle. It is zero for a point. */
  readonly blockSize: number;
  /** The same for the cells of the terrain that is applied there. It is infinite if none is. */
  readonly terrainStep: number;
}

/** The variance of the omitted field, without the waves that a block averages out and the share that terrain restores. */
export function omissionVariances(
  spectrum: CovarianceModel,
  functional: Functional,
  sites: readonly OmissionSite[],
): Float64Array {
  const finerThan = remembered((step) => {
    if (step === 0) return () => 0;
    const first = Math.min(FINEST_DEGREE, Math.round(Math.PI / step)) + 1;
    const lowDegrees = new Float64Array(Math.max(first, spectrum.lowDegrees.length));
    lowDegrees.set(spectrum.lowDegrees);
    return varianceByHeight({ ...spectrum, lowDegrees: lowDegrees.fill(0, 0, first) }, functional);
  });
  const whole = finerThan(Infinity);
  return new Float64Array(sites.length).map((_, site) => {
    const { height, blockSize, terrainStep } = sites[site];
    const all = whole(height);
    const restored =
      terrainStep < Infinity
        ? TERRAIN_SHARE * (all - finerThan(Math.max(terrainStep, blockSize))(height))
        : 0;
    return Math.max(0, all - (blockSize > 0 ? finerThan(blockSize)(height) : 0) - restored);
  });
}
