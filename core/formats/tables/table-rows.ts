import { counted, listSome } from '../../input-error.ts';
import { isGapWord } from '../gaps.ts';
import type { Lines, Note } from '../text.ts';
import { COMMENT, splitFields } from './fields.ts';
import { cut } from './fixed-columns.ts';
import type { Omissions } from './omissions.ts';
import { joinWords } from './split-values.ts';
import { SummaryRows } from './summary-rows.ts';
import type { TableLayout } from './table-layout.ts';
import type { Vocabulary } from './vocabulary.ts';

// Which lines under a header are rows.

/** Dashes and the like with nothing but delimiters among them, or a fence of Markdown. */
const RULE = /^[\s,;:+|]*[-=_*][-=_*\s,;:+|]*$|^```\w*$/;
/** A mark with no space after it may begin a name, such as #12. In a workbook, any mark may. */
const MARKED_NAME = /^\s*[#%][^\s#%]/;
/** The beginning of a number or an angle, with no word after it. */
const VALUE = /^[NSEW ]*[+−-]?[.,]?\d(?!.*\p{L}{3})/u;

/** Such a line is no comment and no rule. */
const OPENS_AS_ROW = /^ *"?-?[A-Za-z\d]/;

const SAMPLE_ROWS = 50;

/** What a note calls such lines, and what the wizard calls one. */
const SKIPPED = {
  remark: ['comments', 'a comment'],
  header: ['repeats of the header', 'the header'],
  summary: ['totals or statistics', 'a total or a statistic'],
} as const;

/** Null if a quotation mark is not closed. */
export function splitRow(
  line: string,
  { spans, delimiter, names, angleNumbers }: TableLayout,
): { fields: string[]; isJoined: boolean } | null {
  const text = /[\u0300-\uffff]/.test(line) ? line.normalize() : line;
  const cells = spans ? cut(text, spans) : splitFields(text, delimiter);
  if (!cells) return null;
  const fields = angleNumbers ? joinWords(cells, names, angleNumbers) : cells;
  if (names.length === 0 || fields.length <= names.length) return { fields, isJoined: false };
  if (COMMENT.test(fields[names.length])) return { fields: fields.slice(0, names.length), isJoined: false };
  // Between spaces, a last column of text takes the rest of the line.
  const isJoined = delimiter === ' ' && [null, 'name'].includes(names[names.length - 1]);
  if (isJoined) fields.push(fields.splice(names.length - 1).join(' '));
  return { fields, isJoined };
}

export class RowFinder {
  readonly #lines: Lines;
  readonly #layout: TableLayout;
  readonly #omissions: Omissions;
  /** The columns that hold numbers with a unit. */
  readonly #measured: readonly number[];
  readonly #dated: readonly number[];
  readonly #summaries: SummaryRows;
  readonly #isSheet: boolean;
  readonly #opensWithText: boolean;
  readonly #skipped = new Map<string, string[]>();

  constructor(
    lines: Lines,
    layout: TableLayout,
    vocabulary: Vocabulary,
    omissions: Omissions,
    isSheet: boolean = false,
  ) {
    const { names } = layout;
    const columns = (isWanted: (name: string) => unknown): number[] =>
      names.flatMap((name, column) => (name && isWanted(name) ? [column] : []));
    this.#lines = lines;
    this.#isSheet = isSheet;
    this.#layout = layout;
    this.#omissions = omissions;
    this.#measured = columns((name) => vocabulary[name].unit && !vocabulary[name].isDate);
    this.#dated = columns((name) => vocabulary[name].isDate);
    const sample = Array.from({ length: SAMPLE_ROWS }, (_, row) => this.#fields(layout.index + 1 + row));
    this.#summaries = new SummaryRows(
      layout,
      this.#measured,
      this.#dated,
      sample.filter((fields) => fields.some(Boolean)),
    );
    this.#opensWithText = !names[0] || vocabulary[names[0]].isText === true;
  }

  #skip(index: number, kind: keyof typeof SKIPPED): void {
    const [what, reason] = SKIPPED[kind];
    if (!this.#skipped.has(what)) this.#skipped.set(what, []);
    this.#skipped.get(what)!.push(String(index + 1));
    this.#omissions.omit(index, reason);
  }

  #fields(index: number): string[] {
    return splitRow(this.#lines.at(index) ?? '', this.#layout)?.fields ?? [];
  }

  #hasValues(fields: readonly string[]): boolean {
    return [...this.#measured, ...this.#dated].some((column) => /\d/.test(fields[column] ?? ''));
  }

  #isComment(line: string, index: number): boolean {
    if (!COMMENT.test(line)) return RULE.test(line);
    if (!this.#opensWithText || !(this.#isSheet || MARKED_NAME.test(line))) return true;
    const fields = this.#fields(index);
    const isValue = (text: string): boolean => isGapWord(text) || VALUE.test(text);
    return !(
      !this.#miscount(fields, Infinity) &&
      this.#hasValues(fields) &&
      this.#measured.every((column) => isValue(fields[column]))
    );
  }

  /** What is wrong with a row's count of cells, given the count of the row before. */
  #miscount(fields: readonly string[], usual: number): string | null {
    const { names, delimiter } = this.#layout;
    const { length } = names;
    if (fields.length === length) return null;
    const count = `it has ${counted(fields.length, 'value')} for ${counted(length, 'column')}`;
    if (fields.length < length) return `${count}, so it may be cut short.`;
    // A comma in a number moves the cells after it, and an empty last one would hide that.
    const parted =
      delimiter === ',' && fields.length > usual
        ? this.#measured.find((column) =>
            /^-?\d+,\d+(?:\.\d*)?$/.test(`${fields[column]},${fields[column + 1]}`),
          )
        : undefined;
    if (parted !== undefined)
      return `${count}. If ${names[parted]} is "${fields[parted]},${fields[parted + 1]}", write it without the comma.`;
    return fields.slice(length).some(Boolean) ? `${count}.` : null;
  }

  /** The lines that may be rows. They are split again when read, since the fields of millions would fill the memory. */
  #candidates(firstRow: number): Int32Array {
    const lines = this.#lines;
    const header = this.#layout.index < 0 ? null : lines.at(this.#layout.index);
    const rows = new Int32Array(lines.length);
    let count = 0;
    for (let index = firstRow; index < lines.length; index++) {
      const line = lines.at(index)!;
      const isUsual = OPENS_AS_ROW.test(line);
      if (!isUsual && this.#isComment(line, index)) this.#skip(index, 'remark');
      else if (line === header) this.#skip(index, 'header');
      else if (isUsual || /[^\s,;|"]/.test(line)) rows[count++] = index;
      else if (index < lines.length - 1) this.#omissions.omit(index, 'empty');
    }
    return rows.subarray(0, count);
  }

  /** The lines of the rows, from zero. `see` is shown each. */
  find(firstRow: number, note: Note, see: (fields: readonly string[], index: number) => void): Int32Array {
    const joined: string[] = [];
    const marked: string[] = [];
    let usual = this.#layout.headings.length;
    const candidates = this.#candidates(firstRow);
    const footer = this.#summaries.footerOf(candidates, (index) => this.#fields(index));
    const isRow = (index: number): boolean => {
      const line = this.#lines.at(index)!;
      const { fields, isJoined } = splitRow(line, this.#layout) ?? {};
      const skipped = footer.get(index) ?? (fields && this.#summaries.isSummary(fields) && 'summary');
      if (skipped) {
        this.#skip(index, skipped);
        return false;
      }
      // Some programs end every row with a delimiter, but not the header.
      if (fields && index === firstRow && this.#fields(index + 1).length === fields.length)
        usual = fields.length;
      const fault = fields ? this.#miscount(fields, usual) : 'a quotation mark is not closed.';
      if (fault) {
        this.#omissions.reject(index, fault);
        return false;
      }
      usual = Math.max(usual, fields!.length);
      if (COMMENT.test(line)) marked.push(String(index + 1));
      if (isJoined) joined.push(String(index + 1));
      see(fields!, index);
      return true;
    };
    let count = 0;
    for (const index of candidates) if (isRow(index)) candidates[count++] = index;
    for (const [what, lines] of this.#skipped)
      note(`These lines were skipped as ${what}: ${listSome(lines)}.`);
    if (marked.length > 0)
      note(
        `These lines begin with # or %, but are complete rows and were read: ${listSome(marked)}. A space after the mark makes a comment.`,
      );
    if (joined.length > 0)
      note(
        `Spare words were put in the last column on these lines: ${listSome(joined)}. If an earlier value holds a space, quote it.`,
      );
    return candidates.subarray(0, count);
  }
}
