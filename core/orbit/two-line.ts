import { least } from 'd3-array';
import { sgp4, twoline2satrec } from 'satellite.js';
import type { EarthFrames, State } from '../earth/frames.ts';
import { addSeconds, formatEpoch, secondsBetween, type Epoch } from '../earth/time.ts';
import { InputError } from '../input-error.ts';
import { apply, applyTransposed } from '../numeric/vector.ts';
import { satelliteKey } from './satellites.ts';
import { stateOn, type Orbit } from './trajectory.ts';

export interface ElementSet {
  /** From the title line, or empty. */
  readonly name: string;
  readonly catalogueNumber: string;
  /** Such as 2010-013A, or empty. */
  readonly designator: string;
  readonly epoch: Epoch;
  readonly firstLine: string;
  readonly secondLine: string;
}

/** The state in TEME at so many seconds from an epoch, or null where SGP4 fails, as it does after decay. */
export type Motion = (epoch: Epoch, time: number) => State | null;

export function motionOf(elements: ElementSet): Motion {
  const record = twoline2satrec(elements.firstLine, elements.secondLine);
  return (epoch, time) => {
    const result = sgp4(record, (secondsBetween(elements.epoch, epoch) + time) / 60);
    if (!result || !Number.isFinite(result.position.x)) return null;
    const { position, velocity } = result;
    return {
      position: [1000 * position.x, 1000 * position.y, 1000 * position.z],
      velocity: [1000 * velocity.x, 1000 * velocity.y, 1000 * velocity.z],
    };
  };
}

/** Elements further away than this, in days, get a warning. */
export const STALE_ELEMENTS: number = 10;

/** Of all the names that a set has: see `satelliteKey`. */
export function keysOfSet({ name, catalogueNumber, designator }: ElementSet): string[] {
  return [name, catalogueNumber, designator].filter(Boolean).map(satelliteKey);
}

export function nearestElements<Set extends ElementSet>(sets: readonly Set[], epoch: Epoch): Set | undefined {
  return least(sets, (set) => Math.abs(secondsBetween(set.epoch, epoch)));
}

/** By SGP4, in the celestial frame. */
export function orbitOfElements(elements: ElementSet, frames: EarthFrames): Orbit {
  const motion = motionOf(elements);
  const temeAt = (time: number): State => {
    const state = motion(frames.origin, time);
    if (state) return state;
    throw new InputError(
      `the two-line elements of ${formatEpoch(elements.epoch)} give no orbit at ${formatEpoch(addSeconds(frames.origin, time))}`,
    );
  };
  return {
    position: (time) =>
      applyTransposed(frames.rotation(time), apply(frames.temeRotation(time), temeAt(time).position)),
    velocity: (time) => frames.toCelestial(time, frames.temeToTerrestrial(time, temeAt(time))).velocity,
  };
}

/** The celestial state at the frames' origin, of a satellite that is `lead` seconds ahead of its elements. */
export function stateOfElements(elements: ElementSet, frames: EarthFrames, lead: number = 0): State {
  return stateOn(orbitOfElements(elements, frames), lead);
}
