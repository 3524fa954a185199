import { epochOfStamp, formatEpoch } from '../../core/earth/time.ts';
import { POINT_KINDS } from '../../core/field/field-points.ts';
import type { DataKind } from '../../core/formats/contents.ts';
import { checkTextSize, nodeAxes } from '../../core/formats/grids/grid-writing.ts';
import { writeGravsoftPoints } from '../../core/formats/points/gravsoft-points.ts';
import { writeCsv } from '../../core/formats/tables/csv.ts';
import type { Note } from '../../core/formats/text.ts';
import { counted, InputError, listSome } from '../../core/input-error.ts';
import type { Station } from '../../core/tracking/station.ts';
import {
  coordinate,
  findColumn,
  gridAsTable,
  quantity,
  rowCount,
  tabulate,
  type Cell,
  type Column,
  type Table,
} from '../../presentation/table.ts';
import { listDatasets, readRecords, type Dataset } from '../store/datasets.ts';
import type { Project } from '../store/project-file.ts';
import { listParts, readPart, type Run } from '../store/runs.ts';
import { constantColumns, VIEWS } from '../views/index.ts';
import { gridsOfDataset, singleGrid, type SourceGrid } from './export-grid.ts';

function recordTable<Kind extends DataKind>(
  project: Project,
  kind: Kind,
  id: number,
  name: string | undefined,
): Table {
  const records = readRecords(project, kind, id);
  const brief = VIEWS[kind].table(records);
  const table = name === brief.name ? brief : (VIEWS[kind].fullTable?.(records) ?? brief);
  if (name !== undefined && name !== table.name)
    throw new InputError(
      `This data set has no table ${name}. It has: ${listSome([table.name, brief.name])}.`,
    );
  return table;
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
function withConstants(table: Table, project: Project, run: Run): Table {
  const product = listDatasets(project).find(({ runId, kind }) => runId === run.id && kind === 'model');
  if (!product) return table;
  const [model] = readRecords(project, 'model', product.id);
  const { columns } = tabulate(table.name, table.title, table.columns[0].values, constantColumns(model));
  return { ...table, columns: [...table.columns, ...columns] };
}

function nodeTable({ grid, unit }: SourceGrid): Table {
  checkTextSize([grid]);
  const { latitudeOf, longitudeOf } = nodeAxes(grid);
  return tabulate('nodes', 'Nodes', Array.from(grid.values), [
    coordinate('lat', (_, index) => latitudeOf(Math.floor(index / grid.columns))),
    coordinate('lon', (_, index) => longitudeOf(index % grid.columns)),
    quantity('value', 'Value', unit, (value) => value),
  ]);
}

export function tableOfDataset(
  project: Project,
  dataset: Dataset,
  name: string | undefined,
  note: Note,
): Table {
  const { kind, id } = dataset;
  if ((kind === 'terrain' || kind === 'grid') && name !== 'grids')
    return nodeTable(singleGrid(gridsOfDataset(project, dataset, name), note));
  const isMoreThanRow = ({ postSeismic, eccentricities = [] }: Station): boolean =>
    postSeismic !== undefined || eccentricities.length > 1;
  if (kind === 'stations' && readRecords(project, kind, id).some(isMoreThanRow))
    note(
      'A table holds no post-seismic motion, and only the last eccentricity of a station. A .snx file keeps them all.',
    );
  return withQuantity(recordTable(project, kind, id, name), kind);
}

export function tableOfRun(project: Project, run: Run, name: string | undefined): Table {
  const part = readPart(project, run.id, name ?? listParts(project, run.id)[0].name);
  if ('values' in part) return gridAsTable(part);
  if (part.name === 'coefficients') return withConstants(part, project, run);
  return part.name === 'predictions' ? withQuantity(part, run.settings.quantity) : part;
}

export function exportedCell({ type, values }: Column, row: number): Cell {
  const cell = values[row];
  return type === 'time' && cell !== null ? formatEpoch(epochOfStamp(cell as number), 6) : cell;
}

export function csvOf({ columns }: Table): string {
  const rows = columns[0].values.map((_, row) => columns.map((column) => exportedCell(column, row)));
  return writeCsv(
    columns.map(({ name }) => name),
    rows,
  );
}

export function gravsoftPointsOf(table: Table, note: Note): string {
  const cellsOf = (name: string): readonly Cell[] | undefined => findColumn(table, name)?.values;
  const [latitudes, longitudes, uses] = ['lat', 'lon', 'use'].map(cellsOf);
  if (!latitudes || !longitudes)
    throw new InputError(
      `The table ${table.name} has no lat and lon, so it cannot be exported as .dat. Use .csv.`,
    );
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
