import type { GeodeticPosition } from '../../earth/ellipsoid.ts';
import type { State } from '../../earth/frames.ts';
import type { SunAndMoon } from '../../earth/sun-moon.ts';
import type { Matrix3, Vector3 } from '../../numeric/vector.ts';

/** Where the satellite, Sun and Moon are at one time. Vectors are celestial unless named otherwise. */
export interface Situation extends State, SunAndMoon {
  readonly time: number;
  /** The integration's output node at this time, or null between nodes. */
  readonly node: number | null;
  /** From celestial to terrestrial. */
  readonly rotation: Matrix3;
  readonly terrestrial: Vector3;
  readonly site: GeodeticPosition;
}

export interface ForceTerm {
  readonly acceleration: Vector3;
  /** The orbit parameter that multiplies it, if any. */
  readonly parameter?: number;
  /** Its derivative by position, where that matters to the variational equations. */
  readonly gradient?: Matrix3;
}

export type ForceName =
  | 'field'
  | 'layer'
  | 'moon'
  | 'sun'
  | 'solid-tides'
  | 'ocean-tides'
  | 'relativity'
  | 'drag'
  | 'radiation'
  | 'empirical';

export interface Force {
  readonly name: ForceName;
  readonly terms: (situation: Situation) => readonly ForceTerm[];
}
