import { range } from 'd3-array';
import { counted, InputError, mention } from '../../input-error.ts';
import {
  addNormalProduct,
  covarianceRoot,
  factorCholesky,
  solveTransposed,
  solveUpper,
} from '../../numeric/dense.ts';
import type { Workspace } from '../../numeric/workspace.ts';

/** The offset of one line less that of another, as a crossover shows it. */
export interface Link {
  readonly first: number;
  readonly second: number;
  readonly difference: number;
  readonly variance: number;
}

export interface Estimates {
  readonly offsets: Float64Array;
  /** Between the errors of two of them, by their places. */
  readonly covarianceOf: (first: number, second: number) => number;
}

/** Lines that crossovers join, with their offsets from the mean of them all. */
export interface Net extends Estimates {
  readonly lines: readonly number[];
  /** The error of that mean, of which crossovers say nothing. */
  readonly sigma: number;
}

/** The normal equations and their inverse then take about a gigabyte. */
export const MOST_OFFSETS: number = 5000;

function joinedLines(lines: readonly number[], links: readonly Link[]): { lines: number[]; links: Link[] }[] {
  const parents = new Map(lines.map((line) => [line, line]));
  const rootOf = (start: number): number => {
    let line = start;
    while (parents.get(line) !== line) line = parents.set(line, parents.get(parents.get(line)!)!).get(line)!;
    return line;
  };
  for (const { first, second } of links) parents.set(rootOf(first), rootOf(second));
  const own = Map.groupBy(links, ({ first }) => rootOf(first));
  return Array.from(Map.groupBy(lines, rootOf), ([root, members]) => ({
    lines: members,
    links: own.get(root) ?? [],
  }));
}

/** `fill` writes the upper triangle of the normal equations. */
export function solveNormals(
  workspace: Workspace,
  rightSide: Float64Array,
  fill: (normal: Float64Array) => void,
): Estimates {
  return workspace.scope(() => {
    const count = rightSide.length;
    const [normal, inverse] = [workspace.matrix(count, count), workspace.matrix(count, count)];
    fill(normal.data);
    factorCholesky(workspace, normal);
    addNormalProduct(workspace, inverse, covarianceRoot(workspace, normal));
    const covariance = inverse.data.slice();
    return {
      offsets: solveUpper(normal, solveTransposed(normal, rightSide)),
      covarianceOf: (first, second) => covariance[Math.min(first, second) * count + Math.max(first, second)],
    };
  });
}

/** By least squares, for offsets that are drawn about zero with the standard deviation `spread`. */
export function levelLines(
  workspace: Workspace,
  all: readonly number[],
  given: readonly Link[],
  spread: number,
): Net[] {
  const between = given.filter(({ first, second }) => first !== second);
  return joinedLines(all, between).map(({ lines, links }) => {
    const count = lines.length;
    if (count > MOST_OFFSETS)
      throw new InputError(
        `Crossovers join ${counted(count, 'line')}, and the limit is ${MOST_OFFSETS}. Cut out the region that you need, or give the lines no offsets (${mention('lineOffsets')}).`,
      );
    const places = new Map(lines.map((line, place) => [line, place]));
    const rightSide = new Float64Array(count);
    const { offsets, covarianceOf } = solveNormals(workspace, rightSide, (normal) => {
      for (const place of range(count)) normal[place * (count + 1)] = spread ** -2;
      for (const { first, second, difference, variance } of links) {
        const [one, other] = [places.get(first)!, places.get(second)!];
        normal[one * (count + 1)] += 1 / variance;
        normal[other * (count + 1)] += 1 / variance;
        normal[Math.min(one, other) * count + Math.max(one, other)] -= 1 / variance;
        rightSide[one] += difference / variance;
        rightSide[other] -= difference / variance;
      }
    });
    const shared = spread ** 2 / count;
    return {
      lines,
      offsets,
      sigma: Math.sqrt(shared),
      covarianceOf: (one, other) => covarianceOf(one, other) - shared,
    };
  });
}
