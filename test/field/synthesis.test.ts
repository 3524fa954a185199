import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { GRS80, localAxes, toCartesian, toGeodetic } from '../../core/earth/ellipsoid.ts';
import { gridSites, synthesiseGrid } from '../../core/field/grid-synthesis.ts';
import { HarmonicField } from '../../core/field/harmonic-field.ts';
import { harmonicCount, harmonicIndex } from '../../core/field/harmonics.ts';
import { synthesisePoints } from '../../core/field/synthesis.ts';
import { InputError } from '../../core/input-error.ts';
import { FourierSeries } from '../../core/numeric/fourier-series.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { addScaled, apply, dot, norm, subtract } from '../../core/numeric/vector.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { componentsOf, sitesOf, whiteHarmonics } from '../support/fields.ts';
import { difference, expectRelative, expectWithin, fc } from '../support/numbers.ts';
import { plainWorkspace } from '../support/plain-kernels.ts';

const workspace = new Workspace();
const SPHERE = { semimajorAxis: 1, eccentricitySquared: 0 };
const atPoints = (harmonics, sites, options = {}, space = workspace) =>
  synthesisePoints(space, { harmonics, ellipsoid: GRS80, sites, order: 2, frame: 'geodetic', ...options });
const positionOf = ({ latitude, longitude, height }, site) => ({
  latitude: latitude[site],
  longitude: longitude[site],
  height: height[site],
});

/** The components of a potential, gradient and tensor that are given on Earth-fixed axes. */
function project({ potential, acceleration, gradient }, [east, north, up]) {
  const second = (a, b) => dot(a, apply(gradient, b));
  return {
    potential,
    north: dot(north, acceleration),
    east: dot(east, acceleration),
    up: dot(up, acceleration),
    northNorth: second(north, north),
    eastEast: second(east, east),
    upUp: second(up, up),
    northEast: second(north, east),
    northUp: second(north, up),
    eastUp: second(east, up),
  };
}

function expectField(harmonics, rows, frame, fieldAt, tolerance) {
  const sites = sitesOf(rows);
  const expected = rows.map((_, site) => {
    const position = positionOf(sites, site);
    const point = toCartesian(position);
    const latitude =
      frame === 'geodetic' ? position.latitude : Math.atan2(point[2], Math.hypot(point[0], point[1]));
    return project(fieldAt(point), localAxes({ ...position, latitude }));
  });
  for (const [name, values] of Object.entries(componentsOf(atPoints(harmonics, sites, { frame }))))
    expectRelative(
      values,
      expected.map((site) => site[name]),
      tolerance,
    );
}

const PLACES = [
  [90, 0, 0],
  [90, 123, 800],
  [-90, -40, 2800],
  [89.9999, 10, 0],
  [-88, 200, -400],
  [68.4, 359, 100],
  [45, -100, 8000],
  [0, 180, 0],
  [-20, 33, 4e5],
];

