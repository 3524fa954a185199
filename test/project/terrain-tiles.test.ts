import { mkdirSync, statSync } from 'node:fs';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { joinTiles } from '../../core/field/raster/join.ts';
import { wholeGrid } from '../../core/field/raster/raster.ts';
import { terrainHeight } from '../../core/field/terrain/heights.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { terrainSource } from '../../project/framework/field/terrain-source.ts';
import { Inputs } from '../../project/framework/inputs.ts';
import { importFiles } from '../../project/operations/import.ts';
import { previewFile } from '../../project/operations/preview.ts';
import { listDatasets, readRecords } from '../../project/store/datasets.ts';
import { forgetHistory, stepThroughHistory } from '../../project/store/history.ts';
import { packValues, unpackValues } from '../../project/store/packed-values.ts';
import { createProject, saveCopy, withProject } from '../../project/store/project-file.ts';
import { tiff } from '../support/grid-files.ts';
import { QUIET_JOB, sandbox } from '../support/projects.ts';
import { mountains } from '../support/terrain.ts';

// The terrain is simulated. What the tiles should give is the uncut grid that they were cut from.

const { path, write } = sandbox();
const STEP = 0.01;
const heightAt = (row, column) => Math.round(mountains(row * STEP, column * STEP));

/** The nodes from 40° N, 100° E on, in metres. */
function tileOf([south, west], size, { step = 1, valueAt = heightAt } = {}) {
  const rows = Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (_, column) =>
      valueAt(south + step * (size - 1 - row), west + step * column),
    ),
  );
  const place = [100 + west * STEP, 40 + (south + step * (size - 1)) * STEP, step * STEP, step * STEP];
  return tiff([{ rows, type: 'Int16', place, tags: { 42113: '-32768\0' } }]);
}

const CORNERS = [0, 30].flatMap((south) => [0, 30].map((west) => [south, west]));
const QUARTERS = Object.fromEntries(CORNERS.map((corner, index) => [`q${index}.tif`, tileOf(corner, 31)]));
const WHOLE = Float64Array.from({ length: 61 * 61 }, (_, node) => heightAt(Math.floor(node / 61), node % 61));
const written = (files, folder = '') =>
  Object.entries(files).map(([name, bytes]) => path(write(folder + name, bytes)));

let count = 0;
function inNewProject(work) {
  const file = path(`${++count}.plumb`);
  createProject(file);
  return withProject(file, (project) =>
    work(project, (paths, options) => importFiles(project, paths, { as: 'terrain', ...options }, QUIET_JOB)),
  );
}
const valuesOf = (project) =>
  joinTiles(readRecords(project, 'terrain', listDatasets(project)[0].id)).map(
    (grid) => wholeGrid(grid).values,
  );

it('packs values without loss, and notices damage', () => {
  const random = seededRandom(1);
  const doubles = Float64Array.from({ length: 999 }, () => 3000 * random.normal());
  const singles = doubles.map(Math.fround);
  for (const values of [doubles, singles, doubles.map((value) => Math.round(value) + 0)]) {
    for (const extreme of [NaN, 32767, -32767, -32768, 40000]) {
      const given = values.with(5, extreme);
      expect(Float64Array.from(unpackValues(packValues(given), 999))).toEqual(given);
    }
  }
  const packed = packValues(singles);
  packed[500] ^= 1;
  expect(() => unpackValues(packed, 999)).toThrow(/damaged/);
});

