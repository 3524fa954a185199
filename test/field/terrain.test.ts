import { describe, expect, test } from 'vitest';
import { DEGREE, GRAVITATIONAL_CONSTANT, MEAN_RADIUS, MILLIGAL } from '../../core/earth/constants.ts';
import { localAxes } from '../../core/earth/ellipsoid.ts';
import { capAttraction, geoidSeparation, plateAttraction } from '../../core/field/terrain/bouguer.ts';
import { interpolateCubic } from '../../core/field/terrain/cubic.ts';
import { residualTerrainEffects, topographicAttraction } from '../../core/field/terrain/effects.ts';
import { terrainHeight } from '../../core/field/terrain/heights.ts';
import { prepareTerrain, withReference } from '../../core/field/terrain/model.ts';
import { usualReach } from '../../core/field/terrain/plan.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';
import { addPrism, zeroField } from '../support/prism.ts';
import { gridAbout, mountains, sitesOf, terrainPool as pool } from '../support/terrain.ts';

const DENSITY = 2670;
const PLATE = 2 * Math.PI * GRAVITATIONAL_CONSTANT * DENSITY;
const EOTVOS = 1e-9;
const METRES = MEAN_RADIUS * DEGREE;

const prepare = (grids, rows, degree = 360, reach = usualReach(degree)) =>
  prepareTerrain(pool, grids, { region: sitesOf(rows), degree, density: DENSITY, reach });
const effectsAt = (terrain, rows, order = 2) =>
  residualTerrainEffects(pool, terrain, sitesOf(rows), { order });
const effectsOf = async (grids, rows, ...options) => effectsAt(await prepare(grids, rows, ...options), rows);
/** The effects with `reference` in place of the smoothed terrain. */
const effectsAbove = async (reference, grids, rows, reach) =>
  effectsAt(withReference(await prepare(grids, rows, 360, reach), reference), rows);
const attractionOf = async (grids, rows) =>
  topographicAttraction(pool, await prepare(grids, rows), sitesOf(rows));
const vectors = ({ north, east, up }) => [...north, ...east, ...up];
const tensors = ({ tensor }) => Object.values(tensor).flatMap((values) => [...values]);
const level = (height, centre = [0, 0]) => gridAbout(centre, 8, 0.5, () => height);

function expectSameField(actual, expected, potential, milligals, eotvos) {
  expectWithin(actual.potential, expected.potential, potential);
  expectWithin(vectors(actual), vectors(expected), milligals * MILLIGAL);
  expectWithin(tensors(actual), tensors(expected), eotvos * EOTVOS);
}

test('a height comes from the finest grid that has one', () => {
  const fine = gridAbout([0, 0], 1, 0.1, (north) => (north > 0.5 ? NaN : -20));
  const heights = [0, 0.8, 3, 20].map((north) =>
    terrainHeight([level(7), fine, level(9)], north * DEGREE, 0),
  );
  expect(heights.map((height) => Math.round(height))).toEqual([-20, 7, 7, NaN]);
});

describe('the reference surface', () => {
  // A wave of degree n has n + ½ radians of phase in a radian of arc.
  test.for([
    [90, 1, 0.002],
    [180, 1, 0.01],
    [360, 0.5, 0.01],
    [540, 0, 0.04],
    [720, 0, 0.002],
  ])(
    'to degree 360 keeps of degree %i a share of %f, in any direction',
    async ([degree, share, tolerance]) => {
      for (const azimuth of [0, 0.8, Math.PI / 2]) {
        const wave = (north, east) =>
          (degree + 0.5) *
          DEGREE *
          (north * Math.cos(azimuth) + east * Math.cos((40 + north) * DEGREE) * Math.sin(azimuth));
        const grid = gridAbout([40, 10], 4, 0.04, (north, east) => 2000 + 1000 * Math.cos(wave(north, east)));
        const { reference } = await prepare([grid], [[40, 10, 0]]);
        expectWithin((interpolateCubic(reference, 40 * DEGREE, 10 * DEGREE) - 2000) / 1000, share, tolerance);
      }
    },
  );

  test('stays level up to edges and gaps, which are counted and have no mass', async () => {
    const grid = gridAbout([50, 0], 1, 0.02, (north, east) =>
      Math.max(Math.abs(north), Math.abs(east)) < 0.05 ? NaN : 800,
    );
    const rows = [
      [50, 0, 800],
      [50.06, 0, 800],
      [51, 1, 800],
      [52, 0, 0],
    ];
    const terrain = await prepare([grid], rows);
    expect(terrain.gaps).toBe(25);
    expectWithin(vectors(await effectsAt(terrain, rows)), new Float64Array(12), 1e-4 * MILLIGAL);
    expect((await prepare([grid, level(800, [50, 0])], rows)).gaps).toBe(0);
  });
});

