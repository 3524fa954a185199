import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { displayGrid } from '../../presentation/display-grid.ts';
import { LIGHT } from '../../presentation/figures.ts';
import { contourLines } from '../../presentation/region/contours.ts';
import { scaleBarOf } from '../../presentation/region/legend.ts';
import { isInside } from '../../presentation/region/marks.ts';
import { aspectOf, FITTED, viewportOf } from '../../presentation/region/projection.ts';
import { readoutAt } from '../../presentation/region/readout.ts';
import { regionOf } from '../../presentation/region/region.ts';
import { mapContent, mapSurround } from '../../presentation/region/scene.ts';
import { shadingOf } from '../../presentation/region/shading.ts';
import { latticeOf } from '../../presentation/region/surface.ts';
import { gridAsTable, quantity, tabulate, text } from '../../presentation/table.ts';
import { regionSvg } from '../../presentation/svg/region.ts';

const FRAME = { left: 60, top: 10, width: 400, height: 300 };
const GRID_MAP = { kind: 'region', title: 'Map', layers: [{ kind: 'grid', grid: 'part' }] };
const POINT_MAP = { ...GRID_MAP, layers: [{ kind: 'points', table: 'part', value: 'value' }] };

function gridOf([south, west], [latitudeStep, step], [rows, columns], valueAt) {
  const values = Array.from({ length: rows * columns }, (_, index) =>
    valueAt(south + latitudeStep * Math.floor(index / columns), west + step * (index % columns)),
  );
  return { name: 'part', title: 'Geoid', unit: 'm', south, west, step, latitudeStep, columns, values };
}

const pointsOf = (rows) =>
  tabulate('part', 'Stations <A&B>', rows, [
    text('id', 'Point', (row) => row[0]),
    quantity('lat', 'Latitude', '°', (row) => row[1]),
    quantity('lon', 'Longitude', '°', (row) => row[2]),
    quantity('value', 'Residual', 'm', (row) => row[3], {
      display: { unit: 'cm', factor: 100 },
      decimals: 1,
    }),
    text('status', 'Status', (row) => row[4] ?? 'used'),
  ]);

function shown(map, part) {
  const region = regionOf(map, new Map([['part', part]]));
  const viewport = viewportOf(region.aspect, FRAME, FITTED);
  return {
    region,
    viewport,
    read: (latitude, longitude) =>
      readoutAt(region, viewport, ...viewport.projection([longitude, latitude])).text,
    labels: mapSurround(region, viewport, LIGHT).filter(({ kind }) => kind === 'label'),
  };
}

// A plane, which bilinear interpolation reproduces. It crosses 180°, and has oblong cells and a gap.
const slope = (latitude, longitude) => 2 * latitude + longitude - 140;
const ACROSS = gridOf([-20, 174], [0.25, 0.5], [33, 25], (latitude, longitude) =>
  latitude === -14 && longitude === 176 ? null : slope(latitude, longitude),
);

describe('the view', () => {
  it('holds any set of positions', async () => {
    const degrees = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });
    await fc.assert(
      fc.property(fc.array(fc.tuple(degrees(360), degrees(90)), { minLength: 1 }), (positions) => {
        const { projection } = viewportOf(aspectOf(positions), FRAME, FITTED);
        return positions.every((position) => isInside(FRAME, ...projection(position)));
      }),
      { seed: 3, numRuns: 200 },
    );
  });

  it.each([
    [
      'across 180°',
      [
        [178, -20],
        [-176, -10],
      ],
      'region',
      [-179, -15],
    ],
    [
      'in longitudes to 360°',
      [
        [252, 31],
        [255, 35],
      ],
      'region',
      [-106.5, 33],
    ],
    [
      'across Greenwich',
      [
        [358, 50],
        [4, 52],
      ],
      'region',
      [1, 51],
    ],
    ['round a pole', [0, 60, 120, 180, 240, 300].map((longitude) => [longitude, -70]), 'pole', [0, -90]],
    [
      'all over the globe',
      [0, 60, 120, 180, 240, 300].map((longitude) => [longitude, longitude / 3 - 50]),
      'world',
      [0, 0],
    ],
  ])('centres on data %s', (_, positions, kind, centre) => {
    expect(aspectOf(positions)).toMatchObject({ kind, centre });
  });

  it('keeps shapes, and has a true scale bar', () => {
    const viewport = viewportOf(
      aspectOf([
        [10, 55],
        [30, 65],
      ]),
      FRAME,
      FITTED,
    );
    const pixels = (from, to) =>
      Math.hypot(...viewport.projection(from).map((value, axis) => value - viewport.projection(to)[axis]));
    // At 60°, a degree of longitude is half a degree of latitude, which is 111.195 km.
    expect(pixels([29, 60], [29.02, 60]) / pixels([29, 60], [29, 60.01])).toBeCloseTo(1, 3);
    const bar = scaleBarOf(viewport);
    expect(bar.metres).toBe(200e3);
    expect(((bar.metres / bar.pixels) * pixels([20, 59.5], [20, 60.5])) / 111195).toBeCloseTo(1, 3);
  });

  it('labels meridians where they meet the frame, on both sides of 180°', () => {
    const { labels, viewport } = shown(GRID_MAP, ACROSS);
    for (const [name, longitude] of [
      ['176°E', 176],
      ['176°W', -176],
    ]) {
      const { x } = labels.find((label) => label.text === name);
      expect(viewport.locate(x, FRAME.top + FRAME.height)[0]).toBeCloseTo(longitude, 2);
    }
  });
});

