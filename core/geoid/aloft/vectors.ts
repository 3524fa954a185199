import { localAxes, toCartesian } from '../../earth/ellipsoid.ts';
import type { Sites } from '../../field/derivatives.ts';
import { normalFieldAt, normalGravity, type NormalField } from '../../field/normal-field.ts';
import { cumsum } from '../../numeric/statistics.ts';
import { add, applyTransposed, norm, subtract, type Matrix3, type Vector3 } from '../../numeric/vector.ts';
import { trackAxes } from './track.ts';

/** A place in the air. Its vectors are east, north and up along the ellipsoid's normal. */
export interface FlightPoint {
  readonly ellipsoidalHeight: number;
  /** Along the path. */
  readonly distance: number;
  readonly position: Vector3;
  /** The local axes and those of the track, as Earth-fixed rows. */
  readonly local: Matrix3;
  readonly track: Matrix3 | null;
  readonly normal: Vector3;
  readonly disturbance: Vector3;
  readonly gravity: Vector3;
  /** The size of gravity without the centrifugal acceleration. */
  readonly gravitation: number;
  readonly anomaly: number;
}

/** Adds normal gravity to the disturbances along a path. The sites' heights count from the ellipsoid. */
export function gravityAlong(
  ellipsoid: NormalField,
  sites: Sites,
  disturbances: readonly Vector3[],
  heightAnomalies: Float64Array,
): FlightPoint[] {
  const places = Array.from(sites.height, (height, site) => ({
    latitude: sites.latitude[site],
    longitude: sites.longitude[site],
    height,
  }));
  const path = places.map((place) => toCartesian(place, ellipsoid));
  const distances = cumsum(path, (position, site) => norm(subtract(position, path[site - 1] ?? position)));
  const spin = ellipsoid.rotationRate ** 2;
  return places.map((place, site) => {
    const { north, up } = normalFieldAt(ellipsoid, place.latitude, place.height);
    const [position, disturbance, local] = [path[site], disturbances[site], localAxes(place)];
    const normal: Vector3 = [0, north, up];
    const gravity = add(normal, disturbance);
    return {
      ellipsoidalHeight: place.height,
      distance: distances[site],
      position,
      local,
      track: trackAxes(path, site, local[2]),
      normal,
      disturbance,
      gravity,
      gravitation: norm(
        subtract(applyTransposed(local, gravity), [spin * position[0], spin * position[1], 0]),
      ),
      anomaly: norm(gravity) - normalGravity(ellipsoid, place.latitude, place.height - heightAnomalies[site]),
    };
  });
}
