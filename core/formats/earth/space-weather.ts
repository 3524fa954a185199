import type { WeatherDay } from '../../earth/space-weather.ts';
import { dayOfDate, formatDay } from '../../earth/time.ts';
import { counted, InputError } from '../../input-error.ts';
import { readTable, requireColumns } from '../tables/table.ts';
import type { TableOptions } from '../tables/table-options.ts';
import { atLine, cutShort, parseInteger, parseNumber, quote, words, type Note } from '../text.ts';
import type { Vocabulary } from '../tables/vocabulary.ts';
import type { TextFormat } from '../format.ts';

// CelesTrak's space weather, as CSV or in the older text form.

const isText = (lines: readonly string[]): boolean =>
  lines.slice(0, 5).some((line) => /^DATATYPE\s+CssiSpaceWeather/i.test(line.trim()));

function isSpaceWeather(lines: readonly string[]): boolean {
  return isText(lines) || lines.slice(0, 10).some((line) => /\bF10[.,]7[_ ]OBS\b/i.test(line));
}

/** The series begins before UTC did, so its dates are plain days. */
function dayOf(fields: readonly string[]): number {
  const [year, month, date] = ['the year', 'the month', 'the day'].map((name, field) =>
    parseInteger(fields[field], name),
  );
  const day = dayOfDate(year, month, date);
  if (Number(formatDay(day).slice(5, 7)) !== month)
    throw new InputError(`${year}-${month}-${date} is not a date.`);
  return day;
}

function checkDay(record: WeatherDay): WeatherDay {
  if (![record.flux, record.meanFlux].every((flux) => flux >= 30 && flux <= 2000))
    throw new InputError(`the solar flux of ${formatDay(record.day)} is not between 30 and 2000.`);
  if (!record.ap.every((index) => index >= 0 && index <= 400))
    throw new InputError(`an ap index of ${formatDay(record.day)} is not between 0 and 400.`);
  return record;
}

const AP_COLUMNS = [1, 2, 3, 4, 5, 6, 7, 8].map((slot) => `ap${slot}`);
const COLUMNS: Vocabulary = {
  date: { isDate: true },
  ...Object.fromEntries(
    [...AP_COLUMNS, 'f10.7_obs', 'f10.7_obs_center81', 'f10.7_data_type'].map((name) => [name, {}]),
  ),
};

/** Null stands for a monthly prediction. */
function readCsv(lines: readonly string[], options: TableOptions): (WeatherDay | null)[] {
  // The columns that are not read are part of the format, and need no note.
  const table = readTable(lines, COLUMNS, { ...options, dayNumbers: 'mjd' }, () => undefined);
  requireColumns(table, Object.keys(COLUMNS));
  return table.map((row) => {
    const type = row.text('f10.7_data_type').toUpperCase();
    if (type === 'PRM') return null;
    const date = row.date('date');
    if (!/^\d{4}\D\d/.test(date))
      throw new InputError(`the date ${quote(date)} is not of the form 2019-12-02.`);
    return checkDay({
      day: dayOf(date.split(/\D/)),
      flux: row.number('f10.7_obs'),
      meanFlux: row.number('f10.7_obs_center81'),
      ap: Float64Array.from(AP_COLUMNS, (name) => row.number(name)),
      predicted: type === 'PRD',
    });
  });
}

function readText(lines: readonly string[]): (WeatherDay | null)[] {
  let block = '';
  const records = lines.flatMap((line, index) =>
    atLine(index, () => {
      const [first, second] = words(line);
      if (first === 'BEGIN' || first === 'END') block = first === 'BEGIN' ? second : '';
      if (block === '' || ['', 'BEGIN'].includes(first)) return [];
      if (block.startsWith('MONTHLY')) return [null];
      return checkDay({
        day: dayOf(words(line)),
        flux: parseNumber(line.slice(112, 118), 'the observed flux'),
        meanFlux: parseNumber(line.slice(118, 124), 'the mean flux'),
        ap: Float64Array.from(AP_COLUMNS, (name, slot) =>
          parseNumber(line.slice(46 + 4 * slot, 50 + 4 * slot), name),
        ),
        predicted: block !== 'OBSERVED',
      });
    }),
  );
  if (block !== '') throw cutShort(lines, `there is no END ${block}`);
  return records;
}

function readSpaceWeather(lines: readonly string[], options: TableOptions, note: Note): WeatherDay[] {
  const records = isText(lines) ? readText(lines) : readCsv(lines, options);
  const days = records.filter((record) => record !== null);
  if (days.length === 0) throw new InputError('the file holds no day of space weather.');
  const twice = [...Map.groupBy(days, ({ day }) => day)].find(([, own]) => own.length > 1);
  if (twice) throw new InputError(`${formatDay(twice[0])} is given twice. Keep one of its lines.`);
  if (days.length < records.length)
    note(
      `Left out ${counted(records.length - days.length, 'monthly prediction')}. The daily values end on ${formatDay(days[days.length - 1].day)}.`,
    );
  return days;
}

export const spaceWeather: TextFormat = {
  name: 'space weather',
  subject: 'Earth data',
  extensions: [],
  recognises: ({ lines }) => isSpaceWeather(lines),
  read: ({ lines }, options, note) => ({ kind: 'weather', records: readSpaceWeather(lines, options, note) }),
};
