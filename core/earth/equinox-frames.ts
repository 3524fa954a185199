import { multiply, turnAboutZ, type Matrix3 } from '../numeric/vector.ts';
import { ARCSECOND } from './constants.ts';
import { doodsonMultiples, tidalArguments, tidalPhase } from './tidal-arguments.ts';
import { centuriesOf, type Epoch } from './time.ts';

// Frames of the equator and equinox, by IAU 2006/2000A. Each matrix turns vectors of the GCRS into its frame.

// IERS Conventions 2010, (5.40): the angles γ, φ and ψ of Fukushima and Williams, and the obliquity, in arcseconds.
const PRECESSION = [
  [-0.052928, 10.556378, 0.4932044, -0.00031238],
  [84381.412819, -46.811016, 0.0511268, 0.00053289],
  [-0.041775, 5038.481484, 1.5584175, -0.00018522],
  [84381.406, -46.836769, -0.0001831, 0.0020034],
];

// The largest terms of the nutation, fitted to ERFA's nut06a from 1940 to 2080, which they give to 7 mas.
// Each has its Doodson number, and in mas the amplitudes in longitude and obliquity, then those out of phase.
const NUTATION = [
  [55565, 17206.6, 9205.2, 3.3, -1.4],
  [57555, -1318.6, 573, -0.5, -0.4],
  [75555, -227.7, 97.9],
  [55575, -207.4, -89.7],
  [56554, 128.2, 16, -8.4, -4.4],
  [58554, -51.7, 22.4],
  [65455, 71.1, -0.7],
  [75565, -38.8, 20.1],
  [85455, -30.1, 12.9],
  [57565, 12.8, -6.9],
  [65655, 12.4, -5.3],
  [63655, 15.7, -0.1],
  [65445, 6.4, -3.3],
  [65465, 5.8, 3.1],
  [83655, -6, 2.6],
  [85465, -5.2, 2.6],
  [55765, 4.6, -2.4],
  [55557, 11.1, -1, -3.9, -1.7],
  [73555, 6.3, -0.1],
  [93555, -3.8, 1.7],
  [57355, 4.8, 0.1],
  [95355, -3.1, 1.3],
  [67455, 2.9, -1.2],
  [65665, 2.1, -1.1],
  [75355, 2.9, -0.1],
  [75575, 2.6, -0.1],
  [56544, -1.4, 0.9],
  [63645, 1.5, -0.8],
  [59553, -1.6, 0.7],
  [57575, -2.2, 0],
].map(([doodson, ...amplitudes]) => ({ multiples: doodsonMultiples(doodson), amplitudes }));
/** The growth of the first term in a century, in mas. */
const GROWTH = [17.1, 1];

/** In longitude and in obliquity. */
function nutation(epoch: Epoch): number[] {
  const angles = tidalArguments(epoch, 0);
  const [first, centuries] = [tidalPhase(NUTATION[0].multiples, angles), centuriesOf(epoch)];
  const sums = [GROWTH[0] * centuries * Math.sin(first), GROWTH[1] * centuries * Math.cos(first)];
  for (const { multiples, amplitudes } of NUTATION) {
    const [longitude, obliquity, lateLongitude = 0, lateObliquity = 0] = amplitudes;
    const phase = tidalPhase(multiples, angles);
    sums[0] += longitude * Math.sin(phase) + lateLongitude * Math.cos(phase);
    sums[1] += obliquity * Math.cos(phase) + lateObliquity * Math.sin(phase);
  }
  return sums.map((sum) => (sum * ARCSECOND) / 1000);
}

function precession(epoch: Epoch): number[] {
  const centuries = centuriesOf(epoch);
  return PRECESSION.map((terms) => ARCSECOND * terms.reduceRight((sum, term) => sum * centuries + term));
}

function turnAboutX(angle: number): Matrix3 {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return [
    [1, 0, 0],
    [0, cosine, sine],
    [0, -sine, cosine],
  ];
}

function toEquinox(epoch: Epoch, [longitude, obliquity]: readonly number[]): Matrix3 {
  const [gamma, phi, psi, epsilon] = precession(epoch);
  return [
    turnAboutX(-epsilon - obliquity),
    turnAboutZ(-psi - longitude),
    turnAboutX(phi),
    turnAboutZ(gamma),
  ].reduce(multiply);
}

/** It includes the frame bias, so at J2000 it leads to EME2000. */
export function meanOfDate(epoch: Epoch): Matrix3 {
  return toEquinox(epoch, [0, 0]);
}

export function trueOfDate(epoch: Epoch): Matrix3 {
  return toEquinox(epoch, nutation(epoch));
}

/** TEME takes its equinox from the sidereal time of 1982, which drifts from that of 2006. */
export function temeOfDate(epoch: Epoch): Matrix3 {
  const angles = nutation(epoch);
  const drift = (0.2752 * centuriesOf(epoch) - 0.0145) * ARCSECOND;
  return multiply(turnAboutZ(angles[0] * Math.cos(precession(epoch)[3]) - drift), toEquinox(epoch, angles));
}
