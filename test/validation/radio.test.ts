import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { median } from '../../core/numeric/statistics.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';
import { importInto, runOn } from '../support/radio.ts';
import { data, further, linesOf } from './data.ts';

const { path } = sandbox();
let projects = 0;

async function projectOf(...folders) {
  const name = path(`${++projects}.plumb`);
  const files = folders.flatMap(([folder, pattern]) =>
    readdirSync(data(`orbit/${folder}`))
      .filter((file) => pattern.test(file))
      .map((file) => data(`orbit/${folder}/${file}`)),
  );
  return { name, datasets: await importInto(name, files) };
}

// Curves by C. Bassa, M. Jessop and D. Estevez.
describe('SMOG-P', () => {
  const project = (days) =>
    projectOf(['strf-2019-084/observations', days], ['strf-2019-084', /^sites|^candidates/]);

  it("reproduces the observers' fits of 2019-12-07", async () => {
    const { matches } = await runOn((await project(/^2019-12-07/)).name, 'identify', {}, 'matches');
    const column = (name) => matches.slice(0, 5).map((match) => match[name]);
    expect(column('satellite')).toEqual(['44832', '44831', '44830', '44829', '44828']);
    expectWithin(column('rms'), [155, 253, 324, 359, 889], 3);
    expectWithin(column('frequency'), [437150083, 437149836, 437149695, 437149627, 437148655], 3);
  });

  it.each([{ days: /^2019-12-0/ }, ...further({ days: /./ })])(
    'gives one orbit from the best and the worst candidate, on $days',
    async ({ days }) => {
      const { name } = await project(days);
      const best = await runOn(name, 'orbit', {}, 'parameters');
      const worst = await runOn(name, 'orbit', { candidates: '44827' }, 'parameters');
      const apart = Math.hypot(
        ...[0, 1, 2].map((axis) => best.parameters[axis].value - worst.parameters[axis].value),
      );
      const rms = ({ summary }) => `${summary.rms.toFixed(1)} m/s from ${summary.tleRms.toFixed(0)}`;
      console.log(`SMOG-P: ${rms(best)}, and ${rms(worst)}; ${apart.toFixed(0)} m apart`);
      expect(best.warnings.join()).toContain('taken for 44832');
      expect(worst.summary.rms).toBeLessThan(best.summary.tleRms);
      expect(Math.abs(worst.summary.rms / best.summary.rms - 1)).toBeLessThan(0.02);
      expect(apart).toBeLessThan(Math.hypot(...best.parameters.slice(0, 3).map(({ sigma }) => sigma)));
    },
  );
});

// AMSAT-EA fitted each of these element sets to its curve, and wrote the RMS below it.
it.each(['2022-01-15', '2022-01-16'])('reproduces the fits of three PocketQubes on %s', async (day) => {
  const folder = 'strf-2022-transporter3';
  const { name } = await projectOf([folder, new RegExp(`${day}|sites`)]);
  const { matches } = await runOn(name, 'identify', {}, 'matches');
  const signals = Map.groupBy(matches, ({ signal }) => signal);
  expect(signals.size).toBe(3);
  // In order of frequency.
  const sources = ['DELFI-PQ', 'EASAT-2', 'HADES'].map((satellite) => `AMSAT-EA-${day}-${satellite}`);
  expectWithin(
    [...signals.values()].map((own, place) => own.find(({ source }) => source === sources[place]).rms),
    sources.map((source) => 1000 * /([\d.]+) kHz/.exec(linesOf(`orbit/${folder}/${source}.tle`)[2])[1]),
    3,
  );
});

// DopTrack, TU Delft. The counts, the bad pass and the median against the TLEs are from the data's README.
it.each([{ hours: 96 }, ...further({})])('fits Delfi-C3 better than its TLEs, given %o', async (settings) => {
  const { name, datasets } = await projectOf(['doptrack', /./]);
  expect(datasets.map(({ count }) => count)).toEqual([98, 1, 30]);
  const { summary, warnings, passes, tle } = await runOn(name, 'orbit', settings, 'passes', 'tle');
  const better = tle.filter((pass) => pass.rms < pass['tle-rms']).length;
  const [rms, tleRms, unedited, uneditedTle] = ['rms', 'tleRms', 'uneditedRms', 'uneditedTleRms'].map((key) =>
    summary[key].toFixed(1),
  );
  console.log(
    `Delfi-C3: ${rms} m/s against ${tleRms} on ${summary.used}, unedited ${unedited} against ${uneditedTle}; better in ${better} of ${tle.length} passes; the TLE's median is ${median(tle, (pass) => pass['tle-rms']).toFixed(1)}`,
  );
  expect(summary.rms).toBeLessThan(summary.tleRms);
  expect(summary.uneditedRms).toBeLessThan(summary.uneditedTleRms);
  expect(passes.filter(({ status }) => status !== 'used')).toMatchObject([{ pass: 3, status: 'rejected' }]);
  expect(warnings.join()).toContain('pass 3 (DopTrack, 2020-04-01T18:00');
});
