import { copyFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { standardBlocks } from '../../core/field/blocks.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';
import { rms, sandbox, toCsv } from '../support/projects.ts';

// The expected values are the truths of seeded simulations.
const { attempt, path, plumbline, read, run, table, write } = sandbox();

/** Errors over their stated sigmas must look like draws of unit variance. */
function expectWithinStatedErrors(name, ratios) {
  console.log(
    `${name}: RMS ${rms(ratios).toFixed(2)} σ, at worst ${Math.max(...ratios.map(Math.abs)).toFixed(1)} σ, of ${ratios.length}`,
  );
  expect(rms(ratios)).toBeGreaterThan(0.6);
  expect(rms(ratios)).toBeLessThan(1.4);
  expect(Math.max(...ratios.map(Math.abs))).toBeLessThan(4.5);
}

function stationRatios(project, source) {
  const truth = table(project, 'truth', 'stations');
  return table(project, source, 'stations')
    .filter(({ status }) => status !== 'fixed')
    .flatMap((station) =>
      ['x', 'y', 'z'].map(
        (axis) =>
          (station[axis] - truth.find(({ id }) => id === station.id)[axis]) / station[`${axis}-sigma`],
      ),
    );
}

describe('a layer whose truth is made of the same blocks', () => {
  const random = seededRandom(4);
  const densities = standardBlocks(104).map(() => 2e5 * random.normal());
  const LAYER = 'layer --degree 4 --blocks 104 --constrain none';
  let summary;

  beforeAll(() => {
    const blocks = standardBlocks(104).map(({ south, north, west, east }, index) => ({
      south: south / DEGREE,
      north: north / DEGREE,
      west: west / DEGREE,
      east: east / DEGREE,
      density: densities[index],
    }));
    plumbline('new', 'blocks.plumb');
    plumbline('import', 'blocks.plumb', write('true.csv', toCsv(blocks)), '--as', 'blocks');
    run(
      'blocks.plumb',
      'simulate --name truth --degree 4 --blocks true --orbits 1000/88,1200/55 --hours 30 --network 24 --displacement 20 --anchors S01,S12,S20 --interval 60',
    );
    ({ summary } = run('blocks.plumb', `${LAYER} --name two --workers 2`));
  });

  it('returns stations, densities and biases within their stated errors', () => {
    expectWithinStatedErrors('Stations', stationRatios('blocks.plumb', 'two'));
    const blocks = table('blocks.plumb', 'two', 'blocks');
    expectWithinStatedErrors(
      'Densities',
      blocks.map(({ density, sigma }, index) => (density - densities[index]) / sigma),
    );
    // Otherwise huge errors would pass.
    expect(rms(blocks.map(({ sigma }) => sigma))).toBeLessThan(0.2 * rms(densities));
    const biases = table('blocks.plumb', 'truth', 'passes');
    expectWithinStatedErrors(
      'Biases',
      table('blocks.plumb', 'two', 'passes')
        .filter(({ status }) => status === 'used')
        .map((pass) => (pass.bias - biases[pass.pass - 1].bias) / pass['bias-sigma']),
    );
  });

  it('finds the noise and the size of the densities as variance components', () => {
    expectRelative(summary.varianceFactor, 1, 0.08);
    expectRelative(summary.densitySigma, rms(densities), 0.02);
  });

  it('gives the same bits with one worker as with two', () => {
    expect(run('blocks.plumb', `${LAYER} --name one --workers 1`).summary).toEqual(summary);
    for (const name of ['blocks', 'stations', 'parameters', 'residuals'])
      expect(table('blocks.plumb', 'one', name)).toEqual(table('blocks.plumb', 'two', name));
  });

  it("holds Witte's constraints, with Morrison's cubature too", () => {
    run(
      'blocks.plumb',
      'layer --name held --degree 4 --blocks 104 --cubature morrison --hours 8 --stations fixed --outlier-threshold 0',
    );
    plumbline('export', 'blocks.plumb', 'held', 'held.gfc');
    const coefficient = (degree, order) =>
      read('held.gfc')
        .split('\n')
        .map((line) => line.split(/\s+/))
        .find(([key, n, m]) => key === 'gfc' && +n === degree && +m === order)
        .slice(3, 5)
        .map(Number);
    expectWithin(
      [...coefficient(0, 0), ...coefficient(1, 0), ...coefficient(1, 1)],
      [1, 0, 0, 0, 0, 0],
      1e-11,
    );
    expect(Math.abs(coefficient(5, 3)[0])).toBeGreaterThan(1e-9);
  });

  it('names a density that undamped data cannot determine', () => {
    const { status, stderr } = attempt(
      'run',
      'blocks.plumb',
      'layer',
      '--blocks',
      410,
      '--damping',
      'none',
      '--hours',
      1,
      '--stations',
      'fixed',
    );
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/singular: the data do not determine the density of block \d+\. Damp/),
    ]);
  });
});

