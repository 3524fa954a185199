import { range } from 'd3-array';
import { fillLegendre } from '../../collocation/covariance-model.ts';
import type { Sites } from '../../field/derivatives.ts';
import { NORMAL_FIELDS } from '../../field/normal-field.ts';
import { gaussLegendre } from '../../numeric/quadrature.ts';
import { sum } from '../../numeric/statistics.ts';
import { dot } from '../../numeric/vector.ts';
import type { Matrix, Workspace } from '../../numeric/workspace.ts';
import { axesAt, type Area } from './area.ts';

/** The heights of a surface at some sites, or one component of its deflections. */
export interface Sampling {
  readonly functional: 'height-anomaly' | 'xi' | 'eta';
  readonly sites: Sites;
}

/** Northwards and eastwards. */
export type Degrees = readonly [number, number];

/** Equations are those of Merry and Vaníček 1974. */
export type Basis =
  /** The surface (6-4) without its constant, in Legendre's polynomials, which span the same as powers do. */
  | { readonly kind: 'polynomial'; readonly degrees: Degrees }
  /** Nine terms for ξ and nine for η (5.3). They need not be the slopes of a surface, and have no height. */
  | { readonly kind: 'biquadratic' }
  /** A constant, then what shifts of the ellipsoid northwards, eastwards and upwards at the centre do (5.1). */
  | { readonly kind: 'datum'; readonly shifts: 0 | 2 | 3 };

export function termCount(basis: Basis): number {
  if (basis.kind === 'polynomial') return (basis.degrees[0] + 1) * (basis.degrees[1] + 1) - 1;
  return basis.kind === 'biquadratic' ? 18 : 1 + basis.shifts;
}

export function sampleCount(samplings: readonly Sampling[]): number {
  return sum(samplings.map(({ sites }) => sites.latitude.length));
}

function legendre(degree: number, argument: number, derivative: number): Float64Array {
  const values = new Float64Array(Math.max(degree, derivative) + 1);
  fillLegendre(values, argument, derivative);
  return values;
}

/** How the chart's y, x and height change with a deflection's component: minus their slopes, per metre (6-6). */
function ratesAt({ axes }: Area, { functional, sites }: Sampling, index: number): number[] {
  const { semimajorAxis, eccentricitySquared } = NORMAL_FIELDS.GRS80;
  const squared = 1 - eccentricitySquared * Math.sin(sites.latitude[index]) ** 2;
  const radius =
    (semimajorAxis / Math.sqrt(squared)) * (functional === 'xi' ? (1 - eccentricitySquared) / squared : 1);
  const direction = axesAt(sites, index)[functional === 'xi' ? 1 : 0];
  return axes.map((axis) => -dot(axis, direction) / (radius + sites.height[index]));
}

function termsAt(area: Area, basis: Basis, sampling: Sampling, index: number): number[] {
  const { axes, middle, half } = area;
  const isHeight = sampling.functional === 'height-anomaly';
  const up = axesAt(sampling.sites, index)[2];
  const [y, x, z] = axes.map((axis) => dot(axis, up));
  const [yRate, xRate, zRate] = isHeight ? [] : ratesAt(area, sampling, index);
  if (basis.kind === 'datum')
    return (isHeight ? [1, x, y, z - 1] : [0, xRate, yRate, zRate]).slice(0, 1 + basis.shifts);

  const [rows, columns] = basis.kind === 'polynomial' ? basis.degrees : [2, 2];
  const [u, v] = [(x - middle[0]) / half[0], (y - middle[1]) / half[1]];
  const [north, east] = [legendre(rows, u, 0), legendre(columns, v, 0)];
  const products = (term: (i: number, j: number) => number): number[] => {
    const terms: number[] = [];
    for (let i = 0; i <= rows; i++) for (let j = 0; j <= columns; j++) terms.push(term(i, j));
    return terms;
  };
  if (basis.kind === 'biquadratic')
    return ['xi', 'eta'].flatMap((own) =>
      products((i, j) => (own === sampling.functional ? north[i] * east[j] : 0)),
    );
  if (isHeight) return products((i, j) => north[i] * east[j]).slice(1);
  const [northSlope, eastSlope] = [legendre(rows, u, 1), legendre(columns, v, 1)];
  const [uRate, vRate] = [xRate / half[0], yRate / half[1]];
  return products((i, j) => uRate * northSlope[i] * east[j] + vRate * north[i] * eastSlope[j]).slice(1);
}

/** A row for each term of the bases, and a column for each site, both laid end to end. */
export function designOf(
  workspace: Workspace,
  area: Area,
  bases: readonly Basis[],
  samplings: readonly Sampling[],
): Matrix {
  const design = workspace.matrix(sum(bases.map(termCount)), sampleCount(samplings));
  let column = 0;
  for (const sampling of samplings) {
    for (let index = 0; index < sampling.sites.latitude.length; index++, column++) {
      let row = 0;
      for (const basis of bases)
        for (const term of termsAt(area, basis, sampling, index))
          design.data[design.stride * row++ + column] = term;
    }
  }
  return design;
}

/** The integrals along one side of the box of the products of the polynomials' derivatives. */
function gram(degree: number, derivative: number, half: number): number[][] {
  const { nodes, weights } = gaussLegendre(degree + 1);
  const values = nodes.map((node) => legendre(degree, node, derivative));
  return range(degree + 1).map((i) =>
    range(degree + 1).map(
      (k) => sum(values.map((at, node) => weights[node] * at[i] * at[k])) * half ** (1 - 2 * derivative),
    ),
  );
}

/** The matrix of ∫∫ (Nxx² + 2 Nxy² + Nyy²) over the box, row by row: the energy of a bent plate. */
export function bendingMatrix({ half }: Area, degrees: Degrees): Float64Array {
  const [north, east] = degrees.map((degree, axis) =>
    range(3).map((order) => gram(degree, order, half[axis])),
  );
  const terms = range(1, termCount({ kind: 'polynomial', degrees }) + 1).map((term) => [
    Math.floor(term / (degrees[1] + 1)),
    term % (degrees[1] + 1),
  ]);
  const matrix = new Float64Array(terms.length ** 2);
  let entry = 0;
  for (const [i, j] of terms)
    for (const [k, l] of terms)
      matrix[entry++] =
        north[2][i][k] * east[0][j][l] + 2 * north[1][i][k] * east[1][j][l] + north[0][i][k] * east[2][j][l];
  return matrix;
}

export const MOST_TERMS: number = 1000;
const LADDER = [1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 30, 36, 44, 52, 60];

/** Rising degrees that resolve alike along both sides of the box, with at most `mostTerms` terms. */
export function degreeLadder({ half }: Area, mostTerms: number): Degrees[] {
  const longest = Math.max(...half);
  const shareOf = (degree: number, axis: number): number => Math.ceil((degree * half[axis]) / longest - 1e-9);
  return LADDER.map((degree): Degrees => [shareOf(degree, 0), shareOf(degree, 1)]).filter(
    (degrees, rung) =>
      rung === 0 || termCount({ kind: 'polynomial', degrees }) <= Math.min(MOST_TERMS, mostTerms),
  );
}
