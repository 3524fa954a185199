import { DEGREE } from '../../earth/constants.ts';
import { UNITS, type FieldPoint, type PointKind } from '../../field/field-points.ts';
import { InputError, listSome } from '../../input-error.ts';
import { isUnknownMark } from '../grids/gravsoft-grid.ts';
import { noteImplausible } from '../plausibility.ts';
import { gravsoftColumns, pointVocabulary } from './point-columns.ts';
import { noteSwappedPositions } from './swapped-positions.ts';
import { checkRowCount, readTable, requireColumns, type Table } from '../tables/table.ts';
import type { TableOptions } from '../tables/table-options.ts';
import type { Row } from '../tables/table-row.ts';
import type { Note } from '../text.ts';

const MAXIMUM_POINTS = 2e6;

const YES = ['yes', 'y', 'true', '1'];
const NO = ['no', 'n', 'false', '0'];

/** Refuses what cannot be a point of this kind. Edits in the window pass through here too. */
export function checkPoint(kind: PointKind, point: FieldPoint): FieldPoint {
  const { value, eta, sigma, blockSize } = point;
  if (kind !== 'points' && value === null && eta === null)
    throw new InputError(kind === 'deflection' ? 'xi and eta are both missing.' : 'value is missing.');
  if (sigma !== null && sigma < 0) throw new InputError('sigma must not be negative.');
  if (blockSize !== null && !(blockSize > 0 && blockSize <= 90 * DEGREE))
    throw new InputError("size is the side of a mean value's block, and must lie between 0° and 90°.");
  return point;
}

function checkColumns(kind: PointKind, table: Table, note: Note): void {
  const has = (name: string): boolean => table.columns.has(name);
  const values =
    kind === 'points' ? [] : kind !== 'deflection' ? ['value'] : has('xi') || has('eta') ? [] : ['xi', 'eta'];
  requireColumns(table, ['lat', 'lon', ...values]);
  const unread = (kind === 'points' ? ['value', 'sigma'] : kind === 'deflection' ? ['value'] : []).filter(
    has,
  );
  if (unread.length > 0)
    note(
      `Columns not read, since ${kind === 'points' ? 'bare points have no values' : 'a deflection is xi and eta'}: ${unread.join(', ')}.`,
    );
}

/** In metres. Bare points may be a flight path. */
const HIGHEST_FLIGHT = 20_000;

function noteSuspicions(kind: PointKind, points: readonly FieldPoint[], note: Note): void {
  const nameOf = (index: number): string => points[index % points.length].name;
  const column = (name: 'height' | 'value' | 'eta'): number[] => points.map((point) => point[name] ?? NaN);
  const heights = column('height').map((height) =>
    kind === 'points' && height < HIGHEST_FLIGHT ? Math.min(0, height) : height,
  );
  noteImplausible('terrain', new Float64Array(heights), nameOf, note);
  noteSwappedPositions(kind, points, note);
  if (kind === 'points') return;
  const values = kind === 'deflection' ? column('value').concat(column('eta')) : column('value');
  noteImplausible(kind, new Float64Array(values), nameOf, note);
}

/** The points in the order of the file, and the columns that they were read from. */
export function readPointTable(
  lines: readonly string[],
  kind: PointKind,
  options: TableOptions,
  note: Note,
): { points: FieldPoint[]; columns: string } {
  checkRowCount(lines, MAXIMUM_POINTS);
  const table = readTable(lines, pointVocabulary(kind), options, note, (rows) =>
    gravsoftColumns(kind, rows, note),
  );
  checkColumns(kind, table, note);
  const unit = kind === 'points' ? null : UNITS[kind].size;
  const marked: string[] = [];
  const measured = (row: Row, name: string): number | null => {
    const value = row.isGap(name) ? null : row.written(name);
    // 9999 may be a true height, or a sigma that takes the weight off a point.
    const isMark = name === 'height' || name === 'sigma' ? value === 9999.99 : isUnknownMark(value ?? NaN);
    if (!isMark) return value && row.number(name);
    if (name === 'value')
      throw new InputError(`value is ${value}, the mark of an unknown value. Remove the row.`);
    marked.push(String(row.line + 1));
    return null;
  };
  const inSi = (value: number | null): number | null =>
    value === null || unit === null ? null : value * unit;
  let count = 0;
  const points = table.map((row) => {
    count++;
    const observed = (name: string): number | null => (unit === null ? null : measured(row, name));
    return checkPoint(kind, {
      name: row.has('id') ? row.text('id') : String(count),
      latitude: row.angle('lat', 'NS'),
      longitude: row.angle('lon', 'EW'),
      height: measured(row, 'height'),
      value: inSi(observed(kind === 'deflection' ? 'xi' : 'value')),
      eta: inSi(observed('eta')),
      sigma: inSi(observed('sigma') ?? options.sigma ?? null),
      blockSize: (row.optional('size') ?? 0) * DEGREE || null,
      excluded: row.has('use') && NO.includes(row.choice('use', [...YES, ...NO])),
    });
  });
  if (marked.length > 0) note(`9999 was taken to mean unknown on these lines: ${listSome(marked)}.`);
  noteSuspicions(kind, points, note);
  const columns = table.names.flatMap((name, place) =>
    name && ['lat', 'lon', 'value', 'xi', 'eta'].includes(name) ? [`${name} ${place + 1}`] : [],
  );
  return { points, columns: columns.join(', ') };
}
