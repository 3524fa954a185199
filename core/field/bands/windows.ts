import { WINDOW_COLUMNS, WINDOW_POWERS, WINDOW_ROWS } from '../../numeric/kernels/contract.ts';

// The weights by which a band's grid is interpolated, and what they get wrong in a wave of amplitude 1.
// A site lies between the two middle nodes of its window, at an offset u from their midpoint, in steps.

/** In u. The powers that are cut from Lagrange's would add under 1e-15 of a wave that the grid resolves. */
type Polynomial = readonly number[];

const ONE: Polynomial = Array.from({ length: WINDOW_POWERS }, (_, power) => Number(power === 0));

/** The product with (u + shift) / divisor. */
function timesLinear(polynomial: Polynomial, shift: number, divisor: number): Polynomial {
  return polynomial.map((own, power) => (own * shift + (polynomial[power - 1] ?? 0)) / divisor);
}

function slopeOf(polynomial: Polynomial): Polynomial {
  return polynomial.map((_, power) => (power + 1) * (polynomial[power + 1] ?? 0));
}

/** A row for each power: its coefficient in each weight, then in their derivatives up to `order`. */
function tableOf(weights: readonly Polynomial[], order: number): number[] {
  const all = [...weights];
  for (let index = 0; index < order * weights.length; index++) all.push(slopeOf(all[index]));
  return ONE.flatMap((_, power) => all.map((polynomial) => polynomial[power]));
}

/** Lagrange's, which need no values beyond the window. */
export function rowWeights(order: number): number[] {
  const nodes = Array.from({ length: WINDOW_ROWS }, (_, node) => node - (WINDOW_ROWS - 1) / 2);
  const weights = nodes.map((own) =>
    nodes.reduce(
      (product, other) => (other === own ? product : timesLinear(product, -other, own - other)),
      ONE,
    ),
  );
  return tableOf(weights, order);
}

/** The remainder of Everett's series, for a wave whose phase advances by `angle` from row to row. */
export function rowError(angle: number): number {
  if (angle >= 3) return Infinity;
  return (
    (Math.sqrt(2 / (Math.PI * WINDOW_ROWS)) * Math.sin(angle / 2) ** WINDOW_ROWS) / Math.cos(angle / 2) ** 2
  );
}

/** A B-spline's, by the recursion of Cox and de Boor. They smooth by `columnResponse`, which is undone beforehand. */
export function columnWeights(order: number): number[] {
  let weights = [ONE];
  for (let degree = 1; degree < WINDOW_COLUMNS; degree++) {
    const lower = weights;
    weights = Array.from({ length: degree + 1 }, (_, node) => {
      const rising = node > 0 ? timesLinear(lower[node - 1], 0.5 + degree - node, degree) : [];
      const falling = node < degree ? timesLinear(lower[node], -0.5 - node, -degree) : [];
      return ONE.map((_, power) => (rising[power] ?? 0) + (falling[power] ?? 0));
    });
  }
  return tableOf(weights, order);
}

export function columnResponse(angle: number): number {
  return angle === 0 ? 1 : (Math.sin(angle / 2) / (angle / 2)) ** WINDOW_COLUMNS;
}

/** The nearest alias, doubled to hold all the others. */
export function columnError(angle: number): number {
  return angle >= 3 ? Infinity : 2 * (angle / (2 * Math.PI - angle)) ** WINDOW_COLUMNS;
}

/** Enough for a degree that fades by e⁻⁶⁰ from the foot of a band to its top. */
export const HEIGHT_TERMS: number = 48;

/**
 * The coefficients of exp(−x (1 + t)) in Chebyshev's polynomials of t. They are Bessel functions, 2 (−1)ᵏ e⁻ˣ Iₖ(x),
 * whose ratios are stable downwards and whose sizes add up to 1.
 */
export function fadingSeries(x: number, series: Float64Array): Float64Array {
  let ratio = 0;
  for (let k = HEIGHT_TERMS - 1; k > 0; k--) series[k] = ratio = x / (2 * k + x * ratio);
  series[0] = 1;
  let total = 1;
  for (let k = 1, term = 2; k < HEIGHT_TERMS; k++) total += Math.abs((series[k] = term *= -series[k]));
  for (let k = 0; k < HEIGHT_TERMS; k++) series[k] /= total;
  return series;
}
