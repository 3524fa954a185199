// What resources/systems/epsg.json.gz holds. Angles are in degrees and lengths in metres, as EPSG publishes them.

/** West is greater than east if the area crosses 180°. */
export type Area = readonly [name: string, south: number, north: number, west: number, east: number];

/** Where the first and the second coordinate point: east, north, west or south. */
export type Directions = 'en' | 'ne' | 'ws' | 'sw';

export interface Spheroid {
  readonly semimajorAxis: number;
  /** Zero for a sphere. */
  readonly inverseFlattening: number;
}

/** A published way from a datum to WGS 84, or to a frame within a few metres of it. */
export interface ShiftRecord {
  readonly name: string;
  readonly accuracy?: number;
  /** Its place among the areas. */
  readonly area: number;
}

export interface DatumRecord extends Spheroid {
  readonly name: string;
  /** EPSG's, ESRI's and PROJ's. */
  readonly aliases: readonly string[];
  readonly meridian: number;
  /** It is within a few metres of WGS 84, as ETRS89 and NAD83 are. */
  readonly isGeocentric: boolean;
  /** The preferred first. Translations, rotations of the position vector (″) and scale (ppm). */
  readonly helmerts: readonly (ShiftRecord & { readonly parameters: readonly number[] })[];
  /** The best first, by the names of their files. */
  readonly grids: readonly ShiftRecord[];
}

export interface SystemRecord {
  readonly name: string;
  readonly area: number;
  readonly isDeprecated?: boolean;
  readonly datum?: number;
  readonly conversion?: number;
  /** In metres if it has a conversion, and otherwise in degrees. */
  readonly unit?: number;
  /** Only if they are not east and north. */
  readonly directions?: string;
  readonly isXNorth?: boolean;
  /** Its heights count from its ellipsoid. */
  readonly isThreeDimensional?: boolean;
  /** The code of a compound system's horizontal part. */
  readonly horizontal?: number;
  readonly vertical?: Vertical;
}

export interface Vertical {
  readonly unit: number;
  readonly isDepth: boolean;
}

type ByCode<Entry> = Readonly<Partial<Record<number, Entry>>>;

export interface SystemRecords {
  readonly version: string;
  readonly areas: readonly Area[];
  readonly systems: ByCode<SystemRecord>;
  readonly datums: ByCode<DatumRecord>;
  readonly conversions: ByCode<{ readonly method: string; readonly parameters: Record<string, number> }>;
  /** These three are by EPSG's codes and by PROJ's names. */
  readonly ellipsoids: Readonly<Partial<Record<string, Spheroid>>>;
  readonly meridians: Readonly<Partial<Record<string, number>>>;
  readonly units: Readonly<Partial<Record<string, number>>>;
}
