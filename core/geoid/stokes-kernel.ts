import { range } from 'd3-array';
import { fillLegendre } from '../collocation/covariance-model.ts';
import {
  addNormalProduct,
  factorCholesky,
  innerProduct,
  solveTransposed,
  solveUpper,
} from '../numeric/dense.ts';
import { gaussLegendre } from '../numeric/quadrature.ts';
import { rowOf, type Workspace } from '../numeric/workspace.ts';
import { capRim, tabulateKernel, type KernelDirection, type Kernel, type Rim } from './kernel-table.ts';

export const MODIFICATIONS = ['featherstone', 'vanicek-kleusberg', 'wong-gore', 'meissl', 'none'] as const;

export interface KernelChoice {
  /** Stokes's takes anomalies, and Hotine's disturbances. */
  readonly base: 'stokes' | 'hotine';
  readonly modification: (typeof MODIFICATIONS)[number];
  /** The highest degree that is modified. */
  readonly degree: number;
  readonly cap: number;
}

/** With its rim: it is zero beyond `reach`. */
export interface StokesKernel extends KernelChoice {
  readonly reach: number;
  /** The shortest distance over which it changes, away from its centre. */
  readonly detail: number;
  readonly value: (distance: number) => number;
  /** By the distance: Vening Meinesz's function. */
  readonly slope: (distance: number) => number;
}

/** Where a wide cap leaves next to nothing outside it to minimise, this keeps the kernel near Wong and Gore's. */
const RIDGE = 1e-8;

/** Heiskanen and Moritz 1967, (2-164) and (2-211); Hotine 1969. Each takes the sine and cosine of half the distance. */
const CLOSED_FORMS = {
  stokes: {
    value: (s: number): number => 1 / s - 6 * s + 1 - (1 - 2 * s * s) * (5 + 3 * Math.log(s + s * s)),
    slope: (s: number, c: number): number =>
      c *
      (-0.5 / (s * s) -
        3 +
        s * (10 + 6 * Math.log(s + s * s)) -
        (1.5 * (1 - 2 * s * s) * (1 + 2 * s)) / (s + s * s)),
  },
  hotine: {
    value: (s: number): number => 1 / s - Math.log1p(1 / s),
    slope: (s: number, c: number): number => -c / (2 * s * s * (1 + s)),
  },
};

/** Whether the kernel leaves its low degrees to the model. */
export function isSpheroidal({ modification, degree }: KernelChoice): boolean {
  return modification !== 'none' && modification !== 'meissl' && degree >= 2;
}

/** ∫ K Pₙ sin ψ dψ over the whole sphere, for the unmodified kernel. */
export function fullResponse(base: KernelChoice['base'], degree: number): number {
  return base === 'hotine' ? 2 / (degree + 1) : degree < 2 ? 0 : 2 / (degree - 1);
}

/** Distances and weights, with sin ψ, that integrate from 0 to `reach` what oscillates up to `degree`. */
function capRule(reach: number, degree: number): { distance: number; weight: number }[] {
  const panels = 8 + Math.ceil((degree * reach) / 6);
  const first = reach / panels;
  const edges = [
    0,
    ...range(-4, 0).map((power) => first * 4 ** power),
    ...range(1, panels + 1).map((k) => first * k),
  ];
  const { nodes, weights } = gaussLegendre(10);
  return edges.slice(1).flatMap((edge, panel) =>
    nodes.map((node, index) => {
      const half = (edge - edges[panel]) / 2;
      const distance = edge - half * (1 - node);
      return { distance, weight: half * weights[index] * Math.sin(distance) };
    }),
  );
}

/** ∫ K Pₙ sin ψ dψ over the cap, for each n up to `highest`: what the integral makes of that degree. */
export function capResponses(
  { value, reach, detail }: Pick<StokesKernel, 'value' | 'reach' | 'detail'>,
  highest: number,
): Float64Array {
  const responses = new Float64Array(highest + 1);
  const legendre = new Float64Array(highest + 1);
  for (const { distance, weight } of capRule(reach, highest + 3 / detail)) {
    fillLegendre(legendre, Math.cos(distance), 0);
    const factor = weight * value(distance);
    for (let n = 0; n <= highest; n++) responses[n] += factor * legendre[n];
  }
  return responses;
}

