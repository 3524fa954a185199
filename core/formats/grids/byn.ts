import type { BinaryFormat } from '../format.ts';
import { checkLength, viewOf } from './binary.ts';
import { buildGrid, type Axis, type GridFile } from './grid-file.ts';
import { ownStatement, type Statement } from './quantity-names.ts';

// The grids of Natural Resources Canada: limits in arcseconds, and then scaled integers in rows from north to south.
// The header and the values each have their own byte order.

const HEADER_BYTES = 80;
/** By the header's type and sub-type. */
const QUANTITIES: readonly (readonly string[])[] = [
  [],
  ['geoid-height', 'height-anomaly', 'geoid-height'],
  ['deflection'],
  ['Deflection η'],
  ['', 'gravity', 'anomaly', 'Bouguer anomaly', 'Bouguer anomaly', 'Helmert anomaly', 'Isostatic anomaly'],
  ['terrain', 'terrain', 'terrain', 'Dynamic height', 'Ellipsoidal height'],
  ['Sea surface height'],
  ['Sea surface topography'],
  ['Ocean current'],
];
const DERIVED = ['', 'Standard error', 'Rate of change', 'Standard error of the rate'];

interface Header {
  readonly latitudes: Axis;
  readonly longitudes: Axis;
  readonly factor: number;
  readonly width: number;
  readonly isLittle: boolean;
  readonly statement?: Statement;
  readonly unit?: string;
}

function readHeader(view: DataView, isLittle: boolean): Header {
  const short = (offset: number): number => view.getInt16(offset, isLittle);
  const [south, north, west, east] = [0, 4, 8, 12].map((offset) => view.getInt32(offset, isLittle));
  const degree = short(50) === 1 ? 3600e3 : 3600;
  const axis = (first: number, last: number, step: number): Axis => ({
    first: first / degree,
    step: step / degree,
    count: (last - first) / step + 1,
  });
  const quantity = QUANTITIES[short(22)]?.[short(42)];
  const label = DERIVED[short(40)] || quantity;
  return {
    latitudes: axis(north, south, -short(16)),
    longitudes: axis(west, east, short(18)),
    // GDAL leaves it at zero for values without a scale.
    factor: view.getFloat64(24, isLittle) || 1,
    width: short(32),
    isLittle: short(48) === 1,
    statement: label ? ownStatement(label) : undefined,
    unit: quantity === 'gravity' ? 'm/s²' : undefined,
  };
}

/** It has no signature, but no text makes such a header. */
function findHeader(bytes: Uint8Array): Header | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  return [true, false]
    .map((isLittle) => readHeader(viewOf(bytes), isLittle))
    .find(
      ({ latitudes, longitudes, factor, width }) =>
        (width === 2 || width === 4) &&
        factor >= 1e-3 &&
        factor <= 1e9 &&
        [latitudes, longitudes].every(({ count }) => Number.isInteger(count) && count > 0),
    );
}

function readByn(bytes: Uint8Array): GridFile {
  const { latitudes, longitudes, factor, width, isLittle, statement, unit } = findHeader(bytes)!;
  checkLength('BYN', bytes, HEADER_BYTES + width * latitudes.count * longitudes.count);
  const view = viewOf(bytes);
  const gap = width === 2 ? 32767 : 9999 * factor;
  const grid = buildGrid(latitudes, longitudes, (row, column) => {
    const offset = HEADER_BYTES + width * (row * longitudes.count + column);
    const value = width === 2 ? view.getInt16(offset, isLittle) : view.getInt32(offset, isLittle);
    return value === gap ? NaN : value;
  });
  return { grids: [{ ...grid, scale: 1 / factor }], statement, unit };
}

export const byn: BinaryFormat = {
  name: 'NRCan BYN',
  subject: 'Grids',
  extensions: ['byn'],
  isBinary: true,
  recognises: ({ bytes }) => findHeader(bytes) !== undefined,
  read: ({ bytes }) => readByn(bytes),
};
