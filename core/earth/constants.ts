// Physical values are those of the IERS Conventions (2010), tables 1.1 and 1.2, in SI units.
export const SPEED_OF_LIGHT: number = 299792458;
export const GRAVITATIONAL_CONSTANT: number = 6.67428e-11;
export const EARTH_GM: number = 3.986004418e14;
export const EARTH_J2: number = 1.0826359e-3;
export const SUN_GM: number = 1.32712442099e20;
export const MOON_GM: number = 0.0123000371 * EARTH_GM;
export const ASTRONOMICAL_UNIT: number = 1.495978707e11;
export const EARTH_ROTATION_RATE: number = 7.292115e-5;
/** The sphere of the spherical approximation (Tscherning 1974, §2.2). */
export const MEAN_RADIUS: number = 6371000;

export const DEGREE: number = Math.PI / 180;
export const ARCSECOND: number = DEGREE / 3600;
export const MILLIGAL: number = 1e-5;
export const SQUARE_MILLIGAL: number = MILLIGAL ** 2;
export const HOUR: number = 3600;
export const DAY: number = 86400;
export const DAYS_IN_YEAR: number = 365.25;
