import { fillLegendre } from '../../collocation/covariance-model.ts';
import { MEAN_RADIUS } from '../../earth/constants.ts';

// Equation numbers are those of Martinec 1996.

/** Beyond this distance Poisson's kernel is proportional to the height (A5). */
export function usualCap(height: number): number {
  return Math.sqrt(Math.max(0, height) / MEAN_RADIUS);
}

/** Poisson's kernel over 4π, integrated over a cap, less its degrees below `lowestDegree` (B17). */
export function capIntegral(height: number, cap: number, lowestDegree: number = 0): number {
  const radius = MEAN_RADIUS + height;
  const distance = Math.sqrt(height ** 2 + 4 * radius * MEAN_RADIUS * Math.sin(cap / 2) ** 2);
  let integral = ((radius + MEAN_RADIUS) / (2 * radius)) * (1 - height / distance);
  if (lowestDegree === 0) return integral;
  const legendre = new Float64Array(lowestDegree + 1);
  fillLegendre(legendre, Math.cos(cap), 0);
  for (let n = 0; n < lowestDegree; n++)
    integral -= ((MEAN_RADIUS / radius) ** (n + 1) * ((legendre[n - 1] ?? 1) - legendre[n + 1])) / 2;
  return integral;
}
