import { range } from 'd3-array';
import type { GridLayout } from '../geographic-grid.ts';
import { longitudeNear, TURN } from '../terrain/box.ts';
import { hasGaps, indexIn, overlapOf, type Frame, type Patch } from './patch.ts';
import { extentOf, readFrame, type Raster } from './raster.ts';

/** Cells that do not fit a level are averaged from one that has at least this many across each. */
const FEWEST_ACROSS = 4;
/** In cells. */
const SLACK = 1e-4;
/** Less comes from the rounding of a file's edges. */
const LEAST_COVER = 0.01;

/** Cells along a meridian or a parallel, in those of a lattice: cell i of that reaches from i to i + 1. */
interface Span {
  readonly start: number;
  readonly step: number;
  readonly count: number;
  /** The edges of the grid. */
  readonly low: number;
  readonly high: number;
}

/** Values in the cells of a layout. */
export type Resampled = Pick<Patch, 'values' | 'cover' | 'water'>;

const scaled = ({ start, step, count, low, high }: Span, depth: number): Span => ({
  start: start / 2 ** depth,
  step: step / 2 ** depth,
  count,
  low: low / 2 ** depth,
  high: high / 2 ** depth,
});

const fits = ({ start, step, count }: Span): boolean =>
  Math.abs(start - Math.round(start)) < SLACK && count * Math.abs(step - 1) < SLACK;

/** A small cell is widened to one of the lattice, and the mean over that is linear interpolation. */
const widthOf = ({ step }: Span): number => Math.max(1, step);
const startOf = (span: Span, index: number): number =>
  span.start + (index + 0.5) * span.step - widthOf(span) / 2;

function frameUnder(depth: number, up: Span, across: Span): Frame {
  const [row, column] = [up, across].map((span) => Math.floor(startOf(span, 0) + SLACK));
  const [top, right] = [up, across].map((span) =>
    Math.ceil(startOf(span, span.count - 1) + widthOf(span) - SLACK),
  );
  return { depth, row, column, rows: top - row, columns: right - column };
}

/** Bilinear, for a source without gaps whose cells lie all about those of the spans. */
function interpolated(source: Patch, values: Patch['values'], up: Span, across: Span): Float32Array {
  const { rows, columns } = source;
  const result = new Float32Array(up.count * across.count);
  const line = new Float64Array(columns + 1);
  const first = startOf(across, 0) - source.column;
  const { step, count } = across;
  for (let row = 0; row < up.count; row++) {
    const y = Math.max(0, startOf(up, row) - source.row);
    const [below, above] = [Math.floor(y) * columns, Math.min(rows - 1, Math.floor(y) + 1) * columns];
    for (let x = 0; x < columns; x++)
      line[x] = values[below + x] + (y % 1) * (values[above + x] - values[below + x]);
    line[columns] = line[columns - 1];
    for (let column = 0; column < count; column++) {
      const x = Math.max(0, first + column * step);
      const left = x | 0;
      result[row * count + column] = line[left] + (x - left) * (line[left + 1] - line[left]);
    }
  }
  return result;
}

/** The lattice's cells under one of a span, and the share of the heights of each that it takes. */
interface Taps {
  readonly first: number;
  readonly weights: readonly number[];
  /** The same without widening, so that edges and gaps stay where they are. */
  readonly covers: readonly number[];
}

function tapsOf(span: Span, index: number): Taps {
  const [start, width] = [startOf(span, index), widthOf(span)];
  const rim = (width - span.step) / 2;
  const first = Math.floor(Math.max(start, span.low) + SLACK);
  const cells = range(first, Math.min(start + width, span.high) - SLACK);
  const sharesBetween = (from: number, to: number): number[] =>
    cells.map((cell) => {
      // A cell on the grid's edge has all its heights on the inner side.
      const [low, high] = [Math.max(cell, span.low), Math.min(cell + 1, span.high)];
      return Math.max(0, Math.min(high, to) - Math.max(low, from)) / (high - low);
    });
  const weights = sharesBetween(start, start + width);
  return { first, weights, covers: rim > 0 ? sharesBetween(start + rim, start + width - rim) : weights };
}

