import type { PointKind } from '../../field/field-points.ts';
import type { FileReading, ReadOptions } from '../format.ts';
import type { Note } from '../text.ts';
import { readPointTable } from './point-table.ts';

/**
 * Reads a format with fixed columns as the table that it stands for, so that the same gap marks and checks apply.
 * There is a row of cells for each line of the file, or null where that holds no point.
 */
export function readRows(
  rows: readonly (readonly string[] | null)[],
  columns: readonly string[],
  kind: PointKind,
  { as, sigma, skipBad, columns: given }: ReadOptions,
  note: Note,
): FileReading {
  if (given) note('The format says what its columns are, so the list of them was not used.');
  const wanted = as === 'points' ? as : kind;
  const names = columns.map((name) =>
    wanted === 'points' && /^(?:value|xi|eta)\b/.test(name) ? 'skip' : name,
  );
  const lines = rows.map((cells) => cells?.join('\t') ?? '');
  return readPointTable(lines, wanted, { columns: names, sigma, skipBad }, note);
}
