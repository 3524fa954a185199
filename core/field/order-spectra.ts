import { InputError } from '../input-error.ts';
import { LEGENDRE_LANES as LANES } from '../numeric/kernels/contract.ts';
import type { Workspace } from '../numeric/workspace.ts';
import type { DerivativeOrder } from './derivatives.ts';
import { MAXIMUM_DEGREE, type Harmonics } from './harmonics.ts';
import { OrderTerms, RADIAL, RADIAL_SLOPE, SECOND_RADIAL, SLOPE, VALUE } from './order-terms.ts';
import {
  COMPONENT_COUNTS,
  EAST,
  EAST_EAST,
  EAST_UP,
  NORTH,
  NORTH_EAST,
  NORTH_UP,
  POTENTIAL,
  UP,
  UP_UP,
  type Parallel,
} from './parallels.ts';

/** To degree 2700, the sectorial functions that still matter reach down to 1e-500. Scaled, none is subnormal. */
export const SCALE: number = 2 ** 830;
/** Degrees that height weakens by more than this factor are left out, and depth may not strengthen any by more. */
export const CONTINUATION_LIMIT: number = 1e30;

/** A parallel, and the highest degree and order that count on it. */
interface Reach {
  readonly index: number;
  readonly ratio: number;
  readonly degree: number;
  readonly order: number;
}

/** The highest order of a degree that counts where the latitude has this cosine. */
export function lastOrderAt(degree: number, cosine: number): number {
  // Past m = n cos φ, P(n, m) falls at least as fast as Bessel's J(m) does: by 1e-19 over this margin.
  const turning = (degree + 0.5) * Math.abs(cosine);
  return Math.min(degree, Math.ceil(turning + 12 * Math.cbrt(turning) + 10));
}

/** P(m, m) / P(m − 1, m − 1), without the cosine. */
export const sectorialStepTo = (m: number): number => (m === 1 ? Math.sqrt(3) : Math.sqrt(1 + 0.5 / m));

function reachOf(harmonics: Harmonics, { radius, cosine }: Parallel, index: number): Reach {
  const ratio = harmonics.radius / radius;
  if (!(ratio > 0 && ratio ** harmonics.degree < CONTINUATION_LIMIT)) {
    throw new InputError(
      `A series of degree ${harmonics.degree} has no value ${(radius / 1000).toFixed(0)} km from the centre. Check the heights and the model's radius.`,
    );
  }
  const fading = ratio < 1 ? Math.log(CONTINUATION_LIMIT) / -Math.log(ratio) : Infinity;
  const degree = Math.min(harmonics.degree, Math.ceil(fading));
  return { index, ratio, degree, order: lastOrderAt(degree, cosine) };
}

/**
 * Turns the sums of order `m` and of the next into amplitudes. What is divided by the cosine holds that power of it
 * as a factor, and nothing cancels, so the poles lose no digits (Tscherning 1976, (24) to (28)).
 */
function storeAmplitudes(
  amplitudes: Float64Array,
  record: number,
  sums: Float64Array,
  above: Float64Array,
  lane: number,
  m: number,
  { radius, sine, cosine }: Parallel,
  unit: number,
  derivativeOrder: DerivativeOrder,
): void {
  const count = COMPONENT_COUNTS[derivativeOrder];
  const secant = 1 / cosine;
  const first = unit / radius;
  for (let part = 0; part < 2; part++) {
    const from = lane + part * LANES;
    const value = sums[from + VALUE * LANES];
    const same = record + part * count;
    amplitudes[same + POTENTIAL] = unit * value;
    if (derivativeOrder === 0) continue;
    // A derivative in longitude turns a cosine into minus a sine, and a sine into a cosine.
    const other = record + (1 - part) * count;
    const turn = (2 * part - 1) * m;
    const radial = sums[from + RADIAL * LANES];
    const slope = above[from + SLOPE * LANES];
    amplitudes[same + NORTH] = first * (slope - m * sine * secant * value);
    amplitudes[other + EAST] = first * turn * secant * value;
    amplitudes[same + UP] = -first * radial;
    if (derivativeOrder === 1) continue;
    const second = first / radius;
    const bend = (m - 1) * secant * secant;
    const outward = secant * (radial + value);
    amplitudes[same + EAST_EAST] = -second * (m * (bend + 1) * value + sine * secant * slope + radial);
    amplitudes[same + UP_UP] = second * sums[from + SECOND_RADIAL * LANES];
    amplitudes[other + NORTH_EAST] = second * turn * (secant * slope - sine * bend * value);
    amplitudes[same + NORTH_UP] = second * (m * sine * outward - above[from + RADIAL_SLOPE * LANES]);
    amplitudes[other + EAST_UP] = -second * turn * outward;
  }
}

