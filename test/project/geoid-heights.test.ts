import { beforeAll, describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { deviation, rootMeanSquare } from '../../core/numeric/statistics.ts';
import { gridOver } from '../../project/framework/frame/grid.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox, toCsv } from '../support/projects.ts';

// All data are simulated, on a smooth mountain. The true field is the built-in model to degree 120, and the reference is
// its part to degree 60. True geoid heights follow from it by Heiskanen and Moritz 1967, (8-103), written out here.

const DATUM = 0.7;
const GRID = '45,51,-4,4,0.5';
const random = seededRandom(14);
const groundAt = (lat, lon) => 2500 * Math.exp(-((lat - 48) ** 2 + (lon / 1.5) ** 2) / 18);
const onGround = (id, lat, lon) => ({ id, lat, lon, height: groundAt(lat, lon) });
const scatter = (count, half) =>
  Array.from({ length: count }, (_, index) =>
    onGround(`P${index}`, 48 + half * (2 * random.uniform() - 1), 1.5 * half * (2 * random.uniform() - 1)),
  );

const project = projectIn(sandbox(), 'geoid-heights');
const add = (name, kind, rows) => project.add(`${name}.csv`, toCsv(rows), { as: kind });
const column = (rows, name) => rows.map((row) => row[name]);

async function withTruth(name, points) {
  await add(`${name}-places`, 'points', points);
  const truth = async (quantity) => {
    await project.run('synthesis', { at: `${name}-places`, quantity });
    return project.rows('last');
  };
  const [zetas, anomalies, deflections] = [
    await truth('height-anomaly'),
    await truth('anomaly'),
    await truth('deflection'),
  ];
  return points.map((place, row) => {
    const [zeta, anomaly] = [zetas[row].value, anomalies[row].value];
    const geoid = zeta + ((anomaly - 0.11197 * place.height) * place.height) / 980_500;
    return { place, zeta, geoid, anomaly, xi: deflections[row].xi, eta: deflections[row].eta };
  });
}

let [stations, benchmarks, towns, fitted] = [];
beforeAll(async () => {
  stations = await withTruth('stations', scatter(400, 6));
  const noisy = (value, sigma) => value + sigma * random.normal();
  await add(
    'gravity',
    'anomaly',
    stations.map(({ place, anomaly }) => ({ ...place, value: noisy(anomaly, 0.5), sigma: 0.5 })),
  );
  await add(
    'astro',
    'deflection',
    stations
      .slice(0, 200)
      .map(({ place, xi, eta }) => ({ ...place, xi: noisy(xi, 0.1), eta: noisy(eta, 0.1), sigma: 0.1 })),
  );
  benchmarks = await withTruth('benchmarks', scatter(30, 2.5));
  await add(
    'levelling',
    'geoid-height',
    benchmarks.map(({ place, geoid }) => ({ ...place, value: geoid + DATUM, sigma: 0.01 })),
  );
  // The towns lie on nodes of the grid.
  towns = await withTruth(
    'towns',
    [46, 47, 48, 49, 50].flatMap((lat) => [-3, -1, 0, 2].map((lon) => onGround(`T${lat}${lon}`, lat, lon))),
  );
  await add(
    'zetas',
    'height-anomaly',
    towns.map(({ place, zeta }) => ({ ...place, value: zeta })),
  );
  const receivers = towns.map(({ place, geoid }) => ({ ...place, height: place.height + geoid + DATUM }));
  await add('receivers', 'points', [
    ...receivers,
    ...receivers.map((point) => ({ ...point, id: `${point.id}-aloft`, height: point.height + 2000 })),
    { id: 'LOST', lat: -48, lon: 0, height: 100 },
  ]);
});

const nodesAtTowns = (nodes) =>
  towns.map(({ place }) => nodes.find(({ lat, lon }) => Math.hypot(lat - place.lat, lon - place.lon) < 1e-6));

describe.each([
  ['collocation', { observations: 'gravity' }],
  ['spline', { observations: 'gravity' }],
  ['stokes', { observations: 'gravity' }],
  ['astrogeoid', { observations: 'astro', polynomial: 14 }],
])('%s, without a terrain model', (method, own) => {
  const solve = (settings) => project.run(method, { degree: 60, control: 'none', ...own, ...settings });
  let run, heights, nodes;
  beforeAll(async () => {
    run = await solve({
      name: method,
      hybrid: 'levelling',
      convert: 'receivers',
      grid: GRID,
      control: 'zetas',
    });
    const { variance, depth, factor } = run.summary;
    fitted ??= { variance, depth, factor };
    [heights, nodes] = [await project.rows('last', 'heights'), nodesAtTowns(await project.rows('last'))];
  });

  it("converts into the benchmarks' kind of height, and names it", () => {
    expect(run.settings.quantity).toBe('geoid-height');
    expect(heights[0].kind).toBe('orthometric');
    // Normal heights would be 0.5 m off.
    expect(rootMeanSquare(towns, ({ place }, row) => heights[row].height - place.height)).toBeLessThan(0.08);
  });

  it("lays the nodes on the stations' heights", () => {
    expect(rootMeanSquare(towns, ({ geoid }, row) => nodes[row].value - geoid - DATUM)).toBeLessThan(0.08);
  });

  it('gives a point 2000 m above the ground the geoid height of the grid', () => {
    expectWithin(column(heights.slice(towns.length, -1), 'surface'), column(nodes, 'value'), 1e-4);
  });

  it('names a point far from the data, and gives it no value', () => {
    expect(heights.at(-1)).toMatchObject({
      surface: null,
      height: null,
      sigma: null,
      status: 'not converted',
    });
    expect(run.warnings.join()).toMatch(/receivers \(LOST\) lies more than 300 km from every observation/);
  });

  it('tests the control through the grid, and `compare` gives the same', async () => {
    const control = await project.rows(method, 'control');
    expect(
      rootMeanSquare(towns, ({ geoid, zeta }, row) => control[row].separation - geoid + zeta),
    ).toBeLessThan(0.03);
    const misfits = control.map(({ observed, separation }, row) => observed + separation - nodes[row].value);
    expectWithin(run.summary.gridControlDeviation, deviation(misfits), 1e-5);
    const { summary, settings } = await project.run('compare', { first: method, second: 'none' });
    expect(settings.control).toBe('zetas');
    expectWithin(summary.firstBias, run.summary.gridControlMean, 1e-5);
  });
});

it('takes a default grid that resolves many stations', () => {
  // 22,500 stations at random in 15° by 15° are 0.1° apart. 6000 nodes would be 0.2° apart.
  const { uniform } = seededRandom(4);
  const angles = () => Float64Array.from({ length: 22_500 }, () => (15 * uniform() - 7.5) * DEGREE);
  const sites = { latitude: angles(), longitude: angles(), height: new Float64Array(22_500) };
  const stepFor = (quantity) =>
    Number(gridOver({ settings: { quantity }, reference: { degree: 360 } }, sites).split(',')[4]);
  expect(stepFor('geoid-height')).toBeLessThanOrEqual(0.05);
  expect(stepFor('anomaly')).toBe(0.2);
});

describe('collocation', () => {
  // The covariance that was fitted above saves the time of a fit.
  const solve = (settings) =>
    project.run('collocation', {
      degree: 60,
      observations: 'gravity',
      control: 'none',
      ...fitted,
      ...settings,
    });

  it('converts the levelling itself, and gives no value at a far target', async () => {
    const { warnings } = await solve({ hybrid: 'levelling', convert: 'levelling', at: 'receivers' });
    const converted = await project.rows('last', 'heights');
    expect(rootMeanSquare(benchmarks, ({ place }, row) => converted[row].height - place.height)).toBeLessThan(
      0.02,
    );
    expect((await project.rows('last')).at(-1)).toMatchObject({ id: 'LOST', value: null });
    expect(warnings.join()).toMatch(/\(LOST\) lies more than 300 km/);
  });

  it("adds the benchmarks' kind of height if another is asked for", async () => {
    await solve({
      hybrid: 'levelling',
      convert: 'levelling',
      at: 'towns-places',
      quantity: 'height-anomaly',
    });
    const rows = await project.rows('last', 'heights');
    expect(rows[0].kind).toBe('normal');
    expectWithin(
      column(rows, 'height'),
      benchmarks.map(({ place, geoid, zeta }) => place.height + geoid - zeta),
      0.04,
    );
    expectWithin(
      column(rows, 'levelled'),
      benchmarks.map(({ place }) => place.height),
      0.04,
    );
  });

  // The errors of one surface are alike over long distances, so several surveys are pooled.
  it('states whole errors for a hybrid surface, among the benchmarks, beyond them and beyond the gravity', async () => {
    const points = await withTruth('wide', scatter(300, 7));
    const rows = [];
    for (let survey = 0; survey < 6; survey++) {
      const some = (all, share) => all.filter(() => random.uniform() < share);
      const gravity = some(stations, 0.5).map(({ place, anomaly }) => ({
        ...place,
        value: anomaly + 0.5 * random.normal(),
        sigma: 0.5,
      }));
      const levelling = some(benchmarks, 0.6).map(({ place, zeta }) => ({
        ...place,
        value: zeta + DATUM + 0.015 * random.normal(),
        ...(survey % 2 === 0 && { sigma: 0.015 }),
      }));
      await add(`gravity-${survey}`, 'anomaly', gravity);
      await add(`levelling-${survey}`, 'height-anomaly', levelling);
      await solve({ observations: `gravity-${survey}`, hybrid: `levelling-${survey}`, at: 'wide-places' });
      const own = (await project.rows('last')).map(({ value, sigma, lat, lon }, row) => ({
        ratio: (value - points[row].zeta - DATUM) / sigma,
        distance: Math.max(Math.abs(lat - 48), Math.abs(lon / 1.5)),
      }));
      rows.push(...own);
    }
    for (const [from, to] of [
      [0, 2.5],
      [2.5, 5.5],
      [5.5, 7],
    ]) {
      const zone = rows.filter(({ distance }) => distance >= from && distance < to);
      expectWithin(
        rootMeanSquare(zone, ({ ratio }) => ratio),
        1.05,
        0.35,
      );
    }
  });

  it('interpolates the errors of a fine grid', async () => {
    await solve({ grid: '46,50,-3,2,0.04' });
    const fine = await project.rows('last');
    const some = fine.filter((_, node) => node % 97 === 0);
    await add(
      'some-nodes',
      'points',
      some.map(({ id, lat, lon, height }) => ({ id, lat, lon, height })),
    );
    await solve({ at: 'some-nodes' });
    const ratios = (await project.rows('last')).map(({ sigma }, row) => some[row].sigma / sigma);
    expectWithin(
      ratios,
      ratios.map(() => 1),
      0.05,
    );
  });

  it('refuses geoid heights if nothing gives the ground', async () => {
    await add(
      'flown',
      'anomaly',
      stations.map(({ place, anomaly }) => ({ ...place, height: 4000, value: anomaly })),
    );
    await expect(solve({ observations: 'flown', quantity: 'geoid-height' })).rejects.toThrow(
      /need the height of the ground/,
    );
  });

  it('has one geoid height for a place on a terrain model, whether it is applied or not', async () => {
    const rows = Array.from({ length: 65 }, (_, row) =>
      Array.from({ length: 97 }, (_, step) => groundAt(56 - row / 4, step / 4 - 12).toFixed(1)).join(' '),
    );
    await project.add('mountain.gri', `40 56 -12 12 0.25 0.25\n${rows.join('\n')}\n`, { as: 'terrain' });
    for (const terrain of ['none', 'mountain']) {
      await solve({
        terrain,
        terrainRadius: 50,
        quantity: 'geoid-height',
        convert: 'receivers',
        grid: '46,50,-3,2,1',
      });
      const surface = column(await project.rows('last', 'heights'), 'surface').slice(0, -1);
      const grid = column(nodesAtTowns(await project.rows('last')), 'value');
      expectWithin(surface, [...grid, ...grid], 1e-3);
      // The receivers stand over the towns twice, 2000 m apart. Unapplied terrain lets the lower keep its height.
      await project.run('synthesis', {
        terrain,
        terrainRadius: 50,
        quantity: 'geoid-height',
        at: 'receivers',
      });
      const synthesised = column(await project.rows('last'), 'value');
      expectWithin(
        synthesised.slice(0, towns.length),
        synthesised.slice(towns.length, -1),
        terrain === 'none' ? 0.05 : 1e-6,
      );
    }
  });
});
