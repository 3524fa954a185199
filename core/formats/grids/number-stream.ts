import { InputError } from '../../input-error.ts';
import { atLine, cutShort, parseNumber, toNumber, words } from '../text.ts';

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

  /** `missing` completes the complaint if there is none. */
  next(missing: string): number {
    if (!this.hasMore()) throw cutShort(this.#lines, missing);
    const word = this.#words[this.#place++];
    if (word.toLowerCase() === 'nan') return NaN;
    const value = toNumber(word);
    return Number.isFinite(value) ? value : atLine(this.#line, () => parseNumber(word, 'a value'));
  }

  /** Refuses anything more on the line, or in the whole text. */
  expectEnd(of: 'line' | 'text', promise: string): void {
    if (of === 'line' ? this.#place < this.#words.length : this.hasMore())
      throw new InputError(`line ${this.#line + 1}: there are too many values: ${promise}.`);
  }
}
