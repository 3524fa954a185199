import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { secondsBetween } from '../../core/earth/time.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { readFile } from '../support/any-file.ts';
import { norm, subtract } from '../../core/numeric/vector.ts';
import { interpolateEphemeris } from '../../core/orbit/ephemeris.ts';
import { expectFrozen, expectWithin } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';
import { data, further, isFull, linesOf } from './data.ts';

// DORIS observations, beacons and precise orbits: CNES and the International DORIS Service.
// The state and the biases come from a separate computation, which the data's README describes.
const { path, plumbline, run, table, write } = sandbox();
const ORBIT = 'orbit --model M --degree 70 --min-elevation 10';

function project(name, model, ...files) {
  plumbline('new', name);
  plumbline('import', name, data(model), '--name', 'M');
  plumbline('import', name, files);
  return name;
}

describe('CryoSat-2, 45 minutes of DORIS', () => {
  const others = () => [data('orbit/stations/ids19328wd19.snx.gz'), data('orbit/tle/CryoSat-2.tle.gz')];

  function distanceFromReference(name) {
    plumbline('export', name, 'last', 'orbit.sp3');
    const [orbit] = readFile(readFileSync(path('orbit.sp3'))).contents.records;
    const { position } = interpolateEphemeris(
      orbit,
      secondsBetween(orbit.start, parseEpoch('2018-06-13T00:00:00 TAI')),
    );
    return norm(subtract(position, [-3370351.04, -1582662.36, -6047267.62]));
  }

  it.each([
    'orbit/earth/eigen-6s.gfc.gz',
    ...further(
      'gravity/models/EGM2008_120.gfc.gz',
      'gravity/models/GGM05S.gfc.gz',
      'gravity/models/JGM3.gfc',
    ),
  ])('fits with %s', (model) => {
    const name = project(
      `${model.split('/').at(-1)}.plumb`,
      model,
      data('orbit/doris/cs2rx18164.gz'),
      ...others(),
    );
    const { summary, warnings } = run(name, ORBIT);
    const distance = distanceFromReference(name);
    console.log(
      `${model}: ${(1000 * summary.rms).toFixed(3)} mm/s on ${summary.used} counts (${summary.rejected} rejected), ${distance.toFixed(2)} m from the reference state`,
    );
    expectFrozen(summary.rms, 0.503e-3);
    expect(summary.used).toBe(334);
    // Frozen too: the reference itself is good only to a few metres.
    expect(distance).toBeLessThanOrEqual(0.13);
    expect(warnings).toEqual([
      expect.stringContaining('unknown stations: CRQB'),
      expect.stringMatching(/^No space weather/),
      expect.stringMatching(/^No ocean tide/),
      expect.stringMatching(/more than a year from their passes/),
    ]);
    // HBMB and TLSB are time-reference beacons, so their biases test sign and scale. GR4B's tests its frequency shift.
    const biases = Object.fromEntries(
      table(name, 'last', 'passes').map(({ station, bias }) => [station, bias]),
    );
    expectWithin(
      ['BEMB', 'SYQB', 'MAUB', 'HBMB', 'TLSB', 'GR4B'].map((code) => biases[code]),
      [7.175, -23.452, 15.437, 0, 0, 0],
      0.003,
    );
  });

  it('is caught by the orbit, not the RMS, if the clock offset is lost', () => {
    const lines = linesOf('orbit/doris/cs2rx18164.gz').map((line) =>
      line.startsWith('>')
        ? line.replace(/-4\.3266\d{5}/, (offset) => (Number(offset) + 4.3266).toFixed(9).padStart(12))
        : line,
    );
    const name = project(
      'clock.plumb',
      'orbit/earth/eigen-6s.gfc.gz',
      write('clock.rnx', lines.join('\n')),
      ...others(),
    );
    expect(run(name, ORBIT).summary.rms).toBeLessThan(0.6e-3);
    expect(distanceFromReference(name)).toBeGreaterThan(30e3);
  });

  it.runIf(isFull)('needs the second frequency and a troposphere, and takes either model of it', () => {
    const name = project(
      'models.plumb',
      'orbit/earth/eigen-6s.gfc.gz',
      data('orbit/doris/cs2rx18164.gz'),
      ...others(),
    );
    const [plain, nwl, noIonosphere, noTroposphere] = [
      '',
      ' --troposphere nwl',
      ' --no-ionosphere',
      ' --troposphere none',
    ].map((flags) => run(name, `${ORBIT} --outlier-threshold 0${flags}`).summary.rms);
    console.log(
      `Unedited, in mm/s: ${[plain, nwl, noIonosphere, noTroposphere].map((rms) => (1000 * rms).toFixed(3)).join(', ')} (default, NWL, no ionosphere, no troposphere)`,
    );
    expect(Math.max(plain, nwl)).toBeLessThan(0.6e-3);
    expect(Math.min(noIonosphere, noTroposphere)).toBeGreaterThan(1.5 * plain);
  });
});

it('fits 83 seconds of Jason-3 to its precise orbit', () => {
  const files = [
    'doris/ja3rx19336_first83s.rnx',
    'stations/ids19335wd19.snx.gz',
    'sp3/ssaja320.b19330.e19340.DG_.sp3.gz',
  ].map((name) => data(`orbit/${name}`));
  const { summary } = run(
    project('jason.plumb', 'orbit/earth/eigen-6s.gfc.gz', ...files),
    'orbit --orbits hold --min-elevation 0',
  );
  console.log(`Jason-3: ${(1000 * summary.rms).toFixed(3)} mm/s on ${summary.used} counts`);
  expect(summary).toMatchObject({ used: 19, rejected: 0 });
  expect(summary.rms).toBeLessThanOrEqual(0.5e-3);
  expectWithin(
    table('jason.plumb', 'last', 'passes').map(({ bias }) => bias),
    [27.749, 3.17, 16.165],
    0.002,
  );
  expect(run('jason.plumb', 'orbit').summary.rms).toBeLessThanOrEqual(0.5e-3);
});
