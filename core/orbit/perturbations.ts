import { ASTRONOMICAL_UNIT, EARTH_GM, EARTH_ROTATION_RATE, SPEED_OF_LIGHT } from '../earth/constants.ts';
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

/** Adds the derivative of `thirdBody` by position to `gradient`. */
export function addThirdBodyGradient(
  gradient: Matrix3,
  position: Vector3,
  body: Vector3,
  gm: number,
): Matrix3 {
  const towards = subtract(body, position);
  const square = dot(towards, towards);
  const factor = gm / (square * Math.sqrt(square));
  const row = (axis: number, identity: Vector3): Vector3 =>
    addScaled(addScaled(gradient[axis], towards, (3 * factor * towards[axis]) / square), identity, -factor);
  return [row(0, [1, 0, 0]), row(1, [0, 1, 0]), row(2, [0, 0, 1])];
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

const SHADOW_SAMPLES = 30;

/**
 * The sunlit fraction averaged over `step` seconds about now. The penumbra passes in less than one step, so samples at
 * the nodes would misplace its edge, and a low orbit by centimetres. The averages give each crossing its true impulse.
 */
export function meanSunlitFraction(position: Vector3, velocity: Vector3, sun: Vector3, step: number): number {
  const fall = -EARTH_GM / norm(position) ** 3 / 2;
  const at = (time: number): number =>
    sunlitFraction(addScaled(scale(position, 1 + fall * time * time), velocity, time), sun);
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

// CIRA-72 at moderate solar activity, as tabulated by Vallado: heights in km, densities in kg/m³.
const AIR_HEIGHTS = [
  100, 110, 120, 130, 140, 150, 180, 200, 250, 300, 350, 400, 450, 500, 600, 700, 800, 900, 1000,
];
const AIR_DENSITIES = [
  5.297e-7, 9.661e-8, 2.438e-8, 8.484e-9, 3.845e-9, 2.07e-9, 5.464e-10, 2.789e-10, 7.248e-11, 2.418e-11,
  9.518e-12, 3.725e-12, 1.585e-12, 6.967e-13, 1.454e-13, 3.614e-14, 1.17e-14, 5.245e-15, 3.019e-15,
];
const TOP_SCALE_HEIGHT = 268;

/** Exponential between tabulated heights, as in Witte 1971, (9-20). `height` is ellipsoidal, in metres. */
export function airDensity(height: number): number {
  const kilometres = height / 1000;
  const layer = Math.max(
    0,
    AIR_HEIGHTS.findLastIndex((base) => base <= kilometres),
  );
  const above = kilometres - AIR_HEIGHTS[layer];
  if (layer === AIR_HEIGHTS.length - 1) return AIR_DENSITIES[layer] * Math.exp(-above / TOP_SCALE_HEIGHT);
  const share = above / (AIR_HEIGHTS[layer + 1] - AIR_HEIGHTS[layer]);
  return AIR_DENSITIES[layer] * (AIR_DENSITIES[layer + 1] / AIR_DENSITIES[layer]) ** share;
}

/** Drag for a coefficient of one, in air that turns with the Earth about `pole`. Witte 1971, (9-18) and (9-19). */
export function drag(
  position: Vector3,
  velocity: Vector3,
  pole: Vector3,
  height: number,
  areaToMass: number,
): Vector3 {
  const wind = addScaled(velocity, cross(pole, position), -EARTH_ROTATION_RATE);
  return scale(wind, -0.5 * airDensity(height) * areaToMass * norm(wind));
}
