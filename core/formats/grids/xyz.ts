import { DEGREE } from '../../earth/constants.ts';
import { InputError, mention } from '../../input-error.ts';
import type { ReadOptions, TextFile, TextFormat } from '../format.ts';
import { isContent } from '../tables/fields.ts';
import { ABOVE_SEA, ANY_HEIGHT } from '../tables/heights.ts';
import { EASTING, NORTHING } from '../tables/plane-columns.ts';
import { POSITION_COLUMNS } from '../tables/positions.ts';
import { TABLE_OPTIONS } from '../tables/table-options.ts';
import { checkRowCount, readTable, requireColumns } from '../tables/table.ts';
import type { Vocabulary } from '../tables/vocabulary.ts';
import { numberTexts, toNumber, words, type Lines, type Note } from '../text.ts';
import { DEGREES, FIELD_MEASURES, METRES, unitSpelt } from '../units.ts';
import { unitOfHolding, type GridFile } from './grid-file.ts';
import { nodeAxes, textOfGrids, type GridToWrite } from './grid-writing.ts';
import { emptyNodeList, gridOfNodes } from './node-list.ts';
import { holdingNamed, statementOf } from './quantity-names.ts';
import { assumeXyzColumns } from './xyz-order.ts';

const MAXIMUM_ROWS = 5e6;
/** Lengths are kept as they are written, until the system is known. */
const COORDINATES = [...DEGREES, ...METRES.map((unit) => ({ ...unit, size: 1 }))];

function vocabularyOf({ as }: ReadOptions): Vocabulary {
  const holding = holdingNamed(as);
  return {
    id: { isText: true },
    lat: { also: [...POSITION_COLUMNS.lat.also!, 'y'], pattern: NORTHING, unit: COORDINATES },
    lon: { also: [...POSITION_COLUMNS.lon.also!, 'x'], pattern: EASTING, unit: COORDINATES },
    height: {
      also: ['topography'],
      pattern: new RegExp(`${ANY_HEIGHT.source}|${ABOVE_SEA.source}`),
      unit: METRES,
    },
    value: { also: ['z', 'val'], unit: holding && FIELD_MEASURES[unitOfHolding(holding).symbol] },
    depth: { unit: METRES },
  };
}

/** Any table, if a grid is asked for. Otherwise only what is written here: three bare numbers, in a file of this name. */
function isXyz({ name, lines }: TextFile, { as, columns }: ReadOptions): boolean {
  if (as === 'terrain' || as === 'grid') return true;
  // With its columns named, a table of observations is read as points.
  if (!/\.xyz$/i.test(name) || (as && (columns || !holdingNamed(as)))) return false;
  const fields = words(lines.find(isContent) ?? '');
  return fields.length === 3 && Number.isFinite(toNumber(fields[0]));
}

/** A table with a row for each node, in any order. */
function readXyz(lines: Lines, options: ReadOptions, note: Note): GridFile {
  checkRowCount(lines, MAXIMUM_ROWS);
  const table = readTable(lines, vocabularyOf(options), options, note, ([{ length }]) => {
    if (length !== 3)
      throw new InputError(
        `it is no grid format that is read, and as a table it has ${length} columns and no header. List them on import (${mention('import.columns')}), for example id,lat,lon,height.`,
      );
    return assumeXyzColumns(lines, options.as === 'terrain', note);
  });
  const preferred = options.as === 'terrain' ? ['height', 'value', 'depth'] : ['value', 'height', 'depth'];
  const [column = 'value', unread] = preferred.filter((name) => table.columns.has(name));
  requireColumns(table, ['lat', 'lon', column]);
  if (unread) note(`The grid was made of the column ${column}; ${unread} was not read.`);
  const planeUnit = unitSpelt(METRES, table.sample((row) => row.unit('lon'))[0] ?? '')?.size;
  const reaches = table.sample((row) => Math.max(Math.abs(row.written('lat')), Math.abs(row.written('lon'))));
  const isPlane =
    planeUnit !== undefined || 2 * reaches.filter((reach) => reach > 1000).length > reaches.length;
  const nodes = emptyNodeList();
  let scale = 1;
  table.forEach((row) => {
    const value = row.isGap(column) ? NaN : row.written(column);
    const latitude = isPlane ? row.written('lat') : row.angle('lat', 'NS') / DEGREE;
    const longitude = isPlane ? row.written('lon') : row.angle('lon', 'EW') / DEGREE;
    nodes.latitudes.push(latitude);
    nodes.longitudes.push(longitude);
    nodes.values.push(value);
    nodes.lines.push(row.line);
    scale = row.factor(column);
  });
  const grid = gridOfNodes(nodes);
  if (!grid)
    throw new InputError(
      `its points do not lie on a regular grid. Grid them first, or import them as points, with their columns (${mention('import.columns')}).`,
    );
  return { grids: [{ ...grid, scale }], statement: statementOf(column), planeUnit };
}

/** Longitude, latitude and value, from the north-west corner. A gap is NaN. */
function writeXyz({ grid }: GridToWrite): Generator<string> {
  const { latitudeOf, longitudeOf } = nodeAxes(grid);
  const longitudes = Array.from({ length: grid.columns }, (_, column) => `${longitudeOf(column)} `);
  return textOfGrids(
    [grid],
    () => '',
    (values, row) => {
      const latitude = `${latitudeOf(row)} `;
      return numberTexts(values, 'NaN')
        .map((text, column) => longitudes[column] + latitude + text)
        .join('\n');
    },
  );
}

export const xyz: TextFormat = {
  name: 'XYZ grid',
  subject: 'Grids',
  extensions: ['xyz'],
  takes: TABLE_OPTIONS,
  writer: { kind: 'grid', projection: 'unstated', write: ([grid]) => writeXyz(grid) },
  recognises: isXyz,
  read: ({ lazyLines }, options, note) => readXyz(lazyLines, options, note),
};
