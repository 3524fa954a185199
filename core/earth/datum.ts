import { add, addScaled, cross, type Vector3 } from '../numeric/vector.ts';
import { toCartesian, toGeodetic, type Ellipsoid, type GeodeticPosition } from './ellipsoid.ts';

/** A seven-parameter transformation, with small angles. */
export interface DatumShift {
  readonly translation: Vector3;
  /** In radians, about X, Y and Z. */
  readonly rotation: Vector3;
  /** The change of scale: zero for none, 1e-6 for one part in a million. */
  readonly scale: number;
  /** EPSG methods 9606 and 9607, which differ in the sign of the rotation. */
  readonly convention: 'position-vector' | 'coordinate-frame';
}

export interface ShiftedPoint {
  /** Its longitude stays within 180° of the one given. */
  readonly position: GeodeticPosition;
  /** The changes to add to a height anomaly and to a deflection. */
  readonly heightAnomaly: number;
  readonly xi: number;
  readonly eta: number;
}

/** Tscherning 1974, §5.3. Astronomical coordinates and levelled heights do not depend on the datum, so they stay. */
export function shiftDatum(
  position: GeodeticPosition,
  shift: DatumShift,
  from: Ellipsoid,
  to: Ellipsoid,
): ShiftedPoint {
  const point = toCartesian(position, from);
  const turned = addScaled(
    point,
    cross(shift.rotation, point),
    shift.convention === 'position-vector' ? 1 : -1,
  );
  const { latitude, longitude, height } = toGeodetic(
    add(addScaled(turned, turned, shift.scale), shift.translation),
    to,
  );
  const turns = (longitude - position.longitude) / (2 * Math.PI);
  const eastward = 2 * Math.PI * (turns - Math.round(turns));
  return {
    position: { latitude, longitude: position.longitude + eastward, height },
    heightAnomaly: height - position.height,
    xi: position.latitude - latitude,
    eta: -eastward * Math.cos(position.latitude),
  };
}