describe('a sinusoidal terrain', async () => {
  // As a surface layer, h = A cos kx has the potential 2πGρ A cos kx exp(-kz) / k. Terms in kA are left out.
  const [amplitude, wavenumber] = [10, (2 * Math.PI) / (0.25 * METRES)];
  const heightAt = (_, east) => 1000 + amplitude * Math.cos(wavenumber * east * METRES);
  const terrain = await prepare([gridAbout([0, 0], 2.5, 1 / 120, heightAt)], [[0, 0, 0]], 360, 200e3);
  const longitudes = [0, 0.031, 0.0625, 0.1, 0.125, 0.17];

  test.for([
    ['on it, in valleys too', (east) => heightAt(0, east)],
    ['above it', () => 4000],
  ])('has its known field %s', async ([, siteHeight]) => {
    const rows = longitudes.map((east) => [0.003, east, siteHeight(east)]);
    const wave = (shape, factor) =>
      rows.map(
        ([, east, height]) =>
          factor *
          PLATE *
          amplitude *
          shape(wavenumber * east * METRES) *
          Math.exp(-wavenumber * (height - 1000)),
      );
    const { potential, north, east, up, tensor } = await effectsAt(terrain, rows);
    // 0.3 mm of height anomaly. A single wave is the worst case, since the errors of far cells add up in step.
    expectWithin(potential, wave(Math.cos, 1 / wavenumber), 0.003);
    expectRelative(
      [...up, ...east, ...north],
      [...wave(Math.cos, -1), ...wave(Math.sin, -1), ...wave(Math.sin, 0)],
      0.01,
    );
    expectRelative(
      [...tensor.upUp, ...tensor.eastEast, ...tensor.eastUp],
      [...wave(Math.cos, wavenumber), ...wave(Math.cos, -wavenumber), ...wave(Math.sin, wavenumber)],
      0.03,
    );
  });
});

