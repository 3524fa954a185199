import { groups } from 'd3-array';
import { rowOf, type Matrix, type Workspace } from '../../numeric/workspace.ts';
import { originOf, residueOf, type OrderGroup } from './order-groups.ts';
import { lacksSine, waveNorm, type Circle, type PreparedRing } from './rings.ts';

/** The coefficients before the data. Degree n of each order has the standard deviation `deviations[n]`. */
export interface CoefficientPrior {
  readonly gm: number;
  readonly radius: number;
  readonly deviations: Float64Array;
}

/** The unknowns of one order, from that degree up. In a paired group they stand for cosines and sines alike. */
export interface OrderSegment {
  readonly order: number;
  readonly isSine: boolean;
  readonly firstColumn: number;
}

/** Unknowns and noise are both scaled to unit variance. */
export interface GroupEquations {
  readonly segments: readonly OrderSegment[];
  readonly design: Matrix;
  /** Two right-hand sides for a paired group, else one. */
  readonly sides: readonly Float64Array[];
}

/** Smaller entries change nothing, and their products would be slow subnormal numbers. */
export const flushed = (entry: number): number => (Math.abs(entry) < 1e-30 ? 0 : entry);

/** Makes a function that gives what each degree of one order, at its prior size, adds to some circles. */
export function degreeResponse(
  { gm, radius, deviations }: CoefficientPrior,
  order: number,
): (circles: readonly Circle[]) => Float64Array {
  const response = new Float64Array(deviations.length - order);
  // Holmes and Featherstone 2002, (11) to (13), with the powers of the radius taken in.
  const rise = response.map((_, step) => {
    const n = order + step + 1;
    return Math.sqrt((4 * n * n - 1) / (n * n - order * order));
  });
  const fall = rise.map((value, step) => (step === 0 ? 0 : value / rise[step - 1]));
  let sectorial = order === 0 ? 1 : Math.SQRT2;
  for (let n = 1; n <= order; n++) sectorial *= Math.sqrt((2 * n + 1) / (2 * n));
  return (circles) => {
    response.fill(0);
    for (const { radius: distance, sine, cosine, polynomial } of circles) {
      const [constant, linear, square] = polynomial;
      const ratio = radius / distance;
      const along = ratio * sine;
      const back = ratio * ratio;
      let previous = 0;
      let current = (gm / distance) * sectorial * (ratio * cosine) ** order;
      if (current < 1e-295) continue;
      for (let step = 0, n = order; step < response.length; step++, n++) {
        response[step] += current * deviations[n] * (constant + n * (linear + n * square));
        const next = rise[step] * along * current - fall[step] * back * previous;
        previous = current;
        current = next;
      }
    }
    return response;
  };
}

/** One Fourier coefficient of one ring, and the share that some segments have in it. */
interface Row {
  readonly sides: readonly number[];
  readonly terms: readonly { readonly segment: OrderSegment; readonly factor: number }[];
}

const frequencyOf = (order: number, count: number): number =>
  Math.min(residueOf(order, count), residueOf(-order, count));

/** Whether an order runs with its frequency on the ring, or against it. */
const senseOf = (order: number, count: number): number => (2 * residueOf(order, count) <= count ? 1 : -1);

/** The unknowns are C − iS, or its conjugate for a negative order, turned to the origin. The sides are real and imaginary. */
function pairedRows(
  { count, firstLongitude, offset }: PreparedRing,
  segments: readonly OrderSegment[],
  spectra: Float64Array,
  origin: number,
): Row[] {
  const shift = firstLongitude - origin;
  return groups(segments, ({ order }) => frequencyOf(order, count)).map(([frequency, members]) => {
    const [{ order }] = members;
    const real = spectra[offset + 2 * frequency];
    const imaginary = -senseOf(order, count) * spectra[offset + 2 * frequency + 1];
    const [cosine, sine] = [Math.cos(order * shift), Math.sin(order * shift)];
    return {
      sides: [real * cosine + imaginary * sine, imaginary * cosine - real * sine],
      terms: members.map((segment) => ({
        segment,
        factor: waveNorm(frequency, count) * Math.cos((segment.order - order) * shift),
      })),
    };
  });
}

function mixedRows(
  { count, firstLongitude, offset }: PreparedRing,
  segments: readonly OrderSegment[],
  spectra: Float64Array,
): Row[] {
  return groups(segments, ({ order }) => frequencyOf(order, count)).flatMap(([frequency, members]) =>
    (lacksSine(frequency, count) ? [0] : [0, 1]).map((part) => ({
      sides: [spectra[offset + 2 * frequency + part]],
      terms: members.map((segment) => {
        const phase = segment.order * firstLongitude - (segment.isSine ? Math.PI / 2 : 0);
        const share = part === 0 ? Math.cos(phase) : -senseOf(segment.order, count) * Math.sin(phase);
        return { segment, factor: waveNorm(frequency, count) * share };
      }),
    })),
  );
}

/** The design times its transpose is Γ̃ of Sansò and Tscherning 2003, (7) to (9), over the noise. */
export function formEquations(
  workspace: Workspace,
  group: OrderGroup,
  {
    rings,
    spectra,
    prior,
  }: { rings: readonly PreparedRing[]; spectra: Float64Array; prior: CoefficientPrior },
): GroupEquations {
  const { orders, isPaired } = group;
  let columns = 0;
  const segments = orders.flatMap((order) =>
    (isPaired || order === 0 ? [false] : [false, true]).map((isSine) => {
      const firstColumn = columns;
      columns += prior.deviations.length - Math.abs(order);
      return { order, isSine, firstColumn };
    }),
  );
  const responses = new Map(orders.map((order) => [order, degreeResponse(prior, Math.abs(order))]));
  const design = workspace.matrix(group.rows, columns);
  const sides = (isPaired ? [0, 1] : [0]).map(() => new Float64Array(group.rows));
  const origin = originOf(rings);
  let row = 0;
  for (const ring of rings) {
    const sensed = ring.count > 1 ? segments : segments.filter(({ order }) => order === 0);
    const deviation = Math.sqrt(ring.noise);
    for (const own of isPaired
      ? pairedRows(ring, sensed, spectra, origin)
      : mixedRows(ring, sensed, spectra)) {
      own.sides.forEach((value, side) => (sides[side][row] = value / deviation));
      const entries = rowOf(design, row++);
      for (const { segment, factor } of own.terms) {
        const { order, firstColumn } = segment;
        const half = (order * ring.blockSize) / 2;
        const scale = (factor * (half === 0 ? 1 : Math.sin(half) / half)) / deviation;
        const response = responses.get(order)!(ring.circles);
        for (let step = 0; step < response.length; step++)
          entries[firstColumn + step] = flushed(scale * response[step]);
      }
    }
  }
  return { segments, design, sides };
}
