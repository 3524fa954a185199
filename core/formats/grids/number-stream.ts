import type { GeographicGrid } from '../../field/geographic-grid.ts';
import { InputError } from '../../input-error.ts';
import { isGapWord } from '../gaps.ts';
import { isSpaceAt } from '../tables/fields.ts';
import { atLine, cutShort, parseNumber, plainNumber, words, type Lines } from '../text.ts';
import { buildGrid, type Axis } from './grid-file.ts';

const promiseOf = (source: string, latitudes: Axis, longitudes: Axis): string =>
  `${source} promises ${latitudes.count} rows of ${longitudes.count} values`;

/** The numbers of a text, however they are spread over its lines. */
export class NumberStream {
  readonly #lines: Lines;
  #line: number;
  #text: string = '';
  /** Past the last number. */
  #place: number = 0;

  constructor(lines: Lines, firstLine: number) {
    this.#lines = lines;
    this.#line = firstLine - 1;
  }

  /** That of the last number, or after `hasMore` of the next. Counted from zero. */
  get line(): number {
    return this.#line;
  }

  #hasMoreOnLine(): boolean {
    while (this.#place < this.#text.length && isSpaceAt(this.#text, this.#place)) this.#place++;
    return this.#place < this.#text.length;
  }

  hasMore(): boolean {
    while (!this.#hasMoreOnLine()) {
      if (this.#line + 1 >= this.#lines.length) return false;
      this.#text = this.#lines.at(++this.#line)!;
      this.#place = 0;
    }
    return true;
  }

  /** How many numbers are left on the line of the next. */
  countOnLine(): number {
    return this.hasMore() ? words(this.#text.slice(this.#place)).length : 0;
  }

  /** `missing` completes the complaint if there is none. */
  next(missing: string): number {
    if (!this.hasMore()) throw cutShort(this.#lines, missing);
    const text = this.#text;
    const start = this.#place;
    let end = start + 1;
    while (end < text.length && !isSpaceAt(text, end)) end++;
    this.#place = end;
    const plain = plainNumber(text, undefined, start, end);
    return Number.isFinite(plain) ? plain : this.#unusual(text.slice(start, end));
  }

  #unusual(word: string): number {
    // The strict parser would take seconds over a large grid with exponents.
    const value = Number(word);
    if (Number.isFinite(value)) return value;
    return isGapWord(word) ? NaN : atLine(this.#line, () => parseNumber(word, 'a value'));
  }

  /** The next grid, which must end with a line. `source` is what promised its size. */
  grid(latitudes: Axis, longitudes: Axis, isGap: (value: number) => boolean, source: string): GeographicGrid {
    const promise = promiseOf(source, latitudes, longitudes);
    const grid = buildGrid(latitudes, longitudes, () => {
      const value = this.next(promise);
      return isGap(value) ? NaN : value;
    });
    if (this.#hasMoreOnLine()) throw this.#excess(promise);
    return grid;
  }

  /** A grid that the file's header promised, and that nothing follows. */
  lastGrid(
    latitudes: Axis,
    longitudes: Axis,
    isGap: (value: number) => boolean = () => false,
  ): GeographicGrid {
    const grid = this.grid(latitudes, longitudes, isGap, 'the header');
    if (this.hasMore()) throw this.#excess(promiseOf('the header', latitudes, longitudes));
    return grid;
  }

  #excess(promise: string): InputError {
    return new InputError(`line ${this.#line + 1}: there are too many values: ${promise}.`);
  }
}
