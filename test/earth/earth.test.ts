import { describe, expect, it } from 'vitest';
import { ARCSECOND, DEGREE } from '../../core/earth/constants.ts';
import { toCartesian, toGeodetic } from '../../core/earth/ellipsoid.ts';
import { EarthFrames } from '../../core/earth/frames.ts';
import { sunAndMoon } from '../../core/earth/sun-moon.ts';
import {
  addSeconds,
  dayOfDate,
  epochOfDay,
  formatEpoch,
  secondsBetween,
  taiMinusUtc,
} from '../../core/earth/time.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { readFinals } from '../../core/formats/earth/iers.ts';
import { apply, norm, subtract } from '../../core/numeric/vector.ts';
import { orientationTable } from '../../project/reference-data.ts';
// Computed with ERFA by make-erfa.py.
import erfa from '../fixtures/erfa.json' with { type: 'json' };
import { difference, expectWithin, fc, largestDifference } from '../support/numbers.ts';
import { FINALS } from '../support/samples.ts';

const between = (from, to) => secondsBetween(parseEpoch(from), parseEpoch(to));

describe('time scales', () => {
  it('agree with ERFA in every era of UTC since 1960', () => {
    expect(erfa.midMonth.length).toBe(42);
    for (const [year, month, offset] of erfa.midMonth)
      expectWithin(taiMinusUtc(dayOfDate(year, month, 15), 43200), offset, 1e-12);
  });

  it('count the leap second, and the 0.107758 s that ended the rate eras', () => {
    expect(between('2016-12-31T23:59:59', '2017-01-01T00:00:00')).toBe(2);
    expect(formatEpoch(addSeconds(parseEpoch('2016-12-31T23:59:59'), 1.5), 1)).toBe('2016-12-31T23:59:60.5Z');
    expectWithin(between('1971-12-31T23:59:59', '1972-01-01T00:00:00'), 1.107758, 1e-7);
  });

  it('keep the defined offsets of TT, GPS and time zones', () => {
    expectWithin(between('2020-01-01T00:00 TT', '2020-01-01T00:00 TAI'), 32.184, 1e-10);
    expect(between('2020-01-01T00:00 TAI', '2020-01-01T00:00 GPS')).toBe(19);
    expect(between('2017-01-01T01:30:00+02:00', '2016-12-31T23:30:00Z')).toBe(0);
    expect(between('58849.5', '2020-01-01 12:00')).toBe(0);
  });

  it('write and read any instant to a nanosecond', async () => {
    await fc.assert(
      fc.property(
        fc.integer({ min: 37000, max: 70000 }),
        fc.double({ min: 0, max: 86399.9, noNaN: true }),
        (day, seconds) => {
          expectWithin(
            secondsBetween({ day, seconds }, parseEpoch(formatEpoch({ day, seconds }, 9))),
            0,
            1e-9,
          );
        },
      ),
      { numRuns: 500 },
    );
  });

  it.each([
    ['2019-02-30', /not a date/],
    ['2019-12-31T23:59:60', /no time 23:59:60/],
    ['1958-01-01', /before 1960/],
    ['01/02/2020', /not understood/],
  ])('refuse %s', (text, message) => {
    expect(() => parseEpoch(text)).toThrow(message);
  });
});

describe('frames', () => {
  const table = orientationTable();
  const framesAt = (epoch) => new EarthFrames(table.span(addSeconds(epoch, -3600), 7200));

  it('agree with ERFA to 0.01 mas from 1962 to 2022', () => {
    const worst = Math.max(
      ...erfa.frames.map(({ day, seconds, matrix }) =>
        largestDifference(
          framesAt(epochOfDay(day, seconds, 'UTC'))
            .rotation(3600)
            .flat(),
          matrix.flat(),
        ),
      ),
    );
    console.log(`Frames against ERFA: ${(worst / ARCSECOND / 1e-3).toPrecision(2)} mas at worst`);
    expect(worst).toBeLessThan(1e-5 * ARCSECOND);
  });

  it('turn velocities as differences of positions do', () => {
    const frames = framesAt(parseEpoch('2015-05-05'));
    const state = { position: [5e6, -3e6, 4e6], velocity: [2000, 6000, 1500] };
    const moved = (time) =>
      apply(
        frames.rotation(time),
        state.position.map((value, axis) => value + time * state.velocity[axis]),
      );
    expectWithin(frames.toTerrestrial(0, state).velocity, difference(moved, 0.1), 1e-5);
    expectWithin(frames.toCelestial(0, frames.toTerrestrial(0, state)).velocity, state.velocity, 1e-9);
  });

  // Vallado and others 2006, "Revisiting Spacetrack Report #3", appendix C.
  it('take TEME to the Earth as in the worked example of Vallado', () => {
    const rotation = {
      start: 0,
      step: 1,
      width: 5,
      values: Float64Array.of(-0.140682 * ARCSECOND, 0.333309 * ARCSECOND, -0.4399619 - 32, 0, 0),
    };
    const frames = new EarthFrames({ ...table.span(parseEpoch('2004-04-06T07:51:28.386009'), 1), rotation });
    const { position, velocity } = frames.temeToTerrestrial(0, {
      position: [5094180.1621, 6127644.6595, 6380344.5327],
      velocity: [-4746.131487, 785.818041, 5531.931288],
    });
    expectWithin(position, [-1033479.383, 7901295.2754, 6380356.5958], 0.02);
    expectWithin(velocity, [-3225.63652, -2872.45145, 5531.924446], 1e-4);
  });

  it('name a date outside the table, and take zero only when allowed', () => {
    expect(() => table.span(parseEpoch('2024-01-02T05:00'), 60)).toThrow(
      /2024-01-02.*1962-01-01 to 2022-11-29/,
    );
    expect(table.span(parseEpoch('2024-01-02'), 60, true).quality).toBe('zero');
    const extended = orientationTable([readFinals(FINALS.split('\n'), () => undefined)]);
    expect(['2024-01-02', '2024-01-03'].map((date) => extended.span(parseEpoch(date), 60).quality)).toEqual([
      'observed',
      'predicted',
    ]);
  });
});

it('places the Sun and Moon where ERFA does', () => {
  for (const { day, seconds, ...expected } of erfa.frames) {
    const bodies = sunAndMoon(addSeconds(epochOfDay(day, seconds, 'UTC'), -10000), 20000)(10000);
    for (const name of ['sun', 'moon'])
      expect(norm(subtract(bodies[name], expected[name])) / norm(expected[name])).toBeLessThan(1e-4);
  }
});

describe('geodetic coordinates', () => {
  it('match the example of Hirvonen and Moritz 1963, §4', () => {
    const { latitude, longitude, height } = toGeodetic([521051.7, 4957476.2, 4169199.4], {
      semimajorAxis: 6378388,
      eccentricitySquared: (2 - 1 / 297) / 297,
    });
    expectWithin([latitude / DEGREE, longitude / DEGREE], [40 + 5.7085 / 60, 84], 2e-6);
    expectWithin(height, 128960, 5);
  });

  it('go to Cartesian ones and back, poles included', async () => {
    const range = (min, max) => fc.double({ min, max, noNaN: true });
    await fc.assert(
      fc.property(
        fc.oneof(range(-Math.PI / 2, Math.PI / 2), fc.constant(Math.PI / 2)),
        range(-3, 3),
        range(-1e4, 4e7),
        (latitude, longitude, height) => {
          const back = toGeodetic(toCartesian({ latitude, longitude, height }));
          expectWithin([back.latitude * 6e6, back.height], [latitude * 6e6, height], 1e-7);
        },
      ),
    );
  });
});
