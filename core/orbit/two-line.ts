import { json2satrec, sgp4 } from 'satellite.js';
import { DAY, DEGREE } from '../earth/constants.ts';
import type { EarthFrames, State } from '../earth/frames.ts';
import {
  addSeconds,
  formatEpoch,
  secondsBetween,
  stampOf,
  unixMilliseconds,
  type Epoch,
} from '../earth/time.ts';
import { InputError } from '../input-error.ts';
import { least } from '../numeric/statistics.ts';
import { apply, applyTransposed } from '../numeric/vector.ts';
import { satelliteKey } from './satellites.ts';
import { stateOn, type Orbit } from './trajectory.ts';

/** What SGP4 starts from. */
export interface MeanElements {
  readonly meanMotion: number;
  readonly eccentricity: number;
  readonly inclination: number;
  readonly node: number;
  readonly perigee: number;
  readonly meanAnomaly: number;
  /** B*, per Earth radius. */
  readonly drag: number;
}

export interface ElementSet {
  /** From the title line, or empty. */
  readonly name: string;
  readonly catalogueNumber: string;
  /** Such as 2010-013A, or empty. */
  readonly designator: string;
  readonly epoch: Epoch;
  /** In the standard's columns, or empty. */
  readonly firstLine: string;
  readonly secondLine: string;
  /** In place of the lines, which have too few digits for an OMM. */
  readonly mean?: MeanElements;
}

/** One revolution a day, in radians a second. */
export const DAILY_REVOLUTION: number = (2 * Math.PI) / DAY;

export function meanElementsOf({
  mean,
  firstLine,
  secondLine,
}: Pick<ElementSet, 'mean' | 'firstLine' | 'secondLine'>): MeanElements {
  if (mean) return mean;
  const angle = (column: number): number => DEGREE * Number(secondLine.slice(column, column + 8));
  // B* has an implied point, and an exponent that may take the place of the sign.
  const [, sign, digits, exponent] = /^([+-]?) *(\d*)([ +-]\d+)?$/.exec(firstLine.slice(53, 61).trim()) ?? [];
  return {
    meanMotion: DAILY_REVOLUTION * Number(secondLine.slice(52, 63)),
    eccentricity: Number(`0.${secondLine.slice(26, 33).replaceAll(' ', '0')}`),
    inclination: angle(8),
    node: angle(17),
    perigee: angle(34),
    meanAnomaly: angle(43),
    drag: Number(`${sign}0.${digits}e${exponent?.trim() ?? 0}`),
  };
}

/** Equal for two copies of a set, whatever their formats. */
export function fingerprintOf(set: ElementSet): string {
  const values = Object.entries(meanElementsOf(set)).sort();
  return [satelliteKey(set.catalogueNumber), stampOf(set.epoch).toFixed(3), ...values].join();
}

/** The state in TEME at so many seconds from an epoch, or null where SGP4 fails, as it does after decay. */
export type Motion = (epoch: Epoch, time: number) => State | null;

export function motionOf(elements: ElementSet): Motion {
  const mean = meanElementsOf(elements);
  const record = json2satrec({
    OBJECT_NAME: elements.name,
    OBJECT_ID: elements.designator,
    NORAD_CAT_ID: elements.catalogueNumber,
    ELEMENT_SET_NO: 0,
    EPOCH: new Date(unixMilliseconds(elements.epoch)).toISOString(),
    MEAN_MOTION: mean.meanMotion / DAILY_REVOLUTION,
    ECCENTRICITY: mean.eccentricity,
    INCLINATION: mean.inclination / DEGREE,
    RA_OF_ASC_NODE: mean.node / DEGREE,
    ARG_OF_PERICENTER: mean.perigee / DEGREE,
    MEAN_ANOMALY: mean.meanAnomaly / DEGREE,
    BSTAR: mean.drag,
    // SGP4 does not use them.
    MEAN_MOTION_DOT: 0,
    MEAN_MOTION_DDOT: 0,
  });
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

/** The keys of all the names that a set has: see `satelliteKey`. */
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
