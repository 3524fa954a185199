import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { parseEpoch } from '../../core/formats/dates.ts';
import { guessKind } from '../../core/formats/tables/guess-kind.ts';
import { readAnyFile } from '../support/any-file.ts';
import { workbook } from '../support/workbook.ts';

// All values are made up. Each table has a name with a space and accents, and an empty cell.
const TIMES = ['2019-12-13T03:00:00', '2019-12-13T03:00:27', '2020-02-03T18:00:00'].map(
  (time) => new Date(`${time}Z`),
);
const TABLES = {
  stations: {
    header: ['id', 'lat', 'lon', 'height', 'sigma', 'epoch'],
    synonyms: ['CODE', 'Latitude', 'LONG', 'Ellipsoidal height', 'SD', 'Epoch'],
    units: { lat: ['rad', Math.PI / 180], height: ['ft', 1 / 0.3048], sigma: ['mm', 1000] },
    rows: [
      ['Mahé Sud', -4.5125, 55.25, 12.5, 0.25, TIMES[0]],
      ['Tromsø', 69.66, 18.94, 138.25, null, TIMES[1]],
      ['Quito', -0.25, -78.5, 2923, 1.5, TIMES[2]],
    ],
  },
  doppler: {
    header: ['station', 'satellite', 'time', 'pressure', 'frequency', 'nominal', 'sigma'],
    synonyms: ['SITE', 'Sat', 'Epoch', 'Pressure', 'Freq', 'Nominal frequency', 'Error'],
    units: { frequency: ['kHz', 1e-3], nominal: ['MHz', 1e-6], sigma: ['mHz', 1000] },
    rows: [
      ['Mahé Sud', 'S1', TIMES[0], 1003.5, 400007912.5, 4e8, 0.05],
      ['Mahé Sud', 'S1', TIMES[1], null, 400007001.25, 4e8, 0.05],
      ['Tromsø', 'S1', TIMES[2], 990, 399995000, 4e8, 0.25],
    ],
  },
  anomaly: {
    header: ['id', 'lat', 'lon', 'height', 'value', 'sigma'],
    synonyms: ['Point', 'LATITUDE', 'Longitude', 'Elev', 'Free air', 'std'],
    units: { lon: ['gon', 1 / 0.9], height: ['km', 1e-3], value: ['µGal', 1000], sigma: ['µGal', 1000] },
    rows: [
      ['Mahé Sud', -4.5125, 55.25, 12.5, -31.25, 0.5],
      ['Tromsø', 69.66, 18.94, null, 14.5, 0.5],
      ['Quito', -0.25, -78.5, 2923, 120, 1.5],
    ],
  },
};

const iso = (date) => date.toISOString().slice(0, 19);
const dayOfYear = (date) => 1 + Math.floor((date - Date.UTC(date.getUTCFullYear())) / 864e5);
function sexagesimal(angle, name) {
  const seconds = Math.round(3600 * Math.abs(angle));
  const letter = (name === 'lat' ? 'NS' : 'EW')[Number(angle < 0)];
  return `${Math.floor(seconds / 3600)}°${Math.floor(seconds / 60) % 60}'${seconds % 60}"${letter}`;
}

function cells({ header, rows }, { heading = header, number = String, time = iso } = {}) {
  const cell = (value, column) =>
    typeof value === 'number'
      ? number(value, header[column])
      : value instanceof Date
        ? time(value)
        : (value ?? '');
  return [heading, ...rows.map((row) => row.map(cell))];
}
const join = (rows, delimiter = ',') => rows.map((row) => `${row.join(delimiter)}\n`).join('');
const csv = (table, style) => join(cells(table, style));
const aligned = (rows, pad) =>
  join(
    rows.map((row) => row.map((cell) => cell[pad](24))),
    ' ',
  );
const converted = (table, heading) =>
  cells(table, { heading, number: (value, name) => String(value * (table.units[name]?.[1] ?? 1)) });
const unitsOf = ({ header, units }) => header.map((name) => units[name]?.[0] ?? '');
const dated = (pattern) => (table) =>
  csv(table, { time: (date) => iso(date).replace(/(.*)-(.*)-(.*)T/, pattern) });

