import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { ARCSECOND } from '../../core/earth/constants.ts';
import { dayOfDate, formatEpoch, secondsBetween } from '../../core/earth/time.ts';
import { modelOnDay } from '../../core/field/harmonics.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { writeIcgem } from '../../core/formats/models/icgem.ts';
import { readAnyFile, readFile } from '../support/any-file.ts';
import { writeSp3 } from '../../core/formats/orbits/sp3-writing.ts';
import { InputError } from '../../core/input-error.ts';
import { sampleOrbit } from '../../core/orbit/ephemeris.ts';
import { positionOnDay, stationsOnDay } from '../../core/tracking/station.ts';
import { difference, expectRelative, expectWithin, fc } from '../support/numbers.ts';
import { framesOf, kepler, spanOf } from '../support/orbits.ts';
import {
  C04_2020,
  dorisRinex,
  FINALS,
  ICGEM,
  MANOEUVRES,
  OCEAN_TIDES,
  SINEX,
  TLE,
  WEATHER_CSV,
  WEATHER_TEXT,
} from '../support/samples.ts';

const read = (text, options) => readFile(Buffer.from(text), options);
const records = (text, options) => read(text, options).contents.records;

const span = spanOf(1e6, 70, 900);
const position = (time) => kepler(span.start, 3.986004418e14, time);
const ephemeris = sampleOrbit(
  'My satellite',
  { position, velocity: (time) => difference((step) => position(time + step), 0.01) },
  framesOf(span),
  900,
  60,
);
const SP3 = writeSp3([ephemeris], 'test');

describe('DORIS RINEX', () => {
  it('gives back the range rate that the phases were made from', () => {
    const [pass] = records(dorisRinex());
    expect(pass).toMatchObject({
      station: 'ABCB',
      satellite: 'TESTSAT',
      designator: '2020-001A',
      link: 'up',
      pressure: 99000,
    });
    expectWithin([pass.satelliteAntenna, pass.stationAntenna], [0.9, 0.507], 1e-3);
    expectWithin(
      pass.rangeRates.map((value, index) => value + pass.ionosphere[index]),
      [4000, 4000, 4000, 4000],
      5e-5,
    );
    expectWithin(pass.ionosphere, [0.02, 0.02, 0.02, 0.02], 1e-5);
    expectWithin(
      secondsBetween(parseEpoch('2020-03-01T06:00:00 TAI'), pass.start),
      10 / (1 + 7.9e-8) - 4.3,
      2e-9,
    );
  });

  it.each([13, 20])('drops the count across a slip at %i s', (slipAt) => {
    expectWithin(records(dorisRinex({ slipAt }))[0].times, [0, 20, 30], 1e-5);
  });
});

describe('SP3', () => {
  it('is read back to a millimetre, under its own name', () => {
    const [back] = records(SP3);
    expect(back).toMatchObject({ satellite: 'My satellite', start: ephemeris.start, times: ephemeris.times });
    expectWithin(back.positions, ephemeris.positions, 5.1e-4);
    expectWithin(back.velocities, ephemeris.velocities, 1e-7);
  });

  it('keeps satellites with different epochs apart', () => {
    const later = { ...ephemeris, satellite: 'Jason-3', start: { ...ephemeris.start, seconds: 600 } };
    const text = writeSp3([ephemeris, later], 'test');
    expect(text).toContain('PL39');
    expect(records(text).map(({ satellite, times }) => [satellite, times[0], times.length])).toEqual([
      ['My satellite', 0, 16],
      ['Jason-3', 600, 16],
    ]);
  });

  it('honours the time system, and notices velocities in m/s', () => {
    expect(secondsBetween(ephemeris.start, records(SP3.replace(' TAI ', ' UTC '))[0].start)).toBe(37);
    const { contents, notes } = read(
      writeSp3([{ ...ephemeris, velocities: ephemeris.velocities.map((value) => value / 10) }], ''),
    );
    expectWithin(contents.records[0].velocities, ephemeris.velocities, 1e-6);
    expect(notes.join()).toMatch(/in m\/s/);
  });
});

describe('ICGEM', () => {
  it('adds trends and periodic terms for the day', () => {
    const [model] = records(ICGEM);
    expect(model).toMatchObject({
      name: 'SAMPLE',
      gm: 3.986004415e14,
      radius: 6378136.3,
      tideSystem: 'zero_tide',
    });
    expectWithin(
      modelOnDay(model, dayOfDate(2010, 1, 1) + 2.125 * 365.25).cosine[3],
      -0.4841e-3 + 2.125e-11 + 4e-11 * Math.SQRT1_2 + 2e-11,
      1e-19,
    );
  });

  it('uses the interval that holds the day, and refuses a day in none', () => {
    const intervals =
      'gfct 2 0 1e-6 0 0 0 20000101.0000 20050101.1200\ngfct 2 0 2e-6 0 0 0 20050101.1200 20100101.0000\ntrnd 2 0 1e-7 0 0 0 20050101.1200 20100101.0000\n';
    const [model] = records(
      ICGEM.replace('end_of_head', 'format icgem2.0\nend_of_head').replace(/gfct[^]*0\.5\n/, intervals),
    );
    expect(modelOnDay(model, dayOfDate(2005, 1, 1)).cosine[3]).toBe(1e-6);
    expectRelative(modelOnDay(model, dayOfDate(2005, 1, 1) + 0.5 + 365.25).cosine[3], 2.1e-6, 1e-15);
    expect(() => modelOnDay(model, dayOfDate(2011, 5, 6))).toThrow(/not valid on 2011-05-06/);
  });
});

