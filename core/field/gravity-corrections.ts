import { MILLIGAL } from '../earth/constants.ts';
import { normalFieldAt, type NormalField } from './normal-field.ts';

/** Added to gravity in the Potsdam system, to bring it to IGSN71. */
export const POTSDAM_CORRECTION: number = -14 * MILLIGAL;

/** The usual vertical gradient of normal gravity, in s⁻². */
export const FREE_AIR_GRADIENT: number = -3.086e-6;

const WHOLE_ATMOSPHERE = 0.87 * MILLIGAL;
// The U.S. Standard Atmosphere 1976, taken as isothermal above the tropopause. Metres and kelvins.
const [TROPOPAUSE, LAPSE_RATE, SEA_LEVEL_TEMPERATURE, PRESSURE_EXPONENT] = [11000, 0.0065, 288.15, 5.25588];
const STRATOSPHERE_SCALE_HEIGHT = 6341.6;

/**
 * Added to measured gravity. The normal field's GM includes the air above the station, which does not attract it
 * (Moritz 1980). That mass goes with the pressure, and at or below sea level it is the whole atmosphere.
 */
export function atmosphericCorrection(height: number): number {
  const lower = Math.max(0, Math.min(TROPOPAUSE, height));
  const upper = Math.max(0, height - TROPOPAUSE);
  const pressureRatio = (1 - (LAPSE_RATE * lower) / SEA_LEVEL_TEMPERATURE) ** PRESSURE_EXPONENT;
  return WHOLE_ATMOSPHERE * pressureRatio * Math.exp(-upper / STRATOSPHERE_SCALE_HEIGHT);
}

/**
 * The angle from the ellipsoid's normal to the normal plumb line, in radians: about 0.17″ sin 2φ a kilometre.
 * Added to Molodensky's ξ, it gives Helmert's ξ = Φ − φ.
 */
export function plumbLineCurvature(field: NormalField, latitude: number, height: number): number {
  const { north, up } = normalFieldAt(field, latitude, height);
  return Math.atan2(-north, -up);
}
