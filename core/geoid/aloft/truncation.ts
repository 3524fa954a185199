import { MEAN_RADIUS } from '../../earth/constants.ts';
import { gaussLegendre } from '../../numeric/quadrature.ts';
import {
  capWeight,
  kernelsAt,
  LEAST_HEIGHT,
  radialPanels,
  type AloftMethod,
  type Cap,
  type AloftKernels,
} from './kernels.ts';

/**
 * For each kernel and each degree from 2, what the zones beyond the cap give, for a unit of that degree in the
 * anomalies. The horizontal ones multiply the anomaly's slope on the unit sphere.
 */
export function remoteCoefficients(
  height: number,
  cap: Cap,
  degree: number,
): Record<keyof AloftKernels, Float64Array> {
  const above = Math.max(LEAST_HEIGHT, height);
  const [directDown, directAcross, coatingDown, coatingAcross, poissonDown] = [0, 1, 2, 3, 4].map(
    () => new Float64Array(degree + 1),
  );
  const edges = radialPanels(above, Math.min(cap.radius / 8, 6 / degree), cap.radius);
  const rule = gaussLegendre(6);
  for (let panel = 1; panel < edges.length; panel++) {
    const half = (edges[panel] - edges[panel - 1]) / 2;
    rule.nodes.forEach((node, index) => {
      const distance = edges[panel] - half + half * node;
      const [sine, cosine] = [Math.sin(distance), Math.cos(distance)];
      const kernels = kernelsAt(above, Math.sin(distance / 2));
      const weight = half * rule.weights[index] * capWeight(cap, distance) * sine;
      for (let n = 2, before = 1, value = cosine, slope = 1; n <= degree; n++) {
        slope = cosine * slope + n * value;
        const next = ((2 * n - 1) * cosine * value - (n - 1) * before) / n;
        before = value;
        value = next;
        const down = weight * value;
        const across = weight * sine * sine * slope;
        directDown[n] += down * kernels.directDown;
        coatingDown[n] += down * kernels.coatingDown;
        poissonDown[n] += down * kernels.poissonDown;
        directAcross[n] += across * kernels.directAcross;
        coatingAcross[n] += across * kernels.coatingAcross;
      }
    });
  }
  // The whole sphere's integrals are known, so the remote zones are the whole less the cap.
  for (let n = 2; n <= degree; n++) {
    const whole = (MEAN_RADIUS / (MEAN_RADIUS + above)) ** (n + 2) / (n - 1);
    const [coating, disturbance] = [(n + 0.5) / (n - 1), (n + 1) / (n - 1)];
    directDown[n] = (n + 1) * whole - directDown[n];
    coatingDown[n] = (n + 1) * whole - coating * coatingDown[n];
    poissonDown[n] = (n + 1) * whole - disturbance * poissonDown[n];
    directAcross[n] = whole - directAcross[n] / (n * (n + 1));
    coatingAcross[n] = whole - (coating * coatingAcross[n]) / (n * (n + 1));
  }
  return { directDown, directAcross, coatingDown, coatingAcross, poissonDown };
}

export interface TruncationError {
  readonly vertical: number;
  /** Each of the two components has this error. */
  readonly horizontal: number;
}

/**
 * RMS errors from the degree variances of the anomalies, after Hirvonen and Moritz 1963, (7.26). That is for zero
 * height, and takes the slope of a truncated potential; these are of the integrals as they are computed.
 */
export function truncationErrors(
  height: number,
  cap: Cap,
  variances: Float64Array,
): Record<AloftMethod, TruncationError> {
  const remote = remoteCoefficients(height, cap, variances.length - 1);
  const size = (coefficients: Float64Array, power: (n: number) => number): number =>
    Math.sqrt(
      variances.reduce((total, variance, n) => total + variance * power(n) * coefficients[n] ** 2, 0),
    );
  const errors = (down: Float64Array, across: Float64Array): TruncationError => ({
    vertical: size(down, () => 1),
    horizontal: size(across, (n) => (n * (n + 1)) / 2),
  });
  return {
    direct: errors(remote.directDown, remote.directAcross),
    coating: errors(remote.coatingDown, remote.coatingAcross),
    poisson: errors(remote.poissonDown, remote.coatingAcross),
  };
}
