import { DEGREE } from '../../earth/constants.ts';
import type { TimeScale } from '../../earth/time.ts';
import { UNITS, type FieldPoint, type PointKind } from '../../field/field-points.ts';
import { InputError, listSome, mention } from '../../input-error.ts';
import { positionIn } from '../tables/positions.ts';
import type { TableOptions } from '../tables/table-options.ts';
import type { Row } from '../tables/table-row.ts';
import { checkRowCount, readTable, requireColumns, type TextTable } from '../tables/table.ts';
import { simplify, splitHeading } from '../tables/vocabulary.ts';
import type { Note } from '../text.ts';
import { TIME_SCALES, unitSpelt } from '../units.ts';
import { asOwnExport, gravsoftColumns } from './gravsoft-points.ts';
import { checkPoint, noteSuspicions } from './point-checks.ts';
import { pointVocabulary, statedKind } from './point-columns.ts';
import { PointGaps } from './point-gaps.ts';
import {
  checkHeightColumns,
  completeSeparation,
  isSeparation,
  signOfSeparation,
  withHeightsInOrder,
} from './point-heights.ts';
import { PointTimes } from './point-times.ts';

const MAXIMUM_POINTS = 2e6;

type Mutable<Item> = { -readonly [Key in keyof Item]: Item[Key] };

const YES = ['yes', 'y', 'true', '1'];
const NO = ['no', 'n', 'false', '0'];

function checkColumns(kind: PointKind, table: TextTable, note: Note): void {
  const has = (name: string): boolean => table.columns.has(name);
  const hasBothHeights = has('height') && has('ellipsoidal-height');
  const hasValues = kind === 'points' || has('xi') || has('eta') || (isSeparation(kind) && hasBothHeights);
  const values = hasValues ? [] : kind === 'deflection' ? ['xi', 'eta'] : ['value'];
  if (isSeparation(kind) && hasBothHeights && !has('value'))
    note('Each value is the height above the ellipsoid less that above sea level.');
  requireColumns(table, ['lat', 'lon', ...values]);
  const unread = (kind === 'points' ? ['value', 'sigma'] : kind === 'deflection' ? ['value'] : []).filter(
    has,
  );
  if (unread.length > 0)
    note(
      `Columns not read, since ${kind === 'points' ? 'bare points have no values' : 'a deflection is xi and eta'}: ${unread.join(', ')}.`,
    );
}

function checkQuantity(row: Row, kind: PointKind): void {
  const stated = statedKind(row.cell('quantity'));
  if (stated && stated !== kind && kind !== 'points')
    throw new InputError(
      `its quantity is ${stated}, so it cannot be imported as ${kind}. To do so all the same, list the columns on import (${mention('import.columns')}) and skip that one.`,
    );
}

interface PointReading {
  readonly kind: PointKind;
  readonly gaps: PointGaps;
  readonly times: PointTimes;
  readonly usualSigma: number | undefined;
}

/** `number` names a point that has no id. */
function pointIn(row: Row, number: string, { kind, gaps, times, usualSigma }: PointReading): FieldPoint {
  const { latitude, longitude } = positionIn(row);
  const isBare = kind === 'points';
  const sigma = isBare ? undefined : (row.optional('sigma') ?? usualSigma);
  const point: Mutable<FieldPoint> = {
    name: row.has('id') ? row.text('id') : number,
    latitude,
    longitude,
    height: gaps.read(row, 'height', 'height'),
    value: isBare ? null : gaps.read(row, kind === 'deflection' ? 'xi' : 'value', 'value'),
    eta: isBare ? null : gaps.read(row, 'eta', 'eta'),
    sigma: isBare || sigma === undefined ? null : sigma * UNITS[kind].size,
    blockSize: (row.optional('size') ?? 0) * DEGREE || null,
    excluded: row.has('use') && NO.includes(row.choice('use', [...YES, ...NO])),
  };
  // Millions of points take less memory without the properties that they lack.
  if (row.has('ellipsoidal-height'))
    point.ellipsoidalHeight = gaps.read(row, 'ellipsoidal-height', 'ellipsoidalHeight') ?? undefined;
  if (!row.isGap('line')) point.line = row.text('line');
  if (row.has('time') || row.has('date')) point.time = times.read(row);
  // A row without a value is no fault: `withValues` sees to it.
  return checkPoint('points', point);
}

