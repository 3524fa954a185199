import { describe, expect, test } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { joinTiles } from '../../core/field/raster/join.ts';
import { extentOf, levelLayout, wholeGrid } from '../../core/field/raster/raster.ts';
import { readCells } from '../../core/field/terrain/cells.ts';
import {
  groundAndSurface,
  hasHeight,
  meanSurfaceHeight,
  terrainHeight,
} from '../../core/field/terrain/heights.ts';
import { floodTerrain } from '../../core/field/terrain/sea.ts';
import { max, mean } from '../../core/numeric/statistics.ts';
import { expectWithin } from '../support/numbers.ts';

// The terrain is simulated. Expected means are summed node by node, or are those of a plane.

const STEP = 1 / 1200;
const NO_MASK = () => () => undefined;
const LAND = { mask: NO_MASK, coastline: () => () => false };

/** In degrees. `heightAt` takes the row and the column. */
function gridFrom([south, west], [rows, columns], heightAt, [up, across] = [STEP, STEP]) {
  const values = new Float32Array(rows * columns);
  for (let node = 0; node < values.length; node++)
    values[node] = heightAt(Math.floor(node / columns), node % columns);
  const [latitudeStep, longitudeStep] = [up * DEGREE, across * DEGREE];
  return { south: south * DEGREE, west: west * DEGREE, latitudeStep, longitudeStep, rows, columns, values };
}
const rough = (row, column) => 900 + ((7 * row * row + 13 * column * column + row * column) % 400);
const plane = (row, column) => 1000 + 2 * row - column;
const level = (grid, depth) => levelLayout(grid, extentOf(grid, depth));

/** Four tiles of `size` and `overlap` more nodes. Longitudes beyond 180° are given as negative. */
function quarters([south, west], size, overlap, heightAt) {
  return [0, size].flatMap((row) =>
    [0, size].map((column) => {
      const corner = [south + row * STEP, ((west + column * STEP + 180) % 360) - 180];
      return gridFrom(corner, [size + overlap, size + overlap], (y, x) => heightAt(row + y, column + x));
    }),
  );
}

describe('tiles join', () => {
  test.for([
    ['with shared edges', [46, 10], 1],
    ['of pixels that are areas', [-3 + STEP / 2, -70 + STEP / 2], 0],
    ['with an overlap', [46, 10], 9],
    ['across 180°', [-17, 180 - 40 * STEP], 1],
  ])('%s', ([, corner, overlap]) => {
    const whole = gridFrom(corner, [80 + overlap, 80 + overlap], rough);
    const joined = joinTiles(quarters(corner, 40, overlap, rough));
    expect(joined.map((grid) => wholeGrid(grid).values)).toEqual([Float64Array.from(whole.values)]);
    for (const depth of [1, 3])
      expect(readCells(joined, level(whole, depth))).toEqual(readCells([whole], level(whole, depth)));
  });

  test('level by level if they are large, where 180° shifts the lattice too', () => {
    const corner = [-17, 180 - 1030 * STEP];
    const whole = gridFrom(corner, [2060, 2060], plane);
    const joined = joinTiles(quarters(corner, 1030, 0, plane));
    for (const depth of [4, 8]) {
      const [cut, uncut] = [joined, [whole]].map((grids) => readCells(grids, level(whole, depth)));
      expectWithin(cut.ground, uncut.ground, 0.01);
      expectWithin(cut.cover, uncut.cover, 1e-6);
    }
  });

  test('with no seam where the step of longitude changes', () => {
    const heightAt = (row, column) => plane(row + 0.5, column + 0.5);
    const south = gridFrom([50 - 39.5 * STEP, 8 + STEP / 2], [40, 60], heightAt);
    const wide = (row, column) => plane(row + 40.5, 1.5 * column + 0.75);
    const north = gridFrom([50 + STEP / 2, 8 + 0.75 * STEP], [40, 40], wide, [STEP, 1.5 * STEP]);
    const inner = gridFrom([50 - 39.5 * STEP, 8 + 2.5 * STEP], [80, 56], (row, column) =>
      heightAt(row, column + 2),
    );
    expectWithin(readCells(joinTiles([north, south]), inner).ground, inner.values, 1e-3);
  });

  test('only if they are neighbours on one lattice', () => {
    const at = (west) => gridFrom([46, west], [20, 20], rough);
    expect(joinTiles([at(10), at(10 + 20.5 * STEP), at(30)])).toHaveLength(3);
  });
});

test('a coarser grid of the same area adds nothing to the cells on the edge', () => {
  const fine = gridFrom([46 + STEP / 2, 10 + STEP / 2], [40, 40], rough);
  const coarse = gridFrom([46 + 10 * STEP, 10 + 10 * STEP], [2, 2], () => 0, [20 * STEP, 20 * STEP]);
  const [both, alone] = [[fine, coarse], [fine]].map((grids) => readCells(grids, level(fine, 4)));
  expectWithin(both.cover, alone.cover, 1e-6);
  expectWithin(both.ground, alone.ground, 1e-3);
});