describe('simulated mountains', async () => {
  const grid = gridAbout([45, 7], 1, 1 / 120, mountains);
  const places = [
    [0, 0],
    [0.213, -0.377],
    [-0.52, 0.1],
    [0.97, 0.99],
    [-0.3, -0.61],
  ];
  const rowsAt = (heightOf, longitude = 7) =>
    places.map(([north, east]) => [45 + north, longitude + east, heightOf(north, east)]);
  const onGround = rowsAt(mountains);
  const terrain = await prepare([grid], onGround, 360, 1000e3);

  /** Every cell as a prism upright on the sphere, with the site in the prism's own axes. */
  function everyPrism([latitude, longitude, height], floorAt) {
    const axes = localAxes({ latitude: latitude * DEGREE, longitude: longitude * DEGREE });
    const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    const total = [0, 0, 0, 0, 0];
    grid.values.forEach((top, cell) => {
      const centre = {
        latitude: grid.south + Math.floor(cell / grid.columns) * grid.latitudeStep,
        longitude: grid.west + (cell % grid.columns) * grid.longitudeStep,
      };
      const own = localAxes(centre);
      const [east, north, up] = axes.map((axis) => own.map((other) => dot(axis, other)));
      const [x, y, z] = up.map((value) => value * (MEAN_RADIUS + height));
      const bottom = floorAt(centre.latitude, centre.longitude);
      const length = ((MEAN_RADIUS + (top + bottom) / 2) * grid.latitudeStep) / 2;
      const width = length * Math.cos(centre.latitude);
      const sum = zeroField();
      const level = z - MEAN_RADIUS;
      const prism = {
        west: -width - x,
        east: width - x,
        south: -length - y,
        north: length - y,
        bottom: bottom - level,
        top: top - level,
      };
      addPrism(sum, prism, GRAVITATIONAL_CONSTANT * DENSITY);
      const pull = [sum.east, sum.north, sum.up];
      const rates = [
        [sum.eastEast, sum.northEast, sum.eastUp],
        [sum.northEast, sum.northNorth, sum.northUp],
        [sum.eastUp, sum.northUp, sum.upUp],
      ];
      const terms = [
        sum.potential,
        dot(east, pull),
        dot(north, pull),
        dot(up, pull),
        dot(
          up,
          rates.map((row) => dot(row, up)),
        ),
      ];
      terms.forEach((term, index) => (total[index] += term));
    });
    return total;
  }

  test('sum by zones as they do prism by prism, also from outside the grid', async () => {
    const rows = [...rowsAt(() => 5000), [46.2, 7, 1500]];
    const { potential, east, north, up, tensor } = await effectsAt(terrain, rows);
    rows.forEach((row, site) => {
      const expected = everyPrism(row, (...place) => interpolateCubic(terrain.reference, ...place));
      // The fourth site is at a corner, where the grid ends in the middle of the inner zone's prisms.
      const slack = site === 3 ? 5 : 1;
      expectWithin(potential[site], expected[0], 0.01);
      expectWithin([east[site], north[site], up[site]], expected.slice(1, 4), slack * 0.05 * MILLIGAL);
      expectWithin(tensor.upUp[site], expected[4], slack * 0.3 * EOTVOS);
    });
  });

  test('attract as all their prisms do, where the land about them is at sea level', async () => {
    const row = [45.1, 7.05, 5000];
    const [attraction] = await attractionOf([grid, level(0, [45, 7])], [row]);
    expectWithin(attraction, -everyPrism(row, () => 0)[3], 0.1 * MILLIGAL);
  });

  test('give derivatives that are those of the potential', async () => {
    const [latitude, longitude, height, step] = [45.2, 6.9, 4500, 100];
    const arc = step / (MEAN_RADIUS + height) / DEGREE;
    const moves = [
      [arc, 0, 0],
      [0, arc / Math.cos(latitude * DEGREE), 0],
      [0, 0, step],
    ];
    const rows = moves.flatMap(([north, east, up]) =>
      [1, -1].map((sign) => [latitude + sign * north, longitude + sign * east, height + sign * up]),
    );
    const beside = await effectsAt(terrain, rows);
    const rates = (values) => [0, 2, 4].map((site) => (values[site] - values[site + 1]) / (2 * step));
    const centre = await effectsAt(terrain, [[latitude, longitude, height]]);
    const { northNorth, northEast, northUp, eastEast, eastUp, upUp } = centre.tensor;
    expectWithin(vectors(centre), rates(beside.potential), 0.2 * MILLIGAL);
    expectWithin(
      [northNorth, northEast, northUp, northEast, eastEast, eastUp, northUp, eastUp, upUp].map(
        ([value]) => value,
      ),
      [beside.north, beside.east, beside.up].flatMap(rates),
      0.5 * EOTVOS,
    );
  });

  test('give a harmonic field on the ground and under it, and lower orders agree', async () => {
    const rows = [...onGround, ...rowsAt(() => 0)];
    const { potential, up, tensor } = await effectsAt(terrain, rows);
    expect(Math.min(...up)).toBeLessThan(0);
    expect(Math.max(...up)).toBeGreaterThan(0);
    expectWithin(
      tensor.upUp,
      tensor.northNorth.map((value, site) => -value - tensor.eastEast[site]),
      1e-3 * EOTVOS,
    );
    expect(await effectsAt(terrain, rows, 1)).toMatchObject({ potential, up, tensor: null });
    expect(await effectsAt(terrain, rows, 0)).toMatchObject({ potential, up: new Float64Array(rows.length) });
  });

  test('give on the ground what a grid four times as fine gives', async () => {
    const rows = onGround.slice(0, 1).concat([
      [45.0513, 7.0377, mountains(0.0513, 0.0377)],
      [44.96, 6.9321, mountains(-0.04, -0.0679)],
    ]);
    const fine = gridAbout([45, 7], 0.2, 1 / 480, mountains);
    expectSameField(
      await effectsAt(terrain, rows),
      await effectsOf([grid, fine], rows, 360, 1000e3),
      0.02,
      0.2,
      5,
    );
  });

  test.for([
    [180, 180],
    [-180, 180],
    [180, -180],
    [360, 0],
    [-100, 260],
  ])('are the same about longitude %i with sites about %i', async ([centre, longitude]) => {
    const rows = rowsAt(mountains, longitude).map(([north, east, height]) => [
      north,
      longitude === 180 && east > 180 ? east - 360 : east,
      height,
    ]);
    const moved = await effectsOf([{ ...grid, west: (centre - 1) * DEGREE }], rows, 360, 1000e3);
    expectSameField(moved, await effectsAt(terrain, onGround), 1e-4, 1e-3, 0.01);
  });

  test('lose under 5 mm of height anomaly beyond the usual reach', async () => {
    const wide = [gridAbout([45, 7], 10, 0.05, mountains)];
    const rows = onGround.slice(0, 3);
    expectWithin(
      (await effectsOf(wide, rows)).potential,
      (await effectsOf(wide, rows, 360, 3000e3)).potential,
      0.049,
    );
  });
});

