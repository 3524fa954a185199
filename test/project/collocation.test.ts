import { beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { mean } from '../../core/numeric/statistics.ts';
import { fieldSandbox, values } from '../support/field-runs.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';
import { rms } from '../support/projects.ts';

// All data here are simulated.
const { add, plumbline, refusal, run, table } = fieldSandbox();

describe('on a harmonic field, above a reference of degree 30', () => {
  const random = seededRandom(7);
  const scatter = (count, place) =>
    Array.from({ length: count }, () => ({
      ...place(random.uniform(), random.uniform()),
      height: 1500 * random.uniform(),
    }));
  const european = (count) => scatter(count, (up, across) => ({ lat: 42 + 12 * up, lon: -8 + 16 * across }));
  const FIELD = '--degree 30 --variance 250 --depth 70000 --factor 0.001';
  const names = new Map();
  /** The built-in model to degree 120 is the truth. */
  function truthAt(points, quantity, flags = '') {
    if (!names.has(points))
      add('h.plumb', names.set(points, `at${names.size}`).get(points), 'points', points);
    run('h.plumb', `synthesis --at ${names.get(points)} --quantity ${quantity} ${flags}`.trim());
    return table('h.plumb', 'last');
  }
  const observed = (points, quantity, sigma) =>
    truthAt(points, quantity).map(({ value, xi, eta }, index) => ({
      ...points[index],
      ...(xi === undefined ? { value } : { xi, eta }),
      sigma,
    }));
  const inner = scatter(30, (up, across) => ({ lat: 45 + 6 * up, lon: -4 + 8 * across }));
  let anomalies;
  beforeAll(() => {
    plumbline('new', 'h.plumb');
    anomalies = observed(european(450), 'anomaly', 0.1);
    add('h.plumb', 'g', 'anomaly', anomalies);
    add('h.plumb', 'inner', 'points', inner);
  });
  const predict = (observations, flags = '') => {
    const result = run(
      'h.plumb',
      `collocation ${FIELD} --observations ${observations} --at inner ${flags}`.trim(),
    );
    return { ...result, rows: table('h.plumb', 'last') };
  };

  it.each([
    ['disturbance', 'value', 1],
    ['gravity', 'value', 0.3],
    ['bouguer', 'value', 0.3],
    ['gradient', 'value', 0.1],
    ['deflection', 'eta', 0.3],
    ['xi', 'value', 0.3],
  ])('predicts the %s', (quantity, column, limit) => {
    const truth = truthAt(inner, quantity);
    expect(
      rms(
        predict('g', `--quantity ${quantity}`).rows.map((row, index) => row[column] - truth[index][column]),
      ),
    ).toBeLessThan(limit);
  });

  it.each([
    ['disturbance', 0.1],
    ['gradient', 0.01],
    ['deflection', 0.02],
    ['height-anomaly', 0.003],
  ])('predicts anomalies from the %s', (kind, sigma) => {
    add('h.plumb', kind, kind, observed(european(350), kind, sigma));
    const truth = truthAt(inner, 'anomaly');
    const { rows } = predict(kind, '--quantity anomaly --bias none');
    expect(rms(rows.map(({ value }, index) => value - truth[index].value))).toBeLessThan(2);
  });

  it('takes block means', () => {
    const fine = truthAt(
      Array.from({ length: 64 * 48 }, (_, node) => ({
        lat: 42.125 + 0.25 * Math.floor(node / 64),
        lon: -7.875 + 0.25 * (node % 64),
        height: 0,
      })),
      'anomaly',
    );
    const blocks = [
      ...Map.groupBy(fine, ({ lat, lon }) => `${Math.floor(lat)} ${Math.floor(lon)}`).values(),
    ].map((nodes) => ({
      lat: mean(nodes, ({ lat }) => lat),
      lon: mean(nodes, ({ lon }) => lon),
      height: 0,
      value: mean(nodes, ({ value }) => value),
      sigma: 0.1,
    }));
    add(
      'h.plumb',
      'means',
      'anomaly',
      blocks.map((block) => ({ ...block, size: 1 })),
    );
    add('h.plumb', 'centres', 'anomaly', blocks);
    const truth = truthAt(inner, 'anomaly');
    const [asMeans, asPoints] = ['means', 'centres'].map((name) =>
      rms(predict(name, '--quantity anomaly').rows.map(({ value }, index) => value - truth[index].value)),
    );
    expect(asMeans).toBeLessThan(asPoints);
    // The model's own block means, by the product's cubature, against the sums above.
    run('h.plumb', 'synthesis --at means --quantity anomaly');
    expect(rms(values(table('h.plumb', 'last'), 'residual'))).toBeLessThan(0.1);
  });

  it('estimates a tilt, a bias, and a datum shift that it can then apply', () => {
    const heights = observed(european(60), 'height-anomaly', 0.01);
    add(
      'h.plumb',
      'tilted',
      'height-anomaly',
      heights.map((row) => ({ ...row, value: row.value + 0.5 * (row.lat - 48) * 1.112 })),
    );
    predict('g,tilted', '--tilt tilted');
    const north = table('h.plumb', 'last', 'parameters').find(({ parameter }) => /north/.test(parameter));
    expectWithin(north.value, 0.5, Math.min(0.1, 4 * north.sigma));

    add(
      'h.plumb',
      'raised',
      'height-anomaly',
      heights.map((row) => ({ ...row, value: row.value + 0.7 })),
    );
    predict('g,raised');
    const [bias] = table('h.plumb', 'last', 'parameters');
    expectWithin(bias.value, 0.7, Math.min(0.2, 3 * bias.sigma));

    const shift = [-87, -98, -121];
    const up = ({ lat, lon }, radian = Math.PI / 180) => [
      Math.cos(lat * radian) * Math.cos(lon * radian),
      Math.cos(lat * radian) * Math.sin(lon * radian),
      Math.sin(lat * radian),
    ];
    add(
      'h.plumb',
      'local',
      'height-anomaly',
      heights.map((row) => ({
        ...row,
        value: row.value - up(row).reduce((sum, part, axis) => sum + part * shift[axis], 0),
      })),
    );
    predict('g,local', '--shift local');
    table('h.plumb', 'last', 'parameters').forEach(({ value, sigma }, axis) =>
      expectWithin(value, shift[axis], Math.min(5, 4 * sigma)),
    );
    const { summary } = run('h.plumb', `synthesis --at local --datum-shift ${shift},0,0,0,0`);
    expectWithin([summary.residualMean, summary.residualDeviation], [0, 0], 0.01);
  });

  it('takes either convention of longitude, and duplicate points', () => {
    const { rows } = predict('g');
    add(
      'h.plumb',
      'east',
      'anomaly',
      anomalies.map((row) => ({ ...row, lon: (row.lon + 360) % 360 })),
    );
    expectWithin(values(predict('east').rows), values(rows), 1e-7);
    const few = anomalies.slice(0, 40).map((row, index) => ({ id: `P${index}`, ...row, sigma: 0 }));
    add('h.plumb', 'twice', 'anomaly', [...few, { ...few[4], id: 'twin' }]);
    const { summary, warnings, rows: doubled } = predict('twice');
    expect(summary).toMatchObject({ used: 41, flagged: 0 });
    expect(warnings.join()).toMatch(/twice has points too close together/);
    add('h.plumb', 'once', 'anomaly', few);
    expectWithin(values(doubled), values(predict('once').rows), 1e-4);
  });

  it('reproduces noise-free observations, with no error', () => {
    add(
      'h.plumb',
      'exact',
      'anomaly',
      anomalies.slice(0, 50).map((row) => ({ ...row, sigma: 0 })),
    );
    run(
      'h.plumb',
      'collocation --degree 30 --depth 20000 --observations exact --at exact --quantity anomaly',
    );
    const rows = table('h.plumb', 'last');
    expectWithin(values(rows), values(anomalies.slice(0, 50)), 1e-8);
    expect(Math.max(...values(rows, 'sigma'))).toBeLessThan(1e-4);
  });

  it.each([undefined, 0])('stays right on dense, clean data whose sigma is %s', (sigma) => {
    add('h.plumb', `clean${sigma}`, 'anomaly', observed(european(900), 'anomaly', sigma));
    const truth = truthAt(inner, 'height-anomaly');
    run('h.plumb', `collocation --degree 60 --observations clean${sigma} --at inner`);
    const rows = table('h.plumb', 'last');
    const errors = rows.map(({ value }, index) => value - truth[index].value);
    expect(rms(errors)).toBeLessThan(0.05);
    expect(rms(errors.map((error, index) => error / rows[index].sigma))).toBeLessThan(2);
  });

  it('is not misled by repeated stations that disagree', () => {
    const repeats = anomalies
      .slice(0, 3)
      .map((row) => ({ ...row, height: row.height + 30, value: row.value + 8 }));
    add('h.plumb', 'repeated', 'anomaly', [...anomalies, ...repeats]);
    const [clean, spoilt] = ['g', 'repeated'].map((name) => ({
      ...run('h.plumb', `collocation --degree 30 --observations ${name} --at inner --quantity anomaly`),
      rows: table('h.plumb', 'last'),
    }));
    expect(spoilt.warnings.join()).toMatch(/6 values of repeated .* disagree/);
    expectWithin(values(spoilt.rows), values(clean.rows), 0.3);
  });

  it('rejects one wild value, and not those that it drags along', () => {
    add('h.plumb', 'wild', 'anomaly', anomalies.with(9, { ...anomalies[9], value: 9000 }));
    expect(predict('wild', '--reject').summary.rejected).toBe(1);
  });

  it('works round a pole', () => {
    add(
      'h.plumb',
      'polar',
      'anomaly',
      observed(
        scatter(300, (up, across) => ({ lat: -90 + 6 * Math.sqrt(up), lon: 360 * across })),
        'anomaly',
        0.1,
      ),
    );
    const grid = '--grid -90,-87,-180,180,3 --quantity deflection';
    run('h.plumb', `synthesis ${grid}`);
    const truth = table('h.plumb', 'last');
    run('h.plumb', `collocation ${FIELD} --observations polar ${grid}`);
    for (const column of ['xi', 'eta'])
      expectWithin(values(table('h.plumb', 'last'), column), values(truth, column), 0.5);
  });

  it('names points below the Bjerhammar sphere, or puts the sphere below them', () => {
    add(
      'h.plumb',
      'deep',
      'anomaly',
      anomalies
        .slice(0, 30)
        .map((row, index) => ({ id: `D${index}`, ...row, height: index === 6 ? -4000 : row.height })),
    );
    expect(
      refusal('h.plumb', 'collocation --observations deep --negative-heights heights --depth 3000'),
    ).toMatch(/deep \(D6\) lie below the Bjerhammar sphere.* at least 4100 m/);
    expect(
      run('h.plumb', 'collocation --observations deep --negative-heights heights --at inner --degree 30')
        .summary.depth,
    ).toBeGreaterThan(4100);
  });

  it('takes swapped coordinates and a wrong unit only when told to', () => {
    const heights = observed(inner, 'height-anomaly', 0.01);
    add(
      'h.plumb',
      'swapped',
      'height-anomaly',
      heights.map((row) => ({ ...row, lat: row.lon, lon: row.lat })),
    );
    add(
      'h.plumb',
      'feet',
      'height-anomaly',
      heights.map((row) => ({ ...row, value: row.value / 0.3048 })),
    );
    const warningsOf = (name) =>
      run(
        'h.plumb',
        `collocation --observations ${name} --at inner --estimate --no-check-values`,
      ).warnings.join();
    expect(refusal('h.plumb', 'collocation --observations swapped --at inner --no-check-values')).toMatch(
      /No observation is near inner/,
    );
    expect(refusal('h.plumb', 'collocation --observations feet --at inner')).toMatch(
      /are in feet.*--units value=ft/,
    );
    expect(warningsOf('feet --control swapped')).not.toMatch(/independent/);
    add('h.plumb', 'metres', 'geoid-height', heights);
    expect(warningsOf('feet --control metres')).toMatch(/no independent control/);
  });

  it.each([
    ['--grid 50,40,0,1,0.1', 2, /south before north/],
    ['--grid 40,50,0,1', 2, /South, north, west, east and step/],
    ['--grid 40,50,0,10,0', 2, /step is 0/],
    ['--grid 40,50,0,10,0.001', 1, /limit is 2,000,000/],
    ['--grid 40,50,0,10,1 --at inner', 2, /not both/],
    ['--at nowhere', 1, /no set of points named nowhere/],
    ['--control g', 1, /g is used in the fit/],
    ['--shift g', 1, /not in g/],
    ['--noise h=1', 2, /names h/],
    ['--variance 0.001 --factor 1', 1, /low degrees alone/],
    ['--quantity anomaly --convert inner', 2, /needs the quantity/],
    ['--terrain alps', 1, /no terrain model named alps/],
    ['--normal-field 1,2,3,4', 2, /not near the Earth/],
  ])('refuses %s', (flags, status, message) => {
    expect(refusal('h.plumb', `collocation --observations g ${flags}`, status)).toMatch(message);
  });

  it('keeps the conventions that it is told', () => {
    const point = [{ lat: 90, lon: 0, height: 0 }];
    const [usual] = truthAt(point, 'height-anomaly');
    const change = (flags) => truthAt(point, 'height-anomaly', flags)[0].value - usual.value;
    // The term ΔGM/(rγ), with GM of 3986004.418e8 against GRS80's 3986005e8.
    expectWithin(change('--no-degree-zero'), 0.582e8 / 6356752.314 / 9.8321863685, 1e-6);
    // GRS80's U0 is 62636860.850 m²/s² (Moritz 1980).
    expectWithin(change('--geoid-potential 62636853.4'), 7.45 / 9.8321863685, 1e-4);
    // Ekman 1989: the zero geoid lies k (0.099 - 0.296 sin²φ) m above the tide-free one, with k = 0.3.
    expectWithin(change('--tide-system zero-tide'), 0.3 * (0.099 - 0.296), 2e-3);
    expectWithin(change('--normal-field 6378137,298.257222101,3.986005e14,7.292115e-5'), 0, 1e-6);
  });

  it('turns measured gravity into anomalies, disturbances and Bouguer anomalies', () => {
    add('h.plumb', 'measured', 'gravity', [{ lat: 45, lon: 5, height: 1000, value: 980350 }]);
    const observedAs = (flags) => (
      run('h.plumb', `synthesis --at measured --quantity ${flags}`),
      table('h.plumb', 'last')[0]
    );
    // GRS80 at 45° is 980619.9203 mGal (Moritz 1980), and falls by 0.30855 h - 7.2e-8 h², which is good to 0.01 mGal a kilometre.
    const anomaly = 980350 - (980619.9203 - 308.55 + 0.072);
    expectWithin(observedAs('anomaly').observed, anomaly, 0.02);
    expectWithin(observedAs('anomaly --potsdam --atmosphere').observed, anomaly - 14 + 0.77, 0.02);
    expectWithin(observedAs('bouguer').observed, anomaly - 111.97, 0.02);
    expectWithin(
      observedAs('disturbance').observed,
      anomaly + 0.3084 * observedAs('height-anomaly').value,
      0.02,
    );
    // Moritz 1980: γ(1980) - γ(1930) = -16.3 + 13.7 sin²φ mGal.
    add('h.plumb', 'old', 'anomaly', [{ lat: 45, lon: 5, height: 0, value: 10 }]);
    run('h.plumb', 'synthesis --at old --quantity anomaly --source-field International');
    expectWithin(table('h.plumb', 'last')[0].observed, 10 + 16.3 - 13.7 / 2, 0.1);
  });

  it('gives gradients whose trace is zero', () => {
    const rows = truthAt(inner, 'gradient');
    expectRelative(
      rows.map((row) => -row['north-north'] - row['east-east']),
      values(rows),
      1e-9,
    );
  });
});
