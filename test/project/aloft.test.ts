import { beforeAll, describe, expect, it } from 'vitest';
import { DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { toGeodetic } from '../../core/earth/ellipsoid.ts';
import { NORMAL_FIELDS, normalGravity } from '../../core/field/normal-field.ts';
import { builtInModel } from '../../project/reference-data.ts';
import { expectWithin } from '../support/numbers.ts';
import { rms, sandbox } from '../support/projects.ts';
import { latticeOf, missOf, synthesisedProject, truthOf } from '../support/synthesised.ts';

// All data here are simulated.
const box = sandbox();

it("gives the normal gravity of the report's example", async () => {
  // Hirvonen and Moritz 1963, section 4. Its components point inwards.
  const project = synthesisedProject(box, 'normal');
  const place = toGeodetic([521051.7, 4957476.2, 4169199.4], NORMAL_FIELDS.International);
  const point = { lat: place.latitude / DEGREE, lon: place.longitude / DEGREE, height: place.height };
  expectWithin([point.lon, point.lat], [84, 40 + 5.7085 / 60], 2e-6);
  expectWithin(point.height, 128960, 5);
  await project.addRows('rocket', 'points', [point]);
  await project.run('aloft', {
    observations: 'none',
    model: 'none',
    normalField: 'International',
    heights: 'ellipsoid',
    quantity: 'gravity',
  });
  const [[{ value }], [row]] = [await project.rows('last'), await project.rows('last', 'earth-fixed')];
  expectWithin([value, row.gravitation], [941567.99, 943597.04], 0.05);
  expectWithin(
    [row['gravity-x'], row['gravity-y'], row['gravity-z']],
    [-75282.59, -716266.01, -606502.95],
    0.05,
  );
});

describe('over a harmonic field', () => {
  // The built-in model to degree 120 is the truth, and degree 60 the reference.
  const truth = truthOf(builtInModel());
  const project = synthesisedProject(box, 'field', truth);
  const nodes = latticeOf(10, 60, 0.5, 73, 85, (lat, lon) => 2000 + 1500 * Math.sin(lat) * Math.cos(lon));
  const heights = [3500, 5e3, 10e3, 20e3, 40e3, 80e3, 160e3, 400e3];
  const path = heights.map((height, index) => ({ lat: 28, lon: 78 + 0.83 * index, height }));
  const settings = { observations: 'ground', at: 'path', degree: 60, approximation: 'ellipsoidal' };
  const disturbances = truth(path, 'disturbance');
  let summary, warnings, rows, local;
  beforeAll(async () => {
    await project.observe('ground', 'anomaly', nodes);
    await project.addRows('path', 'points', [
      ...path,
      { lat: 28, lon: 101, height: 400e3 },
      { lat: 28, lon: 80, height: -400 },
    ]);
    ({ summary, warnings } = await project.run('aloft', {
      ...settings,
      quantity: 'gravity',
      name: 'flight',
    }));
    [rows, local] = [await table('predictions'), await table('local')];
  });
  const table = async (name) => (await project.rows('flight', name)).slice(0, path.length);

  it('agrees with synthesis from the ground to 400 km, by each method', async () => {
    const integrals = await table('integrals');
    const left = disturbances.map((value, index) => rows[index].model - value);
    expect(rms(left)).toBeGreaterThan(5);
    for (const method of ['direct', 'coating', 'poisson'])
      expect(missOf(integrals, left, `${method}-up`)).toBeLessThan(0.1);
    for (const part of ['xi', 'eta']) expect(missOf(local, truth(path, part), part)).toBeLessThan(0.04);
    const gravity = truth(path, 'anomaly').map(
      (anomaly, index) =>
        anomaly + normalGravity(NORMAL_FIELDS.GRS80, 28 * DEGREE, heights[index]) / MILLIGAL,
    );
    expect(missOf(rows, gravity)).toBeLessThan(0.1);
  });

  it('gives one vector in all axes', async () => {
    const [fixed, track] = [await table('earth-fixed'), await table('track')];
    const sizes = (all, axes) => all.map((row) => Math.hypot(...axes.map((axis) => row[`gravity-${axis}`])));
    for (const found of [
      sizes(local, ['east', 'north', 'up']),
      sizes(fixed, ['x', 'y', 'z']),
      sizes(track, ['along', 'right', 'down']),
    ])
      expectWithin(
        found,
        rows.map(({ value }) => value),
        1e-6,
      );
    // The path climbs eastwards, so its right is the south, and gravity pulls it back.
    expectWithin(track[3]['disturbance-right'], -local[3]['disturbance-north'], 0.01);
    expect(track[3]['gravity-along']).toBeLessThan(-1e5);
  });

  it('has a truncation error that falls with the cap', async () => {
    const caps = await table('truncation');
    expect(caps[0]['poisson-vertical']).toBeGreaterThan(20 * summary.verticalTruncation);
    expect(caps.at(-1)['coating-horizontal']).toBeLessThan(caps[1]['coating-horizontal'] / 10);
  });

  it('masks points off the data and under them, and refuses a path that has no others', async () => {
    expect((await project.rows('flight')).slice(-3).map(({ value }) => value === null)).toEqual([
      false,
      true,
      true,
    ]);
    expect(warnings.join()).toMatch(
      /1 point whose cap of [\d.]+° leaves the data; 1 point more than 500 m below/,
    );
    await expect(project.estimate('aloft', { ...settings, cap: 25 })).rejects.toThrow(
      /leaves the data at every point of path/,
    );
    await project.addRows('away', 'points', [{ lat: 80, lon: 28, height: 9000 }]);
    await expect(project.estimate('aloft', { ...settings, at: 'away' })).rejects.toThrow(
      /No point of away lies over the gravity data/,
    );
  });

  it('takes disturbances and a given geoid, and compares values measured at heights above the ellipsoid', async () => {
    const other = synthesisedProject(box, 'other', truth);
    await other.observe('ground', 'disturbance', nodes);
    const geoid = truth(nodes, 'height-anomaly');
    const northFirst = nodes.map((_, node) => geoid[(72 - Math.floor(node / 85)) * 85 + (node % 85)]);
    await other.add('geoid.gri', `10 46 60 102 0.5 0.5\n${northFirst.join('\n')}\n`, {
      as: 'height-anomaly',
    });
    await other.addRows(
      'flown',
      'disturbance',
      path.map((point, index) => ({ ...point, value: disturbances[index] + 1 })),
    );
    const run = await other.run('aloft', {
      ...settings,
      observations: undefined,
      at: 'flown',
      geoid: 'geoid',
      integral: 'direct',
      heights: 'ellipsoid',
    });
    expect(run.summary.used).toBe(nodes.length);
    expectWithin([run.summary.residualMean, run.summary.residualDeviation], [1, 0], 0.1);
  });
});
