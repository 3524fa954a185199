import type { GridLayout } from '../geographic-grid.ts';
import { longitudeNear, TURN } from '../terrain/box.ts';
import { hasGaps, overlapOf, type Frame, type Patch } from './patch.ts';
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
}

/** Values in the cells of a layout. */
export type Resampled = Pick<Patch, 'values' | 'cover' | 'water'>;

const scaled = ({ start, step, count }: Span, depth: number): Span => ({
  start: start / 2 ** depth,
  step: step / 2 ** depth,
  count,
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

function averaged(source: Patch, up: Span, across: Span): Resampled {
  const [height, width, size] = [widthOf(up), widthOf(across), up.count * across.count];
  const [values, cover] = [new Float32Array(size).fill(NaN), new Float32Array(size)];
  const water = source.water && new Float32Array(size);
  // The cover is that of the cell itself, so that edges and gaps stay where they are.
  const [rim, side] = [(height - up.step) / 2, (width - across.step) / 2];
  const { rows, columns, values: heights, cover: shares, water: depths } = source;
  for (let row = 0; row < up.count; row++) {
    const south = startOf(up, row) - source.row;
    const [firstRow, endRow] = [Math.max(0, Math.floor(south)), Math.min(rows, south + height)];
    for (let column = 0; column < across.count && firstRow < endRow; column++) {
      const west = startOf(across, column) - source.column;
      const endColumn = Math.min(columns, west + width);
      let area = 0;
      let sum = 0;
      let wet = 0;
      let own = 0;
      for (let y = firstRow; y < endRow; y++) {
        const length = Math.min(y + 1, south + height) - Math.max(y, south);
        const ownLength = Math.max(0, Math.min(y + 1, south + height - rim) - Math.max(y, south + rim));
        for (let x = Math.max(0, Math.floor(west)); x < endColumn; x++) {
          const cell = y * columns + x;
          if (Number.isNaN(heights[cell])) continue;
          const share = shares ? shares[cell] : 1;
          const breadth = Math.min(x + 1, west + width) - Math.max(x, west);
          const weight = share * length * breadth;
          area += weight;
          sum += weight * heights[cell];
          if (depths) wet += weight * depths[cell];
          own +=
            share * ownLength * Math.max(0, Math.min(x + 1, west + width - side) - Math.max(x, west + side));
        }
      }
      const share = own / (up.step * across.step);
      if (share < LEAST_COVER) continue;
      const cell = row * across.count + column;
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
  const spanOf = (first: number, nodes: number, step: number, count: number): Span => ({
    start: first + nodes + 0.5 - step / 2,
    step,
    count,
  });
  const up = spanOf(
    extent.row,
    (layout.south - raster.south) / raster.latitudeStep,
    layout.latitudeStep / raster.latitudeStep,
    layout.rows,
  );
  for (const west of [nearest, nearest - TURN, nearest + TURN]) {
    const across = spanOf(
      extent.column,
      (west - raster.west) / raster.longitudeStep,
      layout.longitudeStep / raster.longitudeStep,
      layout.columns,
    );
    const cells = readSpans(raster, up, across);
    if (cells) yield cells;
  }
}