describe('a grid', () => {
  it('is read under the cursor, but not in a gap or outside', () => {
    const { read } = shown(GRID_MAP, ACROSS);
    expect(read(-15.1, -177.3)).toBe('15.1000°S 177.3000°W · 12.50 m');
    expect(read(-14.1, 176.1)).toMatch(/no value$/);
    expect(read(-20.3, 180)).toMatch(/no value$/);
  });

  it('has contours at their level, and none along its edges and gaps', () => {
    const { region, viewport } = shown(GRID_MAP, ACROSS);
    const lines = contourLines(latticeOf(region.surface, viewport), FRAME, 8);
    expect(lines.flat().length).toBeGreaterThan(100);
    for (const vertex of lines.flat())
      expect(region.surface.valueAt(viewport.locate(...vertex))).toBeCloseTo(8, 1);
    expect(mapContent(region, viewport, LIGHT, 1).remark).toBe('Contours every 2 m. Blank: no value.');
  });

  it('has no seam round a pole', () => {
    const { region, viewport } = shown(
      GRID_MAP,
      gridOf([70, 0], [1, 5], [21, 72], (latitude) => latitude),
    );
    const [ring, ...others] = contourLines(latticeOf(region.surface, viewport), FRAME, 80.5);
    expect(others).toEqual([]);
    expect(ring.at(-1)).toEqual(ring[0]);
  });

  it('keeps its values in their places when thinned for display', () => {
    const large = gridOf(
      [10, 20],
      [0.125, 0.25],
      [601, 701],
      (latitude, longitude) => 1000 * latitude + longitude,
    );
    const thinned = displayGrid(large, large.values.length, (index) => large.values[index]);
    const [latitudes, longitudes, values] = gridAsTable(thinned).columns.map((column) => column.values);
    expect(values).toHaveLength(301 * 351);
    expect(values.every((value, row) => value === 1000 * latitudes[row] + longitudes[row])).toBe(true);
  });
});

describe('colours', () => {
  const spread = (from, to) =>
    Array.from({ length: 1001 }, (_, index) => from + ((to - from) * index) / 1000);
  it.each([
    ['a geoid', spread(-1, 30), { isDiverging: false, low: -2, high: 30, overflows: [false, false] }],
    ['residuals', spread(-0.14, 0.2), { isDiverging: true, low: -0.2, high: 0.2 }],
    ['a gross error', [...spread(0, 10), 9999], { low: 0, high: 10, overflows: [false, true] }],
    ['one value', [0, NaN], { low: -1, high: 1 }],
  ])('suit %s', (_, values, expected) => {
    expect(shadingOf(Float64Array.from(values), '')).toMatchObject(expected);
  });
});

describe('points', () => {
  it('are named under the cursor, and ringed if flagged', () => {
    const { read, labels } = shown(
      POINT_MAP,
      pointsOf([
        ['A', 32, 253, 0.1],
        ['B', 33, -106, -0.25, 'flagged'],
        ['C', null, null, 0],
      ]),
    );
    expect(read(33, -106.01)).toBe('33.0000°N 106.0100°W · Point B: -25.0 cm (flagged)');
    expect(read(32.5, -106.5)).toBe('32.5000°N 106.5000°W');
    expect(labels.map((label) => label.text)).toEqual(
      expect.arrayContaining(['Flagged (1)', 'Residual (cm)']),
    );
  });

  it('make a small figure for a report however many they are, with their title as text', () => {
    const rows = Array.from({ length: 40000 }, (_, row) => [
      `${row}`,
      30 + (row % 200) / 50,
      20 + row / 9000,
      0,
      row % 9 ? 'used' : 'rejected',
    ]);
    const map = { ...POINT_MAP, layers: [{ kind: 'points', table: 'part' }] };
    const { svg, remark } = regionSvg(map, new Map([['part', pointsOf(rows)]]), 'half');
    expect(svg.length).toBeLessThan(200e3);
    expect(svg).toContain('Stations &#60;A&#38;B&#62;');
    expect(remark).toMatch(/Rings .* left out/);
  });

  it.each([
    ['no rows', POINT_MAP, pointsOf([])],
    ['no values', POINT_MAP, pointsOf([['A', 90, 0, null]])],
    ['only gaps', GRID_MAP, gridOf([0, 0], [1, 1], [2, 2], () => null)],
    ['a single node', GRID_MAP, gridOf([0, 0], [1, 1], [1, 1], () => 5)],
  ])('still make a map with %s', (_, map, part) => {
    const { svg } = regionSvg(map, new Map([['part', part]]), 'full');
    expect(svg).toContain('°');
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  });
});
