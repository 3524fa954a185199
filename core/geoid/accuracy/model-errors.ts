import { fillLegendre } from '../../collocation/covariance-model.ts';
import { errorDegreeVariances } from '../../collocation/degree-variances.ts';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import { harmonicIndex, toDegree, type GravityModel, type Harmonics } from '../../field/harmonics.ts';
import { legendreRecursion, type LegendreRecursion } from '../../field/legendre.ts';
import { NORMAL_FIELDS, normalGravity } from '../../field/normal-field.ts';
import { parallelAt } from '../../field/parallels.ts';
import { addNormalProduct, innerProduct } from '../../numeric/dense.ts';
import { sum } from '../../numeric/statistics.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import type { Positions } from '../trend-fit.ts';
import { scaleDegrees } from '../truncation.ts';
import { arcBetween } from './baselines.ts';

/** The independent errors of a model's coefficients, as far as they reach the geoid. The two parts add up. */
export interface ModelErrors {
  /** A standard error in place of each coefficient. */
  readonly coefficients: Harmonics | null;
  /** These are variances of geoid heights in m², for errors that are alike in all orders. */
  readonly degreeVariances: Float64Array;
}

export interface ModelRequest {
  readonly errors: ModelErrors;
  readonly places: Positions;
}

/** Above this, a degree's errors count as alike in all its orders: their share is small, and their number vast. */
export const HIGHEST_BY_ORDER: number = 360;

/** What reaches the geoid of `factor` times some degree variances of anomalies, when `shares` of each degree do. */
export function errorsByDegree(
  anomalies: Float64Array,
  factor: number,
  shares: Float64Array,
  gravity: number,
): ModelErrors {
  const degreeVariances = shares.map((share, n) =>
    n < 2 ? 0 : factor * (anomalies[n] ?? 0) * ((share * MEAN_RADIUS) / ((n - 1) * gravity)) ** 2,
  );
  return { coefficients: null, degreeVariances };
}

/** The same for the errors that a model states for its coefficients. */
export function errorsByOrder(
  model: GravityModel,
  factor: number,
  shares: Float64Array,
  gravity: number,
): ModelErrors {
  const { gm, radius, degree, errors } = toDegree(model, Math.min(model.degree, HIGHEST_BY_ORDER));
  const scales = shares.map((share) => share * Math.sqrt(factor));
  const { degreeVariances } = errorsByDegree(errorDegreeVariances(model)!, factor, shares, gravity);
  return {
    coefficients: scaleDegrees({ gm, radius, degree, ...errors! }, scales),
    degreeVariances: degreeVariances.fill(0, 0, degree + 1),
  };
}

/** Makes a function that gives, by degree, the height that a unit coefficient of one order adds on the ellipsoid. */
function orderResponses(
  { gm, radius, degree }: Harmonics,
  { rise, fall, sectorial }: LegendreRecursion,
  latitude: number,
): (order: number, target: Float64Array) => void {
  const parallel = parallelAt(NORMAL_FIELDS.GRS80, latitude, 0, 'geocentric');
  const ratio = radius / parallel.radius;
  const scale = gm / (parallel.radius * normalGravity(NORMAL_FIELDS.GRS80, latitude, 0));
  const [up, down] = [ratio * parallel.sine, ratio * ratio];
  return (order, target) => {
    let previous = 0;
    let current = (target[order] = scale * sectorial[order] * (ratio * parallel.cosine) ** order);
    for (let n = order + 1, index = harmonicIndex(n, order); n <= degree; index += ++n) {
      const next = rise[index] * up * current - fall[index] * down * previous;
      previous = current;
      current = target[n] = next;
    }
  };
}

/** Najafi and others, (8) and (10). Places in turn on one parallel share most of the work. */
export function modelVariances(_workspace: Workspace | null, { errors, places }: ModelRequest): Float64Array {
  const { coefficients, degreeVariances } = errors;
  const even = sum(degreeVariances);
  if (!coefficients) return places.latitude.map(() => even);
  const { degree, cosine, sine } = coefficients;
  const recursion = legendreRecursion(degree);
  const [responses, waves] = [new Float64Array(degree + 1), new Float64Array(degree + 1)];
  let level = 0;
  return places.latitude.map((latitude, place) => {
    if (latitude !== places.latitude[place - 1]) {
      const fill = orderResponses(coefficients, recursion, latitude);
      level = even;
      for (let order = 0; order <= degree; order++) {
        fill(order, responses);
        let [ofCosines, ofSines] = [0, 0];
        for (let n = order, index = harmonicIndex(n, order); n <= degree; index += ++n) {
          ofCosines += (responses[n] * cosine[index]) ** 2;
          ofSines += (responses[n] * sine[index]) ** 2;
        }
        level += (ofCosines + ofSines) / 2;
        waves[order] = (ofCosines - ofSines) / 2;
      }
    }
    // Clenshaw's sum of the waves times cos 2mλ.
    const turn = Math.cos(2 * places.longitude[place]);
    let [last, before] = [0, 0];
    for (let order = degree; order > 0; order--)
      [last, before] = [waves[order] + 2 * turn * last - before, last];
    return level + waves[0] + turn * last - before;
  });
}

/** Between all the places, row by row. Najafi and others, (15) to (18). */
export function modelCovariances(workspace: Workspace, { errors, places }: ModelRequest): Float64Array {
  const { coefficients, degreeVariances } = errors;
  const count = places.latitude.length;
  return workspace.scope(() => {
    const upper = workspace.matrix(count, count);
    if (coefficients) {
      const { degree, cosine, sine } = coefficients;
      const recursion = legendreRecursion(degree);
      const fills = Array.from(places.latitude, (latitude) =>
        orderResponses(coefficients, recursion, latitude),
      );
      const responses = new Float64Array(degree + 1);
      for (let order = 0; order <= degree; order++) {
        workspace.scope(() => {
          const design = workspace.matrix(2 * (degree + 1 - order), count);
          fills.forEach((fill, place) => {
            fill(order, responses);
            const angle = order * places.longitude[place];
            const [along, across] = [Math.cos(angle), Math.sin(angle)];
            for (
              let n = order, index = harmonicIndex(n, order), at = place;
              n <= degree;
              index += ++n, at += 2 * count
            ) {
              design.data[at] = responses[n] * cosine[index] * along;
              design.data[at + count] = responses[n] * sine[index] * across;
            }
          });
          addNormalProduct(workspace, upper, design);
        });
      }
    }
    const legendre = new Float64Array(degreeVariances.length);
    const covariances = new Float64Array(count * count);
    for (let row = 0; row < count; row++) {
      for (let column = row; column < count; column++) {
        fillLegendre(legendre, Math.cos(arcBetween(places, row, column)), 0);
        covariances[row * count + column] = covariances[column * count + row] =
          upper.data[row * count + column] + innerProduct(degreeVariances, legendre);
      }
    }
    return covariances;
  });
}
