import type { Matrix3, Vector3 } from '../numeric/vector.ts';

export interface Ellipsoid {
  readonly semimajorAxis: number;
  readonly eccentricitySquared: number;
}

/** Geodetic latitude and longitude in radians; height above the ellipsoid in metres. */
export interface GeodeticPosition {
  readonly latitude: number;
  readonly longitude: number;
  readonly height: number;
}

export const GRS80: Ellipsoid = { semimajorAxis: 6378137, eccentricitySquared: 0.006694380022903416 };

export function toCartesian(
  { latitude, longitude, height }: GeodeticPosition,
  ellipsoid: Ellipsoid = GRS80,
): Vector3 {
  const { semimajorAxis, eccentricitySquared } = ellipsoid;
  const sine = Math.sin(latitude);
  const normal = semimajorAxis / Math.sqrt(1 - eccentricitySquared * sine * sine);
  const fromAxis = (normal + height) * Math.cos(latitude);
  return [
    fromAxis * Math.cos(longitude),
    fromAxis * Math.sin(longitude),
    (normal * (1 - eccentricitySquared) + height) * sine,
  ];
}

export function toGeodetic([x, y, z]: Vector3, ellipsoid: Ellipsoid = GRS80): GeodeticPosition {
  const { semimajorAxis, eccentricitySquared } = ellipsoid;
  const fromAxis = Math.sqrt(x * x + y * y);
  // Where the normal meets the axis. Each round gains a factor e², and the poles need no special case.
  let rise = z / (1 - eccentricitySquared);
  let normal = semimajorAxis;
  for (let round = 0; round < 7; round++) {
    const sine = rise / Math.sqrt(fromAxis * fromAxis + rise * rise);
    normal = semimajorAxis / Math.sqrt(1 - eccentricitySquared * sine * sine);
    rise = z + normal * eccentricitySquared * sine;
  }
  return {
    latitude: Math.atan2(rise, fromAxis),
    longitude: Math.atan2(y, x),
    height: Math.sqrt(fromAxis * fromAxis + rise * rise) - normal,
  };
}

/** Rows: east, north, up. */
export function localAxes({ latitude, longitude }: GeodeticPosition): Matrix3 {
  const [sinLatitude, cosLatitude] = [Math.sin(latitude), Math.cos(latitude)];
  const [sinLongitude, cosLongitude] = [Math.sin(longitude), Math.cos(longitude)];
  return [
    [-sinLongitude, cosLongitude, 0],
    [-sinLatitude * cosLongitude, -sinLatitude * sinLongitude, cosLatitude],
    [cosLatitude * cosLongitude, cosLatitude * sinLongitude, sinLatitude],
  ];
}

/** For a point on the ellipsoid. */
export function geocentricLatitude(geodeticLatitude: number, ellipsoid: Ellipsoid): number {
  return Math.atan2(
    (1 - ellipsoid.eccentricitySquared) * Math.sin(geodeticLatitude),
    Math.cos(geodeticLatitude),
  );
}

export function surfaceRadius(geocentric: number, { semimajorAxis, eccentricitySquared }: Ellipsoid): number {
  return (
    semimajorAxis *
    Math.sqrt((1 - eccentricitySquared) / (1 - eccentricitySquared * Math.cos(geocentric) ** 2))
  );
}

/** The area from the equator to a parallel. Morrison 1977, (25) and (26). */
export function zoneArea(
  geodeticLatitude: number,
  { semimajorAxis, eccentricitySquared }: Ellipsoid,
): number {
  const sine = Math.sin(geodeticLatitude);
  const eccentricity = Math.sqrt(eccentricitySquared);
  const logarithm = eccentricity > 0 ? Math.atanh(eccentricity * sine) / eccentricity : sine;
  return (
    Math.PI *
    semimajorAxis ** 2 *
    (1 - eccentricitySquared) *
    (sine / (1 - eccentricitySquared * sine * sine) + logarithm)
  );
}