describe('synthesis at points', () => {
  it.each(['geocentric', 'geodetic'])('matches the Cartesian evaluator in the %s frame', (frame) => {
    for (const degree of [2, 3, 90]) {
      const harmonics = whiteHarmonics(degree);
      const field = new HarmonicField(harmonics);
      expectField(harmonics, PLACES, frame, (point) => field.at(point), 1e-11);
    }
  });

  // That evaluator leaves no term out and sums all six second derivatives, so it also tests Laplace's equation.
  it.each([2190, 2700])(
    'matches it at degree %i, at the poles and where the sectorials underflow',
    (degree) => {
      const harmonics = whiteHarmonics(degree);
      const field = new HarmonicField(harmonics);
      const at = (point) => field.at(point);
      expectField(
        harmonics,
        [
          [90, 25, 0],
          [-90, 0, 3000],
          [89.99, 7, 0],
        ],
        'geodetic',
        at,
        2e-9,
      );
      expectField(
        harmonics,
        [
          [60, 1, 0],
          [65, 100, 0],
          [-68.4, 200, 0],
          [70, -50, 0],
          [80, 9, 0],
        ],
        'geodetic',
        at,
        1e-10,
      );
      expectField(
        harmonics,
        [
          [0, 0, 0],
          [30, 50, 3e5],
          [-66, 5, 2e7],
        ],
        'geodetic',
        at,
        1e-10,
      );
    },
  );

  it('gives the closed form of a mass on the axis', () => {
    const { gm, radius, cosine, sine } = whiteHarmonics(200);
    const harmonics = { gm, radius, degree: 200, cosine: cosine.fill(0), sine: sine.fill(0) };
    for (let n = 0; n <= 200; n++) cosine[harmonicIndex(n, 0)] = 0.8 ** n / Math.sqrt(2 * n + 1);
    const pointMass = (point) => {
      const offset = subtract(point, [0, 0, 0.8 * radius]);
      const distance = norm(offset);
      return {
        potential: gm / distance,
        acceleration: offset.map((part) => (-gm * part) / distance ** 3),
        gradient: offset.map((a, i) =>
          offset.map((b, j) => (gm * (3 * a * b - (i === j ? distance ** 2 : 0))) / distance ** 5),
        ),
      };
    };
    const sites = sitesOf(PLACES);
    const actual = componentsOf(atPoints(harmonics, sites));
    PLACES.forEach((_, site) => {
      const position = positionOf(sites, site);
      const expected = Object.values(project(pointMass(toCartesian(position)), localAxes(position)));
      const values = Object.values(actual).map((component) => component[site]);
      for (const [first, end] of [
        [0, 1],
        [1, 4],
        [4, 10],
      ])
        expectRelative(values.slice(first, end), expected.slice(first, end), 1e-12);
    });
  });

  it('keeps the whole power of degree 2700 at every latitude', () => {
    // With every C(n, m) = 1, the mean square along a parallel is P(n, 0)² + ½ Σ P(n, m)², and Σ P² = 2n + 1.
    const degree = 2700;
    const [cosine, sine] = [0, 1].map(() => new Float64Array(harmonicCount(degree)));
    cosine.fill(1, harmonicIndex(degree, 0))[harmonicIndex(degree, 0)] = Math.SQRT1_2;
    const columns = 2 * degree + 1;
    const layout = {
      south: -90 * DEGREE,
      west: 0,
      latitudeStep: 2.25 * DEGREE,
      longitudeStep: (2 * Math.PI) / columns,
      rows: 41,
      columns,
    };
    const { potential } = synthesiseGrid(workspace, {
      harmonics: { gm: 1, radius: 1, degree, cosine, sine },
      ellipsoid: SPHERE,
      layout,
      heights: 0,
      order: 0,
      frame: 'geocentric',
    });
    for (let row = 0; row < layout.rows; row++) {
      const values = potential.subarray(row * columns, (row + 1) * columns);
      expectRelative(values.reduce((sum, value) => sum + value * value, 0) / columns, degree + 0.5, 2e-9);
    }
  });

  it('has derivatives that match differences', () => {
    const harmonics = whiteHarmonics(40);
    const position = { latitude: 0.9, longitude: -2, height: 1500 };
    const axes = localAxes(position);
    const evaluate = ({ latitude, longitude, height }, order) =>
      atPoints(harmonics, sitesOf([[latitude / DEGREE, longitude / DEGREE, height]]), { order });
    const [byEast, byNorth, byUp] = axes.map((axis) =>
      difference((step) => {
        const moved = toGeodetic(addScaled(toCartesian(position), axis, step));
        const { potential, east, north, up } = evaluate(moved, 1);
        const local = [east[0], north[0], up[0]];
        return [potential[0], ...axes.map((fixed) => dot(apply(localAxes(moved), fixed), local))];
      }, 5),
    );
    const { east, north, up, tensor } = evaluate(position, 2);
    expectRelative([east[0], north[0], up[0]], [byEast[0], byNorth[0], byUp[0]], 1e-8);
    expectRelative(
      Object.values(tensor).map(([value]) => value),
      [byNorth[2], byEast[1], byUp[3], byNorth[1], byUp[2], byUp[1]],
      1e-8,
    );
  });

  it.each([0, 1, 2])(
    'agrees with the plain kernel at order %i, and leaves higher derivatives out',
    (order) => {
      const [harmonics, sites] = [whiteHarmonics(50), sitesOf(PLACES)];
      const plain = componentsOf(atPoints(harmonics, sites, {}, plainWorkspace()));
      const actual = Object.entries(componentsOf(atPoints(harmonics, sites, { order })));
      expect(actual).toHaveLength(order === 2 ? 10 : 4);
      for (const [name, values] of actual) {
        if (order === 0 && name !== 'potential') expect([...values]).toEqual(PLACES.map(() => 0));
        else expectRelative(values, plain[name], 1e-12);
      }
    },
  );

  it('takes no points, and refuses what it cannot sum', () => {
    const harmonics = whiteHarmonics(300);
    expect(atPoints(harmonics, sitesOf([])).up).toHaveLength(0);
    expect(() =>
      atPoints(
        harmonics,
        sitesOf([
          [1, 2, 3],
          [1, 2, NaN],
        ]),
      ),
    ).toThrow(/Point 2 lacks/);
    expect(() => atPoints(harmonics, sitesOf([[0, 0, -3e6]]))).toThrow(/3378 km from the centre/);
    expect(() => atPoints({ ...harmonics, degree: 2701 }, sitesOf([[0, 0]]))).toThrow(/not 2701/);
  });
});

