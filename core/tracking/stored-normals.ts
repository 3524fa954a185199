import { addSeconds, modifiedJulianDate, type Epoch } from '../earth/time.ts';
import type { Block } from '../field/blocks.ts';
import type { Vector3 } from '../numeric/vector.ts';

/** What an arc's observations were worth at its linearisation point. Squares leave out the priors. */
export interface ArcSums {
  /** The variance group, or a name for several. */
  readonly group: string;
  readonly rows: number;
  /** The rows, less the pass and arc unknowns that they determine. */
  readonly freedom: number;
  /** What multiplied the stated sigmas: over several groups, its RMS. */
  readonly sigma: number;
  readonly correlationFactor: number;
  /** The squared residuals: weighted as the normals are; the same with the correlation factor; and in stated sigmas. */
  readonly weightedSquares: number;
  readonly noiseSquares: number;
  readonly statedSquares: number;
  /** Added to the squares of the root's misclosures, it gives `weightedSquares`. */
  readonly restSquares: number;
}

/** From the start of a group of observations to its last one. */
export interface SeenSpan {
  readonly start: Epoch;
  readonly seconds: number;
}

/** One solution of a station, as an arc saw it. */
export interface SeenStation {
  readonly code: string;
  readonly passes: readonly SeenSpan[];
  /** The linearisation point, on the day of the first pass. */
  readonly position: Vector3;
  /** If not, the normals hold only for that position. */
  readonly isAdjusted: boolean;
}

export interface SeenLayer {
  /** With the densities that damping draws towards. */
  readonly blocks: readonly Block[];
  /** The linearisation point. */
  readonly densities: readonly number[];
  /** The field to which the layer adds. */
  readonly reference: { readonly name: string; readonly degree: number; readonly checksum: string };
}

/** The unknowns are x, y and z of each adjusted station, then each density. */
export interface ArcUnknowns {
  readonly stations: readonly SeenStation[];
  readonly layer: SeenLayer | null;
  /** The places in that list of the root's columns. */
  readonly columns: readonly number[];
  /** Whether observed or held positions tie the stations to a frame. */
  readonly holdsOrbit: boolean;
  /** The satellite's positions that were observed, if any. Older normals lack it. */
  readonly observedPositions?: SeenSpan & { readonly count: number };
}

/** An arc's reduced normals. They need nothing from the run that made them. */
export interface StoredNormals {
  readonly satellite: string;
  readonly start: Epoch;
  readonly duration: number;
  readonly unknowns: ArcUnknowns;
  readonly sums: ArcSums;
  /** As `CompactRoot.rows`. */
  readonly root: Float32Array;
}

export function middleDay({ start, duration }: StoredNormals): number {
  return modifiedJulianDate(addSeconds(start, duration / 2));
}
