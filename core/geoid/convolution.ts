import type { GridLayout } from '../field/geographic-grid.ts';
import { zeroIfGap } from '../numeric/arrays.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { isPolar, stencilOf, stencilOfMeans, wrapColumn, type Stencil } from './cell-weights.ts';
import type { Kernel } from './kernel-table.ts';
import FFT from 'fft.js';

/** Values at the nodes of a grid. A gap, NaN, counts as zero. */
export interface Integrand {
  readonly values: Float64Array;
  /**
   * plain: the integral over the unit sphere. squared: with each weight squared, which propagates independent variances.
   * squared-means: the same for the variances of block means, which `centreValues` brings to the nodes.
   * share: the mean under the weights' sizes, in which all that lies off the grid counts as zero.
   */
  readonly weighting: 'plain' | 'squared' | 'squared-means' | 'share';
}

export interface RowsRequest {
  readonly layout: GridLayout;
  readonly kernel: Kernel;
  readonly integrands: readonly Integrand[];
  readonly firstRow: number;
  readonly endRow: number;
}

/** The result may lie in `room`, which is long enough. */
function weighted(stencil: Stencil, weighting: Integrand['weighting'], room: Float64Array): Float64Array {
  const { values } = weighting === 'squared-means' ? stencilOfMeans(stencil) : stencil;
  if (weighting === 'plain') return values;
  const result = room.subarray(0, values.length);
  if (weighting !== 'share') {
    for (let at = 0; at < values.length; at++) result[at] = values[at] * values[at];
    return result;
  }
  let total = 0;
  for (let at = 0; at < values.length; at++) total += Math.abs(values[at]);
  const scale = 1 / total;
  for (let at = 0; at < values.length; at++) result[at] = scale * Math.abs(values[at]);
  return result;
}

/** Adds two rows' spectra, each times that of its weights. `both` is the transform of the two rows of weights together. */
function addProducts(
  total: Float64Array,
  both: Float64Array,
  first: Float64Array,
  second: Float64Array,
  isOdd: boolean,
): void {
  if (isOdd) {
    for (let at = 0; at < first.length; at += 2) {
      total[at] -= both[at + 1] * first[at + 1] - both[at] * second[at + 1];
      total[at + 1] += both[at + 1] * first[at] - both[at] * second[at];
    }
    return;
  }
  for (let at = 0; at < first.length; at += 2) {
    const one = both[at];
    const other = both[at + 1];
    total[at] += one * first[at] + other * second[at];
    total[at + 1] += one * first[at + 1] + other * second[at + 1];
  }
}

/** Sums along parallels by FFT, with rows padded so that nothing wraps but the Earth itself. */
class RowSums {
  readonly #layout: GridLayout;
  readonly #values: Float64Array;
  readonly #size: number;
  readonly #margin: number;
  readonly #fft: FFT;
  readonly #spectra = new Map<number, Float64Array>();
  readonly #signal: Float64Array;
  readonly #spectrum: Float64Array;
  readonly #total: Float64Array;

  /** `half` bounds that of the stencils. */
  constructor(layout: GridLayout, values: Float64Array, half: number) {
    const wraps = wrapColumn(layout, -half) >= 0 && half > 0;
    this.#layout = layout;
    this.#values = values;
    this.#margin = wraps ? half : Math.min(half, layout.columns - 1);
    this.#size = 2 ** Math.ceil(Math.log2(Math.max(4, layout.columns + this.#margin * (wraps ? 2 : 1))));
    this.#fft = new FFT(this.#size);
    [this.#signal, this.#spectrum, this.#total] = [0, 1, 2].map(() => new Float64Array(2 * this.#size));
  }

  #spectrumOf(row: number): Float64Array {
    let spectrum = this.#spectra.get(row);
    if (spectrum) return spectrum;
    const { columns } = this.#layout;
    const signal = this.#signal.fill(0);
    for (let column = -this.#margin; column < columns + this.#margin; column++) {
      const source = wrapColumn(this.#layout, column);
      if (source >= 0)
        signal[2 * ((column + this.#size) % this.#size)] = zeroIfGap(this.#values[row * columns + source]);
    }
    this.#fft.transform(this.#spectrum, signal);
    this.#spectra.set(row, (spectrum = this.#spectrum.slice(0, this.#size + 2)));
    return spectrum;
  }

  /** Each row of weights is even, or each is odd, so two share a transform: its real and imaginary parts tell them apart. */
  sum({ firstRow, rows, half }: Stencil, weights: Float64Array, isOdd: boolean, target: Float64Array): void {
    const [size, total, spectrum] = [this.#size, this.#total.fill(0), this.#spectrum];
    const reach = Math.min(half, this.#margin);
    const end = Math.min(this.#layout.rows, firstRow + rows);
    for (const row of this.#spectra.keys()) if (row < firstRow - 2) this.#spectra.delete(row);
    for (let row = Math.max(0, firstRow); row < end; row += 2) {
      const pair = [row, Math.min(row + 1, end - 1)].map((one) => this.#spectrumOf(one));
      const signal = this.#signal.fill(0);
      for (let part = 0; part < Math.min(2, end - row); part++) {
        const centre = (row + part - firstRow) * (2 * half + 1) + half;
        for (let column = 0; column <= reach; column++) signal[2 * column + part] = weights[centre - column];
        for (let column = 1; column <= reach; column++)
          signal[2 * (size - column) + part] = weights[centre + column];
      }
      this.#fft.transform(spectrum, signal);
      addProducts(total, spectrum, pair[0], pair[1], isOdd);
    }
    this.#fft.completeSpectrum(total);
    this.#fft.inverseTransform(spectrum, total);
    for (let column = 0; column < target.length; column++) target[column] = spectrum[2 * column];
  }
}

/** Each integrand at the nodes of some rows. The sum is exact on the sphere (Haagmans and others 1993). NaN in polar rows. */
export function convolveRows(
  _workspace: Workspace | null,
  { layout, kernel, integrands, firstRow, endRow }: RowsRequest,
): Float64Array[] {
  const { columns } = layout;
  const results = integrands.map(() => new Float64Array((endRow - firstRow) * columns).fill(NaN));
  let sums: RowSums[] = [];
  let widest = -1;
  let room = new Float64Array();
  for (let row = firstRow; row < endRow; row++) {
    if (isPolar(layout, row)) continue;
    const stencil = stencilOf(
      layout,
      kernel,
      row,
      integrands.some(({ weighting }) => weighting === 'share'),
    );
    if (stencil.half > widest) {
      // With room to spare, since stencils widen towards the pole.
      widest = Math.min(Math.ceil(1.1 * stencil.half), Math.ceil(Math.PI / layout.longitudeStep));
      sums = integrands.map(({ values }) => new RowSums(layout, values, widest));
    }
    if (room.length < stencil.values.length) room = new Float64Array(2 * stencil.values.length);
    const start = (row - firstRow) * columns;
    integrands.forEach(({ weighting }, index) =>
      sums[index].sum(
        stencil,
        weighted(stencil, weighting, room),
        weighting === 'plain' && kernel.direction === 'east',
        results[index].subarray(start, start + columns),
      ),
    );
  }
  return results;
}
