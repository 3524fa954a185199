import { expect, it } from 'vitest';
import { dayOfDate, formatEpoch, secondsBetween } from '../../core/earth/time.ts';
import { writeTdm } from '../../core/formats/tracking/tdm-writing.ts';
import { mountAntenna } from '../../core/tracking/station.ts';
import { readFile } from '../support/any-file.ts';
import { expectWithin, fc } from '../support/numbers.ts';
import { dorisRinex } from '../support/samples.ts';

// The columns are those of CNES's description of April 1992. All values are made up.
const FIELDS = {
  satellite: [7, '0105501'],
  type: [2, 39],
  clock: [2, 35],
  station: [5, 'ABCB '],
  year: [2, 4],
  day: [3, 60],
  second: [5, 3600],
  fraction: [6, 250000],
  flags: [3, 110],
  interval: [10, 70000000],
  rate: [11, -6123456789],
  pressure: [4, 987],
  weather: [6, 290055],
  sigma: [6, 350],
  ionosphere: [8, -2100],
  troposphere: [7, 45000],
  source: [3, 101],
  centre: [6, 0],
};
const line = (values = {}) =>
  `${Object.entries(FIELDS)
    .map(([name, [width, usual]]) => String(values[name] ?? usual).padStart(width))
    .join('')}\n`;

function read(text, options) {
  const { contents, notes } = readFile(Buffer.from(text), options);
  return { passes: contents.records, notes: notes.join(' ') };
}
const passOf = (values) => read(line(values)).passes[0];

it('reads a count, and dates it at its end', () => {
  const pass = passOf();
  expect(pass).toMatchObject({
    station: 'ABCB',
    satellite: 'Jason-1',
    designator: '2001-055A',
    link: 'up',
    pressure: 98700,
    start: { day: dayOfDate(2004, 2, 29), seconds: 3607.25 },
  });
  expect([pass.intervals, pass.rangeRates, pass.ionosphere, pass.sigmas].map(([value]) => value)).toEqual([
    7, -6123.456789, -0.0021, 0.00035,
  ]);
});

it.each([
  [{ year: 90, day: 32 }, '1990-02-01T00:59:42.25Z'],
  [{ year: 0, day: 366, second: 86395, clock: 37 }, '2001-01-01T00:00:02.25Z'],
  // GPS time was 13 s ahead of UTC in 2004.
  [{ clock: 38 }, '2004-02-29T00:59:54.25Z'],
])('obeys the year and the time scale of %j', (values, end) =>
  expect(formatEpoch(passOf(values).start, 2)).toBe(end),
);

it('gives the same pass whichever corrections the file has applied', async () => {
  const correction = fc.integer({ min: 1, max: 99999 }).chain((size) => fc.constantFrom(size, -size));
  await fc.assert(
    fc.property(
      correction,
      correction,
      correction,
      fc.constantFrom('000', '010', '100', '110'),
      (ionosphere, troposphere, centre, flags) => {
        const rate = 4e9 + (flags[0] === '0' ? ionosphere : 0) + (flags[1] === '0' ? troposphere : 0);
        const pass = passOf({ rate, ionosphere, troposphere, centre, flags });
        expectWithin([pass.rangeRates[0], pass.ionosphere[0]], [4000 + centre / 1e6, ionosphere / 1e6], 1e-9);
      },
    ),
  );
});

it('applies no eccentricity to a pass that the file has reduced to the mark', () => {
  const position = [6378137, 0, 0];
  const eccentricities = [{ firstDay: null, lastDay: null, offset: [0, 0, 0.487] }];
  const station = { position, velocity: [0, 0, 0], referenceDay: null, antennaHeight: 0, eccentricities };
  expect(
    [0, 800].map((centre) => mountAntenna(station, position, 0, passOf({ centre })).stationAntenna),
  ).toEqual([0.487, 0]);
});

