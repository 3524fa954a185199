import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { simulatedHeights } from '../../bench/simulated-terrain.ts';
import { harmonicCorrection, prismsAbout } from '../../bench/terrain-prisms.ts';
import { DEGREE, GRAVITATIONAL_CONSTANT, MEAN_RADIUS, MILLIGAL } from '../../core/earth/constants.ts';
import { residualTerrainEffects } from '../../core/field/terrain/effects.ts';
import { prepareTerrain, withReference } from '../../core/field/terrain/model.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';
import { addPrism, zeroField } from '../support/prism.ts';
import { sitesOf, terrainPool as pool } from '../support/terrain.ts';

// Simulated mountains at 3″, with too many cells to be kept whole, and a gap of 30 by 30 cells.
const [SIDE, STEP] = [1500, 1 / 1200];
const values = simulatedHeights(45 * 1200, 20 * 1200, SIDE, SIDE);
for (const row of range(501, 531)) values.fill(NaN, row * SIDE + 481, row * SIDE + 511);
const steps = { latitudeStep: STEP * DEGREE, longitudeStep: STEP * DEGREE };
const grid = { south: 45 * DEGREE, west: 20 * DEGREE, ...steps, rows: SIDE, columns: SIDE, values };
const siteAt = (row, column, clearance = 0) => [
  45 + row * STEP,
  20 + column * STEP,
  values[Math.round(row) * SIDE + Math.round(column)] + clearance,
];
// Beside the gap and at a block's corner, at the edge of the grid, within it, and in the air.
const rows = [siteAt(511.2, 516.9), siteAt(6.1, 900), siteAt(1100.3, 1200.8), siteAt(800, 700.5, 600)];
const options = { degree: 2190, density: 2670, reach: 12e3 };
const prepare = (some) => prepareTerrain(pool, [grid], { ...options, region: sitesOf(some) });
const effectsAt = (terrain, some) => residualTerrainEffects(pool, terrain, sitesOf(some), { order: 1 });
const terrain = await prepare(rows);
const effects = await effectsAt(terrain, rows);

test('a terrain that is made block by block gives the direct sum of its prisms', () => {
  expect(terrain.plan.keptDepth).toBeGreaterThan(0);
  expect(terrain.gaps).toBe(900);
  const masses = { ...options, grid, reference: terrain.reference };
  rows.forEach(([latitude, longitude, height], index) => {
    const site = {
      latitude: latitude * DEGREE,
      longitude: longitude * DEGREE,
      height,
      isOnGround: index < 3,
    };
    const sum = zeroField();
    for (const [x, y, bottom, top, width, length, density] of prismsAbout(masses, site)) {
      const sides = {
        west: x - width / 2,
        east: x + width / 2,
        south: y - length / 2,
        north: y + length / 2,
      };
      addPrism(sum, { ...sides, bottom, top }, GRAVITATIONAL_CONSTANT * density);
    }
    expectWithin(effects.up[index], sum.up - harmonicCorrection(masses, site), 0.1 * MILLIGAL);
  });
});

test("a site's effects do not depend on the other sites", async () => {
  const crowd = range(400).map((index) => siteAt(100 + 3.3 * index, 600 + ((index * 37) % 800)));
  const together = await effectsAt(terrain, [...rows, ...crowd]);
  expectWithin(together.up.subarray(0, 4), effects.up, 1e-4 * MILLIGAL);
  const alone = await effectsAt(await prepare([rows[2]]), [rows[2]]);
  expectWithin(alone.up[0], effects.up[2], 0.01 * MILLIGAL);
  // 0.1 mm of height anomaly.
  expectWithin(alone.potential[0], effects.potential[2], 1e-3);
});

test('a small terrain attracts a distant site as its mass does', async () => {
  const small = { ...grid, rows: 16, columns: 16, values: new Float32Array(256).fill(1000) };
  const floor = { ...small, values: new Float64Array(256) };
  const far = [[45 + 7.5 * STEP + 0.45, 20 + 7.5 * STEP, 0]];
  const prepared = await prepareTerrain(pool, [small], { ...options, reach: 110e3, region: sitesOf(far) });
  const { potential } = await effectsAt(withReference(prepared, floor), far);
  const mass = 2670 * 1000 * (16 * STEP * DEGREE * MEAN_RADIUS) ** 2 * Math.cos(45 * DEGREE);
  expectRelative(potential, [(GRAVITATIONAL_CONSTANT * mass) / (0.45 * DEGREE * MEAN_RADIUS)], 0.01);
});
