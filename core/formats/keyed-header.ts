import { InputError } from '../input-error.ts';
import { atLine, cutShort, parseNumber } from './text.ts';

/** A header of keys and values, as ISG, ICGEM and ESRI grids have it. */
export class KeyedHeader {
  /** Its last line, counted from zero. */
  readonly end: number;
  readonly #lines: readonly string[];
  readonly #entries: Map<string, { index: number; text: string }> = new Map();

  /** `pattern` captures a line's key and its value. Unless `end` is given, `end_of_head` closes the header. */
  constructor(
    lines: readonly string[],
    pattern: RegExp,
    end: number = lines.findIndex((line) => /^\s*end_of_head/i.test(line)),
  ) {
    this.#lines = lines;
    this.end = end;
    if (this.end < 0) throw cutShort(lines, 'there is no end_of_head');
    const begin = lines.slice(0, this.end).findIndex((line) => /^\s*begin_of_head/i.test(line));
    for (let index = begin + 1; index <= this.end; index++) {
      const [, key, text] = pattern.exec(lines[index]) ?? [];
      if (key && !/^-*$/.test(text)) this.#entries.set(key.toLowerCase(), { index, text });
    }
  }

  text(key: string): string | undefined {
    return this.#entries.get(key)?.text;
  }

  number(key: string, parse: (text: string, what: string) => number = parseNumber): number {
    const entry = this.#entries.get(key);
    if (!entry) throw new InputError(`the header has no ${key}.`);
    return atLine(entry.index, () => parse(entry.text, key));
  }

  /** Refuses another number of points than `key` promises. */
  checkCount(key: string, found: number): void {
    const promised = this.number(key);
    const complaint = `the header promises ${promised} points, and there are ${found}`;
    if (found < promised) throw cutShort(this.#lines, complaint);
    if (found > promised) throw new InputError(`${complaint}.`);
  }
}
