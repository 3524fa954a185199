import { describe, expect, it } from 'vitest';
import { ARCSECOND, DEGREE } from '../../core/earth/constants.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { EarthFrames } from '../../core/earth/frames.ts';
import { dayOfDate, epochOfDay, secondsBetween, taiMinusUtc } from '../../core/earth/time.ts';
import { compareBand } from '../../core/field/comparison.ts';
import { HarmonicField } from '../../core/field/harmonic-field.ts';
import { convertModel, modelOnDay } from '../../core/field/harmonics.ts';
import { apply, norm, subtract } from '../../core/numeric/vector.ts';
import { interpolateEphemeris } from '../../core/orbit/ephemeris.ts';
import { stateOfElements } from '../../core/orbit/two-line.ts';
import { builtInModel, orientationTable } from '../../project/reference-data.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';
import { linesOf, recordsOf } from './data.ts';

const rowsAfterHeader = (name) => {
  const lines = linesOf(name);
  return lines
    .slice(lines.findIndex((line) => line.startsWith('end_of_head')) + 1)
    .map((line) => line.trim().split(/\s+/).map(Number));
};

it("gives the potential and gravitation of the ICGEM service's EGM96 grids", () => {
  const field = new HarmonicField(recordsOf('gravity/models/EGM96.gfc.gz')[0]);
  const wgs84 = { semimajorAxis: 6378137, eccentricitySquared: 0.00669437999014 };
  const [potentials, gravitations] = ['potential', 'gravitation'].map((name) =>
    rowsAfterHeader(`gravity/synthesis-reference/icgem-EGM96-${name}.gdf`),
  );
  const values = potentials.map(([longitude, latitude]) =>
    field.at(toCartesian({ latitude: latitude * DEGREE, longitude: longitude * DEGREE, height: 0 }, wgs84)),
  );
  expect(values.length).toBe(703);
  expectWithin(
    values.map(({ potential }) => potential),
    potentials.map((row) => row[2]),
    1e-4,
  );
  expectWithin(
    values.map(({ acceleration }) => 1e5 * norm(acceleration)),
    gravitations.map((row) => row[2]),
    1e-4,
  );
});

it('keeps the built-in field as near to EGM96 as the manual says', () => {
  const real = convertModel(recordsOf('gravity/models/EGM96.gfc.gz')[0], builtInModel());
  const [low, high, all] = [
    [3, 7],
    [21, 120],
    [2, 120],
  ].map((band) => compareBand(builtInModel(), real, ...band));
  console.log(
    `Built-in field: ${all.difference.toFixed(3)} m of geoid; ${((100 * low.difference) / low.second).toFixed(2)} % in degrees 3-7, ${((100 * high.difference) / high.second).toFixed(1)} % above 20`,
  );
  expect(all.difference).toBeLessThan(0.25);
});

it("turns GEORB's celestial orbit of GRACE-FO into its terrestrial one", () => {
  const [celestial, terrestrial] = ['crf', 'trf'].map((frame) =>
    rowsAfterHeader(`orbit/other-orbits/GRACE-C_59412_orbit_${frame}.orb.gz`),
  );
  const origin = epochOfDay(...celestial[0].slice(0, 2), 'TT');
  const frames = new EarthFrames(orientationTable().span(origin, 86400));
  const angles = celestial.map(
    ([day, seconds, ...state], row) =>
      norm(
        subtract(
          apply(frames.rotation(secondsBetween(origin, epochOfDay(day, seconds, 'TT'))), state),
          terrestrial[row].slice(2),
        ),
      ) /
      6.87e6 /
      ARCSECOND,
  );
  console.log(`GRACE-FO frames: ${(1000 * Math.max(...angles)).toFixed(2)} mas at worst`);
  expect(Math.max(...angles)).toBeLessThan(1e-3);
});

it('starts Jason-3 from its two-line elements within 2 km of its precise orbit', () => {
  const [precise] = recordsOf('orbit/sp3/ssaja320.b19330.e19340.DG_.sp3.gz');
  const sets = recordsOf('orbit/tle/Jason-3.tle.gz').filter(
    ({ epoch }) => epoch.day >= 58814 && epoch.day <= 58818,
  );
  expect(sets.length).toBeGreaterThan(2);
  for (const set of sets) {
    const frames = new EarthFrames(orientationTable().span(set.epoch, 1));
    expectWithin(
      frames.toTerrestrial(0, stateOfElements(set, frames)).position,
      interpolateEphemeris(precise, secondsBetween(precise.start, set.epoch)).position,
      2000,
    );
  }
});

it("has the IERS's leap seconds", () => {
  const rows = linesOf('orbit/earth/Leap_Second.dat')
    .filter((line) => !line.startsWith('#'))
    .map((line) => line.trim().split(/\s+/).map(Number));
  expect(rows.map(([day]) => taiMinusUtc(day))).toEqual(rows.map((row) => row[4]));
  expect(taiMinusUtc(70000)).toBe(rows.at(-1)[4]);
});

describe('the readers take', () => {
  it('finals2000A, which agrees with the built-in C04 series', () => {
    const origin = epochOfDay(58000, 40000, 'UTC');
    const [builtIn, finals] = [[], [recordsOf('orbit/earth/finals2000A.all.gz')]].map((series) =>
      new EarthFrames(orientationTable(series).span(origin, 1)).rotation(0).flat(),
    );
    expectWithin(finals, builtIn, 1e-3 * ARCSECOND);
    expect(finals).not.toEqual(builtIn);
  });

  it.each([
    'EGM2008_90.gfc.gz',
    'GGM05S.gfc.gz',
    'JGM3.gfc',
    'EIGEN-6S4-v2-truncated.gfc',
    'eigen-6s-truncated.gfc',
    'g007_eigen_05c_coef.gfc',
    'ITSG-Grace2018s-truncated.gfc',
  ])('%s, which then agrees with EGM2008', (name) => {
    const [egm2008] = recordsOf('gravity/models/EGM2008_120.gfc.gz');
    const model = convertModel(
      modelOnDay(recordsOf(`gravity/models/${name}`)[0], dayOfDate(2008, 6, 1)),
      egm2008,
    );
    expectRelative(model.cosine.slice(4, 10), egm2008.cosine.slice(4, 10), 1e-3);
    expectRelative(model.cosine[3], egm2008.cosine[3], 1e-5);
  });
});
