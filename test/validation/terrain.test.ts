import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { DEGREE, MEAN_RADIUS, MILLIGAL } from '../../core/earth/constants.ts';
import { geoidSeparation } from '../../core/field/terrain/bouguer.ts';
import { residualTerrainEffects, topographicAttraction } from '../../core/field/terrain/effects.ts';
import { prepareTerrain, withReference } from '../../core/field/terrain/model.ts';
import { usualReach } from '../../core/field/terrain/plan.ts';
import { deviation, least, mean, median, rootMeanSquare } from '../../core/numeric/statistics.ts';
import { readFile } from '../support/any-file.ts';
import { sitesOf, terrainPool as pool } from '../support/terrain.ts';
import { data, linesOf } from './data.ts';

// New Mexico: the GRAVSOFT example data (C. C. Tscherning, R. Forsberg), and the output of its program TC.
const FOLDER = 'gravity/new-mexico/';
const gridsOf = (name) => readFile(readFileSync(data(FOLDER + name)), { as: 'terrain' }).contents.records;
/** Latitude, longitude, height and two values. */
const rowsOf = (name) => linesOf(FOLDER + name).map((line) => line.trim().split(/\s+/).slice(1).map(Number));

const grids = gridsOf('nmdtm.gz');
const stations = rowsOf('gravsoft-results/nmfa-egm96.dat');
const reducedByTc = rowsOf('gravsoft-results/nmfa-egm96-tc.dat').map((row) => row[4]);
const sites = sitesOf(stations);
const options = { region: sites, degree: 360, density: 2670, reach: usualReach(360) };

it("matches TC's effects on gravity, given its reference surface", async () => {
  // TC stopped at 99 km, which is where this reach has faded to one half.
  const terrain = withReference(
    await prepareTerrain(pool, grids, { ...options, reach: 132e3 }),
    gridsOf('nmdtm30')[0],
  );
  const { up } = await residualTerrainEffects(pool, terrain, sites, { order: 1 });
  const differences = stations.map((row, index) => -up[index] / MILLIGAL - (row[4] - reducedByTc[index]));
  const typical = median(differences.map(Math.abs));
  console.log(
    `Less TC, mGal: mean ${mean(differences).toFixed(2)}, sd ${deviation(differences).toFixed(2)}, median size ${typical.toFixed(2)}`,
  );
  // The effects themselves have a standard deviation of 14 mGal.
  expect(Math.abs(mean(differences))).toBeLessThan(0.3);
  expect(deviation(differences)).toBeLessThan(2);
  expect(typical).toBeLessThan(1);
});

it('smooths the anomalies less EGM96 at least as well as TC, with its own reference surface', async () => {
  const terrain = await prepareTerrain(pool, grids, options);
  const { potential, up } = await residualTerrainEffects(pool, terrain, sites, { order: 1 });
  const reduced = stations.map(
    (row, index) => row[4] + (up[index] + (2 * potential[index]) / MEAN_RADIUS) / MILLIGAL,
  );
  console.log(
    `Less EGM96 and terrain, mGal: mean ${mean(reduced).toFixed(2)}, sd ${deviation(reduced).toFixed(2)}`,
  );
  expect(terrain.gaps).toBe(0);
  expect(deviation(reduced)).toBeLessThan(deviation(reducedByTc));
});

it('gives the separation of geoid and quasigeoid from the nearest complete Bouguer anomaly', async () => {
  const marks = rowsOf('nmzeta.dat');
  const nearest = marks.map(([latitude, longitude]) =>
    least(stations, (row) =>
      Math.hypot(row[0] - latitude, (row[1] - longitude) * Math.cos(latitude * DEGREE)),
    ),
  );
  const terrain = await prepareTerrain(pool, grids, options);
  const attraction = await topographicAttraction(pool, terrain, sitesOf(nearest));
  const differences = marks.map(
    (mark, index) =>
      geoidSeparation(nearest[index][3] * MILLIGAL - attraction[index], mark[2], 9.79) - mark[4],
  );
  console.log(
    `Separation less that of nmzeta.dat, mm: RMS ${(1000 * rootMeanSquare(differences)).toFixed(1)}`,
  );
  expect(differences).toHaveLength(20);
  expect(Math.max(...differences.map(Math.abs))).toBeLessThan(0.01);
});
