import { DAY, EARTH_J2, SPEED_OF_LIGHT } from '../earth/constants.ts';
import { poleTideDisplacement, solidTideDisplacement } from '../earth/displacement.ts';
import { GRS80 } from '../earth/ellipsoid.ts';
import type { EarthFrames, State } from '../earth/frames.ts';
import { sunAndMoon, type SunAndMoon } from '../earth/sun-moon.ts';
import { tidalArguments, wobble } from '../earth/tidal-arguments.ts';
import { addSeconds, modifiedJulianDate } from '../earth/time.ts';
import { add, addScaled, apply, dot, subtract, type Vector3 } from '../numeric/vector.ts';

/** In seconds. A straight line over it follows the tide to 0.01 mm. */
const TIDE_STEP = 120;

/** By days from the origin. The passes of an arc share them, since they cost as much as a pass. */
const skies = new WeakMap<EarthFrames, ((time: number) => SunAndMoon)[]>();

function earthFixedBodies(frames: EarthFrames, time: number): SunAndMoon {
  const days = skies.get(frames) ?? [];
  skies.set(frames, days);
  const day = Math.max(0, Math.floor(time / DAY));
  days[day] ??= sunAndMoon(addSeconds(frames.origin, day * DAY), DAY);
  const { sun, moon } = days[day](time - day * DAY);
  const rotation = frames.rotation(time);
  return { sun: apply(rotation, sun), moon: apply(rotation, moon) };
}

/** A station's displacement by the solid Earth and pole tides, along the terrestrial axes. */
export function tidalMotion(frames: EarthFrames, station: Vector3): (time: number) => Vector3 {
  const { origin } = frames;
  const nodes = new Map<number, Vector3>();
  const atNode = (node: number): Vector3 => {
    const time = node * TIDE_STEP;
    const displacement =
      nodes.get(node) ??
      add(
        solidTideDisplacement(station, earthFixedBodies(frames, time), tidalArguments(origin, time)),
        poleTideDisplacement(station, wobble(frames.pole(time), modifiedJulianDate(origin) + time / DAY)),
      );
    nodes.set(node, displacement);
    return displacement;
  };
  return (time) => {
    const node = Math.floor(time / TIDE_STEP);
    return addScaled(atNode(node), subtract(atNode(node + 1), atNode(node)), time / TIDE_STEP - node);
  };
}

/**
 * How far a satellite's clock is ahead of its mean rate, times the speed of light. The first term is that of the IERS
 * Conventions 2010, §10.2. The second is what the flattening adds twice a revolution, which in a low orbit is as large.
 */
export function clockLead({ position, velocity }: State): number {
  const flattening =
    (3 * EARTH_J2 * GRS80.semimajorAxis ** 2 * position[2] * velocity[2]) / dot(position, position);
  return -(2 * dot(position, velocity) + flattening) / SPEED_OF_LIGHT;
}