it('reads SINEX solutions with their spans and velocities', () => {
  const on = (year) => stationsOnDay(records(SINEX), dayOfDate(year, 1, 1)).get('ABCD');
  expect(on(2005)).toMatchObject({
    name: 'Made-up site, Nowhere',
    position: [6378140, 10, 20],
    sigma: 0.002,
    status: 'fixed',
  });
  expectWithin(positionOnDay(on(2020), dayOfDate(2010, 1, 1) + 3652.5), [6378141, 10.2, 19.9], 1e-9);
});

it('reads two-line elements', () => {
  const [set] = records(TLE);
  expect([set.name, set.catalogueNumber, set.designator, formatEpoch(set.epoch)]).toEqual([
    'TESTSAT',
    '99001',
    '2020-001A',
    '2020-03-01T06:00:00Z',
  ]);
});

it.each([
  ['finals', FINALS],
  ['C04', C04_2020],
])('reads IERS %s', (_, text) => {
  const { day, poleX, poleY, ut1MinusUtc, offsetX, offsetY } = records(text)[1];
  expectWithin(
    [day, ut1MinusUtc, ...[poleX, poleY, offsetX, offsetY].map((angle) => angle / ARCSECOND)],
    [60311, 0.0087, 0.12, 0.2, 3e-4, -1e-4],
    1e-12,
  );
});

describe('every self-describing format', () => {
  const samples = Object.entries({
    rinex: dorisRinex(),
    sp3: SP3,
    icgem: ICGEM,
    sinex: SINEX,
    tle: TLE,
    finals: FINALS,
    c04: C04_2020,
  });
  const all = [
    ...samples,
    ...Object.entries({ csv: WEATHER_CSV, cssi: WEATHER_TEXT, tides: OCEAN_TIDES, manoeuvres: MANOEUVRES }),
  ];

  it.each(all)('%s reads the same gzipped, in UTF-16 and with other line ends', async (_, text) => {
    for (const variant of [
      gzipSync(text),
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      `\ufeff${text}`,
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
    ]) {
      expect((await readAnyFile(Buffer.from(variant))).contents.records).toEqual(records(text));
    }
  });

  it.each(samples)('%s names the line where it is cut', (_, text) => {
    const lines = text.trimEnd().split('\n');
    const kept = lines.length - (lines.length > 12 ? 5 : 1);
    expect(() => read([...lines.slice(0, kept), lines[kept].slice(0, 30)].join('\n'))).toThrow(
      new RegExp(`^line ${kept + 1}: `),
    );
    expect(() => read(gzipSync(text).subarray(0, -20))).toThrow(/cut short or damaged/);
  });

  it.each(all)('%s meets any damage with a plain message, or with finite numbers', async (_, text) => {
    await fc.assert(
      fc.property(fc.nat(text.length), fc.nat(30), fc.string({ maxLength: 3 }), (place, length, filler) => {
        try {
          JSON.stringify(
            records(text.slice(0, place) + filler + text.slice(place + length)),
            (_, value) => (typeof value === 'number' && expect(value).toSatisfy(Number.isFinite), value),
          );
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      }),
      { numRuns: 300 },
    );
  });

  it.each([
    [TLE.replace('89.9000', '89.9100'), /line 3: the checksum/],
    [ICGEM.replace('max_degree             2', 'max_degree 99999'), /line 6: max_degree is 99999/],
    [ICGEM.replace('trnd', 'trne'), /line 11: "trne" is not an ICGEM record/],
    [ICGEM.replace('max_degree             2', 'max_degree 3'), /line 15: the file is cut short/],
    [
      FINALS.replace('I 0.0087000', 'I-0.9913000'),
      /line 2: UT1 - UTC on 2024-01-02 disagrees with the leap seconds/,
    ],
    [
      dorisRinex()
        .replace('\nD01 ', '\nD01x')
        .replace(/\nD01 {2}(?=\s+1000)/, '\nD77  '),
      /line 10: "D77" is not a beacon/,
    ],
    [dorisRinex().slice(0, -17), /line 35: the file is cut short/],
    [writeIcgem(modelOnDay(records(ICGEM)[0], 55197), []).slice(0, -6), /its last line is incomplete/],
    ['', /empty/],
    ['hello\nworld\n', /not recognised.*Orbits: SP3/],
  ])('refuses a damaged file: %#', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});
