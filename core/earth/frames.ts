import { Interpolator } from '../numeric/interpolation.ts';
import {
  add,
  addScaled,
  apply,
  applyTransposed,
  multiply,
  subtract,
  turnAboutZ,
  type Matrix3,
  type Vector3,
} from '../numeric/vector.ts';
import { ARCSECOND, DAY } from './constants.ts';
import type { OrientationSpan } from './orientation.ts';
import { J2000_DAY, type Epoch } from './time.ts';

export interface State {
  readonly position: Vector3;
  readonly velocity: Vector3;
}

/** The celestial frame (GCRS) and the terrestrial (ITRS): IERS Conventions 2010, chapter 5. Times are seconds from `origin`. */
export class EarthFrames {
  readonly origin: Epoch;
  readonly #rotation: Interpolator;
  readonly #precession: Interpolator;

  constructor(span: OrientationSpan) {
    this.origin = span.origin;
    this.#rotation = new Interpolator(span.rotation, 4);
    this.#precession = new Interpolator(span.precession, 8);
  }

  /** Turns celestial vectors into terrestrial ones. */
  rotation(time: number): Matrix3 {
    const [poleX, poleY, ut1MinusTai, offsetX, offsetY] = this.#rotation.at(time);
    const [modelX, modelY, locator] = this.#precession.at(time);
    const x = modelX + offsetX;
    const y = modelY + offsetY;
    // (5.10)
    const z = Math.sqrt(1 - x * x - y * y);
    const a = 1 / (1 + z);
    const toIntermediate: Matrix3 = [
      [1 - a * x * x, -a * x * y, -x],
      [-a * x * y, 1 - a * y * y, -y],
      [x, y, z],
    ];
    // (5.15), with whole turns taken out first to keep its digits.
    const days = this.origin.day - J2000_DAY;
    const fraction = (this.origin.seconds + time + ut1MinusTai) / DAY;
    const turns = ((0.279057273264 + 0.00273781191135448 * days) % 1) + 1.0027378119113546 * fraction;
    // (5.13)
    const terrestrialLocator = (-47e-6 * ARCSECOND * days) / 36525;
    const spin = turnAboutZ(2 * Math.PI * turns - locator + terrestrialLocator);
    return multiply(polarMotion(poleX, poleY), multiply(spin, toIntermediate));
  }

  /** Polar motion x and y, in radians. */
  pole(time: number): number[] {
    return this.#rotation.at(time, 2);
  }

  toTerrestrial(time: number, celestial: State): State {
    const rotation = this.rotation(time);
    return {
      position: apply(rotation, celestial.position),
      velocity: add(apply(rotation, celestial.velocity), this.#sweep(time, celestial.position)),
    };
  }

  toCelestial(time: number, terrestrial: State): State {
    const rotation = this.rotation(time);
    const position = applyTransposed(rotation, terrestrial.position);
    return {
      position,
      velocity: applyTransposed(rotation, subtract(terrestrial.velocity, this.#sweep(time, position))),
    };
  }

  /** Turns vectors of the TEME frame of two-line elements into terrestrial ones, by the sidereal time of 1982 (Aoki and others). */
  temeRotation(time: number): Matrix3 {
    const [poleX, poleY, ut1MinusTai] = this.#rotation.at(time);
    const seconds = this.origin.seconds + time + ut1MinusTai;
    const centuries = (this.origin.day - J2000_DAY + seconds / DAY) / 36525;
    const sidereal =
      24110.54841 + seconds + centuries * (8640184.812866 + centuries * (0.093104 - 6.2e-6 * centuries));
    return multiply(polarMotion(poleX, poleY), turnAboutZ((2 * Math.PI * (sidereal % DAY)) / DAY));
  }

  /** From the frame that turns with the Earth about the celestial pole. */
  tdrToTerrestrial(time: number, { position, velocity }: State): State {
    const [poleX, poleY] = this.pole(time);
    const rotation = polarMotion(poleX, poleY);
    return { position: apply(rotation, position), velocity: apply(rotation, velocity) };
  }

  temeToTerrestrial(time: number, teme: State): State {
    const rotation = this.temeRotation(time);
    const [x, y] = teme.position;
    return {
      position: apply(rotation, teme.position),
      velocity: apply(rotation, addScaled(teme.velocity, [y, -x, 0], 7.2921158553e-5)),
    };
  }

  /** The terrestrial velocity of a point at rest in the celestial frame, by a difference over one second. */
  #sweep(time: number, position: Vector3): Vector3 {
    return subtract(apply(this.rotation(time + 0.5), position), apply(this.rotation(time - 0.5), position));
  }
}

/** The transpose of (5.3), to second order in angles of a few microradians. */
function polarMotion(x: number, y: number): Matrix3 {
  return [
    [1 - (x * x) / 2, 0, x],
    [x * y, 1 - (y * y) / 2, -y],
    [-x, y, 1 - (x * x + y * y) / 2],
  ];
}
