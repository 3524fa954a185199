import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { centreValues, interpolateSmoothly, nodeAt, recogniseLattice } from '../../core/geoid/lattice.ts';
import { arealSpacing, nearestSites, sitesOfNodes } from '../../core/geoid/nearest.ts';
import { surfaceFitMeans } from '../../core/geoid/surface-fit.ts';
import { planTiles } from '../../core/geoid/tiles.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { expectRelative, expectWithin, fc } from '../support/numbers.ts';
import { rms } from '../support/projects.ts';

const workspace = new Workspace();
const sitesOf = (places) => ({
  latitude: Float64Array.from(places, ([latitude]) => latitude * DEGREE),
  longitude: Float64Array.from(places, ([, longitude]) => longitude * DEGREE),
  height: new Float64Array(places.length),
});
const layoutOf = (south, west, step, rows, columns) => ({
  south: south * DEGREE,
  west: west * DEGREE,
  latitudeStep: step * DEGREE,
  longitudeStep: step * DEGREE,
  rows,
  columns,
});
const scatter = (count, side, seed = 1) => {
  const random = seededRandom(seed);
  return range(count).map(() => [side * random.uniform(), side * random.uniform()]);
};

describe('a lattice', () => {
  it('is recognised from rounded coordinates, with holes and across 180°', async () => {
    const grids = fc.tuple(
      fc.integer({ min: -80, max: 60 }),
      fc.constantFrom(-20, 178, 359),
      fc.constantFrom(1 / 60, 1 / 12, 0.25),
    );
    await fc.assert(
      fc.property(grids, ([south, west, step]) => {
        const places = range(12 * 15)
          .filter((node) => node % 7 !== 3)
          .map((node) => [
            south + step * Math.floor(node / 15),
            ((west + step * (node % 15) + 180) % 360) - 180,
          ]);
        const layout = recogniseLattice(
          sitesOf(places.map((place) => place.map((angle) => Number(angle.toFixed(4))))),
        );
        expect(layout).toMatchObject({ rows: 12, columns: 15 });
        expectRelative([layout.latitudeStep, layout.longitudeStep], [step * DEGREE, step * DEGREE], 1e-3);
        expect(nodeAt(layout, (south + step) * DEGREE, (west + 2 * step) * DEGREE)).toBe(17);
      }),
    );
  });

  it('is not seen in scattered points, however they are rounded', () => {
    for (const decimals of [1, 2, 6])
      expect(
        recogniseLattice(
          sitesOf(scatter(500, 2).map((place) => place.map((angle) => Number(angle.toFixed(decimals))))),
        ),
      ).toBeNull();
  });

  it('interpolates a polynomial of degree five exactly, and turns the means of a parabola into its values', () => {
    const layout = layoutOf(0, 0, 1, 8, 9);
    const sample = (field) => Float64Array.from(range(72), (node) => field(Math.floor(node / 9), node % 9));
    const quintic = (y, x) => (y - 2) ** 5 + y * x ** 5;
    for (const [y, x] of [
      [0.3, 7.9],
      [3.5, 4.2],
    ])
      expectRelative(
        interpolateSmoothly({ ...layout, values: sample(quintic) }, y * DEGREE, x * DEGREE),
        quintic(y, x),
        1e-11,
      );
    // The mean of t² over a unit cell exceeds its centre value by 1/12.
    expectWithin(
      centreValues(
        layout,
        sample((y, x) => y * y + 2 * x * x + 3 / 12),
      )[3 * 9 + 4],
      9 + 32,
      1e-12,
    );
  });
});

