import { expect, it } from 'vitest';
import { formatEpoch } from '../../core/earth/time.ts';
import { readFile } from '../support/any-file.ts';
import { expectRelative } from '../support/numbers.ts';
import { MANOEUVRES, OCEAN_TIDES, WEATHER_CSV, WEATHER_TEXT } from '../support/samples.ts';

const read = (text, options) => readFile(Buffer.from(text), options);
const records = (text, options) => read(text, options).contents.records;

it('reads space weather in both forms, and as a spreadsheet saves it', () => {
  const days = records(WEATHER_CSV);
  expect(days[2]).toEqual({
    day: 58911,
    flux: 73.5,
    meanFlux: 80.3,
    ap: Float64Array.of(31, 32, 33, 34, 35, 36, 37, 38),
    predicted: true,
  });
  expect(records(WEATHER_TEXT)).toEqual(days);
  expect(records(WEATHER_CSV.replaceAll(',', ';').replace(/(?<=;\d\d)\./g, ','))).toEqual(days);
  expect(read(`${WEATHER_CSV}2020-05-01,2547,,,,,,,,,70,70,PRM,70\n`).notes).toEqual([
    'Left out 1 monthly prediction. The daily values end on 2020-03-03.',
  ]);
});

it('reads ocean tides in the unit that M2 shows, whatever the header says', () => {
  const waves = records(OCEAN_TIDES);
  expect(waves.map(({ name, doodson, degree }) => [name, doodson, degree])).toEqual([
    ['Sa', 56554, 2],
    ['M2', 255555, 3],
  ]);
  expectRelative(waves[1].coefficients.slice(16, 20), [2e-11, 3e-11, 4e-11, 5e-11], 1e-15);
  const mislabelled = read(OCEAN_TIDES.replace('-11', '-12'));
  expect(mislabelled.contents.records).toEqual(waves);
  expect(mislabelled.notes).toEqual([expect.stringMatching(/gives the unit 1e-12.*in units of 1e-11/)]);
});

it('reads manoeuvres from an IDS list and from a table', () => {
  const spans = (all) =>
    all.map(({ satellite, start, end }) => `${satellite} ${formatEpoch(start)} ${formatEpoch(end)}`);
  expect(spans(records(MANOEUVRES))).toEqual([
    'Jason-3 2020-03-01T09:59:00Z 2020-03-01T10:06:00Z',
    'TESTS 2020-12-31T23:49:00Z 2021-01-01T00:41:00Z',
  ]);
  expect(spans(records('Satellite;Start;End\nA;2020-03-01 10:00;\n', { as: 'manoeuvres' }))).toEqual([
    'A 2020-03-01T10:00:00Z 2020-03-01T10:00:00Z',
  ]);
  expect(() => read('satellite,start\nA,43891.5\n', { as: 'manoeuvres' })).toThrow(
    /1979-01-18 .*import.dayNumbers/,
  );
});

it.each([
  [WEATHER_CSV.replace('72.5', '7250'), /line 3: the solar flux of 2020-03-02/],
  [WEATHER_CSV.replace('03-02', '02-31'), /line 3: .*not a date/],
  [WEATHER_CSV.replace('2020-03-02', '43892'), /line 3: the date "43892" is not of the form/],
  [WEATHER_TEXT.replace('END DAILY_PREDICTED', ''), /cut short here: there is no END DAILY_PREDICTED/],
  [OCEAN_TIDES.replace('2   1', '2   0'), /line 5: degree 2, order 0 of M2 is given twice/],
  [OCEAN_TIDES.replace('3   0', '999 0'), /line 7: .*limit of degree 360/],
  [MANOEUVRES.replace('061 10 05', '061 09 05'), /line 1: the manoeuvre ends before it starts/],
  [MANOEUVRES.replace('2020 366', '2019 366'), /line 2: day 366 of 2019/],
])('names the line and the cause of fault %#', (text, message) => expect(() => read(text)).toThrow(message));
