import { EARTH_ROTATION_RATE, SPEED_OF_LIGHT } from '../earth/constants.ts';
import { localAxes, toGeodetic, type GeodeticPosition } from '../earth/ellipsoid.ts';
import type { EarthFrames } from '../earth/frames.ts';
import {
  add,
  addScaled,
  apply,
  applyTransposed,
  dot,
  norm,
  scale,
  subtract,
  turnAboutZ,
  ZERO,
  type Matrix3,
  type Vector3,
} from '../numeric/vector.ts';
import type { Orbit } from '../orbit/trajectory.ts';
import type { Pass } from './pass.ts';
import { tidalMotion } from './small-effects.ts';

export interface Antennas extends Pick<Pass, 'link' | 'stationAntenna' | 'satelliteAntenna'> {
  /** From the mark to the foot of the station's antenna during this pass, along the terrestrial axes. */
  readonly stationOffset?: Vector3;
}

/** The straight path of a signal that arrives at a given time. Directions point from the station to the satellite. */
export interface Ray {
  readonly range: number;
  readonly satelliteTime: number;
  readonly celestialDirection: Vector3;
  readonly terrestrialDirection: Vector3;
  readonly elevation: number;
  /** Clockwise from north, in [0, 2π). */
  readonly azimuth: number;
}

/** A one-way radio link between the antennas of a station and a satellite, with light time. */
export class Link {
  readonly site: GeodeticPosition;
  readonly #orbit: Orbit;
  readonly #frames: EarthFrames;
  readonly #axes: Matrix3;
  readonly #antenna: Vector3;
  readonly #satelliteAntenna: number;
  readonly #isUp: boolean;
  readonly #tide: ((time: number) => Vector3) | null;

  constructor(orbit: Orbit, frames: EarthFrames, mark: Vector3, pass: Antennas, hasTides: boolean = false) {
    this.site = toGeodetic(mark);
    this.#orbit = orbit;
    this.#frames = frames;
    this.#axes = localAxes(this.site);
    this.#antenna = addScaled(add(mark, pass.stationOffset ?? ZERO), this.#axes[2], pass.stationAntenna);
    this.#tide = hasTides ? tidalMotion(frames, mark) : null;
    this.#satelliteAntenna = pass.satelliteAntenna;
    this.#isUp = pass.link === 'up';
  }

  /** Works in the axes that the Earth has at reception, held still while the signal travels. */
  ray(receptionTime: number): Ray {
    const rotation = this.#frames.rotation(receptionTime);
    const satelliteAt = (time: number): Vector3 => {
      const centre = apply(rotation, this.#orbit.position(time));
      return scale(centre, 1 - this.#satelliteAntenna / norm(centre));
    };
    const satellite = satelliteAt(receptionTime);
    const antenna = this.#tide ? add(this.#antenna, this.#tide(receptionTime)) : this.#antenna;
    let path = subtract(satellite, antenna);
    let satelliteTime = receptionTime;
    // Each round shrinks the error by the transmitter's speed over that of light.
    for (let round = 0; round < 2; round++) {
      const lightTime = norm(path) / SPEED_OF_LIGHT;
      if (this.#isUp) {
        path = subtract(satellite, apply(turnAboutZ(EARTH_ROTATION_RATE * lightTime), antenna));
      } else {
        satelliteTime = receptionTime - lightTime;
        path = subtract(satelliteAt(satelliteTime), antenna);
      }
    }
    const range = norm(path);
    const direction = scale(path, 1 / range);
    const azimuth = Math.atan2(dot(this.#axes[0], direction), dot(this.#axes[1], direction));
    return {
      range,
      satelliteTime,
      celestialDirection: applyTransposed(rotation, direction),
      terrestrialDirection: direction,
      elevation: Math.asin(Math.min(1, dot(this.#axes[2], direction))),
      azimuth: azimuth < 0 ? azimuth + 2 * Math.PI : azimuth,
    };
  }
}