/**
 * Sums a series over its degrees. `visit` gets each order m from zero up, as far as any counts, with a record for each
 * parallel: the geocentric components' amplitudes of cos mλ, then those of sin mλ.
 */
export function forEachOrder(
  workspace: Workspace,
  harmonics: Harmonics,
  parallels: readonly Parallel[],
  derivativeOrder: DerivativeOrder,
  visit: (m: number, amplitudes: Float64Array) => void,
): void {
  if (harmonics.degree > MAXIMUM_DEGREE)
    throw new InputError(`Synthesis reaches degree ${MAXIMUM_DEGREE}, not ${harmonics.degree}.`);
  // Parallels that share a call of the kernel should need the same terms.
  const reaches = parallels
    .map((parallel, index) => reachOf(harmonics, parallel, index))
    .sort((a, b) => b.degree - a.degree || b.order - a.order);
  const lastOrder = reaches.reduce((highest, { order }) => Math.max(highest, order), -1);
  const groups = Math.ceil(reaches.length / LANES);
  const recordLength = 2 * COMPONENT_COUNTS[derivativeOrder];
  const amplitudes = new Float64Array(parallels.length * recordLength);
  const units = Float64Array.from(parallels, ({ radius }) => harmonics.gm / radius / SCALE);

  workspace.scope(() => {
    const terms = new OrderTerms(workspace, harmonics, derivativeOrder);
    const { width } = terms;
    const lanes = workspace.vector(3 * LANES * groups);
    const buffers = [0, 1].map(() => workspace.vector(width * LANES * groups));
    const placeOf = (rank: number, rows: number): number => (rank - (rank % LANES)) * rows + (rank % LANES);
    reaches.forEach(({ index, ratio }, rank) => {
      const lane = placeOf(rank, 3);
      lanes[lane] = ratio * parallels[index].sine;
      lanes[lane + LANES] = ratio * ratio;
      lanes[lane + 2 * LANES] = SCALE;
    });

    const sumOrder = (m: number): void => {
      const sums = buffers[m % 2].fill(0);
      if (m > lastOrder) return;
      terms.fill(m, reaches[0].degree);
      const sectorialStep = sectorialStepTo(m);
      const [termsAt, lanesAt, sumsAt] = [terms.records.byteOffset, lanes.byteOffset, sums.byteOffset];
      for (let first = 0; first < reaches.length; first += LANES) {
        let count = 0;
        for (let rank = first; rank < Math.min(first + LANES, reaches.length); rank++) {
          const { index, ratio, degree, order } = reaches[rank];
          const seed = placeOf(rank, 3) + 2 * LANES;
          if (m > 0) lanes[seed] *= m > order ? 0 : sectorialStep * ratio * parallels[index].cosine;
          if (m <= order) count = Math.max(count, degree - m + 1);
        }
        if (count > 0)
          workspace.kernels.sumLegendre(
            termsAt,
            count,
            width,
            lanesAt + 24 * first,
            sumsAt + 8 * width * first,
          );
      }
    };

    sumOrder(0);
    for (let m = 0; m <= lastOrder; m++) {
      sumOrder(m + 1);
      const [sums, above] = [buffers[m % 2], buffers[(m + 1) % 2]];
      for (let rank = 0; rank < reaches.length; rank++) {
        const { index } = reaches[rank];
        const lane = placeOf(rank, width);
        const record = index * recordLength;
        storeAmplitudes(
          amplitudes,
          record,
          sums,
          above,
          lane,
          m,
          parallels[index],
          units[index],
          derivativeOrder,
        );
      }
      visit(m, amplitudes);
    }
  });
}
