import type { FieldPoint, PointKind } from '../../field/field-points.ts';
import { InputError, mention } from '../../input-error.ts';
import { looksLikeMark } from '../gaps.ts';
import { ABOVE_SEA, MAY_BE_HEIGHT } from '../tables/heights.ts';
import type { Row } from '../tables/table-row.ts';
import type { TextTable } from '../tables/table.ts';
import { simplify, splitHeading } from '../tables/vocabulary.ts';
import { quote, type Note } from '../text.ts';
import type { PointList } from './point-list.ts';

// The two kinds of height in a table of points, and their difference.

/** H with the name of a datum that is not known here, such as H_Kronstadt, but not its error or an instrument's height. */
const OTHER_HEIGHT = /^H[_ ](?!.*(?:[Ee]rr|sd|SD|[Ss]td|[Ss]ig|[Aa]cc|[Ii]nst|[Aa]nt))\p{L}/u;

/** The value of these kinds is the ellipsoidal height less that above sea level. */
export const isSeparation = (kind: PointKind): boolean =>
  kind === 'geoid-height' || kind === 'height-anomaly';

/** Says which column gave which height, where the headings leave room for doubt. */
export function checkHeightColumns(kind: PointKind, table: TextTable, note: Note): void {
  const [levelled, ellipsoidal] = ['height', 'ellipsoidal-height'].map((name) => table.headingOf(name));
  const { stem } = splitHeading(levelled);
  const has = (name: string): boolean => table.columns.has(name);
  const unread = table.ignored.find((heading) => MAY_BE_HEIGHT.test(heading));
  if (kind === 'gravity' && unread && !has('height') && !has('ellipsoidal-height'))
    throw new InputError(
      `measured gravity needs its heights, and the column ${quote(unread)} may hold them. List the columns on import (${mention('import.columns')}), with height for those above sea level, ellipsoidal-height, or skip.`,
    );
  const other = table.ignored.find((heading) => OTHER_HEIGHT.test(heading));
  if (stem === 'h' && other && !ellipsoidal)
    throw new InputError(
      `"h" may count from the ellipsoid, since ${quote(other)} stands beside it. List the columns on import (${mention('import.columns')}), with height for those above sea level, ellipsoidal-height, or skip.`,
    );
  if (
    levelled &&
    ellipsoidal &&
    !(
      ellipsoidal === 'ellipsoidal-height' ||
      (ABOVE_SEA.test(simplify(stem)) && splitHeading(ellipsoidal).stem.length > 1)
    )
  )
    note(
      `${quote(levelled)} was read as the height above sea level, and ${quote(ellipsoidal)} as that above the ellipsoid.`,
    );
  else if (stem === 'h' && kind !== 'points')
    note(
      `"h" was read as the height above sea level. If it counts from the ellipsoid, import it as ellipsoidal-height (${mention('import.columns')}).`,
    );
}

/** Half the last digit that is written, in metres. */
const roundingOf = (row: Row, name: string): number =>
  0.5 * row.factor(name) * 10 ** -(/[.,](\d+)$/.exec(row.cell(name))?.[1].length ?? 0);

/** Whether the column N is h - H (1), or H - h (-1); 0 if the row cannot tell. It may also be a model's geoid, or a northing. */
export function signOfSeparation(
  { height, ellipsoidalHeight, value }: FieldPoint,
  row: Row,
  table: TextTable,
): number {
  const names = ['height', 'ellipsoidal-height', 'value'];
  if (
    height === null ||
    ellipsoidalHeight === undefined ||
    value === null ||
    names.some((name) => looksLikeMark(row.written(name)))
  )
    return 0;
  const rounding = names.reduce((sum, name) => sum + roundingOf(row, name), 0.002);
  const difference = ellipsoidalHeight - height;
  const fits = (sign: number): boolean => Math.abs(sign * difference - value) <= rounding;
  // Only the bare letters are used both ways round: in eastern Europe, H is the ellipsoidal height.
  const mayBeExchanged = names
    .slice(0, 2)
    .every((name) => /^h$/i.test(splitHeading(table.headingOf(name)).stem));
  if (fits(1) || (mayBeExchanged && fits(-1))) return Number(fits(1)) - Number(fits(-1));
  throw new InputError(
    `${quote(table.headingOf('value'))} is ${row.cell('value')}, but the two heights differ by ${Number(difference.toFixed(4))} m. Mend the row, or list the columns on import (${mention('import.columns')}): without a value, the difference is taken.`,
  );
}

/** `signs` has the first line that showed each sign. */
export function putHeightsInOrder(points: PointList, signs: ReadonlyMap<number, number>, note: Note): void {
  if (!signs.has(-1)) return;
  if (signs.has(1))
    throw new InputError(
      `line ${signs.get(-1)! + 1}: the value is H less h, but on line ${signs.get(1)! + 1} it is h less H.`,
    );
  note('The values are H less h, so the two were exchanged: H was read as the height above the ellipsoid.');
  points.updateAll((point) => ({
    ...point,
    height: point.ellipsoidalHeight ?? null,
    ellipsoidalHeight: point.height ?? undefined,
  }));
}

/** GNSS/levelling: any two of h, H and their difference give the third. */
export function completeSeparation(point: FieldPoint): FieldPoint {
  const { height, ellipsoidalHeight, value } = point;
  if (ellipsoidalHeight === undefined || (height === null) === (value === null)) return point;
  // The subtraction leaves noise in the last digits.
  const rest = Number((ellipsoidalHeight - (height ?? value!)).toFixed(9));
  return height === null ? { ...point, height: rest } : { ...point, value: rest };
}