/** Leaves out the rows that are places without a measurement, and says so. */
function withValues(
  points: readonly FieldPoint[],
  lines: readonly number[],
  table: TextTable,
  note: Note,
): FieldPoint[] {
  const hasValue = ({ value, eta }: FieldPoint): boolean => value !== null || eta !== null;
  if (!points.some(hasValue))
    throw new InputError(`line ${lines[0] + 1}: value is missing, here and in every other row.`);
  table.omissions.lackValues(
    lines.filter((_, index) => !hasValue(points[index])),
    note,
  );
  return points.filter(hasValue);
}

/** Among P1 and P3, #P2 is more likely a row that was set aside than a name. It is kept, but out of use. */
function withRowsSetAside(
  points: FieldPoint[],
  isUnquoted: (index: number) => boolean,
  note: Note,
): FieldPoint[] {
  const isMarked = ({ name }: FieldPoint, index: number): boolean => /^[#%]/.test(name) && isUnquoted(index);
  const marked = points.filter(isMarked);
  if (marked.length === 0 || 2 * marked.length > points.length) return points;
  const seriesOf = (name: string): string => name.replace(/\d+/g, '0');
  const series = new Set(points.map(({ name }) => seriesOf(name)));
  // Plain numbers are often written as #12.
  const aside = new Set(
    marked.filter(({ name }) => /\p{L}/u.test(name) && series.has(seriesOf(name.slice(1).trim()))),
  );
  if (aside.size > 0)
    note(
      `These rows look commented out, so they are imported but not in use: ${listSome([...aside].map(({ name }) => name))}.`,
    );
  return points.map((point) => (aside.has(point) ? { ...point, excluded: true } : point));
}

/** The points in the order of the file. */
export function readPointTable(
  text: readonly string[],
  kind: PointKind,
  options: TableOptions,
  note: Note,
): FieldPoint[] {
  checkRowCount(text, MAXIMUM_POINTS);
  const own = asOwnExport(text, kind);
  const table = readTable(
    own?.lines ?? text,
    pointVocabulary(kind),
    options,
    note,
    (rows) => own?.columns ?? gravsoftColumns(kind, rows, note),
  );
  checkColumns(kind, table, note);
  if (!options.columns) checkHeightColumns(kind, table, note);
  const valueHeading = splitHeading(table.headingOf('value')).stem;
  const mayBeOther = isSeparation(kind) && !options.columns && simplify(valueHeading) !== 'value';
  const scale = (unitSpelt(TIME_SCALES, splitHeading(table.headingOf('time')).unit)?.symbol ??
    'UTC') as TimeScale;
  const gaps = new PointGaps(kind);
  const times = new PointTimes(scale);
  const reading = { kind, gaps, times, usualSigma: options.sigma };
  const lines: number[] = [];
  const signs = new Map<number, number>();
  let count = 0;
  const read = table.map((row): FieldPoint => {
    count++;
    checkQuantity(row, kind);
    const point = pointIn(row, String(count), reading);
    const sign = mayBeOther ? signOfSeparation(point, row, table) : 0;
    if (!signs.has(sign)) signs.set(sign, row.line);
    lines.push(row.line);
    return point;
  });
  const cleared = withHeightsInOrder(
    read.map((point, index) => gaps.withoutLoneMarks(point, lines[index])),
    signs,
    note,
  );
  gaps.noteMarks(note);
  times.noteGaps(note);
  const isUnquoted = (index: number): boolean =>
    /^\s*[#%]/.test(text[lines[index]]) && !table.columns.has('use');
  const whole = withRowsSetAside(
    isSeparation(kind) ? cleared.map(completeSeparation) : cleared,
    isUnquoted,
    note,
  );
  const points = kind === 'points' ? whole : withValues(whole, lines, table, note);
  noteSuspicions(kind, points, note);
  return points;
}
