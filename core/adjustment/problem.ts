import type { Vector3 } from '../numeric/vector.ts';
import type { ArcSpan, Forces } from '../orbit/arc-span.ts';
import type { Ephemeris } from '../orbit/ephemeris.ts';
import type { DopplerOptions } from '../tracking/doppler.ts';
import type { Antennas } from '../tracking/link.ts';
import type { Pass } from '../tracking/pass.ts';
import type { ObservedPositions } from '../tracking/positions.ts';

// Everything here is plain data, so that it can be sent to a worker.

export type ObservationGroup = {
  /** Replaces the group's own mask, once that is frozen. */
  readonly visible?: readonly boolean[];
  /** Observations of one name share a variance component. */
  readonly varianceGroup?: string;
} & (
  | {
      readonly kind: 'doppler';
      readonly id: number;
      readonly pass: Pass & Antennas;
      readonly station: number;
    }
  | { readonly kind: 'positions'; readonly observed: ObservedPositions }
);

export interface Arc extends ArcSpan {
  readonly name: string;
  /** The orbit parameters to adjust, each drawn weakly towards its starting value. */
  readonly unknowns: readonly { readonly index: number; readonly priorSigma: number }[];
  /** Parameters that fit better than `start`, to iterate from. */
  readonly guess?: Float64Array;
  /** An orbit to take as it is, in place of integrating one. */
  readonly held: Ephemeris | null;
  readonly groups: readonly ObservationGroup[];
}

/** Global unknowns are offsets from starting values. The layer's densities come last. */
export interface Model extends Forces {
  readonly doppler: DopplerOptions;
  /** `column` is the first of three unknowns along the terrestrial axes, or null for a fixed station. */
  readonly stations: readonly { readonly position: Vector3; readonly column: number | null }[];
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

export function varianceGroupOf({ varianceGroup }: ObservationGroup): string {
  return varianceGroup ?? 'All tracking';
}

/** That of its first observations. */
export function groupOfArc({ groups }: Arc): string {
  return varianceGroupOf(groups[0]);
}

/** Observations that share one robust scale when outliers are edited. */
export function editingClass(arc: Arc, group: ObservationGroup): string {
  return group.varianceGroup ?? `${group.kind} ${arc.satellite}`;
}
