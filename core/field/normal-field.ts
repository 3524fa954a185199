import { toCartesian, type Ellipsoid } from '../earth/ellipsoid.ts';
import { InputError } from '../input-error.ts';
import { sharedDoubles } from '../numeric/shared.ts';
import { harmonicCount, harmonicIndex, type Harmonics } from './harmonics.ts';

// Equation numbers are those of Heiskanen and Moritz 1967.

/** The field of a rotating ellipsoid that is one of its own level surfaces. */
export interface NormalField extends Ellipsoid {
  readonly name: string;
  readonly gm: number;
  readonly rotationRate: number;
}

export type DefiningConstants = Pick<NormalField, 'semimajorAxis' | 'gm' | 'rotationRate'> &
  ({ readonly flattening: number } | { readonly j2: number });

/** q / x³ and q′ / x² of (2-57) and (2-67), for x = E / u. Their closed forms lose six digits on the Earth, so small x takes the series. */
function secondKind(xSquared: number): { value: number; slope: number } {
  if (Math.abs(xSquared) >= 0.25) {
    const x = Math.sqrt(xSquared);
    const ratio = Math.atan(x) / x;
    return {
      value: ((1 + 3 / xSquared) * ratio - 3 / xSquared) / (2 * xSquared),
      slope: (3 * (1 + 1 / xSquared) * (1 - ratio) - 1) / xSquared,
    };
  }
  let value = 0;
  let slope = 0;
  for (let k = 1, power = 1; Math.abs(power) > 1e-18; k++, power *= -xSquared) {
    const term = power / ((2 * k + 1) * (2 * k + 3));
    value += 2 * k * term;
    slope += 6 * term;
  }
  return { value, slope };
}

function secondKindOnSurface(eccentricitySquared: number): { value: number; slope: number } {
  return secondKind(eccentricitySquared / (1 - eccentricitySquared));
}

/** (2-90). */
export function formFactor({ semimajorAxis, eccentricitySquared, gm, rotationRate }: NormalField): number {
  const spin = (rotationRate ** 2 * semimajorAxis ** 3 * (1 - eccentricitySquared) ** 1.5) / gm;
  return eccentricitySquared / 3 - (2 * spin) / (45 * secondKindOnSurface(eccentricitySquared).value);
}

export function levelEllipsoid(name: string, constants: DefiningConstants): NormalField {
  const { semimajorAxis, gm, rotationRate } = constants;
  const refuse = (fault: string): InputError => new InputError(`The normal field ${name} ${fault}.`);
  if (!(semimajorAxis > 0 && gm > 0 && Number.isFinite(semimajorAxis + gm + rotationRate)))
    throw refuse('needs a positive semimajor axis and GM, and a rotation rate');
  if (rotationRate ** 2 * semimajorAxis ** 3 >= gm)
    throw refuse('spins too fast to hold its equator: give the rate in rad/s and GM in m³/s²');
  const field = { name, semimajorAxis, gm, rotationRate, eccentricitySquared: 0 };
  if ('flattening' in constants) {
    const { flattening } = constants;
    if (!(flattening >= 0 && flattening < 1))
      throw refuse(`has the flattening ${flattening}, which must be from 0 to below 1`);
    return { ...field, eccentricitySquared: flattening * (2 - flattening) };
  }
  for (let round = 0; round < 60; round++)
    field.eccentricitySquared += 3 * (constants.j2 - formFactor(field));
  if (!(field.eccentricitySquared >= 0 && Math.abs(constants.j2 - formFactor(field)) < 1e-15))
    throw refuse(`has J2 = ${constants.j2}, which no oblate ellipsoid of that size and spin has`);
  return field;
}

/** The field of 1930 is defined by its gravity at the equator. GM follows from (2-73). */
function international(): NormalField {
  const [semimajorAxis, flattening, rotationRate, equatorial] = [6378388, 1 / 297, 7.2921151e-5, 9.78049];
  const { value, slope } = secondKindOnSurface(flattening * (2 - flattening));
  const attraction = equatorial + rotationRate ** 2 * semimajorAxis * (1 + slope / (6 * value));
  const gm = semimajorAxis ** 2 * (1 - flattening) * attraction;
  return levelEllipsoid('International', { semimajorAxis, flattening, rotationRate, gm });
}