it('recovers a harmonic field and the stations under it', () => {
  plumbline('new', 'field.plumb');
  run(
    'field.plumb',
    'simulate --name truth --degree 12 --orbits 1300/89,1400/60,1350/105 --hours 36 --network 30 --displacement 10 --anchors S02,S15,S25 --interval 60 --link up --observable frequency',
  );
  const { summary } = run(
    'field.plumb',
    'layer --degree 4 --blocks 410 --output-degree 12 --compare-stations truth',
  );
  expect(summary.correlation).toBeGreaterThan(0.99);
  expectWithinStatedErrors('Stations under a harmonic field', stationRatios('field.plumb', 'last'));
  expectRelative(summary.stationRatio, 1, 0.4);
  for (const { difference, sigma } of table('field.plumb', 'last', 'degrees'))
    expect(difference).toBeLessThan(2.5 * sigma);
});

describe('an orbit adjustment', () => {
  const ORBIT = 'orbit --degree 8';
  const copy = (name) => (copyFileSync(path('orbit.plumb'), path(name)), name);

  /** A copy of the project whose observations have been through `change`. */
  function spoil(name, change) {
    const rows = table('orbit.plumb', 'truth-passes').flatMap((row, index) => change(row, index) ?? row);
    plumbline('remove', copy(name), 'truth-passes');
    plumbline('import', name, write(`${name}.csv`, toCsv(rows)), '--as', 'doppler');
    return name;
  }

  beforeAll(() => {
    plumbline('new', 'orbit.plumb');
    run(
      'orbit.plumb',
      'simulate --name truth --degree 8 --orbits 600/80 --hours 20 --network 20 --displacement 5 --anchors S10 --drag-coefficient 3.1 --radiation-coefficient 1.6 --orbit-error 2000',
    );
  });

  it('finds drag and radiation coefficients and the orbit, from kilometres away', () => {
    run('orbit.plumb', `${ORBIT} --name fitted --stations weighted --drag-hours 24 --empirical-hours 0`);
    const [arc] = table('orbit.plumb', 'fitted', 'arcs');
    expect(arc['drag-sigma']).toBeLessThan(0.05);
    expectWithin(
      [(arc.drag - 3.1) / arc['drag-sigma'], (arc.radiation - 1.6) / arc['radiation-sigma']],
      [0, 0],
      3.5,
    );
  });

  it('holds one longitude when every station is free', () => {
    run('orbit.plumb', `${ORBIT} --stations free --fix-longitude S10`);
    expectWithin(table('orbit.plumb', 'last', 'stations').find(({ id }) => id === 'S10').east, 0, 1e-6);
    expectWithinStatedErrors(
      'Free stations',
      stationRatios('orbit.plumb', 'last').filter((_, index) => Math.floor(index / 3) !== 9),
    );
    // Here the held station is itself displaced, which turns the whole network.
    expectRelative(
      run('orbit.plumb', `${ORBIT} --stations free --fix-longitude S04 --compare-stations truth`).summary
        .stationRatio,
      1,
      0.4,
    );
  });

  it('carries a station without passes by its tie, and names one that nothing determines', () => {
    const { x, y, z } = table('orbit.plumb', 'truth-stations')[0];
    plumbline(
      'import',
      copy('ties.plumb'),
      write('moved.csv', toCsv([{ id: 'MOVED', x: x + 10, y, z, status: 'free' }])),
      '--as',
      'stations',
    );
    plumbline(
      'import',
      'ties.plumb',
      write('ties.csv', 'from,to,dx,dy,dz,sigma\nS01,MOVED,12.5,-3,4,0.001\n'),
      '--as',
      'ties',
    );
    run('ties.plumb', ORBIT);
    const [moved, first] = table('ties.plumb', 'last', 'stations');
    expectWithin([moved.x - first.x, moved.y - first.y, moved.z - first.z], [12.5, -3, 4], 1e-6);
    expect(attempt('run', 'ties.plumb', 'orbit', '--degree', 8, '--min-elevation', 55).stderr).toMatch(
      /singular: the data do not determine coordinate . of station \w+/,
    );
  });

  it('keeps the position of a free station that is never seen', () => {
    const project = spoil('unseen.plumb', (row) =>
      row.station === 'S05' ? { ...row, station: 'AWAY' } : null,
    );
    const { x, y, z } = table('orbit.plumb', 'truth-stations')[4];
    plumbline(
      'import',
      project,
      write('away.csv', toCsv([{ id: 'AWAY', x: -x, y: -y, z: -z, status: 'free' }])),
      '--as',
      'stations',
    );
    expect(run(project, ORBIT).warnings.join()).toMatch(/No observation of AWAY is in use/);
    expect(table(project, 'last', 'stations')[0]).toMatchObject({
      id: 'AWAY',
      status: 'unobserved',
      x: -x,
      'x-sigma': null,
    });
  });

  it('holds a datum however noisy the data are', () => {
    plumbline('new', 'noisy.plumb');
    run(
      'noisy.plumb',
      'simulate --name truth --degree 2 --network 4 --noise 5 --displacement 100 --observable frequency',
    );
    expect(run('noisy.plumb', 'orbit --degree 2 --compare-stations truth').summary.stationRatio).toBeLessThan(
      2,
    );
  });

  it('edits blunders only once the fit has settled, and skips and lists a bad pass', () => {
    const random = seededRandom(1);
    const bump = (row, size) => ({ ...row, 'range-rate': row['range-rate'] + size });
    let blunders = 0;
    const project = spoil('bad.plumb', (row, index) =>
      row.pass === 7
        ? bump(row, 40 * random.normal())
        : index % 97 === 50
          ? (blunders++, bump(row, 0.5))
          : null,
    );
    const { summary, warnings } = run(project, ORBIT);
    expect(summary.rms).toBeLessThan(1.1e-3);
    expect(warnings.join()).toMatch(
      /Skipped 1 pass most of whose observations are outliers: pass \d+ \(S\d+, 2020-01-01T/,
    );
    const [skipped] = table(project, 'last', 'skipped').filter(({ status }) => status === 'rejected');
    expect(
      table(project, 'last', 'residuals').filter(
        ({ status, pass, residual }) => status === 'rejected' && pass !== skipped.pass && residual > 0.4,
      ).length,
    ).toBe(blunders);
    expect(table(project, 'last', 'iterations')[0].rejected).toBe(0);
    expect(run(project, `${ORBIT} --outlier-threshold 0`).summary.rejected).toBe(0);
  });

  it('absorbs a drifting oscillator when asked to', () => {
    const project = spoil('drift.plumb', (row) => ({
      ...row,
      'range-rate': row['range-rate'] + 1e-3 * ((Date.parse(row.time) - Date.parse('2020-01-01')) / 1000),
    }));
    expect(run(project, `${ORBIT} --drift`).summary.rms).toBeLessThan(1.1e-3);
    const passes = table(project, 'last', 'passes').filter(({ status }) => status === 'used');
    expectWithinStatedErrors(
      'Drifts',
      passes.map((pass) => (pass.drift - 1e-3) / pass['drift-sigma']),
    );
  });

  it('fits exported positions, alone or with the passes, and can hold them', () => {
    plumbline('export', copy('positions.plumb'), 'truth', 'truth.sp3');
    plumbline('import', 'positions.plumb', 'truth.sp3', '--name', 'precise');
    // SP3 rounds to a millimetre.
    expect(run('positions.plumb', `${ORBIT} --observe positions`).summary.rms).toBeLessThan(1e-3);
    expect(run('positions.plumb', `${ORBIT} --observe both --position-sigma 0.001`).summary).toMatchObject({
      positionsUsed: 1201,
      converged: true,
    });
    run('positions.plumb', `${ORBIT} --orbits hold`);
    expect(table('positions.plumb', 'last', 'arcs')[0].orbit).toBe('held');
    expectWithinStatedErrors('Stations under a held orbit', stationRatios('positions.plumb', 'last'));
  });
});
