import { bisectLeft } from 'd3-array';
import { DEGREE } from '../../earth/constants.ts';
import type { TimeScale } from '../../earth/time.ts';
import { UNITS, type FieldPoint, type PointKind } from '../../field/field-points.ts';
import { InputError, listSome, mention } from '../../input-error.ts';
import { pointContents, type Contents } from '../contents.ts';
import { indicesWhere } from '../list.ts';
import type { TableOptions } from '../tables/table-options.ts';
import { positionsOf, type TablePositions } from '../tables/table-positions.ts';
import type { Row } from '../tables/table-row.ts';
import { checkRowCount, readTable, requireColumns, type TextTable } from '../tables/table.ts';
import { simplify, splitHeading } from '../tables/vocabulary.ts';
import type { Lines, Note } from '../text.ts';
import { TIME_SCALES, unitSpelt } from '../units.ts';
import { asOwnExport, gravsoftColumns } from './gravsoft-points.ts';
import { checkPoint, noteSuspicions } from './point-checks.ts';
import { pointVocabulary, statedKind } from './point-columns.ts';
import { PointGaps } from './point-gaps.ts';
import {
  checkHeightColumns,
  completeSeparation,
  isSeparation,
  putHeightsInOrder,
  signOfSeparation,
} from './point-heights.ts';
import { PointList, type MutablePoint } from './point-list.ts';
import { PointTimes } from './point-times.ts';

const MAXIMUM_POINTS = 2e6;

const USUAL_COLUMNS = ['id', 'lat', 'lon', 'easting', 'northing', 'height', 'value', 'sigma'];
const YES = ['yes', 'y', 'true', '1'];
const NO = ['no', 'n', 'false', '0'];

function checkColumns(kind: PointKind, table: TextTable, note: Note): void {
  const has = (name: string): boolean => table.columns.has(name);
  const hasBothHeights = has('height') && has('ellipsoidal-height');
  const hasValues = kind === 'points' || has('xi') || has('eta') || (isSeparation(kind) && hasBothHeights);
  const values = hasValues ? [] : kind === 'deflection' ? ['xi', 'eta'] : ['value'];
  if (isSeparation(kind) && hasBothHeights && !has('value'))
    note('Each value is the height above the ellipsoid less that above sea level.');
  requireColumns(table, values);
  const unread = (kind === 'points' ? ['value', 'sigma'] : kind === 'deflection' ? ['value'] : []).filter(
    has,
  );
  if (unread.length > 0)
    note(
      `Columns not read, since ${kind === 'points' ? 'bare points have no values' : 'a deflection is xi and eta'}: ${unread.join(', ')}.`,
    );
}

function dependsOnEllipsoid(kind: PointKind, { columns }: TextTable): string | undefined {
  if (kind === 'deflection') return 'The deflections';
  if (columns.has('ellipsoidal-height')) return 'The ellipsoidal heights';
  return isSeparation(kind) ? 'The values' : undefined;
}

function checkQuantity(row: Row, kind: PointKind): void {
  const cell = row.cell('quantity');
  const stated = cell !== '' && cell !== kind && statedKind(cell);
  if (stated && stated !== kind && kind !== 'points')
    throw new InputError(
      `its quantity is ${stated}, so it cannot be imported as ${kind}. To do so all the same, list the columns on import (${mention('import.columns')}) and skip that one.`,
    );
}

interface PointReading {
  readonly kind: PointKind;
  readonly positions: TablePositions;
  readonly gaps: PointGaps;
  readonly times: PointTimes;
  readonly usualSigma: number | undefined;
  /** The table has more than `USUAL_COLUMNS`. */
  readonly hasMore: boolean;
}

function readRarerColumns(row: Row, point: MutablePoint, gaps: PointGaps, times: PointTimes): void {
  point.blockSize = (row.optional('size') ?? 0) * DEGREE || null;
  point.excluded =
    row.has('use') && row.cell('use') !== 'yes' && NO.includes(row.choice('use', [...YES, ...NO]));
  if (row.has('ellipsoidal-height'))
    point.ellipsoidalHeight = gaps.read(row, 'ellipsoidal-height', 'ellipsoidalHeight') ?? undefined;
  if (!row.isGap('line')) point.line = row.text('line');
  if (row.has('time') || row.has('date')) point.time = times.read(row);
}

