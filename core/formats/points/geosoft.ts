import { POINT_KINDS } from '../../field/field-points.ts';
import { InputError, listSome, mention } from '../../input-error.ts';
import type { FileReading, ReadOptions, TextFile, TextFormat } from '../format.ts';
import { hasNumber } from '../tables/fields.ts';
import { TABLE_OPTIONS } from '../tables/table-options.ts';
import { simplify } from '../tables/vocabulary.ts';
import { quote, words, type Note } from '../text.ts';
import { kindOfChannels, nameChannels, requireHeights } from './geosoft-channels.ts';
import { readPointTable } from './point-table.ts';

// Geosoft's XYZ: comments that begin with a slash and name the channels, then rows under a header for each line.

const COMMENT = /^\s*\//;
const LINE_HEADER =
  /^\s*(line|tie|trend|base|test|random|special)\s*(?=\d|\s)\s*([^\s,;]*\d[^\s,;]*)[\s,;]*$/i;
const DATE = /^\s*\/\/\s*date\s+([^\s,;]+)/i;
const POSITION = /^(?:x$|lat|east)/i;
const DUMMY = '*';
const HEAD_LINES = 1000;

const isRow = (text: string): boolean =>
  /[^\s,;]/.test(text) && !COMMENT.test(text) && !LINE_HEADER.test(text);

function cellsOf(text: string): string[] {
  // A unit may stand apart from its channel.
  const tight = /[([]/.test(text) ? text.replace(/\s+(?=[([])/g, '') : text;
  const delimiter = tight.includes(';') ? ';' : /\d\s+[\d*-]/.test(tight) || !tight.includes(',') ? '' : ',';
  return delimiter ? tight.split(delimiter).map((cell) => cell.trim()) : words(tight);
}

function isGeosoft({ lines }: TextFile, { as }: ReadOptions): boolean {
  if (as && !POINT_KINDS.some((kind) => kind === as)) return false;
  const head = lines.slice(0, HEAD_LINES);
  const first = head.findIndex((text) => isRow(text) && hasNumber(cellsOf(text).slice(0, 2)));
  const above = head.slice(0, Math.max(0, first));
  const isMarked = (text: string): boolean => /^\s*\/(?![/*])/.test(text);
  // A lone "Line 5" may be the title of a plain table.
  return above.some(isMarked) || LINE_HEADER.test(above.findLast((text) => /^\s*\w/.test(text)) ?? '');
}

/** The line that names the channels: the last above the rows with a word for each, unless it gives their units. */
function findChannels(lines: readonly string[], firstRow: number): { index: number; channels: string[] } {
  const count = cellsOf(lines[firstRow]).length;
  const worded = lines
    .slice(0, firstRow)
    .map((text, index) => ({ index, channels: cellsOf(text.replace(/^\s*\/+/, '')) }))
    .filter(({ channels }) => channels.every((channel) => /^[^\d=-]/.test(channel)));
  const placed = worded.filter(({ channels }) => channels.some((channel) => POSITION.test(channel)));
  const fits = ({ channels }: (typeof worded)[number]): boolean => channels.length === count;
  const found = placed.findLast(fits) ?? worded.findLast(fits);
  if (found) return found;
  const unfit = placed.findLast(({ channels }) => Math.abs(channels.length - count) <= count / 4);
  if (unfit)
    throw new InputError(
      `line ${unfit.index + 1}: it names ${unfit.channels.length} channels, but line ${firstRow + 1} has ${count} values. A name must be one word.`,
    );
  return {
    index: firstRow - 1,
    channels: Array.from({ length: count }, (_, place) => `channel${place + 1}`),
  };
}

/** The plain table that the file stands for, line for line, with the name of the survey line and the date as two more columns. */
function asTable(lines: readonly string[]): { table: string[]; channels: string[]; hasLines: boolean } {
  const firstRow = lines.findIndex((text) => isRow(text) && hasNumber(cellsOf(text).slice(0, 2)));
  const { index: header, channels } = findChannels(lines, firstRow);
  const [year, day] = [/^year$/, /^(?:doy|dayofyear)$/].map((pattern) =>
    channels.findIndex((channel) => pattern.test(simplify(channel))),
  );
  let [line, date] = [DUMMY, DUMMY];
  const table = lines.map((text, index) => {
    if (index < firstRow || !isRow(text)) {
      const [, type, number] = LINE_HEADER.exec(text) ?? [];
      // Lines of different types may have one number.
      if (type) line = /^line$/i.test(type) ? number : `${type} ${number}`;
      date = DATE.exec(text)?.[1] ?? date;
      return index === header ? [...channels, 'line of the header', 'date of the header'].join('\t') : '';
    }
    const cells = cellsOf(text);
    const own = year >= 0 && day >= 0 ? `${cells[year]}-${cells[day]?.padStart(3, '0')}` : date;
    // A row of the wrong length stays so, and is counted as it was written.
    return (cells.length === channels.length ? [...cells, line, own] : cells).join('\t');
  });
  return { table, channels, hasLines: line !== DUMMY };
}

function readGeosoft({ lines }: TextFile, options: ReadOptions, note: Note): FileReading {
  const { table, channels, hasLines } = asTable(lines);
  const given = options.columns;
  const named = kindOfChannels(given ? channels.filter((_, place) => /^value/.test(given[place])) : channels);
  const kind = POINT_KINDS.find((own) => own === options.as) ?? named ?? 'anomaly';
  if (given && given.length !== channels.length && given.length !== channels.length + 2)
    throw new InputError(
      `it has ${channels.length} channels, and ${given.length} columns are listed (${mention('import.columns')}). The channels are: ${channels.join(', ')}.`,
    );
  const names = given
    ? [...given]
    : nameChannels(channels, kind, options.system, note).map((name) => name ?? 'skip');
  if (!given && hasLines && names.includes('line')) names[names.indexOf('line')] = 'skip';
  if (names.length === channels.length)
    names.push(...['line', 'date'].map((name) => (names.includes(name) ? 'skip' : name)));
  if (!names.some((name) => name.startsWith('time'))) names[names.length - 1] = 'skip';
  const read = channels.flatMap((channel, place) =>
    names[place] === 'skip' ? [] : `${quote(channel)} as ${names[place] === 'value' ? kind : names[place]}`,
  );
  note(`These channels were read: ${listSome(read, 12)}.`);
  const lacksValue = !given && kind !== 'points' && kind !== 'deflection' && !names.includes('value');
  // The table is read before any complaint, so that the wizard can show its columns.
  const contents = readPointTable(table, lacksValue ? 'points' : kind, { ...options, columns: names }, note);
  if (lacksValue)
    throw new InputError(
      `no channel is known to hold ${options.as ?? 'gravity'}. List the columns on import (${mention('import.columns')}), with value for one of them. The channels are: ${channels.join(', ')}.`,
    );
  if (!given) requireHeights(channels, names);
  if (!options.as && !named)
    throw new InputError(
      `the channels do not say what the values are. Say so on import (${mention('import.as')}).`,
    );
  return contents;
}

export const geosoft: TextFormat = {
  name: 'Geosoft XYZ',
  subject: 'Points',
  extensions: ['xyz'],
  takes: TABLE_OPTIONS,
  recognises: isGeosoft,
  read: readGeosoft,
};
