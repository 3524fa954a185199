import { InputError } from '../../input-error.ts';
import { quote, type Note } from '../text.ts';

const WITH_COMMA = /^[NSEW+−-]?[\d°º˚:'′’´ ]*,\d+(?:[eEdD][+-]?\d+)? ?["″”°'′’´]* ?[NSEW]?$/;
const WITH_POINT = /^[+−-]?\d*\.\d+$/;
const DOUBTFUL = /^[+−-]?[1-9]\d{0,2}[.,]\d{3}$/;

interface Sighting {
  readonly index: number;
  readonly text: string;
  /** Every number with this mark may have it as a thousands separator. */
  isDoubtful: boolean;
}

/** A mark before exactly three digits may be a thousands separator, unless other numbers show that it is not. */
export class DecimalMarks {
  readonly #delimiter: string;
  readonly #first: { comma?: Sighting; point?: Sighting } = {};

  constructor(delimiter: string) {
    this.#delimiter = delimiter;
  }

  /** A cell, and its line counted from zero. */
  see(text: string, index: number): void {
    const isComma = text.includes(',') && WITH_COMMA.test(text);
    if (!isComma && !(this.#delimiter === ';' && WITH_POINT.test(text))) return;
    const first = (this.#first[isComma ? 'comma' : 'point'] ??= { index, text, isDoubtful: true });
    first.isDoubtful &&= DOUBTFUL.test(text);
  }

  areCommas(note: Note): boolean {
    const marked = this.#first.comma ?? this.#first.point;
    if (marked?.isDoubtful) {
      const { index, text } = marked;
      if (this.#delimiter === ',')
        throw new InputError(
          `line ${index + 1}: ${quote(text)} has a comma. Write numbers with a decimal point, and no thousands separators.`,
        );
      note(`${quote(text)} on line ${index + 1} was read as a decimal fraction, not as thousands.`);
    }
    return this.#first.comma !== undefined;
  }
}
