import { EarthFrames } from '../earth/frames.ts';
import type { OrientationSpan } from '../earth/orientation.ts';
import type { Epoch } from '../earth/time.ts';
import { vectorAt, ZERO } from '../numeric/vector.ts';
import type { Ephemeris } from './ephemeris.ts';

const TURNS = { GCRF: 'toTerrestrial', TEME: 'temeToTerrestrial', TDR: 'tdrToTerrestrial' } as const;

/** The ephemeris itself if it is Earth-fixed already, and then no orientation is asked for. */
export function earthFixed<Given extends Ephemeris>(
  ephemeris: Given,
  orientation: (origin: Epoch, duration: number) => OrientationSpan,
): Given {
  const { frame, start, times } = ephemeris;
  if (!frame) return ephemeris;
  const frames = new EarthFrames(orientation(start, times[times.length - 1]));
  const [positions, velocities] = [ephemeris.positions.slice(), ephemeris.velocities?.slice() ?? null];
  times.forEach((time, row) => {
    const turned = frames[TURNS[frame]](time, {
      position: vectorAt(positions, 3 * row),
      velocity: velocities ? vectorAt(velocities, 3 * row) : ZERO,
    });
    positions.set(turned.position, 3 * row);
    velocities?.set(turned.velocity, 3 * row);
  });
  return { ...ephemeris, positions, velocities, frame: undefined };
}