test('wide cells that end on the edge of a grid leave none of it to those beyond', () => {
  const grid = gridFrom([46 + 1.5 * STEP, 10 + 1.5 * STEP], [32, 32], rough);
  const cells = gridFrom([46 + 9 * STEP, 10 + 9 * STEP], [3, 3], rough, [16 * STEP, 16 * STEP]);
  expect([...readCells([grid], cells).ground].map(Number.isFinite).map(Number)).toEqual([
    1, 1, 0, 1, 1, 0, 0, 0, 0,
  ]);
});

test('a block has the mean of its nodes, and a plane its height at the centre', () => {
  const at = (row, column) => [(46 + row * STEP) * DEGREE, (10 + column * STEP) * DEGREE];
  const block = (cells) => ({ latitudeStep: cells * STEP * DEGREE, longitudeStep: cells * STEP * DEGREE });
  const expected = mean(gridFrom([0, 0], [32, 32], (row, column) => rough(row + 16, column + 8)).values);
  const [bumpy, tilted] = [rough, plane].map((heightAt) => [gridFrom([46, 10], [99, 99], heightAt)]);
  expect(meanSurfaceHeight(bumpy, ...at(31.5, 23.5), block(32))).toBeCloseTo(expected, 3);
  expect(meanSurfaceHeight(tilted, ...at(41.3, 50.8), block(20))).toBeCloseTo(plane(41.3, 50.8), 3);
});

test('a small void is interpolated, also across tiles, and a wide one is not', () => {
  const isVoid = (row, column) =>
    Math.hypot(row - 96, column - 32) < 9 || Math.hypot(row - 90, column - 130) < 50;
  const grid = gridFrom([46, 10], [200, 200], (row, column) =>
    isVoid(row, column) ? NaN : plane(row, column),
  );
  const { grids } = floodTerrain([grid], LAND);
  const at = (row, column) => [(46 + row * STEP) * DEGREE, (10 + column * STEP) * DEGREE];
  expect(terrainHeight(grids, ...at(95.5, 31.5))).toBeCloseTo(plane(95.5, 31.5), 3);
  expect([at(96, 32), at(5, 5), at(90, 130), at(-1, 5)].map((place) => hasHeight(grids, ...place))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

describe('the sea of a large grid', () => {
  // The coast runs north at column 400. A fjord of 5 cells leaves it, and a dry basin lies inland.
  const coastline = () => (longitude) => longitude / DEGREE > 5 + 400 * STEP;
  const isFjord = (row, column) => Math.abs(row - 300) < 3 && column > 100;
  const heightAt = (row, column) =>
    column >= 400 || isFjord(row, column) ? -300 : Math.hypot(row - 150, column - 150) < 40 ? -50 : 500;
  const flood = (grids, floor?) => floodTerrain(grids, { mask: NO_MASK, coastline }, floor).grids;
  const at = (grids, row, column) =>
    groundAndSurface(grids, (60 + row * STEP) * DEGREE, (5 + column * STEP) * DEGREE).map(
      (own) => Math.round(own) + 0,
    );

  /** Each coarse cell must hold what its nodes do. */
  function expectLevelsAgree(grids) {
    const nodes = readCells(grids, level(grids[0], 0));
    for (const name of ['ground', 'water']) {
      const summed = readCells([{ ...level(grids[0], 0), values: nodes[name] }], level(grids[0], 4)).ground;
      const coarse = readCells(grids, level(grids[0], 4))[name];
      expect(max(coarse, (value, cell) => Math.abs(value - summed[cell]))).toBeLessThan(0.01);
    }
  }

  test('fills a narrow fjord and not a basin', () => {
    const grids = flood([gridFrom([60, 5], [600, 600], heightAt)]);
    expect([at(grids, 300, 120), at(grids, 150, 150), at(grids, 304, 120)]).toEqual([
      [-300, 0],
      [-50, -50],
      [500, 500],
    ]);
    expectLevelsAgree(grids);
  });

  test('takes the place of zeros and of a missing tile, with the depths of another grid', () => {
    const tiles = quarters([60, 5], 410, 1, (_, column) => (column >= 400 ? 0 : 500)).slice(0, 3);
    const grids = flood(joinTiles(tiles), flood([gridFrom([59, 4], [30, 30], () => -200, [0.1, 0.1])]));
    expect([at(grids, 100, 600), at(grids, 700, 700), at(grids, 700, 399)]).toEqual([
      [-200, 0],
      [-200, 0],
      [500, 500],
    ]);
    expectLevelsAgree(grids);
  });
});
