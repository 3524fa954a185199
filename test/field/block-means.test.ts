import { range } from 'd3-array';
import { it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { terrainHeight } from '../../core/field/terrain/heights.ts';
import { sum } from '../../core/numeric/statistics.ts';
import { KnownField } from '../../project/framework/field/known-field.ts';
import { BARE_POINT, placesOf } from '../../project/framework/field/places.ts';
import { COMPONENTS } from '../../project/framework/field/quantities.ts';
import { expectWithin } from '../support/numbers.ts';
import { gridAbout, mountains, sitesOf, terrainPool } from '../support/terrain.ts';

// Blocks of 15′ in simulated mountains with cells of 1′. The expected means are plain sums over 16 by 16 points on the ground.
const [SIZE, SAMPLES] = [0.25 * DEGREE, 16];
const grids = [gridAbout([46, 8], 1.5, 1 / 60, mountains)];
const region = sitesOf([
  [45.7, 7.6, 0],
  [46.4, 7.8, 0],
]);
const field = new KnownField(
  { degree: 180, disturbing: null, normal: NORMAL_FIELDS.GRS80, frame: 'geodetic', potentialExcess: 0 },
  { model: () => ({ grids }), hasEffects: true, density: 2670, reach: 40e3 },
  region,
  {
    progress: () => undefined,
    pool: terrainPool,
  },
);

function onGround(latitude, longitude, blockSize = null) {
  return { ...BARE_POINT, latitude, longitude, height: terrainHeight(grids, latitude, longitude), blockSize };
}

async function valuesAt(quantity, points) {
  const known = await field.evaluate(quantity, placesOf('', 'points', points));
  return known.map(({ component, model, terrain }) =>
    model.map((value, index) => (value + terrain[index]) / COMPONENTS[component].unit.size),
  );
}

// In mGal, metres and arcseconds. Within a block, the values scatter by at least 20 mGal, 0.1 m and 3″.
it.each([
  ['anomaly', 1],
  ['gravity', 1],
  ['height-anomaly', 0.002],
  ['deflection', 0.05],
])('gives block means of the %s on terrain as a fine sum does', async (quantity, tolerance) => {
  const offsets = range(SAMPLES).map((step) => ((step + 0.5) / SAMPLES - 0.5) * SIZE);
  for (const [block, latitude] of region.latitude.entries()) {
    const longitude = region.longitude[block];
    const points = offsets.flatMap((north) =>
      offsets.map((east) => onGround(latitude + north, longitude + east)),
    );
    const areas = points.map((point) => Math.cos(point.latitude));
    const fine = (await valuesAt(quantity, points)).map(
      (values) => sum(values, (value, index) => value * areas[index]) / sum(areas),
    );
    const means = await valuesAt(quantity, [onGround(latitude, longitude, SIZE)]);
    expectWithin(
      means.map(([mean]) => mean),
      fine,
      tolerance,
    );
  }
});