const WAYS = {
  'with a byte-order mark': (table) => `\ufeff${csv(table)}`,
  'in UTF-16': (table) => Buffer.from(`\ufeff${csv(table)}`, 'utf16le'),
  'in big-endian UTF-16': (table) => Buffer.from(`\ufeff${csv(table)}`, 'utf16le').swap16(),
  'in UTF-16 without a mark, if that is stated': (table) => [
    Buffer.from(csv(table), 'utf16le'),
    { encoding: 'utf-16le' },
  ],
  'in Windows-1252': (table) => Buffer.from(csv(table), 'latin1'),
  'with semicolons': (table) => join(cells(table), ';'),
  'with tabs': (table) => join(cells(table), '\t'),
  'with spaces and quotes': (table) =>
    join(
      cells(table).map((row) => row.map((cell) => (/^\S+$/.test(cell) ? cell : `"${cell}"`))),
      ' ',
    ),
  'in fixed columns, to the left': (table) => aligned(cells(table), 'padEnd'),
  'in fixed columns, to the right': (table) => aligned(cells(table, { heading: table.synonyms }), 'padStart'),
  'in fixed columns without a header': (table) => [
    aligned(cells(table).slice(1), 'padEnd'),
    { columns: table.header },
  ],
  'with decimal commas': (table) =>
    join(cells(table, { number: (value) => String(value).replace('.', ',') }), ';'),
  'with Windows line ends': (table) => csv(table).replaceAll('\n', '\r\n'),
  'with old Macintosh line ends': (table) => csv(table).replaceAll('\n', '\r'),
  'with a title, comments and empty rows': (table) =>
    `Survey of 2019\n\n${csv(table).replaceAll('\n', '\n-----\n# checked\n,,\n')}`,
  'with other headings': (table) => csv(table, { heading: table.synonyms }),
  'with Fortran exponents': (table) =>
    csv(table, { number: (value) => value.toExponential().replace('e', 'D') }),
  'in degrees, minutes and seconds': (table) =>
    join(
      cells(table, {
        number: (value, name) => (/lat|lon/.test(name) ? sexagesimal(value, name) : String(value)),
      }),
      ';',
    ),
  'with modified Julian dates': (table) => csv(table, { time: (date) => String(date / 864e5 + 40587) }),
  'with days of the year': (table) =>
    csv(table, {
      time: (date) => iso(date).replace(/-.*T/, `-${String(dayOfYear(date)).padStart(3, '0')}T`),
    }),
  'with the day first': dated('$3/$2/$1 '),
  'with the month first': dated('$2/$3/$1 '),
  'with units in its headings': (table) =>
    join(
      converted(
        table,
        unitsOf(table).map((unit, column) => table.header[column] + (unit && ` (${unit})`)),
      ),
    ),
  'with a row of units': (table) => join(converted(table).toSpliced(1, 0, unitsOf(table))),
  'in fixed columns with a row of units': (table) =>
    aligned(converted(table).toSpliced(1, 0, unitsOf(table)), 'padEnd'),
  'in units that the user states': (table) => [
    join(converted(table)),
    { units: Object.fromEntries(Object.entries(table.units).map(([name, [unit]]) => [name, unit])) },
  ],
  'as xlsx': ({ header, rows }) => workbook({ Data: [['Survey'], [], header, ...rows] }),
  'as the second sheet': ({ header, rows }) => [
    workbook({ Notes: [['None']], Data: [header, ...rows] }),
    { sheet: 'data' },
  ],
  gzipped: (table) => gzipSync(csv(table)),
  zipped: (table) => zipSync({ 'table.csv': Buffer.from(csv(table)) }),
};

const read = (file, as, options) => readAnyFile(Buffer.from(file), { as, ...options });
const records = async (...call) => (await read(...call)).contents.records;

/** Numbers to the rounding of a converted unit; times to that of an MJD, which is a microsecond. */
function near(value, key) {
  if (typeof value === 'number') {
    const tolerance = /seconds|times/.test(key) ? 1e-5 : 1e-10 * Math.abs(value);
    return expect.toSatisfy((other) => Math.abs(other - value) <= tolerance, `near ${value}`);
  }
  if (value === null || typeof value !== 'object') return value;
  if ('length' in value) return Array.from(value, (entry) => near(entry, key));
  return Object.fromEntries(Object.entries(value).map(([name, entry]) => [name, near(entry, name)]));
}
const plain = (value) =>
  JSON.parse(JSON.stringify(value, (_, entry) => (ArrayBuffer.isView(entry) ? [...entry] : entry)));