/** `number` names a point that has no id. */
function pointIn(
  row: Row,
  number: number,
  { kind, positions, gaps, times, usualSigma, hasMore }: PointReading,
): FieldPoint {
  const { latitude, longitude } = positions.read(row);
  const isBare = kind === 'points';
  const sigma = isBare ? undefined : (row.optional('sigma') ?? usualSigma);
  const point: MutablePoint = {
    name: row.has('id') ? row.text('id') : String(number),
    latitude,
    longitude,
    height: gaps.read(row, 'height', 'height'),
    value: isBare ? null : gaps.read(row, kind === 'deflection' ? 'xi' : 'value', 'value'),
    eta: isBare || !hasMore ? null : gaps.read(row, 'eta', 'eta'),
    sigma: isBare || sigma === undefined ? null : sigma * UNITS[kind].size,
    blockSize: null,
    excluded: false,
  };
  if (hasMore) readRarerColumns(row, point, gaps, times);
  // A row without a value is no fault: `removeValueless` sees to it.
  return checkPoint('points', point);
}

/** Leaves out the rows that are places without a measurement, and says so. */
function removeValueless(points: PointList, lines: Int32Array, table: TextTable, note: Note): void {
  const [value, eta] = [points.column('value'), points.column('eta')];
  const lacking = indicesWhere(
    points.length,
    (index) => Number.isNaN(value(index)) && Number.isNaN(eta(index)),
  );
  if (lacking.length === points.length)
    throw new InputError(`line ${lines[0] + 1}: value is missing, here and in every other row.`);
  table.omissions.lackValues(
    lacking.map((index) => lines[index]),
    note,
  );
  points.remove(lacking);
}

/** Among P1 and P3, #P2 is more likely a row that was set aside than a name. It is kept, but out of use. */
function setRowsAside(points: PointList, marked: readonly number[], note: Note): void {
  if (marked.length === 0 || 2 * marked.length > points.length) return;
  const nameAt = (index: number): string => points.at(index).name;
  const seriesOf = (name: string): string => name.replace(/\d+/g, '0');
  const series = new Set<string>();
  for (let index = 0; index < points.length; index++) series.add(seriesOf(nameAt(index)));
  // Plain numbers are often written as #12.
  const aside = marked.filter(
    (index) => /\p{L}/u.test(nameAt(index)) && series.has(seriesOf(nameAt(index).slice(1).trim())),
  );
  if (aside.length > 0)
    note(
      `These rows look commented out, so they are imported but not in use: ${listSome(aside.map(nameAt))}.`,
    );
  for (const index of aside) points.update(index, (point) => ({ ...point, excluded: true }));
}

/** The points in the order of the file. */
export function readPointTable(text: Lines, kind: PointKind, options: TableOptions, note: Note): Contents {
  checkRowCount(text, MAXIMUM_POINTS);
  const own = asOwnExport(text, kind);
  const table = readTable(
    own?.lines ?? text,
    pointVocabulary(kind),
    options,
    note,
    (rows) => own?.columns ?? gravsoftColumns(kind, rows, note),
  );
  const positions = positionsOf(table, options.system, note, dependsOnEllipsoid(kind, table));
  checkColumns(kind, table, note);
  if (!options.columns) checkHeightColumns(kind, table, note);
  const valueHeading = splitHeading(table.headingOf('value')).stem;
  const mayBeOther = isSeparation(kind) && !options.columns && simplify(valueHeading) !== 'value';
  const scale = (unitSpelt(TIME_SCALES, splitHeading(table.headingOf('time')).unit)?.symbol ??
    'UTC') as TimeScale;
  const gaps = new PointGaps(kind);
  const times = new PointTimes(scale);
  const hasMore = [...table.columns].some((name) => !USUAL_COLUMNS.includes(name));
  const reading = { kind, positions, gaps, times, usualSigma: options.sigma, hasMore };
  const points = new PointList(table.rowCount);
  const lines = new Int32Array(table.rowCount);
  const signs = new Map<number, number>();
  const marked: number[] = [];
  let count = 0;
  table.forEach((row) => {
    count++;
    checkQuantity(row, kind);
    const point = pointIn(row, count, reading);
    const sign = mayBeOther ? signOfSeparation(point, row, table) : 0;
    if (sign !== 0 && !signs.has(sign)) signs.set(sign, row.line);
    // A name in quotation marks is meant as it stands.
    if ('#%'.includes(point.name[0]) && /^\s*[#%]/.test(text.at(row.line)!)) marked.push(points.length);
    lines[points.length] = row.line;
    points.push(point);
  });
  for (const line of gaps.suspectLines()) {
    const index = bisectLeft(lines, line, 0, points.length);
    if (lines[index] === line) points.update(index, (point) => gaps.withoutLoneMarks(point, line));
  }
  putHeightsInOrder(points, signs, note);
  positions.noteAssumptions(note);
  gaps.noteMarks(note);
  times.noteGaps(note);
  if (isSeparation(kind)) points.updateAll(completeSeparation);
  if (!table.columns.has('use')) setRowsAside(points, marked, note);
  if (kind !== 'points') removeValueless(points, lines, table, note);
  noteSuspicions(kind, points, note);
  return pointContents(kind, points);
}
