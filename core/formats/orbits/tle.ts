import { DAY } from '../../earth/constants.ts';
import { dayOfDate, epochOfDay } from '../../earth/time.ts';
import { InputError } from '../../input-error.ts';
import type { ElementSet } from '../../orbit/two-line.ts';
import { atLine, cutShort, parseInteger, parseNumber, quote } from '../text.ts';
import type { TextFormat } from '../format.ts';

const FIRST_LINE = /^1 [ \dA-Z]{5}[A-Z ] .{8} [ \d]{5}\.\d{8}/;

function isTle(lines: readonly string[]): boolean {
  return lines.slice(0, 20).some((line) => FIRST_LINE.test(line.trim()));
}

function checkLine(line: string, number: string): void {
  if (!line.startsWith(`${number} `))
    throw new InputError(`expected line ${number} of an element set, found ${quote(line)}.`);
  if (line.length < 69)
    throw new InputError(`the line is cut short: it has ${line.length} of 69 characters.`);
  const sum = [...line.slice(0, 68)].reduce(
    (total, character) => total + (character === '-' ? 1 : Number(character) || 0),
    0,
  );
  if (String(sum % 10) !== line[68])
    throw new InputError(
      `the checksum is ${line[68]}, but the digits give ${sum % 10}. The line is damaged.`,
    );
}

const fullYear = (year: number): number => year + (year < 57 ? 2000 : 1900);

/** Two-line element sets, each with or without a title line. */
export function readTle(lines: readonly string[]): ElementSet[] {
  const records = lines
    .map((text, index) => ({ text: text.trim(), index }))
    .filter(({ text }) => text !== '' && !text.startsWith('#'));
  const sets: ElementSet[] = [];
  for (let next = 0; next < records.length; next += 2) {
    const name = /^[12] .{20}/.test(records[next].text) ? '' : records[next++].text.replace(/^0 /, '');
    const [first, second] = records.slice(next, next + 2);
    if (!second) throw cutShort(lines, 'the last element set is incomplete');
    atLine(first.index, () => checkLine(first.text, '1'));
    atLine(second.index, () => {
      checkLine(second.text, '2');
      if (second.text.slice(2, 7) !== first.text.slice(2, 7))
        throw new InputError('this line is for another satellite than the one before it.');
      if (parseNumber(second.text.slice(52, 63), 'the mean motion') <= 0)
        throw new InputError('the mean motion must be positive.');
    });
    const epoch = atLine(first.index, () => {
      const day = parseNumber(first.text.slice(20, 32), 'the day of the year');
      return epochOfDay(
        dayOfDate(fullYear(parseInteger(first.text.slice(18, 20), 'the year')), 1, Math.floor(day)),
        (day % 1) * DAY,
        'UTC',
      );
    });
    const launch = /^(\d\d)([ \d]{3}) *([A-Z]+) *$/.exec(first.text.slice(9, 17));
    const designator = launch
      ? `${fullYear(Number(launch[1]))}-${launch[2].replaceAll(' ', '0')}${launch[3]}`
      : '';
    sets.push({
      name,
      catalogueNumber: first.text.slice(2, 7).trim(),
      designator,
      epoch,
      firstLine: first.text.slice(0, 69),
      secondLine: second.text.slice(0, 69),
    });
  }
  return sets;
}

export const tle: TextFormat = {
  name: 'TLE',
  subject: 'Orbits',
  extensions: ['tle'],
  hasEndMark: true,
  recognises: ({ lines }) => isTle(lines),
  read: ({ lines }) => ({ kind: 'elements', records: readTle(lines) }),
};
