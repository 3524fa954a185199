import type { EarthFrames } from '../earth/frames.ts';
import type { Epoch } from '../earth/time.ts';
import type { Vector3 } from '../numeric/vector.ts';
import type { Orbit } from '../orbit/trajectory.ts';

/** An observation changes by `direction` · the change of the satellite's celestial position at `time`. */
export interface OrbitTerm {
  readonly time: number;
  readonly direction: Vector3;
}

/** A parameter of one group alone. It enters linearly, so it needs no starting value; its prior, if any, is zero. */
export interface LocalParameter {
  readonly name: string;
  readonly priorSigma: number | null;
  readonly partials: Float64Array;
}

/** What the adjustment needs to know of a group of observations, such as a pass, whatever their type. */
export interface LinearisedGroup {
  /** Rows for each observation. They are kept or rejected together. */
  readonly width: number;
  /** Observed minus computed for each row, with the local parameters at zero. */
  readonly misclosures: Float64Array;
  readonly sigmas: Float64Array;
  /** For each observation: false if a mask hides it. */
  readonly visible: readonly boolean[];
  readonly local: readonly LocalParameter[];
  /** For each row, in order of time. */
  readonly orbitTerms: readonly (readonly OrbitTerm[])[];
  /** Partials by global unknowns that act directly, not through the orbit. */
  readonly global: readonly { readonly column: number; readonly partials: Float64Array }[];
  /** Values for each observation that the results show, such as its elevation. */
  readonly details: Readonly<Record<string, Float64Array>>;
}

/** What groups of every type hold. A group is plain data, so that it can be sent to a worker. */
export interface GroupOfType<Kind extends string, Observed> {
  readonly kind: Kind;
  /** There is one time for each observation, in rising seconds from `start`. */
  readonly observed: Observed & { readonly start: Epoch; readonly times: Float64Array };
  /** The observing station's place in the model. Observations without one tie the orbit to the terrestrial frame. */
  readonly station?: number;
  /** The number by which the user knows the pass. */
  readonly id?: number;
}

/** A station's mark. `column` is the first of three unknowns along the terrestrial axes, or null if it is fixed. */
export interface StationMark {
  readonly position: Vector3;
  readonly column: number | null;
}

/** The present estimates, at which observations are linearised. */
export interface Geometry {
  readonly orbit: Orbit;
  readonly frames: EarthFrames;
  readonly stations: readonly StationMark[];
}

/** All that the adjustment knows about a type of observation. Each has its entry in `OBSERVATION_TYPES`. */
export interface ObservationType<Group> {
  /** It begins the names of variance groups, as in "Doppler of Jason 2". */
  readonly title: string;
  /** The SI unit of a row. */
  readonly unit: string;
  /** The number of rows for each observation. */
  readonly width: number;
  /** What tells a row from the others of its time. */
  labelOf(group: Group, row: number): string;
  sigmaOf(group: Group, row: number): number;
  linearise(group: Group, geometry: Geometry): LinearisedGroup;
  /** A type has this if a whole group can be wrong, so that a poor orbit must be started robustly. */
  readonly robustStart?: {
    isCoarse(group: Group): boolean;
    /** Keeps at most `most` observations, evenly spread. */
    thin(group: Group, most: number): Group;
  };
}
