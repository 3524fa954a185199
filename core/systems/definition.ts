import { plainWord, type Projection } from './projection.ts';
import type { Area, Directions, Spheroid, Vertical } from './records.ts';

/** As much as a file says about its datum. */
export interface StatedDatum extends Partial<Spheroid> {
  readonly name?: string;
  /** EPSG's. */
  readonly code?: number;
  /** In degrees from Greenwich. */
  readonly meridian?: number;
  /** Three or seven parameters, as PROJ's `towgs84`. */
  readonly toWgs84?: readonly number[];
}

/** A coordinate system, whether EPSG, WKT, a PROJ string or the keys of a file gave it. */
export interface SystemDefinition {
  readonly name: string;
  /** EPSG's code of the horizontal system. */
  readonly code?: number;
  readonly datum: StatedDatum;
  readonly projection?: Projection;
  /** In metres if it has a projection, and otherwise in degrees. */
  readonly unit: number;
  readonly directions?: Directions;
  /** Its users call the northing X. */
  readonly isXNorth?: boolean;
  readonly area?: Area;
  readonly vertical?: Vertical;
}

/** The same for EPSG's, GDAL's and ESRI's spellings of a datum's name. CH1903+ is not CH1903. */
export function datumWord(name: string): string {
  return plainWord(name.replace(/^D_|[ _]ensemble$/i, '').replace('+', 'plus'));
}

/** GRS80 or WGS 84, or one that differs from them as little. */
export function isEarthEllipsoid({ semimajorAxis, inverseFlattening }: Spheroid): boolean {
  return Math.abs(semimajorAxis - 6378137) < 1.5 && Math.abs(inverseFlattening - 298.2572) < 1e-3;
}

export function spheroidOfAxes(semimajorAxis: number, semiminorAxis: number): Spheroid {
  const excess = semimajorAxis - semiminorAxis;
  return { semimajorAxis, inverseFlattening: excess > 0 ? semimajorAxis / excess : 0 };
}
