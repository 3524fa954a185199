import { epochOfStamp, formatEpoch } from '../../core/earth/time.ts';
import { POINT_KINDS } from '../../core/field/field-points.ts';
import type { GravityModel } from '../../core/field/harmonics.ts';
import type { DataKind } from '../../core/formats/contents.ts';
import type { FileBody } from '../../core/formats/format.ts';
import { checkTextSize, nodeAxes } from '../../core/formats/grids/grid-writing.ts';
import { lazyList, pagesOf } from '../../core/formats/list.ts';
import { writeGravsoftPoints } from '../../core/formats/points/gravsoft-points.ts';
import { writeCsv } from '../../core/formats/tables/csv.ts';
import type { Note } from '../../core/formats/text.ts';
import { counted, InputError, listSome } from '../../core/input-error.ts';
import type { Station } from '../../core/tracking/station.ts';
import {
  coordinate,
  findColumn,
  quantity,
  rowCount,
  tablePages,
  tabulate,
  type Cell,
  type Column,
  type Table,
} from '../../presentation/table.ts';
import { listDatasets, readRecords, type Dataset } from '../store/datasets.ts';
import type { Project } from '../store/project-file.ts';
import { exampleRecords, recordPages } from '../store/record-rows.ts';
import { listParts, readPartPages, type Run } from '../store/runs.ts';
import { constantColumns, VIEWS } from '../views/index.ts';
import { gridsOfDataset, singleGrid, type SourceGrid } from './export-grid.ts';

// A table is exported in pages, which have the same columns. There is at least one.

const PAGE_ROWS = 4096;
/** The texts of more rows would outlive a collection, and the heap would grow. */
const TEXT_ROWS = 256;

function recordTable<Kind extends DataKind>(
  project: Project,
  kind: Kind,
  id: number,
  name: string | undefined,
): IteratorObject<Table> {
  const view = VIEWS[kind];
  // A row of any other table may depend on the other records.
  const arePoints = POINT_KINDS.some((own) => own === kind);
  const records = arePoints ? exampleRecords(project, kind, id) : readRecords(project, kind, id);
  const brief = view.table(records);
  const table = name === brief.name ? brief : (view.fullTable?.(records) ?? brief);
  if (name !== undefined && name !== table.name)
    throw new InputError(
      `This data set has no table ${name}. It has: ${listSome([table.name, brief.name])}.`,
    );
  return arePoints
    ? recordPages(project, kind, id).map((page) => view.table(page, records))
    : [table].values();
}

/** A column `value` does not say what it holds, so a table of points gets one more that does. */
function withQuantity(table: Table, quantity: unknown): Table {
  const kind = POINT_KINDS.find((candidate) => candidate === quantity);
  if (!kind) return table;
  const values = Array<Cell>(rowCount(table)).fill(kind);
  return {
    ...table,
    columns: [...table.columns, { name: 'quantity', label: 'Quantity', type: 'text', values }],
  };
}

/** The coefficients of a run's model mean nothing without its GM, radius and tide system. */
function withConstants(table: Table, model: GravityModel): Table {
  const { columns } = tabulate(table.name, table.title, table.columns[0].values, constantColumns(model));
  return { ...table, columns: [...table.columns, ...columns] };
}

function nodeTable({ grid, unit }: SourceGrid): IteratorObject<Table> {
  checkTextSize([grid]);
  const { latitudeOf, longitudeOf } = nodeAxes(grid);
  return pagesOf(
    lazyList(grid.values.length, (node) => node),
    PAGE_ROWS,
  ).map((nodes) =>
    tabulate('nodes', 'Nodes', nodes, [
      coordinate('lat', (node) => latitudeOf(Math.floor(node / grid.columns))),
      coordinate('lon', (node) => longitudeOf(node % grid.columns)),
      quantity('value', 'Value', unit, (node) => grid.values[node]),
    ]),
  );
}

export function tableOfDataset(
  project: Project,
  dataset: Dataset,
  name: string | undefined,
  note: Note,
): Iterable<Table> {
  const { kind, id } = dataset;
  if ((kind === 'terrain' || kind === 'grid') && name !== 'grids')
    return nodeTable(singleGrid(gridsOfDataset(project, dataset, name), note));
  const isMoreThanRow = ({ postSeismic, eccentricities = [] }: Station): boolean =>
    postSeismic !== undefined || eccentricities.length > 1;
  if (kind === 'stations' && readRecords(project, kind, id).some(isMoreThanRow))
    note(
      'A table holds no post-seismic motion, and only the last eccentricity of a station. A .snx file keeps them all.',
    );
  return recordTable(project, kind, id, name).map((page) => withQuantity(page, kind));
}

export function tableOfRun(
  project: Project,
  run: Run,
  name: string = listParts(project, run.id)[0].name,
): Iterable<Table> {
  const product = listDatasets(project).find(({ runId, kind }) => runId === run.id && kind === 'model');
  const [model] = product && name === 'coefficients' ? readRecords(project, 'model', product.id) : [];
  return tablePages(readPartPages(project, run.id, name)).map((page) => {
    if (model) return withConstants(page, model);
    return name === 'predictions' ? withQuantity(page, run.settings.quantity) : page;
  });
}

export function exportedCells({ type, values }: Column): readonly Cell[] {
  return type === 'time'
    ? values.map((cell) => (cell === null ? null : formatEpoch(epochOfStamp(cell as number), 6)))
    : values;
}

export function* csvOf(pages: Iterable<Table>): Generator<string> {
  let isFirst = true;
  for (const { columns } of pages) {
    if (isFirst) yield writeCsv(columns.map(({ name }) => [name]));
    isFirst = false;
    const cells = columns.map(exportedCells);
    for (let row = 0; row < cells[0].length; row += TEXT_ROWS)
      yield writeCsv(cells.map((own) => own.slice(row, row + TEXT_ROWS)));
  }
}

export function gravsoftPointsOf(table: Table, note: Note): FileBody {
  const cellsOf = (name: string): readonly Cell[] | undefined => findColumn(table, name)?.values;
  const position = cellsOf('easting') ? ['northing', 'easting'] : ['lat', 'lon'];
  const [latitudes, longitudes, uses] = [...position, 'use'].map(cellsOf);
  if (!latitudes || !longitudes)
    throw new InputError(
      `The table ${table.name} has no lat and lon, so it cannot be exported as .dat. Use .csv.`,
    );
  if (latitudes.includes(null))
    throw new InputError(`Some rows have no ${position.join(' and ')}, which a .dat file needs. Use .csv.`);
  const [ids, heights, sigmas] = ['id', 'height', 'sigma'].map(cellsOf);
  const values = (cellsOf('xi') ? ['xi', 'eta'] : ['value'])
    .map(cellsOf)
    .filter((cells) => cells !== undefined);
  const columns = [
    ids ?? latitudes.map((_, row) => row + 1),
    latitudes,
    longitudes,
    latitudes.map((_, row) => heights?.[row] ?? null),
    ...values,
    ...(sigmas?.some((sigma) => sigma !== null) ? [sigmas] : []),
  ];
  const unused = uses?.filter((use) => use === 'no').length;
  if (unused) note(`The file leaves out ${counted(unused, 'excluded point')}.`);
  if (!heights || heights.includes(null)) note('Heights that are not known were written as 0.');
  const unwritten = ['ellipsoidal-height', 'size', 'line', 'time'].filter(cellsOf);
  if (unwritten.length > 0)
    note(`The format has no place for ${unwritten.join(', ')}. A .csv file keeps them.`);
  return writeGravsoftPoints(columns.map((cells) => cells.filter((_, row) => uses?.[row] !== 'no')));
}
