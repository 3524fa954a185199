import { DEGREE } from '../../earth/constants.ts';
import type { GeographicGrid } from '../../field/geographic-grid.ts';
import { counted, InputError } from '../../input-error.ts';
import { sum } from '../../numeric/statistics.ts';
import { inUnit, withDigits } from '../text.ts';
import type { GeoKeys } from './geotiff-keys.ts';

/** What the values refer to, as far as that is known. */
export interface GridReference {
  readonly ellipsoid?: string;
  readonly tideSystem?: string;
  readonly zeroLevel?: string;
  /** The global model beneath it. */
  readonly model?: string;
  /** A name, or a code as in EPSG:4258. */
  readonly referenceFrame?: string;
  /** A name or a code likewise. */
  readonly verticalDatum?: string;
}

export interface GridToWrite extends GridReference {
  /** Its values are in `unit`. */
  readonly grid: GeographicGrid;
  readonly unit: string;
  /** The standard errors of the values, in their order and unit. */
  readonly errors?: Float64Array;
  /** The name of a quantity or `terrain`, and otherwise a label such as "Standard error". */
  readonly holds?: string;
  readonly name: string;
  /** Those of a projected system, whose coordinates the grid then has as if they were degrees. */
  readonly keys?: GeoKeys;
  /** One line on where it comes from. */
  readonly credit: string;
}

export function epsgCodeIn(name: string = ''): string | undefined {
  return /\bEPSG:\s*(\d{4,5})\b/i.exec(name)?.[1];
}

/** One line, with plain digits in place of those that are raised or lowered, as in W₀ and m²/s². */
export function plainLine(text: string): string {
  return text.replace(/[₀²³]/g, (digit) => digit.normalize('NFKC')).replace(/\s+/g, ' ');
}

/** A file with more might be too large to import again. */
const MAXIMUM_TEXT_NODES = 8e6;

/** In degrees, to 0.1 µm on the ground. Rows count from the south, and may be fractions. */
export function nodeAxes(grid: GeographicGrid): {
  latitudeOf: (row: number) => number;
  longitudeOf: (column: number) => number;
  latitudeStep: number;
  longitudeStep: number;
} {
  // Eastings and northings have fewer decimals.
  const factor = Math.max(Math.abs(grid.south), Math.abs(grid.west)) > 1000 * DEGREE ? 1e6 : 1e12;
  const degrees = (angle: number): number => Math.round((angle / DEGREE) * factor) / factor;
  return {
    latitudeOf: (row) => degrees(grid.south + row * grid.latitudeStep),
    longitudeOf: (column) => degrees(grid.west + column * grid.longitudeStep),
    latitudeStep: inUnit(grid.latitudeStep, DEGREE),
    longitudeStep: inUnit(grid.longitudeStep, DEGREE),
  };
}

export function gridRow({ values, columns }: GeographicGrid, row: number): Float64Array {
  return values.subarray(row * columns, (row + 1) * columns);
}

export function checkTextSize(grids: readonly GeographicGrid[]): void {
  const nodes = sum(grids, ({ values }) => values.length);
  if (nodes > MAXIMUM_TEXT_NODES) {
    throw new InputError(
      `The grid has ${counted(nodes, 'node')}, and the limit for a text file is ${MAXIMUM_TEXT_NODES / 1e6} million. Export it in a binary format, such as .tif.`,
    );
  }
}

/** Each grid's head, and then its rows from north to south, with values of up to ten digits. */
export function textOfGrids(
  grids: readonly GeographicGrid[],
  writeHead: (grid: GeographicGrid) => string,
  writeRow: (values: readonly number[], row: number) => string,
): Generator<string> {
  checkTextSize(grids);
  function* pieces(): Generator<string> {
    for (const grid of grids) {
      yield writeHead(grid);
      for (let row = grid.rows - 1; row >= 0; row--) {
        const values: number[] = [];
        for (const value of gridRow(grid, row)) values.push(withDigits(value, 10));
        yield `${writeRow(values, row)}\n`;
      }
    }
  }
  return pieces();
}
