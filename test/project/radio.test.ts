import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { epochOfDay, secondsBetween } from '../../core/earth/time.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { interpolateEphemeris } from '../../core/orbit/ephemeris.ts';
import { listDatasets, readRecords } from '../../project/store/datasets.ts';
import { withProject } from '../../project/store/project-file.ts';
import { rms, sandbox } from '../support/projects.ts';
import {
  FIRST_DAY,
  importInto,
  receive,
  runOn,
  SITES,
  strfText,
  tleText,
  trackOf,
} from '../support/radio.ts';

const { path, write } = sandbox();
const CARRIER = 437.2e6;
let projects = 0;

async function projectOf(passes, ...catalogues) {
  const name = path(`${++projects}.plumb`);
  const texts = [SITES, ...passes.map(strfText), ...catalogues];
  await importInto(
    name,
    texts.map((text, index) => path(write(`${index}.txt`, text))),
  );
  return name;
}

describe('identify', () => {
  const passes = receive({}, 24, CARRIER);

  it('finds the satellite and its frequency in a large catalogue', async () => {
    const random = seededRandom(1);
    const others = range(3000).map((index) => ({
      number: 10000 + index,
      node: 360 * random.uniform(),
      anomaly: 360 * random.uniform(),
      motion: 13 + 2.5 * random.uniform(),
    }));
    const name = await projectOf(passes, tleText(...others, { number: 90002, anomaly: 10.2 }, {}));
    const { matches, summary, warnings } = await runOn(name, 'identify', { matches: 5 }, 'matches');
    expect(matches.map(({ satellite }) => satellite).slice(0, 2)).toEqual(['90001', '90002']);
    expect(matches).toHaveLength(5);
    // The simulation takes UT1 for UTC, which turns the Earth by 0.2 s.
    expect(matches[0].rms).toBeLessThan(2);
    expect(Math.abs(matches[0].frequency - CARRIER)).toBeLessThan(1);
    expect(summary.inView).toBeLessThan(1000);
    expect(warnings).toEqual([]);
  });

  it("follows a satellite's history, and tries rival sets of one epoch apart", async () => {
    const later = { day: 71, anomaly: 200 };
    const curves = [...passes, ...receive(later, 24, CARRIER, 10 * 86400)];
    const name = await projectOf(curves, tleText({ anomaly: 11 }, later, {}, later));
    const { matches } = await runOn(name, 'identify', {}, 'matches');
    expect(matches.map(({ rms: misfit }) => misfit < 2)).toEqual([true, false]);
  });

  it('ranks each transmitter by itself, and doubts a poor match', async () => {
    const other = { number: 90002, anomaly: 12 };
    const name = await projectOf(
      [...passes, ...receive(other, 24, CARRIER + 40e3)],
      tleText({}, other),
      tleText({ number: 90003, anomaly: 18 }),
    );
    const { matches } = await runOn(name, 'identify', {}, 'matches');
    expect(matches.filter(({ rank }) => rank === 1).map(({ satellite }) => satellite)).toEqual([
      '90001',
      '90002',
    ]);
    const { warnings } = await runOn(name, 'identify', { candidates: '90003' });
    expect(warnings.join()).toMatch(/Even the best candidate/);
  });

  it('says what is missing', async () => {
    await expect(runOn(await projectOf(passes), 'identify', {})).rejects.toThrow(/no candidates/);
    const name = await projectOf(passes, tleText({ anomaly: 190 }));
    await expect(runOn(name, 'identify', {})).rejects.toThrow(/No candidate was in view/);
    await expect(runOn(name, 'identify', { candidates: '555' })).rejects.toThrow(
      /no two-line elements of 555/,
    );
  });
});

