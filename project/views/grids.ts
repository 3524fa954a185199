import { DEGREE } from '../../core/earth/constants.ts';
import type { GridLayout } from '../../core/field/geographic-grid.ts';
import { rangeOf, type TerrainRecord } from '../../core/field/raster/tiled-grid.ts';
import { describeGrid, type QuantityGrid } from '../../core/formats/grids/grid-file.ts';
import { inUnit } from '../../core/formats/text.ts';
import { quantity, tabulate, text, whole, type ColumnSource, type Table } from '../../presentation/table.ts';
import type { View } from './view.ts';

function angle(name: string, label: string, read: (grid: GridLayout) => number): ColumnSource<GridLayout> {
  return quantity(name, label, '°', (grid) => inUnit(read(grid), DEGREE), { decimals: 6 });
}

function gridTable(grids: readonly TerrainRecord[]): Table {
  const ranges = grids.map((grid) => (grid.values ? rangeOf(grid.values) : grid.range));
  const { holds, symbol, size } = grids.length > 0 ? describeGrid(grids[0]) : { symbol: '', size: 1 };
  const extreme = (index: number, end: 'lowest' | 'highest'): number =>
    Number.isFinite(ranges[index][end]) ? inUnit(ranges[index][end], size) : NaN;
  return tabulate<GridLayout>('grids', 'Grids', grids, [
    whole('id', 'Grid', (_, index) => index + 1),
    text('quantity', 'Quantity', () => holds ?? 'unknown'),
    angle('south', 'South', ({ south }) => south),
    angle('north', 'North', ({ south, rows, latitudeStep }) => south + (rows - 1) * latitudeStep),
    angle('west', 'West', ({ west }) => west),
    angle('east', 'East', ({ west, columns, longitudeStep }) => west + (columns - 1) * longitudeStep),
    angle('lat-step', 'Latitude step', ({ latitudeStep }) => latitudeStep),
    angle('lon-step', 'Longitude step', ({ longitudeStep }) => longitudeStep),
    whole('rows', 'Rows', ({ rows }) => rows),
    whole('columns', 'Columns', ({ columns }) => columns),
    quantity('lowest', 'Lowest', symbol, (_, index) => extreme(index, 'lowest'), { decimals: 3 }),
    quantity('highest', 'Highest', symbol, (_, index) => extreme(index, 'highest'), { decimals: 3 }),
    whole('gaps', 'Gaps', (_, index) => ranges[index].gaps),
  ]);
}

export const terrainView: View<TerrainRecord> = { noun: 'grid', table: gridTable };
export const gridView: View<QuantityGrid> = { noun: 'grid', table: gridTable };
