import { DEGREE } from '../../earth/constants.ts';
import { InputError, listSome } from '../../input-error.ts';
import type { GridFile } from './grid-file.ts';
import { nodeAxes, textOfGrids, type GridToWrite } from './grid-writing.ts';
import { emptyNodeList, gridOfNodes } from './node-list.ts';
import { HEIGHT_NAMES } from '../points/point-columns.ts';
import { POSITION_COLUMNS } from '../tables/positions.ts';
import { checkRowCount, readTable, requireColumns } from '../tables/table.ts';
import { TABLE_OPTIONS, type TableOptions } from '../tables/table-options.ts';
import type { Note } from '../text.ts';
import { DEGREES, METRES } from '../units.ts';
import type { Vocabulary } from '../tables/vocabulary.ts';
import type { TextFormat } from '../format.ts';

const MAXIMUM_ROWS = 5e6;
const GAP_MARKS = [-9999, -32767, -32768, -99999];

function vocabularyOf(kind: 'terrain' | 'grid'): Vocabulary {
  return {
    id: {},
    lat: { also: [...POSITION_COLUMNS.lat.also!, 'y'], unit: DEGREES },
    lon: { also: [...POSITION_COLUMNS.lon.also!, 'x'], unit: DEGREES },
    height: { also: [...HEIGHT_NAMES, 'topography'], unit: METRES },
    value: { also: ['z', 'val'], unit: kind === 'terrain' ? METRES : undefined },
  };
}

/** A table with a row for each node, in any order. */
export function readXyz(
  lines: readonly string[],
  kind: 'terrain' | 'grid',
  options: TableOptions,
  note: Note,
): GridFile {
  checkRowCount(lines, MAXIMUM_ROWS);
  const table = readTable(lines, vocabularyOf(kind), options, note, ([{ length }]) => {
    if (length !== 3)
      throw new InputError(
        `it is no grid format that is read, and as a table it has ${length} columns and no header. List them on import, for example --columns id,lat,lon,height.`,
      );
    note('There is no header, so the columns were taken as lon, lat, value.');
    return ['lon', 'lat', 'value'];
  });
  const offered = (kind === 'terrain' ? ['height', 'value'] : ['value', 'height']).filter((name) =>
    table.columns.has(name),
  );
  const [column = 'value', unread] = offered;
  requireColumns(table, ['lat', 'lon', column]);
  if (unread) note(`The grid was made of the column ${column}; ${unread} was not read.`);
  const nodes = emptyNodeList();
  const marks = new Set<string>();
  table.map((row) => {
    const value = row.isGap(column) ? NaN : row.written(column);
    const [latitude, longitude] = [row.angle('lat', 'NS'), row.angle('lon', 'EW')];
    const isMark = GAP_MARKS.includes(value);
    if (isMark) marks.add(String(value));
    nodes.latitudes.push(latitude / DEGREE);
    nodes.longitudes.push(longitude / DEGREE);
    nodes.values.push(isMark || Number.isNaN(value) ? NaN : row.number(column));
    nodes.lines.push(row.line);
  });
  if (marks.size > 0) note(`${listSome(marks)} was taken to mark a gap.`);
  const grid = gridOfNodes(nodes);
  if (!grid)
    throw new InputError(
      'its points do not lie on a regular grid of latitude and longitude. Grid them first, or import them as points.',
    );
  return { grids: [grid] };
}

/** Longitude, latitude and value, from the north-west corner. A gap is NaN. */
export function writeXyz({ grid }: GridToWrite): string {
  const { latitudeOf, longitudeOf } = nodeAxes(grid);
  return textOfGrids(
    [grid],
    () => '',
    (values, row) =>
      values.map((value, column) => `${longitudeOf(column)} ${latitudeOf(row)} ${value}`).join('\n'),
  );
}

export const xyz: TextFormat = {
  name: 'XYZ grid',
  subject: 'Grids',
  extensions: ['xyz'],
  takes: TABLE_OPTIONS,
  writer: { kind: 'grid', write: ([grid]) => writeXyz(grid) },
  recognises: (_, { as }) => as === 'terrain' || as === 'grid',
  read: ({ lines }, options, note) =>
    readXyz(lines, options.as === 'terrain' ? 'terrain' : 'grid', options, note),
};
