import { ARCSECOND, MILLIGAL } from '../earth/constants.ts';

/** What can be measured at a point. `gravity` is measured gravity, and `gradient` the disturbing potential's second derivative upwards. */
export const OBSERVED_KINDS = [
  'gravity',
  'anomaly',
  'disturbance',
  'gradient',
  'deflection',
  'height-anomaly',
  'geoid-height',
] as const;
export const POINT_KINDS = ['points', ...OBSERVED_KINDS] as const;

export type ObservedKind = (typeof OBSERVED_KINDS)[number];
export type PointKind = (typeof POINT_KINDS)[number];

export interface Unit {
  readonly symbol: string;
  /** In SI. */
  readonly size: number;
}

const METRE: Unit = { symbol: 'm', size: 1 };
const GRAVITY_UNIT: Unit = { symbol: 'mGal', size: MILLIGAL };

/** The units of files, tables and settings. */
export const UNITS: Readonly<Record<ObservedKind, Unit>> = {
  gravity: GRAVITY_UNIT,
  anomaly: GRAVITY_UNIT,
  disturbance: GRAVITY_UNIT,
  gradient: { symbol: 'E', size: 1e-9 },
  deflection: { symbol: '″', size: ARCSECOND },
  'height-anomaly': METRE,
  'geoid-height': METRE,
};

/** A place, and what was measured there, in SI and radians. */
export interface FieldPoint {
  readonly name: string;
  /** Geodetic. */
  readonly latitude: number;
  /** As given: from -360° to 360°. */
  readonly longitude: number;
  /** Above sea level. */
  readonly height: number | null;
  /** Above the ellipsoid, as GNSS gives it. */
  readonly ellipsoidalHeight?: number;
  /** For a deflection, its north component ξ. Null for bare points, and for a component that was not measured. */
  readonly value: number | null;
  /** A deflection's east component. */
  readonly eta: number | null;
  /** Zero means free of noise. */
  readonly sigma: number | null;
  /** For a mean value: the side of its block, in latitude and in longitude alike. */
  readonly blockSize: number | null;
  readonly excluded: boolean;
  /** The flight line or ship's track. */
  readonly line?: string;
  /** When it was measured: see `stampOf`. */
  readonly time?: number;
}
