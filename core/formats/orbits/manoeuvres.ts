import { addSeconds, dayOfDate, epochOfDay, secondsBetween, type Epoch } from '../../earth/time.ts';
import { InputError } from '../../input-error.ts';
import type { Manoeuvre } from '../../orbit/manoeuvres.ts';
import { knownSatellite } from '../../orbit/satellites.ts';
import { parseEpoch } from '../dates.ts';
import { readTable, requireColumns } from '../tables/table.ts';
import type { TableOptions } from '../tables/table-options.ts';
import type { Row } from '../tables/table-row.ts';
import { atLine, quote, words, type Note } from '../text.ts';
import type { Vocabulary } from '../tables/vocabulary.ts';
import type { TextFormat } from '../format.ts';

/** The International DORIS Service's list: a name, then start and end as year, day of year, hour and minute. */
const LISTED = /^\s*[A-Z]\S{2,7}(?:\s+(?:19|20)\d\d\s+\d{3}\s+\d\d\s+\d\d){2}(?:\s|$)/i;

function isManoeuvreList(lines: readonly string[]): boolean {
  return LISTED.test(lines.find((line) => line.trim() !== '') ?? '');
}

function checkManoeuvre(manoeuvre: Manoeuvre): Manoeuvre {
  if (secondsBetween(manoeuvre.start, manoeuvre.end) < 0)
    throw new InputError('the manoeuvre ends before it starts.');
  return manoeuvre;
}

function listedEpoch([year, day, hour, minute]: readonly number[]): Epoch {
  if (day < 1 || dayOfDate(year, 1, day) >= dayOfDate(year + 1, 1, 1) || hour > 24 || minute > 60)
    throw new InputError(`day ${day} of ${year} at ${hour} h ${minute} min is not a time.`);
  return epochOfDay(dayOfDate(year, 1, day), 60 * (60 * hour + minute), 'UTC');
}

function readManoeuvreList(lines: readonly string[]): Manoeuvre[] {
  return lines.flatMap((line, index) =>
    atLine(index, () => {
      if (line.trim() === '') return [];
      if (!LISTED.test(line)) throw new InputError(`${quote(line)} is not a name with a start and an end.`);
      const [name, ...fields] = words(line);
      return checkManoeuvre({
        satellite: knownSatellite(name)?.name ?? name,
        // The list drops the seconds, and does not say whether it counts in UTC or TAI.
        start: addSeconds(listedEpoch(fields.slice(0, 4).map(Number)), -60),
        end: addSeconds(listedEpoch(fields.slice(4, 8).map(Number)), 60),
      });
    }),
  );
}

export const MANOEUVRE_COLUMNS: Vocabulary = {
  satellite: { also: ['sat', 'name'], isText: true },
  start: { also: ['time', 'begin', 'epoch'], isDate: true },
  end: { also: ['stop'], isDate: true },
};

export function readManoeuvreTable(
  lines: readonly string[],
  options: TableOptions & { readonly satellite?: string },
  note: Note,
): Manoeuvre[] {
  const table = readTable(lines, MANOEUVRE_COLUMNS, options, note);
  requireColumns(table, options.satellite ? ['start'] : ['satellite', 'start']);
  const epochIn = (row: Row, name: string): Epoch => parseEpoch(row.date(name));
  return table.map((row) =>
    checkManoeuvre({
      satellite: options.satellite ?? row.text('satellite'),
      start: epochIn(row, 'start'),
      end: epochIn(row, row.has('end') ? 'end' : 'start'),
    }),
  );
}

export const manoeuvreList: TextFormat = {
  name: 'IDS manoeuvres',
  subject: 'Orbits',
  extensions: [],
  recognises: ({ lines }) => isManoeuvreList(lines),
  read: ({ lines }) => ({ kind: 'manoeuvres', records: readManoeuvreList(lines) }),
};
