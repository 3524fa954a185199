import { EARTH_ROTATION_RATE } from '../earth/constants.ts';
import type { EarthFrames, State } from '../earth/frames.ts';
import type { Epoch } from '../earth/time.ts';
import { applyTransposed, cross, dot, norm, subtract, type Vector3 } from '../numeric/vector.ts';
import type { Motion } from '../orbit/two-line.ts';
import { middleTime, type Pass } from './pass.ts';

// The plain geometry of a pass, with no light time and no refraction: quick enough to try many orbits on it.

/** A pass with its station. The origin of the frames is its start. */
export interface Recording<Own extends Pass = Pass> {
  readonly pass: Own;
  readonly mark: Vector3;
  readonly frames: EarthFrames;
}

/** A station's states in TEME, at so many seconds from `start`. */
export interface Vantage {
  readonly start: Epoch;
  readonly times: readonly number[];
  readonly sites: readonly State[];
}

export function vantageAt({ mark, frames }: Recording, times: readonly number[]): Vantage {
  const sites = times.map((time) => {
    const position = applyTransposed(frames.temeRotation(time), mark);
    return { position, velocity: cross([0, 0, EARTH_ROTATION_RATE], position) };
  });
  return { start: frames.origin, times, sites };
}

export function vantageOfRows(recording: Recording, rows: readonly number[]): Vantage {
  return vantageAt(
    recording,
    rows.map((row) => middleTime(recording.pass, row)),
  );
}

export interface Look {
  readonly rangeRate: number;
  /** Above the plane square to the station's radius. */
  readonly elevation: number;
}

/** The satellite is `lead` seconds ahead on its orbit. Null if the motion fails at any of the times. */
export function looksFrom({ start, times, sites }: Vantage, motion: Motion, lead: number = 0): Look[] | null {
  const looks: Look[] = [];
  for (const [index, site] of sites.entries()) {
    const satellite = motion(start, times[index] + lead);
    if (!satellite) return null;
    const path = subtract(satellite.position, site.position);
    const range = norm(path);
    looks.push({
      rangeRate: dot(path, subtract(satellite.velocity, site.velocity)) / range,
      elevation: Math.asin(Math.min(1, dot(path, site.position) / range / norm(site.position))),
    });
  }
  return looks;
}
