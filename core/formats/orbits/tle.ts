import { DAY } from '../../earth/constants.ts';
import { dayOfDate, epochOfDay } from '../../earth/time.ts';
import { counted, InputError, mention } from '../../input-error.ts';
import { plainNumber } from '../../orbit/satellites.ts';
import type { ElementSet } from '../../orbit/two-line.ts';
import type { Line } from '../ccsds.ts';
import type { TextFormat } from '../format.ts';
import type { TableOptions } from '../tables/table-options.ts';
import { atLine, parseInteger, parseNumber, quote, type Note } from '../text.ts';
import { checkElements, checkEphemerisType, readSets } from './element-sets.ts';
import { alignedLine, checksumOf, isFirstLine, LINE_LENGTH } from './tle-lines.ts';

/** A title may begin with a digit too, but has at most 24 characters. */
const ELEMENT_LINE = /^[12]\s(?:.{23}|\s*[A-Z]?\d{5})/;

/** The lines that should make up one set. */
interface Entry {
  readonly index: number;
  readonly title: string;
  readonly lines: Line[];
}

function entriesOf(lines: readonly string[]): Entry[] {
  const entries: Entry[] = [];
  lines.forEach((written, index) => {
    const text = written.trim().replace(/[−–]/g, '-').replaceAll('\u00a0', ' ');
    if (text === '' || text.startsWith('#')) return;
    const own = entries.at(-1)?.lines;
    if (!ELEMENT_LINE.test(text))
      entries.push({ index, title: written.trim().replace(/^0\s+/, ''), lines: [] });
    else if (own?.length === Number(text[0]) - 1) own.push({ index, text });
    else entries.push({ index, title: '', lines: [{ index, text }] });
  });
  return entries;
}

const fullYear = (year: number): number => year + (year < 57 ? 2000 : 1900);
const numberIn = (line: string): string => plainNumber(line.slice(2, 7).trim());

function setOf({ title, lines }: Entry): ElementSet {
  if (lines.length === 0) throw new InputError(`no element set follows ${quote(title)}.`);
  const [firstLine, secondLine] = lines.map(({ index, text }) => {
    const line = alignedLine(text);
    if (line) return line;
    throw new InputError(
      `line ${index + 1}: this line of an element set is cut short, or its fields are out of place.`,
    );
  });
  if (!secondLine)
    throw new InputError(
      `line ${lines[0].index + 1}: the element set has no line ${3 - Number(firstLine[0])}. It may be cut short.`,
    );
  if (!firstLine.startsWith('1') || numberIn(secondLine) !== numberIn(firstLine))
    throw new InputError(
      `line ${lines[1].index + 1}: this line is not of the same set as the one before it.`,
    );
  const epoch = atLine(lines[0].index, () => {
    checkEphemerisType(firstLine.slice(62, 63).trim());
    const year = fullYear(parseInteger(firstLine.slice(18, 20), 'the year'));
    const day = parseNumber(firstLine.slice(20, 32), 'the day of the year');
    if (!(day >= 0 && day < 368)) throw new InputError(`the year ${year} has no day ${day}.`);
    return epochOfDay(dayOfDate(year, 1, Math.floor(day)), (day % 1) * DAY, 'UTC');
  });
  const launch = /^(\d\d)([ \d]{3}) *([A-Z]+) *$/.exec(firstLine.slice(9, 17));
  const designator = launch
    ? `${fullYear(Number(launch[1]))}-${launch[2].replaceAll(' ', '0')}${launch[3]}`
    : '';
  return { name: title, catalogueNumber: numberIn(firstLine), designator, epoch, firstLine, secondLine };
}

const linesOf = ({ firstLine, secondLine }: ElementSet): string[] => [firstLine, secondLine];
const hasChecksum = (line: string): boolean => line.length === LINE_LENGTH;
const isWrong = (line: string): boolean => hasChecksum(line) && line.at(-1) !== checksumOf(line);

/** Two-line element sets, each with or without a title line. */
export function readTle(
  lines: readonly string[],
  options: TableOptions = {},
  note: Note = () => undefined,
): ElementSet[] {
  const entries = entriesOf(lines);
  const checked = entries
    .map((entry) => entry.lines.flatMap(({ text }) => alignedLine(text) ?? []).filter(hasChecksum))
    .filter((pair) => pair.length > 0);
  // Some programs write a zero in place of every checksum. One damaged digit cannot look like that.
  const isFilled =
    checked.flat().every((line) => line.endsWith('0')) && checked.flat().filter(isWrong).length > 1;
  const isNoneRight = checked.every((pair) => pair.some(isWrong));
  const read = (entry: Entry): ElementSet => {
    const set = setOf(entry);
    const place = linesOf(set).findIndex(isWrong);
    if (place >= 0 && !isFilled) {
      const [{ index }, line] = [entry.lines[place], linesOf(set)[place]];
      const fault = `the checksum is ${line.at(-1)}, but the digits give ${checksumOf(line)}. The line is damaged, or was edited. Go on despite bad records (${mention('import.skipBad')}) to ${isNoneRight ? 'read it unchecked' : 'leave it out'}.`;
      if (!isNoneRight || !options.skipBad) throw new InputError(`line ${index + 1}: ${fault}`);
      options.watcher?.omitted(index, fault, true);
    }
    return atLine(entry.lines[1].index, () => checkElements(set));
  };
  const sets = readSets(entries, read, options, note);
  const [bare, wrong] = [(line: string): boolean => !hasChecksum(line), isWrong].map(
    (isSuch) => sets.flatMap(linesOf).filter(isSuch).length,
  );
  if (bare > 0)
    note(`The checksum is missing from ${counted(bare, 'line')}, so damage there cannot be seen.`);
  if (wrong > 0)
    note(
      `The checksum is wrong in ${counted(wrong, 'line')}. ${isFilled ? 'All checksums are 0, so they were taken as not computed' : 'No set has right checksums, so all were read unchecked'}.`,
    );
  return sets;
}

export const tle: TextFormat = {
  name: 'TLE',
  subject: 'Orbits',
  extensions: ['tle', '2le', '3le'],
  takes: ['skipBad'],
  hasEndMark: true,
  recognises: ({ lines }) =>
    entriesOf(lines.slice(0, 50)).some((entry) => entry.lines.some(({ text }) => isFirstLine(text))),
  read: ({ lines }, options, note) => ({ kind: 'elements', records: readTle(lines, options, note) }),
};
