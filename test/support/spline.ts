import { depthOfRatio } from '../../core/collocation/covariance-model.ts';
import { DEGREE, MEAN_RADIUS } from '../../core/earth/constants.ts';

const { acos, asin, cos, floor, PI, sin, sqrt } = Math;

// Points are rows of latitude and longitude in degrees, and height above the mean sphere.

/** Freeden, Glockner and Schreiner 1998, §3.1. The equator's count is a whole number, which rounding must not lower. */
export function reuterGrid(gamma) {
  const step = PI / gamma;
  const rings = Array.from({ length: gamma - 1 }, (_, ring) => {
    const colatitude = (ring + 1) * step;
    const count = floor((2 * PI) / acos((cos(step) - cos(colatitude) ** 2) / sin(colatitude) ** 2) + 1e-9);
    return Array.from({ length: count }, (_, j) => [90 - colatitude / DEGREE, (360 * (j + 0.5)) / count, 0]);
  });
  return [[90, 0, 0], ...rings.flat(), [-90, 0, 0]];
}

export const fibonacciPoints = (count, heightOf = () => 0) =>
  Array.from({ length: count }, (_, index) => [
    asin(1 - (2 * index + 1) / count) / DEGREE,
    ((180 * (3 - sqrt(5)) * index) % 360) - 180,
    heightOf(),
  ]);

export function cartesian([latitude, longitude, height]) {
  const [a, o, r] = [latitude * DEGREE, longitude * DEGREE, MEAN_RADIUS + height];
  return [r * cos(a) * cos(o), r * cos(a) * sin(o), r * sin(a)];
}

export const dot = (x, y) => x[0] * y[0] + x[1] * y[1] + x[2] * y[2];

/** Gutting, (9) and (10), between Cartesian points. */
export function closedKernel(form, h, radius, x, y) {
  const [product, inner] = [dot(x, x) * dot(y, y), h * radius ** 2];
  const square = product + inner ** 2 - 2 * inner * dot(x, y);
  return form === 'singularity'
    ? 1 / (2 * PI * sqrt(square))
    : (product - inner ** 2) / (4 * PI * square * sqrt(square));
}

/** The covariance model that equals that kernel. */
export const kernelModel = (form, h, radius) => ({
  form,
  b: 0,
  depth: depthOfRatio(h * (radius / MEAN_RADIUS) ** 2),
  scale: 1 / (4 * PI * (h * radius ** 2) ** 2),
  lowDegrees: new Float64Array(0),
});
