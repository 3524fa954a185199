import {
  ASTRONOMICAL_UNIT,
  EARTH_GM,
  EARTH_ROTATION_RATE,
  MEAN_RADIUS,
  SPEED_OF_LIGHT,
  SUN_GM,
} from '../earth/constants.ts';
import { GRS80 } from '../earth/ellipsoid.ts';
import {
  addScaled,
  cross,
  dot,
  norm,
  scale,
  subtract,
  type Matrix3,
  type Vector3,
} from '../numeric/vector.ts';

/** The attraction of a distant body on the satellite, less that on the Earth. Witte 1971, (9-2). */
export function thirdBody(position: Vector3, body: Vector3, gm: number): Vector3 {
  const towards = subtract(body, position);
  return addScaled(scale(towards, gm / norm(towards) ** 3), body, -gm / norm(body) ** 3);
}

/** The derivative of `thirdBody` by position. */
export function thirdBodyGradient(position: Vector3, body: Vector3, gm: number): Matrix3 {
  const towards = subtract(body, position);
  const square = dot(towards, towards);
  const factor = gm / (square * Math.sqrt(square));
  const row = (axis: number, identity: Vector3): Vector3 =>
    addScaled(scale(towards, (3 * factor * towards[axis]) / square), identity, -factor);
  return [row(0, [1, 0, 0]), row(1, [0, 1, 0]), row(2, [0, 0, 1])];
}

/** The Earth's angular momentum over its mass, in m²/s. */
const EARTH_SPIN = 9.8e8;
/** The pole of the ecliptic. */
const ECLIPTIC_POLE: Vector3 = [0, -0.39778, 0.91748];

/** The terms of Schwarzschild, Lense-Thirring and de Sitter: IERS Conventions 2010, (10.12), the last for a circular year. */
export function relativity(position: Vector3, velocity: Vector3, pole: Vector3, sun: Vector3): Vector3 {
  const radius = norm(position);
  const factor = EARTH_GM / (SPEED_OF_LIGHT ** 2 * radius ** 3);
  const schwarzschild = addScaled(
    scale(position, (4 * EARTH_GM) / radius - dot(velocity, velocity)),
    velocity,
    4 * dot(position, velocity),
  );
  const dragging = addScaled(
    cross(velocity, pole),
    cross(position, velocity),
    (3 * dot(position, pole)) / radius ** 2,
  );
  const precession =
    (3 * SUN_GM * Math.sqrt(SUN_GM * ASTRONOMICAL_UNIT)) / (SPEED_OF_LIGHT ** 2 * norm(sun) ** 3);
  return addScaled(
    scale(addScaled(schwarzschild, dragging, 2 * EARTH_SPIN), factor),
    cross(ECLIPTIC_POLE, velocity),
    precession,
  );
}

export const LOVE_NUMBER: number = 0.3;

/** The attraction of the degree-2 tide that a body raises in the solid Earth, permanent part included. */
export function solidTide(position: Vector3, body: Vector3, gm: number): Vector3 {
  const [radius, distance] = [norm(position), norm(body)];
  const cosine = dot(position, body) / (radius * distance);
  const factor = (1.5 * LOVE_NUMBER * gm * GRS80.semimajorAxis ** 5) / (distance ** 3 * radius ** 4);
  return addScaled(
    scale(position, (factor * (1 - 5 * cosine * cosine)) / radius),
    body,
    (2 * factor * cosine) / distance,
  );
}

const SUN_RADIUS = 6.957e8;
/** In W/m² at one astronomical unit (IAU 2015 resolution B3). */
const SOLAR_IRRADIANCE = 1361;

/** The share of the Sun's disc that a spherical Earth leaves uncovered. A cone is kinder to the integrator than Witte's cylinder. */
export function sunlitFraction(position: Vector3, sun: Vector3): number {
  const towards = subtract(sun, position);
  const sunAngle = Math.asin(SUN_RADIUS / norm(towards));
  const earthAngle = Math.asin(Math.min(1, GRS80.semimajorAxis / norm(position)));
  const apart = Math.atan2(norm(cross(position, towards)), -dot(position, towards));
  if (apart >= sunAngle + earthAngle) return 1;
  if (apart <= Math.abs(earthAngle - sunAngle)) return Math.max(0, 1 - (earthAngle / sunAngle) ** 2);
  const toChord = (apart * apart + sunAngle * sunAngle - earthAngle * earthAngle) / (2 * apart);
  const halfChord = Math.sqrt(Math.max(0, sunAngle * sunAngle - toChord * toChord));
  const covered =
    sunAngle ** 2 * Math.atan2(halfChord, toChord) +
    earthAngle ** 2 * Math.atan2(halfChord, apart - toChord) -
    apart * halfChord;
  return 1 - covered / (Math.PI * sunAngle * sunAngle);
}

/** Witte 1971, §9.2. */
export function cylindricalShadow(position: Vector3, sun: Vector3): number {
  return Number(dot(position, sun) > 0 || norm(cross(position, sun)) > MEAN_RADIUS * norm(sun));
}

export type Shadow = typeof sunlitFraction;

const SHADOW_SAMPLES = 30;

/**
 * The sunlit fraction averaged over `step` seconds about now. The penumbra passes in less than one step, so samples at
 * the nodes would misplace its edge, and a low orbit by centimetres. The averages give each crossing its true impulse.
 */
export function meanSunlitFraction(
  shadow: Shadow,
  position: Vector3,
  velocity: Vector3,
  sun: Vector3,
  step: number,
): number {
  const fall = -EARTH_GM / norm(position) ** 3 / 2;
  const at = (time: number): number =>
    shadow(addScaled(scale(position, 1 + fall * time * time), velocity, time), sun);
  const first = at(-step / 2);
  if (first === at(step / 2)) return first;
  let sum = 0;
  for (let sample = 0.5; sample < SHADOW_SAMPLES; sample++) sum += at(step * (sample / SHADOW_SAMPLES - 0.5));
  return sum / SHADOW_SAMPLES;
}

/** Direct radiation pressure in full sunlight, for a coefficient of one. Witte 1971, (9-10) and (9-11), pointing away from the Sun. */
export function radiationPressure(position: Vector3, sun: Vector3, areaToMass: number): Vector3 {
  const away = subtract(position, sun);
  return scale(
    away,
    ((SOLAR_IRRADIANCE / SPEED_OF_LIGHT) * ASTRONOMICAL_UNIT ** 2 * areaToMass) / norm(away) ** 3,
  );
}

/** Drag for a coefficient of one, in air that turns with the Earth about `pole`. Witte 1971, (9-18) and (9-19). */
export function drag(
  position: Vector3,
  velocity: Vector3,
  pole: Vector3,
  density: number,
  areaToMass: number,
): Vector3 {
  const wind = addScaled(velocity, cross(pole, position), -EARTH_ROTATION_RATE);
  return scale(wind, -0.5 * density * areaToMass * norm(wind));
}