test.for([0.1, 0.3])('a plate that slopes by %f pulls along its normal, without gradients', async (slope) => {
  const [north, east] = [0.6 * slope, -0.8 * slope];
  const plane = (height) =>
    gridAbout([0, 0], 0.2, 1 / 120, (y, x) => height + METRES * (north * y + east * x));
  const rows = [[0.002, 0.003, 9600 + METRES * (north * 0.002 + east * 0.003)]];
  const effects = await effectsAbove(plane(9500), [plane(9600)], rows, 20e3);
  const pull = (PLATE * 100) / (1 + slope ** 2);
  expectRelative(vectors(effects), [pull * north, pull * east, -pull], 0.02);
  // The 2πGρ of a face is 1120 E, and the plate's edge at 15 km leaves 8 E.
  expectWithin(tensors(effects), new Float64Array(6), 20 * EOTVOS);
});

describe('level ground', () => {
  const flat = (height) => [gridAbout([0, 0], 0.3, 1 / 120, () => height), level(height)];

  test('under a higher reference surface has the field that the missing plate has outside', async () => {
    // Continued down through the plate, the potential keeps the slope that it has on top.
    const rows = [
      [0, 0, 1000],
      [0, 0, 1300],
      [0, 0, 1600],
    ];
    const { potential, up, tensor } = await effectsAbove(level(1300), flat(1000), rows, 400e3);
    expectRelative(
      up,
      [1, 1, 1].map(() => PLATE * 300),
      0.03,
    );
    expectRelative(up[0], up[2], 0.003);
    expectRelative(
      [potential[1] - potential[0], potential[2] - potential[1]],
      [300 * up[1], 300 * up[1]],
      0.002,
    );
    expectWithin(tensor.upUp, [0, 0, 0], 2 * EOTVOS);
  });

  test('bends to a station, but not to an aircraft or a ship', async () => {
    const [below, above, aloft] = await attractionOf(flat(1000), [
      [0, 0, 970],
      [0, 0, 1030],
      [0, 0, 1200],
    ]);
    const cap = capAttraction(1000, 1000, DENSITY);
    // A gentle mound or hollow acts as its plate does, less the terrain correction of its flanks.
    expectWithin([below - cap, above - cap], [-30 * PLATE, 30 * PLATE], 0.1 * MILLIGAL);
    expectWithin(aloft, capAttraction(1000, 1200, DENSITY), 1e-6 * MILLIGAL);
    const [ship] = await attractionOf(flat(-30), [[0, 0, 0]]);
    expectRelative(ship, -plateAttraction(30, DENSITY - 1030), 0.02);
  });

  test('attracts as a spherical cap, also where the grid ends early or lies elsewhere', async () => {
    for (const height of [100, 1000, 4000]) {
      // The curvature correction in mGal, as the power series of LaFehr 1991 and Whitman 1991.
      const curvature = 1.464139e-3 * height - 3.533047e-7 * height ** 2 + 1.002709e-13 * height ** 3;
      const expected = plateAttraction(height, DENSITY) + curvature * MILLIGAL;
      const rows = [
        [0, 0, height],
        [0, 1, height],
      ];
      expectWithin(await attractionOf(flat(height).slice(0, 1), rows), [expected, expected], 0.01 * MILLIGAL);
    }
  });
});

