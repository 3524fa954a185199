import type { StoredNormals } from '../../core/tracking/stored-normals.ts';
import { HOUR } from '../../core/earth/constants.ts';
import { stampOf } from '../../core/earth/time.ts';
import { instant, quantity, tabulate, text, whole, type ColumnSource } from '../../presentation/table.ts';
import type { View } from './view.ts';

export const NORMALS_COLUMNS: readonly ColumnSource<StoredNormals>[] = [
  whole('arc', 'Arc', (_, index) => index + 1),
  text('satellite', 'Satellite', ({ satellite }) => satellite),
  instant('time', 'Start', ({ start }) => stampOf(start)),
  quantity('hours', 'Length', 'h', ({ duration }) => duration / HOUR, { decimals: 2 }),
  whole('count', 'Equations', ({ sums }) => sums.rows),
  whole('rank', 'Rows stored', ({ root, unknowns }) => root.length / (unknowns.columns.length + 1)),
];

export const normalsView: View<StoredNormals> = {
  noun: 'arc',
  table: (arcs) => tabulate('arcs', 'Normals', arcs, NORMALS_COLUMNS),
};