describe('tiles make one data set', () => {
  mkdirSync(path('folder'));
  const extras = { 'readme.txt': 'Tiles', 'q0_WBM.tif': tileOf([0, 0], 31, { valueAt: () => 1 }) };
  const empty = { 'sea.tif': tileOf([60, 0], 31, { valueAt: () => -32768 }) };
  const archive = () =>
    written({ 'all.zip': zipSync({ ...QUARTERS, ...empty, 'q0_WBM.tif': extras['q0_WBM.tif'] }) });

  it.for([
    ['under one name', () => written({ ...QUARTERS, ...empty }), { name: 'all' }],
    ['from a folder', () => (written({ ...QUARTERS, ...extras }, 'folder/'), [path('folder')]), {}],
    ['from an archive', archive, {}],
  ])('%s', ([, pathsOf, options]) =>
    inNewProject(async (project, add) => {
      expect(await add(pathsOf(), options)).toMatchObject([{ kind: 'terrain', count: 4 }]);
      expect(valuesOf(project)).toEqual([WHOLE]);
    }),
  );

  it('of which the wizard shows the first', async () => {
    const preview = await previewFile({ path: archive()[0], options: { as: 'terrain' }, isWhole: false });
    expect([preview.sketch.kind, preview.notes[0]]).toEqual([
      'terrain',
      expect.stringMatching(/first of 5 tiles/),
    ]);
  });

  it('or none, if one is damaged', () =>
    inNewProject(async (project, add) => {
      const paths = written({ ...QUARTERS, 'cut.tif': QUARTERS['q1.tif'].subarray(0, 300) });
      await expect(add(paths, { name: 'all' })).rejects.toThrow(/cut\.tif/);
      expect(project.prepare('SELECT count(*) FROM terrain_tiles').pluck().get()).toBe(0);
    }));
});

it('keeps the tiles of a replaced model for undo, and no longer', () =>
  inNewProject(async (project, add) => {
    const tilesOf = (own) => own.prepare('SELECT count(DISTINCT tile_key) FROM terrain_tiles').pluck().get();
    await add(written(QUARTERS), { name: 'all' });
    await add(written({ 'flat.tif': tileOf([0, 0], 3, { valueAt: () => 7 }) }), {
      name: 'all',
      remedy: 'replace',
    });
    expect(valuesOf(project)).toEqual([new Float64Array(9).fill(7)]);
    saveCopy(project, path('copy.plumb'));
    expect(await withProject(path('copy.plumb'), tilesOf)).toBe(1);
    stepThroughHistory(project, 'undo');
    expect(valuesOf(project)).toEqual([WHOLE]);
    forgetHistory(project);
    expect(tilesOf(project)).toBe(4);
  }));

it('makes a project no larger than a GeoTIFF, and gives its values back', () =>
  inNewProject(async (project, add) => {
    const [before, bytes] = [statSync(project.name).size, tileOf([0, 0], 300)];
    await add(written({ 'large.tif': bytes }));
    expect(statSync(project.name).size - before).toBeLessThan(1.1 * bytes.length);
    const [values] = valuesOf(project);
    expect(values.every((value, node) => value === heightAt(Math.floor(node / 300), node % 300))).toBe(true);
  }));

it('makes one model of separate data sets, the finest first, and the latest of equal ones', () =>
  inNewProject(async (project, add) => {
    await add(written({ 'old.tif': tileOf([0, 0], 31, { valueAt: () => 5 }) }));
    await add(written(QUARTERS));
    await add(written({ 'wide.tif': tileOf([-50, -50], 20, { step: 10, valueAt: () => 900 }) }));
    const inputs = new Inputs(project);
    const { list, grids } = terrainSource(inputs, {})();
    expect([list, inputs.records.length, grids.length]).toEqual(['q3, q2, q1, q0, wide', 5, 2]);
    const at = (own, row, column) =>
      terrainHeight(own, (40 + row * STEP) * DEGREE, (100 + column * STEP) * DEGREE);
    expect(at(grids, 10, 10)).toBeCloseTo(heightAt(10, 10), 6);
    expect(at(grids, 45, 30.5)).toBeCloseTo((heightAt(45, 30) + heightAt(45, 31)) / 2, 6);
    expect(at(grids, 90, 90)).toBeCloseTo(900, 6);
    expect(at(terrainSource(inputs, { terrain: 'old,q3' })().grids, 10, 10)).toBeCloseTo(5, 6);
  }));