it('starts named curves from a candidate of another name, if asked', async () => {
  const name = path('named.plumb');
  const files = [SITES, strfText(receive({}, 12, CARRIER).flat())].map((text, index) =>
    path(write(`${index}.txt`, text)),
  );
  await importInto(name, [...files, path(write('set.tle', tleText({})))], [{}, { satellite: 'Cube' }, {}]);
  await expect(runOn(name, 'orbit', {})).rejects.toThrow(/no starting orbit.*‹candidates›/);
  const { arcs } = await runOn(name, 'orbit', { candidates: '90001', degree: 2, drift: false }, 'arcs');
  expect(arcs).toMatchObject([{ satellite: 'Cube', orbit: 'adjusted' }]);
});

it('finds the site of unidentified curves, if there is only one satellite to choose', async () => {
  const name = await projectOf(
    receive({}, 24, CARRIER),
    tleText({}),
    tleText({ number: 90002, anomaly: 90 }),
  );
  await expect(runOn(name, 'position', {})).rejects.toThrow(/name no satellite/);
  const [{ name: orbit }] = await withProject(name, (project) =>
    listDatasets(project).filter(({ kind }) => kind === 'elements'),
  );
  const { summary, warnings } = await runOn(name, 'position', { orbit, height: 520 });
  expect(warnings).toContain('The unidentified curves were taken for 90001.');
  // The simulation takes UT1 for UTC, which is 60 m here, and has no light time.
  expect(summary.stationDistance).toBeLessThan(200);
});

describe('an orbit from one station and poor elements', () => {
  const NOISE = 10;
  const truth = trackOf({});

  /** In km, at the middle of each pass. */
  const errorOf = (name, passes) =>
    withProject(name, (project) => {
      const [orbit] = readRecords(
        project,
        'orbit',
        listDatasets(project).findLast(({ kind }) => kind === 'orbit').id,
      );
      const distances = passes.map((pass) => {
        const [time] = pass[pass.length >> 1];
        const { position } = interpolateEphemeris(
          orbit,
          secondsBetween(orbit.start, epochOfDay(FIRST_DAY, time, 'UTC')),
        );
        return Math.hypot(
          ...['x', 'y', 'z'].map((axis, index) => position[index] / 1000 - truth(time)[axis]),
        );
      });
      return rms(distances);
    });

  // A degree of anomaly is 120 km, and 0.005 revolutions a day are 220 km a day.
  it.each([
    { start: { anomaly: 10.6 }, hours: 24, drift: 0, shift: /7\d km behind/ },
    { start: { anomaly: 6, motion: 15.095, node: 120.03 }, hours: 60, drift: 1.5, shift: /km ahead of/ },
  ])('converges from $start, with a drift of $drift Hz/s', async ({ start, hours, drift, shift }) => {
    const random = seededRandom(2);
    const passes = receive({}, hours, CARRIER).map((pass, place) => {
      const offset = 300 * random.normal();
      // In the second pass, the receiver followed something else.
      const stray = (row) => (place === 1 && drift > 0 ? 3000 * Math.sin(row / 3) : 0);
      return pass.map(([time, hertz], row) => [
        time,
        hertz + offset + drift * (time - pass[0][0]) + NOISE * random.normal() + stray(row),
      ]);
    });
    const name = await projectOf(passes, tleText(start));
    // SGP4 knows little more of the field than this.
    const run = await runOn(name, 'orbit', { degree: 2, step: 60 }, 'passes');
    const error = await errorOf(name, passes);
    expect(run.settings).toMatchObject({
      drift: drift > 0,
      preset: 'quick',
      minElevation: 0,
      zenithSigma: 0,
    });
    expect(run.warnings.join()).toMatch(shift);
    expect(run.summary.arcs).toBe(1);
    expect(run.summary.rms).toBeLessThan((1.3 * NOISE * 299792458) / CARRIER);
    expect(run.summary.tleRms).toBeGreaterThan(10 * run.summary.rms);
    expect(run.passes.filter(({ status }) => status !== 'used').map(({ pass }) => pass)).toEqual(
      drift > 0 ? [2] : [],
    );
    expect(error).toBeLessThan(3);
  });
});