function averaged(source: Patch, up: Span, across: Span): Resampled {
  const size = up.count * across.count;
  const [values, cover] = [new Float32Array(size).fill(NaN), new Float32Array(size)];
  const { values: heights, cover: shares, water: depths } = source;
  const water = depths && new Float32Array(size);
  const columns = range(across.count).map((column) => tapsOf(across, column));
  for (let row = 0, cell = 0; row < up.count; row++) {
    const north = tapsOf(up, row);
    for (let column = 0; column < across.count; column++, cell++) {
      const east = columns[column];
      let area = 0;
      let sum = 0;
      let wet = 0;
      let own = 0;
      for (let y = 0; y < north.weights.length; y++) {
        let node = indexIn(source, north.first + y, east.first);
        for (let x = 0; x < east.weights.length; x++, node++) {
          if (Number.isNaN(heights[node])) continue;
          const share = shares ? shares[node] : 1;
          const weight = share * north.weights[y] * east.weights[x];
          area += weight;
          sum += weight * heights[node];
          if (depths) wet += weight * depths[node];
          own += share * north.covers[y] * east.covers[x];
        }
      }
      const share = own / (up.step * across.step);
      if (share < LEAST_COVER) continue;
      cover[cell] = share > 1 - LEAST_COVER ? 1 : share;
      values[cell] = sum / area;
      if (water) water[cell] = wet / area;
    }
  }
  return { values, cover, water };
}

function readSpans(raster: Raster, up: Span, across: Span): Resampled | null {
  const ratio = Math.log2(Math.min(up.step, across.step));
  const own = Math.max(0, Math.round(ratio));
  const isLevel = fits(scaled(up, own)) && fits(scaled(across, own));
  const depth = isLevel ? own : Math.max(0, Math.floor(ratio - Math.log2(FEWEST_ACROSS) + SLACK));
  const [y, x] = [scaled(up, depth), scaled(across, depth)];
  const frame = isLevel
    ? { depth, row: Math.round(y.start), column: Math.round(x.start), rows: y.count, columns: x.count }
    : frameUnder(depth, y, x);
  const part = overlapOf(frame, extentOf(raster, depth));
  if (!part) return null;
  if (isLevel) return readFrame(raster, frame);
  const source = readFrame(raster, part);
  const isWithin = part.rows === frame.rows && part.columns === frame.columns;
  if (!isWithin || Math.max(y.step, x.step) > 1 + SLACK || hasGaps(source)) return averaged(source, y, x);
  const [values, water] = [source.values, source.water].map((own) => own && interpolated(source, own, y, x));
  return { values: values!, water };
}

/** A raster's means in the cells of a layout: none if it lies elsewhere, and two if they meet it at both its ends. */
export function* resampled(raster: Raster, layout: GridLayout): Generator<Resampled> {
  const extent = extentOf(raster);
  const middle = raster.west + ((raster.columns - 1) * raster.longitudeStep) / 2;
  const half = ((layout.columns - 1) * layout.longitudeStep) / 2;
  const nearest = longitudeNear(layout.west + half, middle) - half;
  const spanOf = ([first, length]: number[], nodes: number, step: number, count: number): Span => ({
    start: first + nodes + 0.5 - step / 2,
    step,
    count,
    low: first,
    high: first + length,
  });
  const up = spanOf(
    [extent.row, extent.rows],
    (layout.south - raster.south) / raster.latitudeStep,
    layout.latitudeStep / raster.latitudeStep,
    layout.rows,
  );
  for (const west of [nearest, nearest - TURN, nearest + TURN]) {
    const across = spanOf(
      [extent.column, extent.columns],
      (west - raster.west) / raster.longitudeStep,
      layout.longitudeStep / raster.longitudeStep,
      layout.columns,
    );
    const cells = readSpans(raster, up, across);
    if (cells) yield cells;
  }
}
