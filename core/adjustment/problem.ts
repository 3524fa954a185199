import type { ArcSpan, Forces } from '../orbit/arc-span.ts';
import type { Ephemeris } from '../orbit/ephemeris.ts';
import type { TrackingGroup } from '../tracking/observation-groups.ts';
import type { StationMark } from '../tracking/observation-type.ts';

// Everything here is plain data, so that it can be sent to a worker.

/** A group of observations, with what the adjustment adds to it. */
export type ArcGroup = TrackingGroup & {
  /** Replaces the group's own mask, once that is frozen. */
  readonly visible?: readonly boolean[];
  /** Multiplies its stated sigmas, while an arc is started robustly. */
  readonly sigmaFactor?: number;
  /** Observations of one name share a variance component. */
  readonly varianceGroup?: string;
};

export interface Arc extends ArcSpan {
  readonly name: string;
  /** The orbit parameters to adjust, each drawn weakly towards its starting value. */
  readonly unknowns: readonly { readonly index: number; readonly priorSigma: number }[];
  /** Parameters that fit better than `start`, to iterate from. */
  readonly guess?: Float64Array;
  /** An orbit to take as it is, in place of integrating one. */
  readonly held: Ephemeris | null;
  readonly groups: readonly ArcGroup[];
}

/** Global unknowns are offsets from starting values. The layer's densities come last. */
export interface Model extends Forces {
  readonly stations: readonly StationMark[];
  readonly globalCount: number;
}

/** An observation of a weighted sum of global unknowns. */
export interface Constraint {
  readonly columns: readonly number[];
  readonly factors: ArrayLike<number>;
  readonly value: number;
  /** `tight`: far below what the data give these unknowns, whatever that is. */
  readonly sigma: number | 'tight';
  /** Makes it a real observation: those of one name share a variance component, and are tested. */
  readonly group?: string;
}

/** Draws the global unknowns from `firstColumn` on towards zero. */
export interface Damping {
  readonly firstColumn: number;
  readonly sigma: number;
  /** Whether `sigma` is only the start of a variance-component estimate. */
  readonly estimate: boolean;
}

export interface GlobalUnknown {
  readonly name: string;
  /** What the user can do if the data do not determine it. */
  readonly remedy: string;
  /** If nothing at all bears on it, it keeps its value and the system is not singular. */
  readonly mayRest?: boolean;
}

export interface Problem {
  readonly model: Model;
  readonly arcs: readonly Arc[];
  readonly unknowns: readonly GlobalUnknown[];
  readonly constraints: readonly Constraint[];
  readonly damping: Damping | null;
  /** Whether groups of constraints keep their stated sigmas. */
  readonly keepsConstraintSigmas?: boolean;
}

export function varianceGroupOf({ varianceGroup }: ArcGroup): string {
  return varianceGroup ?? 'All tracking';
}

/** An arc counts in the variance group of its first observations. */
export function groupOfArc({ groups }: Arc): string {
  return varianceGroupOf(groups[0]);
}

/** Observations that share one robust scale when outliers are edited. */
export function editingClass(arc: Arc, group: ArcGroup): string {
  return group.varianceGroup ?? `${group.kind} ${arc.satellite}`;
}