describe.each(Object.entries(TABLES))('a table of %s', (kind, table) => {
  it.each(Object.entries(WAYS))('is the same %s', async (_, save) => {
    const [file, options] = [await save(table)].flat();
    const clean = await records(csv(table), kind);
    expect(clean).toHaveLength(kind === 'doppler' ? 2 : 3);
    expect(plain(await records(file, kind, options))).toEqual(near(clean));
  });

  it('is guessed to be that', () =>
    expect(guessKind(csv(table, { heading: table.synonyms }).split('\n'))).toBe(kind));

  it.each([
    ['windows-1251', 'Новосибирская обсерватория', 'windows-1251'],
    ['windows-1253', 'Αστεροσκοπείο της Θεσσαλονίκης', '1253'],
    ['windows-1250', 'Łódź', 'cp1250'],
  ])('keeps its names in %s if that is stated', async (page, name, encoding) => {
    const letters = new TextDecoder(page).decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
    const text = csv(table)
      .replace(/Mahé Sud/g, name)
      .replace('ø', 'o');
    const { contents, notes } = await read(
      [...text].map((letter) => letters.indexOf(letter)),
      kind,
      { encoding },
    );
    expect(contents.records).toEqual(await records(text, kind));
    expect(notes.join()).not.toMatch(/encoding/);
  });
});

describe('dates', () => {
  const table = (...dates) =>
    `station,satellite,date,time,range-rate\n${dates.map((date) => `A,S,${date},10:00,1\n`).join('')}`;

  it('that can be read both ways need the option', async () => {
    await expect(read(table('02/12/2019'), 'doppler')).rejects.toThrow(
      /"02\/12\/2019" on line 2.*import.dateOrder/,
    );
    await expect(read(table('13/12/2019', '12/13/2019'), 'doppler')).rejects.toThrow(
      /line 2 has the day first.*line 3/,
    );
    expect(await records(table('02/12/2019'), 'doppler', { dateOrder: 'month-first' })).toEqual(
      await records(table('2019-02-12'), 'doppler'),
    );
  });

  it.each(['2019:336:52200', '2019 336 14:30', '2019/336T15:30:00+01', '2-Dec-2019 2:30:00 PM'])(
    'may be %s',
    (text) => expect(parseEpoch(text)).toEqual(parseEpoch('2019-12-02T14:30:00')),
  );

  it('may be a year, its day and the seconds of that', async () => {
    expect(
      await records('station,satellite,year,doy,time,range-rate\nA,S,2020,60,36000,1\n', 'doppler'),
    ).toEqual(await records(table('2020-02-29'), 'doppler'));
    expect(() => parseEpoch('2019-366')).toThrow(/2019 has no day 366/);
  });
});

it('does not join aligned numbers into one cell', async () => {
  const text = '10 20  30  40  50\n11 21  31  41  51\n';
  const [point] = await records(text, 'anomaly', { columns: ['lat', 'lon', 'value', 'skip'] });
  expect(point).toMatchObject(near({ longitude: Math.PI / 9, value: 3e-4 }));
  await expect(read('lat      lon  value\n10.5 20  30   40\n', 'anomaly')).rejects.toThrow(/"10.5 20"/);
});

it('leaves out bad rows only on request, and notes each', async () => {
  const text = 'lat,lon,value\n1,2,3\n1,x,3\n4,5\n6,7,8\n';
  await expect(read(text, 'anomaly')).rejects.toThrow(/line 4: it has 2 values/);
  const { contents, notes } = await read(text, 'anomaly', { skipBad: true });
  expect(contents.records).toHaveLength(2);
  expect(notes.join()).toMatch(/Line 3 was left out: lon is "x".*Line 4 was left out/);
  await expect(read('lat,lon,value\n1,x,3\n', 'anomaly', { skipBad: true })).rejects.toThrow(/No row/);
});

it("gives a sigma its value's unit, and finds gap marks before converting", async () => {
  const [point] = await records('lat,lon,height (ft),value (uGal),sigma\n1,2,9999.99,3000,500\n', 'anomaly');
  expect(point).toMatchObject(near({ height: null, value: 3e-5, sigma: 5e-6 }));
});

it('refuses workbooks that are too large, damaged, or lack the sheet', async () => {
  const bomb = Buffer.from(
    zipSync({ 'xl/workbook.xml': new Uint8Array(1), '[Content_Types].xml': new Uint8Array(1) }, { level: 0 }),
  );
  bomb.writeUInt32LE(2e9, bomb.indexOf('PK\x01\x02') + 24);
  await expect(read(bomb, 'anomaly')).rejects.toThrow(/unpacks to 2001 MB/);
  const book = workbook({ One: [[1]] });
  await expect(read(book.subarray(0, 900), 'anomaly')).rejects.toThrow(/cut short or damaged/);
  await expect(read(book, 'anomaly', { sheet: 'Two' })).rejects.toThrow(/no sheet "Two".*"One"/);
});
