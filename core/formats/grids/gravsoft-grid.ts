import type { GeographicGrid } from '../../field/geographic-grid.ts';
import { InputError } from '../../input-error.ts';
import { splitFields } from '../tables/fields.ts';
import type { StatedSystem } from '../../systems/catalogue.ts';
import { utmZone } from '../../systems/projection.ts';
import type { ReadOptions, TextFormat } from '../format.ts';
import { atLine, numberTexts, toNumber, words, type Lines, type Note } from '../text.ts';
import { axisBetween, checkNodeCount, checkTotalNodes, type GridFile } from './grid-file.ts';
import { nodeAxes, textOfGrids } from './grid-writing.ts';
import { NumberStream } from './number-stream.ts';

/** South, north, west, east, and the steps in latitude and longitude. */
type Label = readonly number[];

const LABEL_LENGTH = 6;

/** GRAVSOFT's programs write 9999, 9999.9 or 9999.99. */
function isUnknownMark(value: number): boolean {
  return value >= 9999 && value < 10000;
}

function isOrdered([south, north, west, east, latitudeStep, longitudeStep]: Label): boolean {
  return south <= north && west <= east && latitudeStep > 0 && longitudeStep > 0;
}

function shapeOf([south, north, west, east, latitudeStep, longitudeStep]: Label): [
  rows: number,
  columns: number,
] {
  return [Math.round((north - south) / latitudeStep) + 1, Math.round((east - west) / longitudeStep) + 1];
}

function isGravsoftGrid(lines: Lines): boolean {
  const opening = lines
    .slice(0, 50)
    .filter((line) => line.trim() !== '')
    .map((line) => words(line).map(toNumber));
  const isUtmLabel =
    opening[0]?.length === LABEL_LENGTH + 2 && opening[0][1] > 1000 && opening[0][6] in DATUMS;
  const isOneLine = opening[0]?.length === LABEL_LENGTH || isUtmLabel;
  const label = isOneLine ? opening[0].slice(0, LABEL_LENGTH) : opening.slice(0, 2).flat();
  if (label.length !== LABEL_LENGTH || !isOrdered(label)) return false;
  if (opening.slice(0, -1).some((numbers) => numbers.length !== opening[0].length)) return true;
  // Lines of one length are a table, unless they hold just the number of values that the label promises.
  const [rows, columns] = shapeOf(label);
  let left = LABEL_LENGTH + (isUtmLabel ? 2 : 0) + rows * columns;
  for (let index = 0; index < lines.length && left >= 0; index++)
    left -= splitFields(lines.at(index)!, ' ')!.length;
  return left === 0;
}

/** By GRAVSOFT's number of the ellipsoid: EPSG's WGS 84, ED50 and NAD27. */
const DATUMS: Partial<Record<number, number>> = { 1: 6326, 2: 6230, 3: 6267 };

/** The label of a grid in UTM ends with these two numbers. Only the user can say that it is in the south. */
function utmSystem([ellipsoid, zone]: readonly number[], { system }: ReadOptions): StatedSystem {
  return () => {
    if (!DATUMS[ellipsoid]) throw new InputError(`GRAVSOFT's ellipsoid ${ellipsoid} is not known.`);
    const projection = utmZone(Math.abs(zone), zone < 0 || system?.definition.projection?.northing === 1e7);
    return { name: `UTM zone ${zone}`, datum: { code: DATUMS[ellipsoid] }, projection, unit: 1 };
  };
}

function readGrid(numbers: NumberStream, note: Note): { grid: GeographicGrid; zone?: number[] } {
  const { line } = numbers;
  const label = Array.from({ length: LABEL_LENGTH }, () =>
    numbers.next('the label of a further grid is incomplete'),
  );
  const [south, north, west, east, latitudeStep, longitudeStep] = label;
  const [rows, columns] = shapeOf(label);
  atLine(line, () => {
    if (!isOrdered(label))
      throw new InputError('the grid before this line is complete, but this is not the label of another.');
    checkNodeCount(rows, columns);
  });
  const latitudes = axisBetween(north, south, rows, latitudeStep);
  const longitudes = axisBetween(west, east, columns, longitudeStep);
  if (
    Math.abs(Math.abs(latitudes.step) / latitudeStep - 1) + Math.abs(longitudes.step / longitudeStep - 1) >
    1e-3
  )
    note(
      `The spacing on line ${line + 1} does not divide the grid's extent, so it was fitted to the extent.`,
    );
  const hasZone = Math.max(-south, north, east) > 1000 && numbers.countOnLine() === 2;
  const zone = hasZone ? [numbers.next(''), numbers.next('')] : undefined;
  return { zone, grid: numbers.grid(latitudes, longitudes, isUnknownMark, `the label on line ${line + 1}`) };
}

/** One grid or several, each a label and then rows from north to south (Forsberg and Tscherning 2008). */
function readGravsoftGrids(lines: Lines, options: ReadOptions, note: Note): GridFile {
  const numbers = new NumberStream(lines, 0);
  const read: ReturnType<typeof readGrid>[] = [];
  while (numbers.hasMore()) {
    read.push(readGrid(numbers, note));
    checkTotalNodes(read.map(({ grid }) => grid.values.length));
  }
  const [{ zone }] = read;
  if (read.some((other) => other.zone?.join() !== zone?.join()))
    throw new InputError('its grids are in different zones. Save each as a file of its own.');
  return { grids: read.map(({ grid }) => grid), system: zone && utmSystem(zone, options) };
}

const VALUES_ON_A_LINE = 8;

function writeLabel(grid: GeographicGrid): string {
  const { latitudeOf, longitudeOf, latitudeStep, longitudeStep } = nodeAxes(grid);
  const label = [latitudeOf(0), latitudeOf(grid.rows - 1), longitudeOf(0), longitudeOf(grid.columns - 1)];
  return `${[...label, latitudeStep, longitudeStep].join(' ')}\n`;
}

function writeRow(values: readonly number[]): string {
  const mark = values.find(isUnknownMark);
  if (mark !== undefined)
    throw new InputError(`The grid has the value ${mark}, which marks a gap in this format. Choose another.`);
  return numberTexts(values, '9999')
    .map((text, column) => `${column % VALUES_ON_A_LINE === 0 ? '\n' : ''} ${text.padStart(12)}`)
    .join('');
}

function writeGravsoftGrids(grids: readonly GeographicGrid[]): Generator<string> {
  return textOfGrids(grids, writeLabel, writeRow);
}

export const gravsoftGrid: TextFormat = {
  name: 'GRAVSOFT grid',
  subject: 'Grids',
  extensions: ['gri'],
  writer: {
    kind: 'grid',
    takesSeveral: true,
    write: (grids) => writeGravsoftGrids(grids.map(({ grid }) => grid)),
  },
  recognises: ({ lazyLines }, { columns }) => !columns && isGravsoftGrid(lazyLines),
  read: ({ lazyLines }, options, note) => readGravsoftGrids(lazyLines, options, note),
};
