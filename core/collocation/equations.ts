import { sharedDoubles } from '../numeric/shared.ts';
import { sum } from '../numeric/statistics.ts';
import type { Progress } from '../progress.ts';
import type { Signals } from './signals.ts';

export interface Group {
  readonly signals: Signals;
  /** Variances. An infinite one leaves its observation out. */
  readonly noise: Float64Array;
}

export interface Products {
  /** Cᵀ w at each target, for each vector of weights. */
  readonly sums: Float64Array[];
  /** Cᵀ (C + D)⁻¹ C: the part of each target's variance that the observations explain. */
  readonly explained: Float64Array | null;
}

/** The matrix C + D of groups laid end to end, and a way to solve with it. */
export interface Equations {
  /** (C + D)⁻¹ times each right side. The groups begin with those of the call before. */
  solve(
    groups: readonly Group[],
    rightSides: readonly Float64Array[],
    progress?: Progress,
  ): Promise<Float64Array[]>;
  /** eᵀ (C + D)⁻¹ e, where e is 1 on one group and 0 on the others. */
  groupPrecision(group: number): number;
  /** Each observation's variance, given those before it. Infinite where it is left out. */
  innovations(): number[];
  /** Weights that are shorter than the observations belong to an earlier step, and go on as zeros. */
  predict(
    targets: Signals,
    weights: readonly Float64Array[],
    withErrors: boolean,
    progress?: Progress,
  ): Promise<Products>;
  inverseDiagonal(progress?: Progress): Promise<Float64Array>;
}

/** One vector of all the groups, on shared memory. A group for which `read` gives nothing has zeros. */
export function joinGroups<Kind extends Group>(
  groups: readonly Kind[],
  read: (group: Kind, index: number) => Float64Array | undefined,
): Float64Array {
  const whole = sharedDoubles(sum(groups.map(({ noise }) => noise.length)));
  let first = 0;
  groups.forEach((group, index) => {
    whole.set(read(group, index) ?? [], first);
    first += group.noise.length;
  });
  return whole;
}

/** 1 on one group, and 0 on the others. */
export function groupIndicator(groups: readonly Group[], chosen: number): Float64Array {
  return joinGroups(groups, ({ noise }, index) => (index === chosen ? noise.map(() => 1) : undefined));
}
