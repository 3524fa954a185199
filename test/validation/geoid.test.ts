import { spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, it } from 'vitest';
import { deviation, mean } from '../../core/numeric/statistics.ts';
import { expectFrozen, expectWithin } from '../support/numbers.ts';
import { rms, sandbox } from '../support/projects.ts';
import { data, further, isFull, linesOf } from './data.ts';

// New Mexico: the GRAVSOFT example data (C. C. Tscherning, R. Forsberg). South Africa: NOAA NCEI, and SAGEOID2010
// by CD:NGI. EGM96: NASA and NIMA. EGM2008: NGA.
const { path, plumbline, run, table } = sandbox();
const EGM2008 = 'gravity/models/EGM2008-to362-table.txt.gz';
const local = (name) => `gravity/new-mexico/${name}`;
const numbersOf = (name) => linesOf(local(name)).map((line) => line.trim().split(/\s+/).map(Number));
const centimetres = (metres) => `${(100 * metres).toFixed(1)} cm`;

describe('New Mexico', () => {
  beforeAll(() => {
    plumbline('new', 'p.plumb');
    for (const [file, kind] of [
      ['nmfa', 'anomaly'],
      ['nmdfv', 'deflection'],
      ['nmgpslev.dat', 'geoid-height'],
      ['nmdtm.gz', 'terrain'],
    ])
      plumbline('import', 'p.plumb', data(local(file)), '--as', kind);
    // Positions alone, so that the fit cannot see the values.
    plumbline(
      'import',
      'p.plumb',
      data(local('nmzeta.dat')),
      '--as',
      'points',
      '--columns',
      'id,lat,lon,height,skip,skip',
    );
    plumbline('import', 'p.plumb', data('gravity/models/EGM96.gfc.gz'));
    plumbline('import', 'p.plumb', data(EGM2008), '--name', 'EGM2008');
  });

  it.each([
    ['EGM2008', 'none', 'nmfa', 0.08],
    ['EGM2008', 'nmdtm', 'nmfa', 0.055],
    ...further(
      ['EGM2008', 'nmdtm', 'nmfa,nmdfv', 0.055],
      ['EGM2008', 'nmdtm', 'nmfa,nmdfv --steps refitted', 0.055],
      ['EGM2008', 'nmdtm', 'nmdfv', 0.08],
      ['EGM96', 'nmdtm', 'nmfa', 0.055],
    ),
  ])('gives the 20 height anomalies from %s, terrain %s and %s', (model, terrain, observations, limit) => {
    const { summary } = run(
      'p.plumb',
      `collocation --model ${model} --degree 360 --terrain ${terrain} --observations ${observations} --at nmzeta`,
    );
    const predictions = table('p.plumb', 'last', 'predictions');
    const differences = numbersOf('nmzeta.dat').map((row, index) => row[4] - predictions[index].value);
    console.log(
      model,
      terrain,
      observations,
      `mean ${centimetres(mean(differences))}, sd ${centimetres(deviation(differences))}`,
      JSON.stringify(summary),
    );
    expect(differences).toHaveLength(20);
    expect(deviation(differences)).toBeLessThanOrEqual(limit);
    if (model === 'EGM2008' && observations === 'nmfa')
      expectFrozen(deviation(differences), terrain === 'none' ? 0.054 : 0.031);
    expectWithin(summary.leftOutRatio, 1, 0.25);
  });

  it.runIf(isFull)('gives geoid heights, with the separation that GRAVSOFT’s example has', () => {
    const flags = 'collocation --degree 360 --observations nmfa --at nmgpslev --no-leave-one-out --quantity';
    const [quasigeoid, geoid] = ['height-anomaly', 'geoid-height'].map(
      (quantity) => (run('p.plumb', `${flags} ${quantity}`), table('p.plumb', 'last')),
    );
    const separations = geoid.map(({ value }, index) => value - quasigeoid[index].value);
    const misfit = rms(numbersOf('nmzeta.dat').map((row, index) => row[5] - separations[index]));
    const { summary } = run('p.plumb', `${flags} geoid-height --hybrid nmgpslev`);
    console.log(
      `Separation within ${centimetres(misfit)}; hybrid, each point left out: ${centimetres(summary.hybridRms)}`,
    );
    expect(misfit).toBeLessThan(0.01);
    expect(summary.hybridRms).toBeLessThan(0.055);
  });

  it('gives the benchmarks their own heights back through a hybrid surface', () => {
    run('p.plumb', 'collocation --observations nmfa --hybrid nmgpslev --convert nmgpslev --at nmzeta');
    const heights = table('p.plumb', 'last', 'heights');
    // They cannot miss by more than the 2.6 cm by which each is predicted from the others.
    expect(rms(numbersOf('nmgpslev.dat').map((row, index) => heights[index].height - row[3]))).toBeLessThan(
      0.026,
    );
  });

  it('predicts the 384 deflections from gravity and terrain', () => {
    run(
      'p.plumb',
      'collocation --degree 360 --observations nmfa --at nmdfv --quantity deflection --no-leave-one-out',
    );
    const predictions = table('p.plumb', 'last');
    expect(predictions).toHaveLength(384);
    for (const [component, column] of [
      ['xi', 4],
      ['eta', 5],
    ]) {
      const observed = numbersOf('nmdfv').map((row) => row[column]);
      const differences = observed.map((value, index) => value - predictions[index][component]);
      const predicted = rms(predictions.map((row) => row[`${component}-sigma`]));
      const fromModel = deviation(
        observed,
        (value, index) => value - predictions[index][`${component}-model`],
      );
      console.log(component, {
        observed: deviation(observed),
        fromModel,
        mean: mean(differences),
        deviation: deviation(differences),
        predicted,
      });
      expect(deviation(differences)).toBeLessThan(1);
      // The observations' own noise is not stated, and adds to the differences.
      expect(predicted).toBeGreaterThan(deviation(differences) / 2);
      expect(predicted).toBeLessThan(deviation(differences));
    }
  });

  it('warns of the offset of the deflections, if they are given no bias', () => {
    const { warnings } = run(
      'p.plumb',
      'collocation --degree 360 --observations nmfa,nmdfv --bias none --at nmzeta --terrain nmdtm --depth 1400 --no-leave-one-out',
    );
    expect(warnings.join()).toMatch(/nmdfv η seems offset by -[12]\./);
  });

  it('forms the empirical covariance that EMPCOV does', () => {
    const expected = linesOf(local('gravsoft-results/empcov.log'))
      .map((line) => line.trim().split(/\s+/).map(Number))
      .filter((row) => row.length === 6 && row.every(Number.isFinite))
      .slice(0, 20);
    run(
      'p.plumb',
      'covariance --observations nmfa --model none --terrain none --class-width 10 --classes 20',
    );
    const classes = table('p.plumb', 'last', 'empirical');
    console.log(
      'EMPCOV:',
      classes
        .map(
          (row, index) =>
            `${row.products - expected[index][3]} ${(row.covariance - expected[index][2]).toExponential(1)}`,
        )
        .join('; '),
    );
    expect(classes.map((row) => row.class)).toEqual(
      expected.map(([degrees, minutes]) => 60 * degrees + minutes),
    );
    // One pair lies within 2 mm of the boundary at 85′, and the programs put it on different sides.
    const miscounts = classes.map(({ products }, index) => Math.abs(products - expected[index][3]));
    expect(miscounts.reduce((total, count) => total + count)).toBeLessThanOrEqual(2);
    expectWithin(
      classes.map(({ covariance }) => covariance),
      expected.map((row) => row[2]),
      2e-4,
    );
  });

  it('finds the scale that COVFIT does', () => {
    const errors = numbersOf('gravsoft-results/egm96.edg').flat().join(',');
    const { summary } = run(
      'p.plumb',
      `covariance --observations nmfa --model EGM96 --terrain none --low-degrees ${errors} --factor 1 --depth 1000 --variance 400`,
    );
    console.log('COVFIT: A =', summary.scale);
    // covfit.log gives A over the mean radius squared, where ours is over the Bjerhammar radius squared.
    expectWithin(summary.scale * (6370 / 6371) ** 2, 192.34, 0.01);
  });

  it('synthesises GEOCOL’s EGM96 height anomalies from the command line', () => {
    plumbline(
      'import',
      'p.plumb',
      data(local('gravsoft-results/nmzeta-egm96.dat')),
      '--as',
      'height-anomaly',
      '--columns',
      'id,lat,lon,height,value,skip',
    );
    run('p.plumb', 'synthesis --model EGM96 --degree 360 --quantity height-anomaly --at nmzeta-egm96');
    expectWithin(
      table('p.plumb', 'last').map(({ residual }) => residual),
      numbersOf('gravsoft-results/nmzeta-egm96.dat').map((row) => row[5]),
      0.001,
    );
  });
});

