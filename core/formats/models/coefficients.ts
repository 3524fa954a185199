import {
  harmonicCount,
  harmonicIndex,
  MAXIMUM_DEGREE,
  type GravityModel,
  type VariableTerm,
} from '../../field/harmonics.ts';
import { counted, InputError } from '../../input-error.ts';
import { cutShort, parseInteger, parseNumber, type Lines, type Note } from '../text.ts';
import { checkedModel, type ModelFacts } from './model-checks.ts';

/** The degree and order that a header promises. */
export interface StatedDegrees {
  readonly degree: number;
  readonly order?: number;
}

export type Coefficient = Pick<VariableTerm, 'degree' | 'order' | 'cosine' | 'sine'>;

export function parseDegree(text: string | undefined, what: string): number {
  const degree = parseInteger(text, what);
  if (degree < 0 || degree > MAXIMUM_DEGREE)
    throw new InputError(`${what} is ${degree}, and the limit is ${MAXIMUM_DEGREE}.`);
  return degree;
}

const DECIMAL = String.raw`[ \t]+([+-]?\d*\.\d+(?:[eE][+-]?\d\d?)?)`;
/** The usual row: degree, order, C and S, and perhaps their errors. */
const PLAIN_ROW = new RegExp(
  String.raw`[ \t]*(\d+)[ \t]+(\d+)${DECIMAL}${DECIMAL}(?:${DECIMAL}${DECIMAL})?[ \t]*$`,
  'y',
);

/** Collects the records of a model, in any order and whatever the format. */
export class Coefficients {
  readonly variable: VariableTerm[] = [];
  readonly #promised: StatedDegrees | undefined;
  /** C, S, and their errors. */
  readonly #tables: Float64Array[];
  readonly #seen: Uint8Array;
  #highest = -1;
  #last = { degree: -1, order: -1 };
  #hasErrors = false;
  #lastHasErrors = false;

  constructor(promised?: StatedDegrees) {
    const count = harmonicCount(promised?.degree ?? MAXIMUM_DEGREE);
    this.#promised = promised;
    this.#tables = Array.from({ length: 4 }, () => new Float64Array(count));
    this.#seen = new Uint8Array(count);
  }

  /** Degree, order, C and S, from field `first` on. */
  parse(fields: readonly string[], first: number): Coefficient {
    const degree = parseDegree(fields[first], 'the degree');
    const order = parseInteger(fields[first + 1], 'the order');
    if (order < 0 || order > degree) throw new InputError(`degree ${degree} has no order ${order}.`);
    if (this.#promised && degree > this.#promised.degree)
      throw new InputError(
        `degree ${degree}, order ${order} does not belong in a model of degree ${this.#promised.degree}.`,
      );
    const cosine = parseNumber(fields[first + 2], 'C');
    const sine = parseNumber(fields[first + 3], 'S');
    if (Math.abs(cosine) > 1.001 || Math.abs(sine) > 1)
      throw new InputError('a coefficient of the potential cannot be greater than 1.');
    return { degree, order, cosine, sine };
  }

  /** `errors` are the fields after S. `mayRepeat` is for a coefficient that has several intervals. */
  add(coefficient: Coefficient, errors: readonly string[], mayRepeat: boolean = false): void {
    const { degree, order } = coefficient;
    if (this.#seen[harmonicIndex(degree, order)] && !mayRepeat)
      throw new InputError(`degree ${degree}, order ${order} is given twice.`);
    if (errors.length === 0) this.#store(coefficient);
    else
      this.#store(
        coefficient,
        parseNumber(errors[0], 'the error of C'),
        parseNumber(errors[1], 'the error of S'),
      );
  }

  /**
   * A model has millions of rows, so this takes the usual one, from `start` on, in a third of the time. It says whether
   * it did. Any other row, and any that may be at fault, is left to `parse` and `add`. `width` is its number of values.
   */
  addPlain(line: string, start: number, width?: number): boolean {
    PLAIN_ROW.lastIndex = start;
    const row = PLAIN_ROW.exec(line.includes('D') ? line.replaceAll('D', 'E') : line);
    if (!row) return false;
    const pair = { degree: +row[1], order: +row[2], cosine: parseFloat(row[3]), sine: parseFloat(row[4]) };
    const hasErrors = row[5] !== undefined;
    const isSound =
      pair.order > 0 &&
      pair.order <= pair.degree &&
      this.#seen[harmonicIndex(pair.degree, pair.order)] === 0 &&
      Math.abs(pair.cosine) + Math.abs(pair.sine) < 1 &&
      (width === undefined || width === (hasErrors ? 6 : 4));
    if (isSound && hasErrors) this.#store(pair, parseFloat(row[5]), parseFloat(row[6]));
    else if (isSound) this.#store(pair);
    return isSound;
  }

  #store(coefficient: Coefficient, cosineError?: number, sineError?: number): void {
    const { degree, order, cosine, sine } = coefficient;
    const index = harmonicIndex(degree, order);
    this.#seen[index] = 1;
    this.#highest = Math.max(this.#highest, degree);
    this.#last = coefficient;
    this.#tables[0][index] += cosine;
    this.#tables[1][index] += sine;
    this.#lastHasErrors = cosineError !== undefined;
    if (!this.#lastHasErrors) return;
    this.#hasErrors = true;
    this.#tables[2][index] = cosineError!;
    this.#tables[3][index] = sineError!;
  }

  #lastOrder(degree: number): number {
    return this.#seen.subarray(harmonicIndex(degree, 0), harmonicCount(degree)).lastIndexOf(1);
  }

  /** EGM2008 stops at a lower order than its degree, and older models have only resonant orders at the top. */
  #checkEnd(lines: Lines, note: Note): void {
    const degree = this.#promised?.degree ?? this.#highest;
    if (this.#highest < degree)
      throw cutShort(lines, `the header promises degree ${degree}, and the records end at ${this.#highest}`);
    if (this.#hasErrors && !this.#lastHasErrors) throw cutShort(lines, 'the last coefficient has no errors');
    const order = this.#lastOrder(degree);
    if (order >= Math.min(degree, this.#promised?.order ?? degree)) return;
    const stopsAtOrder = this.#lastOrder(degree - 1) === order && order < degree - 1;
    const isUnexpected = !this.#promised || lines.at(-1)!.trim() !== '';
    // A file that is sorted by order, and cut, ends in the order after the last complete one.
    const isCut =
      this.#last.degree < degree
        ? this.#last.order === order + 1
        : this.#promised?.order !== undefined || (!stopsAtOrder && isUnexpected);
    if (isCut) throw cutShort(lines, `degree ${degree} ends at order ${order}`);
    note(
      `Degree ${degree} ends at order ${order}. Some models do, but check that the file was not cut short there.`,
    );
  }

  finish(facts: ModelFacts, lines: Lines, note: Note): GravityModel {
    if (this.#highest < 0) throw cutShort(lines, 'it has no coefficients');
    this.#checkEnd(lines, note);
    const degree = this.#highest;
    const count = harmonicCount(degree);
    let missing = 0;
    for (let index = harmonicCount(1); index < count; index++) missing += 1 - this.#seen[index];
    if (missing > 0)
      note(
        `Taken as zero: ${counted(missing, 'coefficient pair')} of degree 2 and above that the file lacks.`,
      );
    const [cosine, sine, cosineErrors, sineErrors] = this.#tables.map((table) =>
      table.length > count ? table.slice(0, count) : table,
    );
    const errors = this.#hasErrors ? { cosine: cosineErrors, sine: sineErrors } : null;
    return checkedModel({ ...facts, degree, cosine, sine, errors, variable: this.variable }, note);
  }
}
