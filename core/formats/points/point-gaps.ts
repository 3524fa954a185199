import { UNITS, type FieldPoint, type PointKind } from '../../field/field-points.ts';
import { listSome } from '../../input-error.ts';
import { isGapMark, isLoneMark, looksLikeMark, mayMarkValue } from '../gaps.ts';
import type { Row } from '../tables/table-row.ts';
import type { Note } from '../text.ts';

type Property = keyof Pick<FieldPoint, 'height' | 'ellipsoidalHeight' | 'value' | 'eta'>;

interface Column {
  lowest: number;
  highest: number;
  /** The marks that could be true values, by the line of each. */
  readonly suspects: Map<number, number>;
}

/** Reads the heights and values of a table of points, and finds the numbers among them that only mark a gap. */
export class PointGaps {
  readonly #kind: PointKind;
  readonly #columns = new Map<Property, Column>();
  readonly #marks = new Set<string>();
  readonly #lines = new Set<number>();

  constructor(kind: PointKind) {
    this.#kind = kind;
  }

  #found(mark: number, line: number): null {
    this.#marks.add(String(mark));
    this.#lines.add(line + 1);
    return null;
  }

  /** In SI, or null for a gap. */
  read(row: Row, name: string, property: Property): number | null {
    if (row.isGap(name)) return null;
    const holds = property === 'value' || property === 'eta' ? this.#kind : 'points';
    const written = row.written(name);
    const size = holds === 'points' ? 1 : UNITS[holds].size;
    let column = this.#columns.get(property);
    if (!column)
      this.#columns.set(property, (column = { lowest: Infinity, highest: -Infinity, suspects: new Map() }));
    // A point may be in the air, so only its neighbours tell whether a height of 9999 m is true.
    const factor = row.factor(name);
    const isMark =
      holds === 'points'
        ? (written <= -9999 || written > 1e9) && looksLikeMark(written)
        : isGapMark(holds, written, factor * size);
    if (isMark) return this.#found(written, row.line);
    const isSuspect = looksLikeMark(written) || (holds !== 'points' && mayMarkValue(written));
    if (isSuspect && holds !== 'gravity') column.suspects.set(row.line, written);
    else {
      column.lowest = Math.min(column.lowest, written);
      column.highest = Math.max(column.highest, written);
    }
    return written * factor * size;
  }

  /** In order, the lines that `withoutLoneMarks` may change. */
  suspectLines(): Int32Array {
    return Int32Array.from(
      new Set([...this.#columns.values()].flatMap(({ suspects }) => [...suspects.keys()])),
    ).sort();
  }

  /** The point of this line, less the marks that stand far from all else in their column. Call it after all rows are read. */
  withoutLoneMarks(point: FieldPoint, line: number): FieldPoint {
    let cleared = point;
    for (const [property, { lowest, highest, suspects }] of this.#columns) {
      const mark = suspects.get(line);
      if (mark === undefined || !isLoneMark(mark, lowest, highest)) continue;
      // Without other values to go by, a number of an ordinary size is believed.
      if (mark > -100 && mark < 1000 && lowest >= highest) continue;
      this.#found(mark, line);
      cleared = { ...cleared, [property]: property === 'ellipsoidalHeight' ? undefined : null };
    }
    return cleared;
  }

  noteMarks(note: Note): void {
    const lines = [...this.#lines].sort((first, second) => first - second).map(String);
    if (lines.length > 0)
      note(
        `${listSome(this.#marks)} ${this.#marks.size > 1 ? 'were' : 'was'} taken to mean unknown on these lines: ${listSome(lines)}.`,
      );
  }
}
