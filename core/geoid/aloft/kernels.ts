import { MEAN_RADIUS } from '../../earth/constants.ts';

// Equation numbers are those of Hirvonen and Moritz 1963.

export const ALOFT_METHODS = ['direct', 'coating', 'poisson'] as const;
export type AloftMethod = (typeof ALOFT_METHODS)[number];

/** A component of the disturbance is 1/2π times the integral of one of these and its source over the unit sphere. */
export interface AloftKernels {
  /** F₁ (5.18) and F₂ (5.19), of the anomaly. */
  directDown: number;
  directAcross: number;
  /** f₁ (5.23) and f₂ (5.24), of the coating μ = Δg + 3T/2R. */
  coatingDown: number;
  coatingAcross: number;
  /** (8.7a), of the disturbance Δg + 2T/R. */
  poissonDown: number;
}

/**
 * `halfSine` is sin(ψ/2). The horizontal kernels are divided by sin ψ, which keeps them finite beneath the point: they
 * are to be multiplied by sin ψ cos α or sin ψ sin α.
 */
export function kernelsAt(height: number, halfSine: number): AloftKernels {
  const t = MEAN_RADIUS / (MEAN_RADIUS + height);
  const rise = height / (MEAN_RADIUS + height);
  const cosine = 1 - 2 * halfSine * halfSine;
  const distance = Math.sqrt(rise * rise + 4 * t * halfSine * halfSine);
  const depth = rise + 2 * t * halfSine * halfSine;
  const inverseCube = 1 / (distance * distance * distance);
  const logarithm = Math.log((distance + depth) / 2);
  const peak = rise * (1 + t) * inverseCube;
  const [square, cube] = [t * t, t * t * t];
  return {
    directDown: (square / 2) * (peak + 4 / distance + 1 - 6 * distance - t * cosine * (13 + 6 * logarithm)),
    // (D − 1 + t cos ψ) / sin²ψ, in a form that does not cancel, is t² / (D + 1 − t cos ψ).
    directAcross:
      cube * (inverseCube + 3 / distance - 4 + 1.5 * (square / (distance * (distance + depth)) - logarithm)),
    coatingDown: square * depth * inverseCube,
    coatingAcross: cube * inverseCube,
    poissonDown: (square / 2) * peak,
  };
}

/** The integral's reach. Over the share `taper` of its radius the kernels fade as a cosine; the report has none. */
export interface Cap {
  readonly radius: number;
  readonly taper: number;
}

export function capWeight({ radius, taper }: Cap, distance: number): number {
  if (distance > radius) return 0;
  const inside = radius - distance;
  return inside >= taper * radius ? 1 : Math.sin((Math.PI * inside) / (2 * taper * radius)) ** 2;
}

/** Heights below this count as this: Poisson's kernel has no width on the sphere itself. In metres. */
export const LEAST_HEIGHT: number = 0.01;

/** The edges of panels out to `end`: fine under the kernels' peak, doubling from there, and never wider than `widest`. */
export function radialPanels(height: number, widest: number, end: number): number[] {
  const edges = [0];
  for (let edge = 0; edge < end; edges.push(edge))
    edge = Math.min(end, edge + Math.min(widest, Math.max(edge, height / MEAN_RADIUS / 2)));
  return edges;
}
