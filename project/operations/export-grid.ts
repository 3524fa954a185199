import { joinGrids, nestedGrids } from '../../core/field/nested-grids.ts';
import { joinTiles } from '../../core/field/raster/join.ts';
import { wholeGrid, type TerrainGrid } from '../../core/field/raster/raster.ts';
import type { GridWriter, Written } from '../../core/formats/format.ts';
import { describeGrid, type QuantityGrid, type StoredGrid } from '../../core/formats/grids/grid-file.ts';
import type { GridReference, GridToWrite } from '../../core/formats/grids/grid-writing.ts';
import { inUnit, type Note } from '../../core/formats/text.ts';
import { counted, InputError, listSome, mention } from '../../core/input-error.ts';
import { sum } from '../../core/numeric/statistics.ts';
import type { CoordinateSystem } from '../../core/systems/coordinate-system.ts';
import { geographicGrid, type Grid } from '../../presentation/table.ts';
import { contentOfGrid } from '../framework/results/grids.ts';
import { readRecords, type Dataset } from '../store/datasets.ts';
import type { Project } from '../store/project-file.ts';
import { listParts, readPart, type Run } from '../store/runs.ts';
import { gridInSystem } from './export-system.ts';

/** Beyond this, nested grids are joined at a wider spacing than that of the finest. */
const JOINED_NODES = 7e6;
/** 2 GB. */
const MOST_TERRAIN_NODES = 250e6;

export type SourceGrid = Pick<GridToWrite, 'grid' | 'unit' | 'holds' | 'errors'>;

function terrainToWrite(name: string, tiles: readonly TerrainGrid[]): SourceGrid[] {
  const grids = joinTiles(tiles);
  const nodes = sum(grids, ({ rows, columns }) => rows * columns);
  if (nodes > MOST_TERRAIN_NODES)
    throw new InputError(
      `${name} has ${counted(nodes, 'node')}, and the limit of an export is ${MOST_TERRAIN_NODES / 1e6} million. Export a tile by its number (${mention('export.table')}).`,
    );
  return grids.map((grid) => ({ grid: wholeGrid(grid), unit: 'm', holds: 'terrain' }));
}

/** In place. */
function inUnits(values: Float64Array, size: number): Float64Array {
  for (let node = 0; size !== 1 && node < values.length; node++) values[node] = inUnit(values[node], size);
  return values;
}

/** All of a data set's grids, or the one whose number is `table`. */
export function gridsOfDataset(
  project: Project,
  { id, kind, name }: Dataset,
  table: string | undefined,
): SourceGrid[] {
  if (kind !== 'terrain' && kind !== 'grid')
    throw new InputError(`${name} is not a grid, so it cannot be exported as one.`);
  const all = readRecords(project, kind, id);
  const chosen = all.filter((_, index) => table === undefined || table === String(index + 1));
  if (chosen.length === 0)
    throw new InputError(
      `${name} has no grid ${table}. It has: ${listSome(all.map((_, index) => String(index + 1)))}.`,
    );
  if (kind === 'terrain') return terrainToWrite(name, chosen);
  return (chosen as QuantityGrid[]).map((grid) => {
    const { holds, symbol, size } = describeGrid(grid);
    return {
      grid: { ...grid, values: inUnits(grid.values, size) },
      unit: symbol,
      holds,
    };
  });
}

function findGridPart(project: Project, run: Run, table: string | undefined): Grid {
  for (const name of table === undefined ? listParts(project, run.id).map((part) => part.name) : [table]) {
    const part = readPart(project, run.id, name);
    if ('values' in part) return part;
  }
  throw new InputError(
    table === undefined
      ? `${run.name} has no grid. Export its points as .csv or .dat, or run the method on a grid.`
      : `${table} is a table and not a grid. Export it as .csv or .dat.`,
  );
}

/** A run's `grid` has its errors in `errors`, and `eta-grid` in `eta-errors`. */
function errorsOf(project: Project, run: Run, { name }: Grid): Float64Array | undefined {
  const wanted = name.replace(/grid$/, 'errors');
  if (wanted === name || !listParts(project, run.id).some((part) => part.name === wanted)) return undefined;
  const part = readPart(project, run.id, wanted);
  return 'values' in part ? geographicGrid(part).values : undefined;
}

/** Runs of format 4 and before have neither the zero level nor the tide system in their summary. */
export function referenceOfRun({ settings, summary }: Run): GridReference {
  const stated = { ...settings, ...summary } as Record<string, string | null | undefined>;
  const text = (key: string): string | undefined => stated[key] ?? undefined;
  const { model, degree } = settings as { model?: string; degree?: number };
  return {
    ellipsoid: text('normalField'),
    tideSystem: text('tideSystem'),
    zeroLevel: text('zeroLevel'),
    model: model && degree ? `${model} to degree ${degree}` : model,
    referenceFrame: text('referenceFrame'),
    verticalDatum: text('verticalDatum'),
  };
}

export function gridOfRun(project: Project, run: Run, table: string | undefined): SourceGrid {
  const part = findGridPart(project, run, table);
  return {
    grid: geographicGrid(part),
    unit: part.unit,
    holds: contentOfGrid(part),
    errors: errorsOf(project, run, part),
  };
}

/** For a format that takes one grid. A terrain model gives its finest, since the wide ones only serve the far zone. */
export function singleGrid(grids: readonly SourceGrid[], note: Note): SourceGrid {
  const [first] = grids;
  const nested = first.holds === 'terrain' ? [first.grid] : nestedGrids(grids.map(({ grid }) => grid));
  const choice = `Choose another by its number (${mention('export.table')}), or export all as .gri.`;
  if (nested.length > 1)
    note(
      `${nested.length} nested grids were joined into one, in which the finest counts wherever it has a value. ${choice}`,
    );
  else if (grids.length > 1) note(`Only the first of ${grids.length} grids was written. ${choice}`);
  return { ...first, grid: joinGrids(nested, JOINED_NODES) };
}

export function writeGrids(
  writer: GridWriter,
  grids: readonly SourceGrid[],
  labels: Omit<GridToWrite, keyof SourceGrid>,
  note: Note,
  system?: CoordinateSystem,
): Written {
  if (grids.some(({ grid }: { grid: StoredGrid }) => grid.heights ?? grid.ellipsoidalHeight))
    note('The format has no place for the heights at which the values hold, so they were left out.');
  const written = writer.takesSeveral ? grids : [singleGrid(grids, note)];
  return writer.write(
    written
      .map((grid) => ({ ...grid, ...labels }))
      .map((grid) => (system ? gridInSystem(grid, writer, system, note) : grid)),
    note,
  );
}