it('sorts mixed stations into passes, without edited counts and those of a second channel', () => {
  const { passes, notes } = read(
    [
      'PRODUCT="MADE UP"\n',
      line(),
      line({ source: 102 }),
      line({ station: 'EFGA ', second: 3605, sigma: 0, pressure: 0 }),
      ...[1, 2, 3, 4].map((flag) => line({ second: 3600 + 10 * flag, flags: 110 + flag })),
      line({ second: 3650 }),
      line({ second: 9000 }),
    ].join(''),
  );
  expect(passes.map(({ station, times, pressure }) => [station, [...times], pressure])).toEqual([
    ['ABCB', [0, 50], 98700],
    ['EFGA', [0], null],
    ['ABCB', [0], 98700],
  ]);
  expect(notes).toMatch(/4 counts that the file marks as edited.*1 count that overlap.*no error for 1 count/);
});

it.each([
  [{ clock: 31 }, /line 1: the time scale in column 11 is 1/],
  [{ clock: 25 }, /line 1: .* that of transmission/],
  [{ type: 34 }, /line 1: .* two-way/],
  [{ year: 3, day: 366 }, /line 1: the year 2003 has no day 366/],
  [{ flags: 100, troposphere: 0 }, /remove it twice/],
  [{ flags: 111 }, /every count/],
])('refuses %j', (values, message) => expect(() => passOf(values)).toThrow(message));

it('refuses a record that is cut in a correction', () => {
  expect(() => read(line() + line({ second: 3610 }).slice(0, 85))).toThrow(/line 2: .*cut short/);
});

it('does not add the clock offset of a RINEX file that has applied it', () => {
  const [plain] = read(dorisRinex()).passes;
  const header = `${'     1'.padEnd(60)}RCV CLOCK OFFS APPL\n`;
  const text = dorisRinex();
  const [applied] = read(text.replace('\n', `\n${header}`)).passes;
  const offset = Number(/^>.{36}(.{19})/m.exec(text)[1]);
  expect(Math.abs(offset)).toBeGreaterThan(0.1);
  expectWithin(secondsBetween(applied.start, plain.start), offset, 1e-6);
});

it('writes any pass as a TDM that reads back the same, with each sigma and its ionosphere', async () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const sample = fc.record({
    step: fc.constantFrom(0, 0.125, 10, 30),
    rangeRate: between(-7000, 7000),
    ionosphere: between(-1, 1),
    sigma: between(1e-4, 50),
  });
  const facts = fc.record({
    link: fc.constantFrom('up', 'down'),
    nominalFrequency: fc.constantFrom(null, 401.25e6),
    stationAntenna: between(0.1, 3),
    satelliteAntenna: fc.constantFrom(0, 1.02),
    pressure: fc.constantFrom(null, 99850),
    isReduced: fc.constantFrom(undefined, true),
  });
  await fc.assert(
    fc.property(
      fc.array(sample, { minLength: 1, maxLength: 20, size: 'max' }),
      facts,
      fc.constantFrom(0, 10),
      (samples, { isReduced, ...known }, interval) => {
        const column = (name) => Float64Array.from(samples, (entry) => entry[name]);
        let time = -samples[0].step;
        const pass = {
          ...passOf(),
          ...known,
          isReduced,
          times: column('step').map((step) => (time += step)),
          intervals: column('step').fill(interval),
          rangeRates: column('rangeRate'),
          ionosphere: column('ionosphere'),
          sigmas: column('sigma'),
        };
        const [back, ...spare] = read(writeTdm([pass], 'Made up', new Date(0), () => {})).passes;
        expect(spare).toEqual([]);
        expect(back).toMatchObject({ ...known, station: 'ABCB', satellite: 'Jason-1', sigmas: pass.sigmas });
        expect(back.isReduced).toBe(isReduced);
        expectWithin(secondsBetween(pass.start, back.start), 0, 1e-9);
        for (const name of ['times', 'intervals', 'rangeRates', 'ionosphere'])
          expectWithin(back[name], pass[name], 1e-8);
      },
    ),
  );
});
