import { DEGREE } from '../../core/earth/constants.ts';
import type { GeographicGrid } from '../../core/field/geographic-grid.ts';
import { describeGrid, type QuantityGrid } from '../../core/formats/grids/grid-file.ts';
import { inUnit } from '../../core/formats/text.ts';
import { countGaps, max, min, withoutGaps } from '../../core/numeric/statistics.ts';
import { quantity, tabulate, text, whole, type ColumnSource, type Table } from '../../presentation/table.ts';
import type { View } from './view.ts';

function angle(
  name: string,
  label: string,
  read: (grid: GeographicGrid) => number,
): ColumnSource<GeographicGrid> {
  return quantity(name, label, '°', (grid) => inUnit(read(grid), DEGREE), { decimals: 6 });
}

function gridTable(grids: readonly GeographicGrid[]): Table {
  const { holds, symbol, size } = grids.length > 0 ? describeGrid(grids[0]) : { symbol: '', size: 1 };
  return tabulate<GeographicGrid>('grids', 'Grids', grids, [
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
    quantity('lowest', 'Lowest', symbol, ({ values }) => inUnit(min(withoutGaps(values)), size), {
      decimals: 3,
    }),
    quantity('highest', 'Highest', symbol, ({ values }) => inUnit(max(withoutGaps(values)), size), {
      decimals: 3,
    }),
    whole('gaps', 'Gaps', ({ values }) => countGaps(values)),
  ]);
}

export const terrainView: View<GeographicGrid> = { noun: 'grid', table: gridTable };
export const gridView: View<QuantityGrid> = { noun: 'grid', table: gridTable };