/** The closed form less Σ (2n+1)/2 removed(n) Pₙ, and less its value at the cap if it `vanishes` there. */
function lessSeries(
  choice: KernelChoice,
  removed: Float64Array,
  vanishes: boolean,
  rim: Rim,
  cell: number,
): StokesKernel {
  const form = CLOSED_FORMS[choice.base];
  const terms = removed.map((part, n) => (n + 0.5) * part);
  const legendre = new Float64Array(terms.length);
  const series = (distance: number, derivative: number): number => {
    fillLegendre(legendre, Math.cos(distance), derivative);
    return innerProduct(terms, legendre);
  };
  const whole = (distance: number): number => form.value(Math.sin(distance / 2)) - series(distance, 0);
  const offset = vanishes ? whole(choice.cap) : 0;
  return {
    ...choice,
    reach: rim.reach,
    detail: Math.min(cell > 0 ? cell / 2 : Infinity, choice.cap / 8, 1 / terms.length),
    value: (distance) => (whole(distance) - offset) * rim.share(distance),
    slope: (distance) =>
      (form.slope(Math.sin(distance / 2), Math.cos(distance / 2)) +
        Math.sin(distance) * series(distance, 1)) *
        rim.share(distance) +
      (whole(distance) - offset) * rim.slope(distance),
  };
}

/**
 * What to remove besides from each degree, so that the least of the kernel's square lies outside the cap
 * (Vaníček and Kleusberg 1987). In an orthonormal basis, the normal matrix is the identity less its part inside.
 */
function leastOutside(workspace: Workspace, spheroidal: StokesKernel): Float64Array {
  const { degree, cap } = spheroidal;
  const rule = capRule(cap, 2 * degree);
  const legendre = new Float64Array(degree + 1);
  return workspace.scope(() => {
    const design = workspace.matrix(rule.length, degree + 1);
    const right = new Float64Array(degree + 1);
    rule.forEach(({ distance, weight }, node) => {
      fillLegendre(legendre, Math.cos(distance), 0);
      const [row, value] = [rowOf(design, node), spheroidal.value(distance)];
      for (let n = 0; n <= degree; n++) {
        row[n] = Math.sqrt(weight * (n + 0.5)) * legendre[n];
        right[n] -= Math.sqrt(weight) * value * row[n];
      }
    });
    const normal = workspace.matrix(degree + 1, degree + 1);
    right.forEach((_, row) => (normal.data[row * (degree + 2)] = 1 + RIDGE));
    addNormalProduct(workspace, normal, design, -1);
    factorCholesky(workspace, normal);
    return solveUpper(normal, solveTransposed(normal, right)).map((part, n) => part / Math.sqrt(n + 0.5));
  });
}

/** For a grid whose cells have the side `cell`. With zero, the rim is sharp. */
export function stokesKernel(workspace: Workspace, choice: KernelChoice, cell: number): StokesKernel {
  const { base, modification, degree, cap } = choice;
  let removed = isSpheroidal(choice)
    ? Float64Array.from({ length: degree + 1 }, (_, n) => fullResponse(base, n))
    : new Float64Array(2);
  if (isSpheroidal(choice) && modification !== 'wong-gore') {
    const more = leastOutside(workspace, lessSeries(choice, removed, false, capRim(cap, 0), 0));
    removed = removed.map((part, n) => part + more[n]);
  }
  // Meissl 1971; Featherstone, Evans and Olliver 1998.
  const vanishes = modification === 'meissl' || modification === 'featherstone';
  return lessSeries(choice, removed, vanishes && cap < Math.PI, capRim(cap, cell), cell);
}

/** Without a direction it gives the potential, and with one the deflection. */
export function tabulateStokes(kernel: StokesKernel, direction: KernelDirection): Kernel {
  return tabulateKernel(direction === 'none' ? kernel.value : kernel.slope, { ...kernel, direction });
}
