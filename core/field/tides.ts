import { MOON_GM, SUN_GM } from '../earth/constants.ts';
import type { SunAndMoon } from '../earth/sun-moon.ts';
import { doodsonMultiples, tidalPhase, wobble, type TidalArguments } from '../earth/tidal-arguments.ts';
import { norm, scale, type Vector3 } from '../numeric/vector.ts';
import { harmonicIndex, type Harmonics } from './harmonics.ts';

// What the solid Earth's tides add to a tide-free field: IERS Conventions 2010, §6.2, §6.4 and §6.5.

export const SOLID_TIDE_DEGREE: number = 4;

/** Table 6.3: degree, order, the real and imaginary parts of k, and what degree 2 gives to degree 4. */
const LOVE_NUMBERS = [
  [2, 0, 0.3019, 0, -0.00089],
  [2, 1, 0.2983, -0.00144, -0.0008],
  [2, 2, 0.30102, -0.0013, -0.00057],
  [3, 0, 0.093, 0, 0],
  [3, 1, 0.093, 0, 0],
  [3, 2, 0.093, 0, 0],
  [3, 3, 0.094, 0, 0],
].map(([degree, order, real, imaginary, raised]) => ({ degree, order, real, imaginary, raised }));

/** The normalised Legendre function over the cosine of latitude to the order, for degrees 2 and 3. */
function reducedLegendre(degree: number, order: number, z: number): number {
  if (degree === 2)
    return order === 0 ? Math.sqrt(5 / 4) * (3 * z * z - 1) : Math.sqrt(15) * (order === 1 ? z : 0.5);
  if (order === 0) return Math.sqrt(7 / 4) * z * (5 * z * z - 3);
  if (order === 1) return Math.sqrt(21 / 8) * (5 * z * z - 1);
  return order === 2 ? Math.sqrt(105 / 4) * z : Math.sqrt(35 / 8);
}

function addBodyTide({ gm, radius, cosine, sine }: Harmonics, body: Vector3, bodyGm: number): void {
  const distance = norm(body);
  const [x, y, z] = scale(body, 1 / distance);
  const ratio = radius / distance;
  // (x + iy) to the order.
  let cosineTerm = 1;
  let sineTerm = 0;
  for (const { degree, order, real, imaginary, raised } of LOVE_NUMBERS) {
    const next = order === 0 ? 1 : cosineTerm * x - sineTerm * y;
    sineTerm = order === 0 ? 0 : cosineTerm * y + sineTerm * x;
    cosineTerm = next;
    const power = ratio * ratio * ratio * (degree === 3 ? ratio : 1);
    const size = ((bodyGm / gm) * power * reducedLegendre(degree, order, z)) / (2 * degree + 1);
    const along = size * cosineTerm;
    const across = size * sineTerm;
    cosine[harmonicIndex(degree, order)] += real * along + imaginary * across;
    sine[harmonicIndex(degree, order)] += real * across - imaginary * along;
    cosine[harmonicIndex(4, order)] += raised * along;
    sine[harmonicIndex(4, order)] += raised * across;
  }
}

/** (6.6) and (6.7), for Earth-fixed bodies. The permanent tide is included. */
export function addSolidTides(changes: Harmonics, { sun, moon }: SunAndMoon): void {
  addBodyTide(changes, sun, SUN_GM);
  addBodyTide(changes, moon, MOON_GM);
}

/** The waves of tables 6.5 that reach 1e-12: Doodson number, and the amplitudes in and out of phase in that unit. */
const LOVE_CORRECTIONS = [
  [55565, 16.6, -6.7],
  [56554, -1.2, 0.8],
  [57555, -5.5, 4.3],
  [65455, -1.2, 3.7],
  [75555, 0.6, 6.3],
  [75565, 0.2, 2.6],
  [85455, 0.4, 1.1],
  [145545, -1.3, 0.1],
  [145555, -6.8, 0.6],
  [155655, 1.3, -0.1],
  [162556, -1.9, 0.1],
  [163555, -43.4, 2.9],
  [164556, 1.6, -0.1],
  [165545, -8.8, 0.5],
  [165555, 470.9, -30.2],
  [165565, 68.1, -4.6],
  [165575, -1.6, 0.1],
  [166554, -20.6, -0.3],
  [167555, -5.0, 0.3],
  [175455, -2.1, 0.1],
  [255555, -1.2, 0],
].map(([doodson, inPhase, outOfPhase]) => ({
  multiples: doodsonMultiples(doodson),
  inPhase: 1e-12 * inPhase,
  outOfPhase: 1e-12 * outOfPhase,
}));

/** (6.8): the Love numbers depend on frequency, most of all near the resonance of the core. */
export function addLoveCorrections({ cosine, sine }: Harmonics, angles: TidalArguments): void {
  for (const { multiples, inPhase, outOfPhase } of LOVE_CORRECTIONS) {
    const [order] = multiples;
    const phase = tidalPhase(multiples, angles) - (order === 1 ? Math.PI / 2 : 0);
    const [along, across] = [Math.cos(phase), Math.sin(phase)];
    cosine[harmonicIndex(2, order)] += inPhase * along - outOfPhase * across;
    if (order > 0) sine[harmonicIndex(2, order)] -= inPhase * across + outOfPhase * along;
  }
}

/** The response of the solid Earth (6.22) and the oceans (6.24) to the pole's distance from the secular pole of 2018. */
export function addPoleTide({ cosine, sine }: Harmonics, pole: readonly number[], day: number): void {
  const [first, second] = wobble(pole, day);
  cosine[harmonicIndex(2, 1)] -=
    1.333e-9 * (first + 0.0115 * second) + 2.1778e-10 * (first - 0.01724 * second);
  sine[harmonicIndex(2, 1)] -= 1.333e-9 * (second - 0.0115 * first) + 1.7232e-10 * (second - 0.03365 * first);
}