export const NORMAL_FIELDS: Readonly<Record<'GRS80' | 'WGS84' | 'GRS67' | 'International', NormalField>> = {
  GRS80: levelEllipsoid('GRS80', {
    semimajorAxis: 6378137,
    gm: 3.986005e14,
    rotationRate: 7.292115e-5,
    j2: 1.08263e-3,
  }),
  WGS84: levelEllipsoid('WGS84', {
    semimajorAxis: 6378137,
    gm: 3.986004418e14,
    rotationRate: 7.292115e-5,
    flattening: 1 / 298.257223563,
  }),
  GRS67: levelEllipsoid('GRS67', {
    semimajorAxis: 6378160,
    gm: 3.98603e14,
    rotationRate: 7.2921151467e-5,
    j2: 1.0827e-3,
  }),
  International: international(),
};

/** The potential (2-62), and its gradient along the north and the normal of the ellipsoid. Both include the rotation. */
export function normalFieldAt(
  field: NormalField,
  latitude: number,
  height: number,
): { potential: number; north: number; up: number } {
  const { semimajorAxis, eccentricitySquared, gm, rotationRate } = field;
  const [fromAxis, , z] = toCartesian({ latitude, longitude: 0, height }, field);
  const focusSquared = semimajorAxis ** 2 * eccentricitySquared;
  // The axes of the confocal ellipsoid through the point, and the reduced latitude on it.
  const half = (fromAxis ** 2 + z ** 2 - focusSquared) / 2;
  const minor = Math.sqrt(half + Math.sqrt(half ** 2 + focusSquared * z ** 2));
  const major = Math.sqrt(minor ** 2 + focusSquared);
  const [sine, cosine] = [z / minor, fromAxis / major];

  const x = Math.sqrt(focusSquared) / minor;
  const { value, slope } = secondKind(x * x);
  const spin = rotationRate ** 2;
  const shrink = (semimajorAxis * Math.sqrt(1 - eccentricitySquared)) / minor;
  const bulge =
    (spin * semimajorAxis ** 2 * shrink * shrink * shrink) / secondKindOnSurface(eccentricitySquared).value;
  const zonal = (sine ** 2 - 1 / 3) / 2;
  const central = (gm / minor) * (x > 0 ? Math.atan(x) / x : 1);

  const byMinor = spin * minor * cosine ** 2 - (gm + bulge * slope * minor * zonal) / major ** 2;
  const byLatitude = (bulge * value - spin * major ** 2) * sine * cosine;
  const metric = minor ** 2 + focusSquared * sine ** 2;
  const outward = ((byMinor * minor * cosine - byLatitude * sine) * major) / metric;
  const axial = (byMinor * major ** 2 * sine + byLatitude * minor * cosine) / metric;
  return {
    potential: central + bulge * value * zonal + (spin * fromAxis ** 2) / 2,
    north: axial * Math.cos(latitude) - outward * Math.sin(latitude),
    up: axial * Math.sin(latitude) + outward * Math.cos(latitude),
  };
}

/** At a height above the ellipsoid. Below it, this is the outer field continued downwards. */
export function normalGravity(field: NormalField, latitude: number, height: number): number {
  const { north, up } = normalFieldAt(field, latitude, height);
  return Math.sqrt(north * north + up * up);
}

export function normalPotential(field: NormalField, latitude: number, height: number): number {
  return normalFieldAt(field, latitude, height).potential;
}

/** The model's degrees `lowestDegree` to `degree` less those of any normal field (2-92), on the model's GM and radius. */
export function disturbingHarmonics(
  model: Harmonics,
  field: NormalField | null,
  { lowestDegree, degree }: { readonly lowestDegree: number; readonly degree: number },
): Harmonics {
  if (degree > model.degree)
    throw new InputError(`The model ends at degree ${model.degree}, so it has no degree ${degree}.`);
  const { gm, radius } = model;
  const [first, end] = [harmonicIndex(lowestDegree, 0), harmonicCount(degree)];
  const [cosine, sine] = [model.cosine, model.sine].map((values) => {
    const band = sharedDoubles(end);
    band.set(values.subarray(0, end));
    return band.fill(0, 0, first);
  });
  if (!field) return { gm, radius, degree, cosine, sine };
  if (lowestDegree === 0) cosine[0] = (cosine[0] * gm - field.gm) / gm;
  const { eccentricitySquared } = field;
  const j2 = formFactor(field);
  const ratio = (field.semimajorAxis / radius) ** 2;
  let power = (3 * ratio * field.gm) / gm;
  for (let k = 1; 2 * k <= degree && Math.abs(power) > 1e-30; k++, power *= -eccentricitySquared * ratio) {
    const zonal = (power * ((1 - k) * eccentricitySquared + 5 * k * j2)) / ((2 * k + 1) * (2 * k + 3));
    if (2 * k >= lowestDegree) cosine[harmonicIndex(2 * k, 0)] += zonal / Math.sqrt(4 * k + 1);
  }
  return { gm, radius, degree, cosine, sine };
}
