// The layout of the two lines. Web pages and mail programs collapse their blanks, and some producers end them early.

export const LINE_LENGTH: number = 69;

const POWER = String.raw`([+-]?\d{5}[+-]\d\d?)`;
const ANGLE = String.raw`(\d{1,3}\.\d{4})`;

interface Layout {
  /** Matches a line whose fields are in their columns. */
  readonly aligned: RegExp;
  /** Finds the fields of any other line, and last of all what follows them. */
  readonly fields: RegExp;
  /** The column in which each of those fields ends, or begins if the number is negative. */
  readonly columns: readonly number[];
  /** The column in which the last element ends. */
  readonly needed: number;
}

const LAYOUTS: Readonly<Record<string, Layout>> = {
  1: {
    aligned: /^1 .{21}\.\d{8} .{10} .{8} .{8}(?: |$)/,
    fields: new RegExp(
      String.raw`^1 ([A-Z]?\d{1,5})([A-Z]?) (?:(\S{1,8}) )?(\d{5}\.\d{8}) ([+-]?0?\.\d{8}) ${POWER} ${POWER}(?: (\d))?(?: (\d{1,5}))?$`,
    ),
    columns: [7, 8, -10, 32, 43, 52, 61, 63, LINE_LENGTH],
    needed: 61,
  },
  2: {
    aligned: /^2 .{9}\..{8}\..{16}\..{8}\..{7}\./,
    fields: new RegExp(
      String.raw`^2 ([A-Z]?\d{1,5}) ${ANGLE} ${ANGLE} (\d{7}) ${ANGLE} ${ANGLE} (\d\d?\.\d{8}) ?(\d{1,6})?$`,
    ),
    columns: [7, 16, 25, 33, 42, 51, 63, LINE_LENGTH],
    needed: 63,
  },
};

const collapsed = (text: string): string => text.replace(/\s+/g, ' ');

/** In its columns, the start of the line is enough, so that a damaged one is still recognised. */
export function isFirstLine(text: string): boolean {
  return /^1 [ \dA-Z]{5}[A-Z ] .{8} [ \d]{5}\.\d{8}/.test(text) || LAYOUTS[1].fields.test(collapsed(text));
}

/** Line 1 or 2 in the standard's columns, or null if its fields cannot be found. It may end after its last element. */
export function alignedLine(text: string): string | null {
  const { aligned, fields, columns, needed } = LAYOUTS[text[0]];
  if (aligned.test(text) && text.length >= needed) return text.slice(0, LINE_LENGTH);
  const match = fields.exec(collapsed(text));
  if (!match) return null;
  return columns
    .reduce((line, column, place) => {
      const field = (match[place + 1] ?? '').replace(/^([+-]?)0(?=\.\d{8}$)/, '$1');
      return line.padEnd(column < 0 ? -column - 1 : column - field.length) + field;
    }, text[0])
    .trimEnd();
}

/** The digits count as they are, and a minus as 1. */
export function checksumOf(line: string): string {
  const sum = [...line.slice(0, LINE_LENGTH - 1)].reduce(
    (total, character) => total + (character === '-' ? 1 : Number(character) || 0),
    0,
  );
  return String(sum % 10);
}