describe('synthesis on a grid', () => {
  const layoutOf = (south, west, latitudeStep, longitudeStep, rows, columns) => ({
    south: south * DEGREE,
    west: west * DEGREE,
    latitudeStep: latitudeStep * DEGREE,
    longitudeStep: longitudeStep * DEGREE,
    rows,
    columns,
  });
  const onGrid = (harmonics, layout, heights, order = 2) =>
    synthesiseGrid(workspace, { harmonics, ellipsoid: GRS80, layout, heights, order, frame: 'geodetic' });
  function expectAsPoints(harmonics, layout, heights, order, tolerance) {
    const expected = componentsOf(atPoints(harmonics, gridSites(layout, heights), { order }));
    for (const [name, values] of Object.entries(componentsOf(onGrid(harmonics, layout, heights, order))))
      if (order > 0 || name === 'potential') expectRelative(values, expected[name], tolerance);
  }

  it('sums a Fourier series at any start and step', async () => {
    const [size, angle] = [fc.integer({ min: 1, max: 70 }), fc.double({ min: -7, max: 7, noNaN: true })];
    await fc.assert(
      fc.property(size, size, angle, angle, (terms, count, start, step) => {
        const random = seededRandom(terms);
        const amplitudes = new Float64Array(2 * terms).map(() => random.normal());
        const values = new Float64Array(count);
        new FourierSeries(terms, start, step, count).evaluate(amplitudes, values, 1);
        const direct = (at) =>
          amplitudes.reduce((sum, value, k) => sum + value * (k % 2 ? Math.sin : Math.cos)((k >> 1) * at), 0);
        expectWithin(
          values,
          values.map((_, index) => direct(start + index * step)),
          1e-10,
        );
      }),
    );
  });

  it.each([
    ['the globe, coarser than the field', layoutOf(-90, -180, 10, 10, 19, 37), 2],
    ['an odd step across 360°', layoutOf(-33.3, 351.7, 0.37, 0.713, 5, 41), 1],
    ['more rows and points than one batch', layoutOf(-80, 20, 0.5, 1 / 60, 300, 5), 0],
    ['one node', layoutOf(12, 34, 1, 1, 1, 1), 2],
  ])('matches the points on %s', (_, layout, order) => {
    expectAsPoints(whiteHarmonics(120), layout, 2500, order, 1e-11);
  });

  it.each([4, 360, 2190])('follows rough terrain at degree %i', (degree) => {
    const random = seededRandom(5);
    const heights = new Float64Array(60).map(() => 9300 * random.uniform() - 430);
    expectAsPoints(whiteHarmonics(degree), layoutOf(28, 86, 35, 0.03, 2, 30), heights, 2, 1e-9);
  });

  it('keeps gaps, and refuses heights that it cannot interpolate', () => {
    const [harmonics, layout] = [whiteHarmonics(120), layoutOf(10, 10, 1, 1, 2, 3)];
    const { up } = onGrid(harmonics, layout, Float64Array.of(NaN, NaN, NaN, 5, NaN, 900));
    expect(Array.from(up, Number.isNaN)).toEqual([true, true, true, false, true, false]);
    expectRelative(
      [up[3], up[5]],
      atPoints(
        harmonics,
        sitesOf([
          [11, 10, 5],
          [11, 12, 900],
        ]),
      ).up,
      1e-11,
    );
    const towering = new Float64Array(100).map((_, node) => 1e5 * node);
    expect(() => onGrid(harmonics, layoutOf(10, 10, 1, 1, 1, 100), towering)).toThrow(InputError);
  });
});
