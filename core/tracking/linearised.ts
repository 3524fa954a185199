import type { Vector3 } from '../numeric/vector.ts';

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
