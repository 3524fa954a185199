import { checkLength, viewOf } from './binary.ts';
import { buildGrid, type Axis, type GridFile } from './grid-file.ts';
import { nodeAxes, type GridToWrite } from './grid-writing.ts';
import type { BinaryFormat } from '../format.ts';

// NOAA's VDatum format: the south-west node, the steps and the counts, then rows northwards. Big-endian.

const HEADER_BYTES = 40;
const GAP = Math.fround(-88.8888);

/** NGS's grids begin in the same way. */
export function headerAxes(view: DataView, isLittle: boolean = false): Axis[] {
  return [0, 1].map((axis) => ({
    first: view.getFloat64(8 * axis, isLittle),
    step: view.getFloat64(16 + 8 * axis, isLittle),
    count: view.getInt32(32 + 4 * axis, isLittle),
  }));
}

/** These formats have no signature, but no text makes such a header. */
export function couldBeAxes(axes: readonly Axis[]): boolean {
  return axes.every(
    ({ first, step, count }) =>
      Math.abs(first) <= 360 && step > 1e-7 && count > 0 && step * (count - 1) < 400 && count < 1 << 24,
  );
}

function readGtx(bytes: Uint8Array): GridFile {
  const view = viewOf(bytes);
  const [latitudes, longitudes] = headerAxes(view);
  const count = latitudes.count * longitudes.count;
  // Early files have doubles.
  const width = bytes.length === HEADER_BYTES + 8 * count ? 8 : 4;
  checkLength('GTX', bytes, HEADER_BYTES + width * count);
  const grid = buildGrid(latitudes, longitudes, (row, column) => {
    const offset = HEADER_BYTES + width * (row * longitudes.count + column);
    const value = width === 4 ? view.getFloat32(offset) : view.getFloat64(offset);
    return Math.fround(value) === GAP ? NaN : value;
  });
  return { grids: [grid] };
}

function writeGtx({ grid }: GridToWrite): Uint8Array {
  const { latitudeOf, longitudeOf, latitudeStep, longitudeStep } = nodeAxes(grid);
  const bytes = new Uint8Array(HEADER_BYTES + 4 * grid.values.length);
  const view = viewOf(bytes);
  [latitudeOf(0), longitudeOf(0), latitudeStep, longitudeStep].forEach((value, place) =>
    view.setFloat64(8 * place, value),
  );
  view.setInt32(32, grid.rows);
  view.setInt32(36, grid.columns);
  for (let index = 0; index < grid.values.length; index++) {
    const value = grid.values[index];
    // The geoid south of India passes through the mark of a gap.
    const distinct = Math.fround(value) === GAP ? value + 5e-5 : value;
    view.setFloat32(HEADER_BYTES + 4 * index, Number.isNaN(value) ? GAP : distinct);
  }
  return bytes;
}

export const gtx: BinaryFormat = {
  name: 'GTX',
  subject: 'Grids',
  extensions: ['gtx'],
  isBinary: true,
  writer: { kind: 'grid', write: ([grid]) => writeGtx(grid) },
  recognises: ({ bytes }) => bytes.length >= HEADER_BYTES && couldBeAxes(headerAxes(viewOf(bytes))),
  read: ({ bytes }) => readGtx(bytes),
};