describe('the spacing of points', () => {
  // For a Poisson process, the median distance to the nearest point is √(ln 2 / π) of the root of the area of each.
  it('is that of a Poisson process for random ones, and half the distance between tracks', () => {
    expectRelative(
      arealSpacing(sitesOf(scatter(2500, 2))) / DEGREE,
      2 * Math.sqrt(Math.LN2 / Math.PI) * 0.04,
      0.05,
    );
    const tracks = range(21).flatMap((track) => range(400).map((step) => [step / 200, track / 10]));
    expectRelative(arealSpacing(sitesOf(tracks)) / DEGREE, 0.05, 0.15);
  });

  it('finds the nearest to each node as a search does, and tiles hold each cell and point once', () => {
    const places = scatter(600, 2, 3);
    const layout = layoutOf(0, 0, 0.1, 21, 21);
    const searched = range(441).map((node) => {
      const [y, x] = [0.1 * Math.floor(node / 21), 0.1 * (node % 21)];
      return Math.min(...places.map(([north, east]) => Math.hypot(north - y, east - x)));
    });
    expectWithin(
      nearestSites(layout, sitesOf(places)).distance.map((arc) => arc / DEGREE),
      searched,
      0.03,
    );
    expect([
      ...sitesOfNodes(
        layoutOf(0, 0, 0.1, 4, 1),
        sitesOf([
          [0.3, 0],
          [0, 0],
        ]),
      ),
    ]).toEqual([1, 1, 0, 0]);
    const tiles = planTiles(layout, sitesOf(places), () => true);
    expect(tiles.flatMap(({ nodes }) => nodes).sort((a, b) => a - b)).toEqual(range(441));
    expect(tiles.flatMap(({ own }) => [...own]).sort((a, b) => a - b)).toEqual(range(600));
  });
});

describe('Merry and Vaníček’s block means', () => {
  const fit = (layout, places, values, noise = values.map(() => 1)) =>
    surfaceFitMeans(
      workspace,
      layout,
      { sites: sitesOf(places), values: Float64Array.from(values), noise: Float64Array.from(noise) },
      () => false,
    );
  const block = layoutOf(0.5, 0.5, 1, 1, 1);

  it('integrate a biquadratic exactly', () => {
    const places = scatter(30, 1);
    const { values, sources } = fit(
      block,
      places,
      places.map(([y, x]) => 3 + 5 * y - 7 * x * x + 90 * x * x * y * y),
    );
    expect(sources).toEqual(['surface']);
    expectWithin(values[0], 3 + 5 / 2 - 7 / 3 + 90 / 9, 1e-9);
  });

  it('take the weighted mean with under 15 points, or an empty quadrant', () => {
    expect(fit(block, scatter(14, 1), range(14)).sources).toEqual(['mean']);
    const lopsided = scatter(60, 1).filter(([y, x]) => y < 0.5 || x < 0.5);
    expect(fit(block, lopsided, range(lopsided.length)).sources).toEqual(['mean']);
    expectWithin(
      fit(
        block,
        [
          [0.2, 0.2],
          [0.7, 0.7],
        ],
        [10, 20],
        [1, 4],
      ).values[0],
      12,
      1e-12,
    );
  });

  it('fill a block by the weights (2.2), and leave it empty beyond four blocks', () => {
    const { values, sigma, sources } = fit(
      layoutOf(0, 0, 1, 1, 9),
      [
        [0, 0],
        [0, 3],
      ],
      [10, 40],
    );
    const [near, far] = [1, 2].map((distance) => Math.exp(-distance / 1.5));
    expectWithin(values[1], (10 * near + 40 * far) / (near + far), 1e-9);
    expect(sigma[1]).toBeGreaterThan(sigma[0]);
    expect(sources).toEqual(['mean', 'filled', 'filled', 'mean', 'filled', 'gap', 'gap', 'gap', 'gap']);
    expect(values[5]).toBeNaN();
  });

  it.each([4, 30])('state errors near the true ones, with %i points a block', (count) => {
    const random = seededRandom(1974);
    const places = scatter(225 * count, 15, count);
    const { values, sigma } = fit(
      layoutOf(0.5, 0.5, 1, 15, 15),
      places,
      places.map(([y, x]) => 10 * Math.sin(2 * y) * Math.sin(1.5 * x) + random.normal()),
    );
    const shrinking = Math.sin(1) * (Math.sin(0.75) / 0.75);
    const truth = (node) =>
      10 * shrinking * Math.sin(2 * (Math.floor(node / 15) + 0.5)) * Math.sin(1.5 * ((node % 15) + 0.5));
    expectWithin(rms(range(225).map((node) => (values[node] - truth(node)) / sigma[node])), 1, 0.3);
  });
});
