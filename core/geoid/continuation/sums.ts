import FFT from 'fft.js';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import { goesRound, type GridLayout } from '../../field/geographic-grid.ts';
import { wrapColumn } from '../cell-weights.ts';
import { highestOfRow } from './conditioning.ts';

/** Rows `first` to before `end` of a grid whose heights are finite and not negative. */
export interface RowBand {
  readonly layout: GridLayout;
  readonly heights: Float64Array;
  readonly first: number;
  readonly end: number;
}

export interface PoissonSum extends RowBand {
  readonly cap: number;
  /** Zero in the gaps. */
  readonly values: Float64Array;
}

/** Beyond so many heights, two terms of the kernel's series in the height leave 1e-5 of the integral. */
export const NEAR_HEIGHTS: number = 8;

/**
 * Poisson's kernel over 4π, times area and value, summed over the other cells of each cell's cap (Martinec 1996, (43)).
 * Near cells are summed directly. For the rest the height separates from the distance, which leaves two convolutions
 * along each parallel, done as one of complex numbers.
 */
export function poissonSums({ layout, heights, first, end, cap, values }: PoissonSum): Float64Array {
  const { south, latitudeStep, longitudeStep, rows, columns } = layout;
  const reach = widestOffset(layout, cap);
  const margin = goesRound(layout) ? reach : 0;
  const size = 2 ** Math.ceil(Math.log2(Math.max(4, columns + reach + margin)));
  const lines = new Map<number, Float64Array>();
  /** A row's values, with a margin from the other side if the grid goes round the Earth. */
  const lineOf = (row: number): Float64Array => {
    if (!lines.has(row))
      lines.set(
        row,
        new Float64Array(columns + 2 * margin).map(
          (_, at) => values[row * columns + wrapColumn(layout, at - margin)],
        ),
      );
    return lines.get(row)!;
  };
  const fft = new FFT(size);
  const [signal, spectrum, total] = [0, 1, 2].map(() => new Float64Array(2 * size));
  const spectra = new Map<number, Float64Array>();
  const spectrumOf = (row: number): Float64Array => {
    let known = spectra.get(row);
    if (known) return known;
    const padded = new Float64Array(2 * size);
    lineOf(row).forEach((value, at) => (padded[2 * ((at - margin + size) % size)] = value));
    spectra.set(row, (known = new Float64Array(2 * size)));
    fft.transform(known, padded);
    return known;
  };
  const chord = (angle: number): number => (2 * MEAN_RADIUS * Math.sin(angle / 2)) ** 2;
  const along = Float64Array.from({ length: reach }, (_, offset) => chord(offset * longitudeStep));
  const [rim, rowsInCap] = [chord(cap) * (1 + 1e-12), Math.floor(cap / latitudeStep + 1e-9)];
  const sums = new Float64Array((end - first) * columns);

  for (let row = first; row < end; row++) {
    const near = (NEAR_HEIGHTS * highestOfRow(layout, heights, row)) ** 2;
    if (near === 0) continue;
    const own = heights.subarray(row * columns, (row + 1) * columns);
    const squares = own.map((height) => (height ** 2 * MEAN_RADIUS) / (MEAN_RADIUS + height));
    const target = sums.subarray((row - first) * columns, (row - first + 1) * columns);
    const addNear = (line: Float64Array, offset: number, distance: number, area: number): void => {
      const shift = margin + offset;
      for (
        let column = Math.max(0, -shift), last = Math.min(columns, line.length - shift);
        column < last;
        column++
      ) {
        const square = squares[column] + distance;
        target[column] += (area * line[column + shift]) / (square * Math.sqrt(square));
      }
    };
    total.fill(0);
    for (let other = Math.max(0, row - rowsInCap); other <= Math.min(rows - 1, row + rowsInCap); other++) {
      const cosine = Math.cos(south + other * latitudeStep);
      const [area, shrink] = [
        cosine * latitudeStep * longitudeStep,
        cosine * Math.cos(south + row * latitudeStep),
      ];
      const across = chord((other - row) * latitudeStep);
      let hasFar = false;
      signal.fill(0);
      for (let offset = other === row ? 1 : 0; offset < along.length; offset++) {
        const distance = across + shrink * along[offset];
        if (distance > rim) break;
        if (distance < near) {
          addNear(lineOf(other), offset, distance, area);
          if (offset > 0) addNear(lineOf(other), -offset, distance, area);
          continue;
        }
        const mirror = 2 * ((size - offset) % size);
        signal[2 * offset] = signal[mirror] = area / (distance * Math.sqrt(distance));
        signal[2 * offset + 1] = signal[mirror + 1] = (signal[mirror] * near) / distance;
        hasFar = true;
      }
      if (!hasFar) continue;
      const data = spectrumOf(other);
      fft.transform(spectrum, signal);
      for (let at = 0; at < total.length; at += 2) {
        total[at] += data[at] * spectrum[at] - data[at + 1] * spectrum[at + 1];
        total[at + 1] += data[at] * spectrum[at + 1] + data[at + 1] * spectrum[at];
      }
    }
    fft.inverseTransform(signal, total);
    own.forEach((height, column) => {
      const far = signal[2 * column] - (1.5 * squares[column] * signal[2 * column + 1]) / near;
      const ratio = MEAN_RADIUS / (MEAN_RADIUS + height);
      const factor =
        (MEAN_RADIUS * height * (2 * MEAN_RADIUS + height) * ratio * Math.sqrt(ratio)) / (4 * Math.PI);
      target[column] = factor * (target[column] + far);
    });
  }
  return sums;
}

/** A cap reaches fewer columns than this to one side, and none twice. */
function widestOffset(layout: GridLayout, cap: number): number {
  const { south, latitudeStep, longitudeStep, rows, columns } = layout;
  const cosine = Math.min(Math.cos(south), Math.cos(south + (rows - 1) * latitudeStep));
  const angle = cap < Math.PI / 2 && Math.sin(cap) < cosine ? Math.asin(Math.sin(cap) / cosine) : Math.PI;
  return Math.min(
    goesRound(layout) ? Math.round(Math.PI / longitudeStep) : columns,
    Math.ceil(angle / longitudeStep) + 1,
  );
}
