import { DAY, DEGREE, EARTH_GM, EARTH_J2, EARTH_ROTATION_RATE, MEAN_RADIUS } from '../earth/constants.ts';
import { meanOfDate } from '../earth/equinox-frames.ts';
import type { State } from '../earth/frames.ts';
import { tidalArguments } from '../earth/tidal-arguments.ts';
import { addSeconds, secondsBetween, type Epoch } from '../earth/time.ts';
import { spread } from '../numeric/spread.ts';
import {
  add,
  addScaled,
  apply,
  cross,
  dot,
  norm,
  scale,
  subtract,
  turnAboutZ,
  unit,
  vectorAt,
  type Vector3,
} from '../numeric/vector.ts';
import { interpolateEphemeris, smoothRows, type Ephemeris } from './ephemeris.ts';

// Rough descriptions of orbits, which need no Earth orientation. They serve to tell satellites and frames apart.

/** The osculating ellipse, in the frame of the equator and equinox of date. */
export interface Outline {
  readonly epoch: Epoch;
  readonly axis: number;
  readonly eccentricity: number;
  readonly inclination: number;
  readonly pole: Vector3;
  /** The direction in which the satellite would be if it moved evenly. */
  readonly place: Vector3;
}

const SPIN: Vector3 = [0, 0, EARTH_ROTATION_RATE];
const distance = (first: Vector3, second: Vector3): number => norm(subtract(first, second));

/** Moves a direction along the plane that has this pole. */
function advanced(place: Vector3, pole: Vector3, angle: number): Vector3 {
  return addScaled(scale(place, Math.cos(angle)), cross(pole, place), Math.sin(angle));
}

/** Null unless the orbit is closed. */
export function outlineOfState(epoch: Epoch, { position, velocity }: State): Outline | null {
  const axis = 1 / (2 / norm(position) - dot(velocity, velocity) / EARTH_GM);
  // The eccentricity times the cosine and the sine of the eccentric anomaly.
  const [cosine, sine] = [1 - norm(position) / axis, dot(position, velocity) / Math.sqrt(EARTH_GM * axis)];
  const eccentricity = Math.hypot(cosine, sine);
  if (!(eccentricity < 1)) return null;
  const pole = unit(cross(position, velocity));
  const lead = sine + 2 * Math.atan2(sine, 1 + Math.sqrt(1 - eccentricity ** 2) - cosine);
  const place = advanced(unit(position), pole, -lead);
  return { epoch, axis, eccentricity, inclination: Math.acos(pole[2]), pole, place };
}

/** A sample in the frame of date. Its velocity means something only in the `smoothRows`, unless the file gave it. */
export function stateOfDate(ephemeris: Ephemeris, row: number): State {
  const { start, times, positions, velocities, frame } = ephemeris;
  const epoch = addSeconds(start, times[row]);
  const position = vectorAt(positions, 3 * row);
  const velocity = velocities
    ? vectorAt(velocities, 3 * row)
    : interpolateEphemeris(ephemeris, times[row]).velocity;
  if (frame === 'TEME') return { position, velocity };
  const [lunarTime, moon] = tidalArguments(epoch, 0);
  const turn = frame === 'GCRF' ? meanOfDate(epoch) : turnAboutZ(Math.PI - lunarTime - moon);
  return {
    position: apply(turn, position),
    velocity: apply(turn, frame === 'GCRF' ? velocity : add(velocity, cross(SPIN, position))),
  };
}

/** At the sample nearest to an epoch. Null if no velocity is known. */
export function outlineNear(ephemeris: Ephemeris, epoch: Epoch): Outline | null {
  const { start, times, velocities } = ephemeris;
  const time = secondsBetween(start, epoch);
  const rows = velocities ? [...times.keys()] : smoothRows(ephemeris);
  if (rows.length === 0) return null;
  const row = rows.reduce((best, next) =>
    Math.abs(times[next] - time) < Math.abs(times[best] - time) ? next : best,
  );
  return outlineOfState(addSeconds(start, times[row]), stateOfDate(ephemeris, row));
}

/** In radians: 14 km in a low orbit. Two orbits of one satellite agree better. */
const PLACE_TOLERANCE = 0.002;
/** In m/s: no satellite is faster. */
const ESCAPE_SPEED = 11200;

/** As `mismatch`, from positions alone that lie `elapsed` seconds apart. */
export function mismatchOfPositions(first: Vector3, second: Vector3, elapsed: number): number {
  return distance(first, second) / (PLACE_TOLERANCE * norm(first) + ESCAPE_SPEED * Math.abs(elapsed));
}

/** Above 1, one satellite cannot have had both orbits. The allowance grows with the time between them. */
export function mismatch(first: Outline, second: Outline): number {
  const { axis, eccentricity, inclination, pole, place } = first;
  const elapsed = secondsBetween(first.epoch, second.epoch);
  const days = Math.abs(elapsed) / DAY;
  const angle = elapsed * Math.sqrt(EARTH_GM / ((axis + second.axis) / 2) ** 3);
  const drift = -1.5 * EARTH_J2 * (MEAN_RADIUS / axis / (1 - eccentricity ** 2)) ** 2 * pole[2] * angle;
  const turn = turnAboutZ(-drift);
  const tilt = (0.3 + 0.005 * days) * DEGREE;
  // The flattening alone moves the osculating axis by 0.3%, and by more at a low perigee.
  const stretch = 0.004 / (1 - eccentricity) ** 2 + 0.001 * days;
  return Math.max(
    Math.abs(second.axis / axis - 1) / stretch,
    Math.abs(second.eccentricity - eccentricity) / stretch,
    Math.abs(second.inclination - inclination) / tilt,
    distance(apply(turn, pole), second.pole) / (tilt + 0.05 * Math.abs(drift)),
    distance(apply(turn, advanced(place, pole, angle)), second.place) /
      (PLACE_TOLERANCE + (0.01 + 1.5 * stretch) * Math.abs(angle)),
  );
}

const PROBES = 25;

/** Whether positions show the Coriolis and centrifugal accelerations of the Earth's frame. Undefined if they cannot tell. */
export function turnsWithEarth(ephemeris: Ephemeris): boolean | undefined {
  let [atRest, turning] = [0, 0];
  for (const row of spread(smoothRows(ephemeris), PROBES)) {
    const [before, { position, velocity }, after] = [-1, 0, 1].map((offset) =>
      interpolateEphemeris(ephemeris, ephemeris.times[row] + offset),
    );
    const acceleration = scale(subtract(after.velocity, before.velocity), 0.5);
    const rest = addScaled(acceleration, position, EARTH_GM / norm(position) ** 3);
    atRest += norm(rest);
    turning += norm(add(rest, cross(SPIN, addScaled(cross(SPIN, position), velocity, 2))));
  }
  return Math.min(atRest, turning) < Math.max(atRest, turning) / 3 ? turning < atRest : undefined;
}
