import { bisectCenter, bisectLeft, bisectRight, range } from 'd3-array';
import type { FieldPoint } from '../../field/field-points.ts';
import { sum } from '../../numeric/statistics.ts';
import { lengthOf, locate, valueAlong, type Stretch } from './tracks.ts';

/** A few values that stand for a stretch. */
export interface Condensed {
  readonly points: readonly FieldPoint[];
  /** Closer places along it, at which a known field is to be evaluated. */
  readonly nodes: readonly FieldPoint[];
  /** Gives that field at the points, smoothed about as the samples were. */
  readonly filter: (atNodes: Float64Array) => number[];
}

/** In lengths of the smoothness: the wave that the samples' filter halves. */
export const HALVED_WAVE: number = 2.4;
const NODES_A_LENGTH = 3;

/** Samples about `step` apart from end to end, or the middle one. */
function rowsApart(stretch: Stretch, step: number): number[] {
  const length = lengthOf(stretch);
  const count = Math.round(length / step);
  const rows = range(count + 1).map((place) => {
    const [row, share] = locate(stretch, stretch.along[0] + length * (count ? place / count : 0.5));
    return row + Math.round(share);
  });
  return [...new Set(rows)];
}

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

/** Lanczos's low-pass filter of two lobes. Near an end it narrows, so that it stays centred. */
function lowPass(alongs: readonly number[], values: Float64Array, centre: number, wave: number): number {
  const reach = Math.min(wave, centre - alongs[0], alongs[alongs.length - 1] - centre);
  const nearest = bisectCenter(alongs, centre);
  if (reach < wave / NODES_A_LENGTH) return values[nearest];
  const near = range(bisectLeft(alongs, centre - reach), bisectRight(alongs, centre + reach));
  const weights = near.map(
    (node) => sinc((2 * (alongs[node] - centre)) / reach) * sinc((alongs[node] - centre) / reach),
  );
  return sum(weights, (weight, at) => weight * values[near[at]]) / sum(weights);
}

/** `smooth` is the length of the samples' smoothness, in metres as `step` is. */
export function condense(stretch: Stretch, step: number, smooth: number): Condensed {
  const { points, along } = stretch;
  const [rows, nodes] = [rowsApart(stretch, step), rowsApart(stretch, smooth / NODES_A_LENGTH)];
  const alongs = nodes.map((row) => along[row]);
  return {
    points: rows.map((row) => ({ ...points[row], value: valueAlong(stretch, along[row], smooth) })),
    nodes: nodes.map((row) => points[row]),
    filter: (atNodes) => rows.map((row) => lowPass(alongs, atNodes, along[row], HALVED_WAVE * smooth)),
  };
}