it('takes the 14,559 South African stations to a geoid that PROJ can apply', () => {
  plumbline('new', 'za.plumb');
  plumbline(
    'import',
    'za.plumb',
    data('gravity/south-africa/south-africa-gravity.ast.gz'),
    '--as',
    'gravity',
    '--columns',
    'lat,lon,height,value',
  );
  plumbline(
    'import',
    'za.plumb',
    data('gravity/south-africa/south-africa-topography.nc.gz'),
    '--as',
    'terrain',
  );
  plumbline('import', 'za.plumb', data(EGM2008));
  const { summary, warnings } = run(
    'za.plumb',
    'collocation --degree 360 --quantity geoid-height --grid -33,-24,18,32,0.5 --no-leave-one-out',
  );
  expect(summary.used + summary.rejected).toBe(14559);
  expect(summary.rejected).toBeLessThan(15);
  expect(warnings.join()).toMatch(/200 points .* depths of the sea/);

  // Nodes among the stations, which are those with the smaller errors. PROJ's rounding refuses the northern edge.
  const nodes = table('za.plumb', 'last').filter(({ sigma, lat }) => sigma < summary.meanSigma && lat < -24);
  const shifted = (grid) => {
    const input = nodes.map(({ lon, lat }) => `${lon} ${lat} 0 0\n`).join('');
    const { stdout, error } = spawnSync(
      'cct',
      ['-d', '6', '+proj=vgridshift', `+grids=${grid}`, '+multiplier=1'],
      { input, encoding: 'utf8' },
    );
    expect(error, 'Install proj-bin').toBeUndefined();
    return stdout
      .trim()
      .split('\n')
      .map((line) => Number(line.trim().split(/\s+/)[2]));
  };
  for (const name of ['geoid.gtx', 'geoid.tif']) {
    plumbline('export', 'za.plumb', 'last', name);
    expectWithin(
      shifted(path(name)),
      nodes.map(({ value }) => value),
      1e-4,
    );
  }
  const official = shifted(data('gravity/south-africa/za_cdngi_sageoid2010.tif'));
  const [ours, model] = [(node) => node.value, (node) => node.model + node.terrain].map((read) =>
    deviation(nodes, (node, index) => official[index] - read(node)),
  );
  console.log(
    `${nodes.length} nodes against SAGEOID2010: ${centimetres(ours)}, and ${centimetres(model)} for the model and the terrain alone`,
    JSON.stringify(summary),
  );
  expect(ours).toBeLessThan(model);
});

it.runIf(isFull)('gives the same South African geoid by the fast solver as by the dense one', () => {
  const flags =
    'collocation --degree 360 --quantity geoid-height --grid -35,-22,16,33,0.4 --no-leave-one-out';
  const [fast, dense] = ['fast', 'dense'].map(
    (solver) => (run('za.plumb', `${flags} --solver ${solver}`), table('za.plumb', 'last')),
  );
  const ratios = fast.map(({ sigma }, node) => sigma / dense[node].sigma);
  const differences = fast.map(({ value }, node) => Math.abs(value - dense[node].value));
  console.log(
    `Fast less dense: at most ${Math.max(...differences)} m; errors ${Math.min(...ratios)} to ${Math.max(...ratios)} times`,
  );
  expect(Math.max(...differences)).toBeLessThan(0.001);
  expectWithin(
    ratios,
    ratios.map(() => 1),
    0.1,
  );
});
