import type { GeographicGrid } from '../../field/geographic-grid.ts';
import { InputError } from '../../input-error.ts';
import { isGapWord } from '../gaps.ts';
import { atLine, cutShort, parseNumber, words } from '../text.ts';
import { buildGrid, type Axis } from './grid-file.ts';

const promiseOf = (source: string, latitudes: Axis, longitudes: Axis): string =>
  `${source} promises ${latitudes.count} rows of ${longitudes.count} values`;

/** The numbers of a text, however they are spread over its lines. */
export class NumberStream {
  readonly #lines: readonly string[];
  #line: number;
  #words: readonly string[] = [];
  #place: number = 0;

  constructor(lines: readonly string[], firstLine: number) {
    this.#lines = lines;
    this.#line = firstLine - 1;
  }

  /** That of the last number, or after `hasMore` of the next. Counted from zero. */
  get line(): number {
    return this.#line;
  }

  hasMore(): boolean {
    while (this.#place >= this.#words.length) {
      if (this.#line + 1 >= this.#lines.length) return false;
      const text = this.#lines[++this.#line];
      this.#words = text.trim() === '' ? [] : words(text);
      this.#place = 0;
    }
    return true;
  }

  /** How many numbers are left on the line of the next. */
  countOnLine(): number {
    return this.hasMore() ? this.#words.length - this.#place : 0;
  }

  /** `missing` completes the complaint if there is none. */
  next(missing: string): number {
    if (!this.hasMore()) throw cutShort(this.#lines, missing);
    const word = this.#words[this.#place++];
    // The strict parser would take seconds over a large grid.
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
    if (this.#place < this.#words.length) throw this.#excess(promise);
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
