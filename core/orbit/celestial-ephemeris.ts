import { ARCSECOND } from '../earth/constants.ts';
import { EarthFrames } from '../earth/frames.ts';
import type { OrientationSpan } from '../earth/orientation.ts';
import type { Epoch } from '../earth/time.ts';
import { applyTransposed, vectorAt, type Matrix3, type Vector3 } from '../numeric/vector.ts';
import type { Ephemeris } from './ephemeris.ts';

// IERS Conventions 2010, §5.5.4: the offsets of the mean pole and equinox of J2000 from the GCRS.
const [XI, ETA, ALPHA] = [-0.016617, -0.0068192, -0.0146].map((angle) => angle * ARCSECOND);
const FRAME_BIAS: Matrix3 = [
  [1, ALPHA, -XI],
  [-ALPHA, 1, -ETA],
  [XI, ETA, 1],
];

/** From EME2000 to the GCRS. They differ by up to 0.8 m in a low orbit. */
export function fromMeanOf2000(vector: Vector3): Vector3 {
  return applyTransposed(FRAME_BIAS, vector);
}

/** The ephemeris itself if it is Earth-fixed already, and then no orientation is asked for. */
export function earthFixed<Given extends Ephemeris>(
  ephemeris: Given,
  orientation: (origin: Epoch, duration: number) => OrientationSpan,
): Given {
  const { frame, start, times } = ephemeris;
  if (!frame) return ephemeris;
  const frames = new EarthFrames(orientation(start, times[times.length - 1]));
  const [positions, velocities] = [ephemeris.positions.slice(), ephemeris.velocities!.slice()];
  times.forEach((time, row) => {
    const state = { position: vectorAt(positions, 3 * row), velocity: vectorAt(velocities, 3 * row) };
    const turned =
      frame === 'TEME' ? frames.temeToTerrestrial(time, state) : frames.toTerrestrial(time, state);
    positions.set(turned.position, 3 * row);
    velocities.set(turned.velocity, 3 * row);
  });
  return { ...ephemeris, positions, velocities, frame: undefined };
}