describe('a global grid', () => {
  const globe = (west, columns) => ({
    ...{
      south: -90 * DEGREE,
      west: west * DEGREE,
      latitudeStep: DEGREE,
      longitudeStep: DEGREE,
      rows: 181,
      columns,
    },
    values: Float64Array.from({ length: 181 * columns }, (_, cell) => {
      const latitude = (Math.floor(cell / columns) - 90) * DEGREE;
      return 2000 + 500 * Math.cos(latitude) ** 40 * Math.cos(40 * (west + (cell % columns)) * DEGREE);
    }),
  });

  test.for([
    [-180, 361],
    [0, 360],
  ])('from longitude %i with %i columns gives the potential of its harmonic', async ([west, columns]) => {
    // A layer of degree n on a sphere has the potential 4πGρhR / (2n + 1), which falls as r to the power n + 1.
    const rows = Array.from({ length: 72 }, (_, index) => [0, 5 * index - 180, 10000]);
    const factor = ((2 * PLATE * 500 * (MEAN_RADIUS + 2000)) / 81) * (1 + 8000 / MEAN_RADIUS) ** -41;
    const expected = rows.map(([, longitude]) => factor * Math.cos(40 * longitude * DEGREE));
    expectRelative((await effectsOf([globe(west, columns)], rows, 10)).potential, expected, 0.03);
  });

  test.for([0, 2])('leaves a level Earth without effect at degree %i', async (degree) => {
    const grid = { ...globe(0, 360), values: new Float64Array(181 * 360).fill(-4000) };
    expectWithin((await effectsOf([grid], [[30, 359.9, 0]], degree)).potential, [0], 1e-3);
  });

  test('serves up to six cells from a pole, and says why no nearer', async () => {
    expectWithin(
      (
        await effectsOf(
          [globe(0, 360)],
          [
            [84, 10, 2000],
            [-84, 200, 2000],
          ],
          60,
        )
      ).potential,
      [0, 0],
      1e-3,
    );
    await expect(effectsOf([globe(0, 360)], [[-89.5, 10, 2000]], 60)).rejects.toThrow(
      /-89.5000°.*too near the pole/,
    );
  });
});

test('refuses a far terrain, a reference surface beyond the memory, and a density in the wrong unit', async () => {
  await expect(prepare([level(0)], [[60, 100, 0]])).rejects.toThrow(/nowhere near/);
  const corners = [
    [-60, 0, 0],
    [60, 170, 0],
  ];
  const tiles = corners.map((corner) => gridAbout(corner, 0.1, 0.01, () => 5));
  await expect(prepare(tiles, corners, 2190)).rejects.toThrow(/limit is 45,000,000 cells/);
  const options = { region: sitesOf([[0, 0, 0]]), degree: 360, density: 2.67, reach: 1e5 };
  await expect(prepareTerrain(pool, [level(0)], options)).rejects.toThrow(/2.67 kg/);
});

test('the plate and the separation have their textbook sizes', () => {
  // Heiskanen and Moritz 1967: 0.1119 mGal a metre, and a tenth of a metre for 100 mGal and 1 km.
  expectWithin(plateAttraction(1, DENSITY) / MILLIGAL, 0.1119, 1e-4);
  expectWithin(geoidSeparation(-100 * MILLIGAL, 1000, 9.8), -0.1, 0.003);
});
