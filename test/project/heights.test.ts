import { describe, expect, it } from 'vitest';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox, toCsv } from '../support/projects.ts';

// Simulated stations in the Alps, where the geoid lies about 48 m above the ellipsoid.
const box = sandbox();
const PLACES = Array.from({ length: 40 }, (_, row) => ({
  id: `P${row}`,
  lat: 46 + ((row * 7) % 40) / 50,
  lon: 10 + ((row * 11) % 40) / 40,
  height: 500 + 60 * row,
}));
const column = (rows, name) => rows.map((row) => row[name]);

/** The stations with their gravity and both heights, from the built-in model. */
async function survey(project) {
  await project.add('places.csv', toCsv(PLACES), { as: 'points' });
  const [separations, gravity] = [[], []];
  for (const [quantity, into] of [
    ['height-anomaly', separations],
    ['gravity', gravity],
  ]) {
    await project.run('synthesis', { at: 'places', quantity });
    into.push(...column(await project.rows('last', 'predictions'), 'value'));
  }
  return PLACES.map((place, row) => ({ ...place, h_ell: place.height + separations[row], g: gravity[row] }));
}

describe('ellipsoidal heights', () => {
  it('give measured gravity the anomalies that its heights above sea level give', async () => {
    const project = projectIn(box, 'gravity');
    const rows = await survey(project);
    await project.add(
      'gnss.csv',
      toCsv(rows.map(({ id, lat, lon, h_ell, g }) => ({ id, lat, lon, h_ell, g }))),
      { as: 'gravity' },
    );
    await project.add('flat.xyz', '9 45 0\n12 45 0\n9 48 0\n12 48 0\n', {
      as: 'terrain',
      columns: ['lon', 'lat', 'value'],
    });
    const { warnings, inputs } = await project.run('synthesis', {
      at: 'gnss',
      quantity: 'gravity',
      degree: 360,
      terrain: 'none',
    });
    const predictions = await project.rows('last', 'predictions');
    // The synthesis took ζ 48 m lower, which changes it by millimetres. Taking h for H would be 15 mGal.
    expectWithin(column(predictions, 'height'), column(rows, 'height'), 0.01);
    expectWithin(
      column(predictions, 'residual'),
      rows.map(() => 0),
      0.005,
    );
    expect(warnings.join()).toMatch(/ellipsoidal heights of 40 points of gnss were turned/);
    expect(column(inputs, 'name')).not.toContain('flat');
  });

  it('are what --convert and aloft take, whatever other height the points have', async () => {
    const project = projectIn(box, 'convert');
    const rows = await survey(project);
    await project.add('both.csv', toCsv(rows.map((row, place) => ({ ...row, g: row.g + Math.sin(place) }))), {
      as: 'gravity',
    });
    await project.run('collocation', {
      at: 'places',
      convert: 'both',
      variance: 1,
      depth: 5000,
      noise: '0.5',
    });
    expectWithin(column(await project.rows('last', 'heights'), 'ellipsoidal'), column(rows, 'h_ell'), 1e-9);
    await project.run('aloft', { at: 'both', observations: 'none' });
    expectWithin(
      column(await project.rows('last', 'predictions'), 'ellipsoidal-height'),
      column(rows, 'h_ell'),
      1e-9,
    );
  });

  it('are not taken for those above sea level when the headings are the other way round', async () => {
    const project = projectIn(box, 'exchanged');
    await project.add('g.csv', 'lat,lon,H,h,g\n46,10,1049,1000,980400\n', { as: 'gravity' });
    await expect(project.run('synthesis', { at: 'g', quantity: 'gravity' })).rejects.toThrow(
      /kinds of height of g are exchanged/,
    );
  });
});

it("leaves out measured gravity that lacks a height, and never gives it the terrain's", async () => {
  const project = projectIn(box, 'gaps');
  const rows = (await survey(project)).map(({ id, lat, lon, height, g }, row) => ({
    id,
    lat,
    lon,
    height: row === 3 ? -9999 : height,
    g: g + Math.sin(row),
  }));
  await project.add('g.csv', toCsv(rows), { as: 'gravity' });
  await project.add('flat.xyz', '9 45 0\n12 45 0\n9 48 0\n12 48 0\n', {
    as: 'terrain',
    columns: ['lon', 'lat', 'value'],
  });
  const { summary, warnings, inputs } = await project.run('collocation', {
    at: 'places',
    variance: 1,
    depth: 5000,
    noise: '0.5',
  });
  expect(summary.used).toBe(39);
  expect(warnings.join()).toMatch(/left out: 1 point of g \(P3\)/);
  expect(inputs.find(({ name }) => name === 'g').notes.join()).toMatch(
    /-9999 was taken to mean unknown on these lines: 5/,
  );
});
