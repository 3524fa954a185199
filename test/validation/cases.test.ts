import { readdirSync } from 'node:fs';
import { afterAll, describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { formatEpoch, addSeconds } from '../../core/earth/time.ts';
import { harmonicIndex } from '../../core/field/harmonics.ts';
import { joinTiles } from '../../core/field/raster/join.ts';
import { wholeGrid } from '../../core/field/raster/raster.ts';
import { motionOf } from '../../core/orbit/two-line.ts';
import { positionOnDay } from '../../core/tracking/station.ts';
import { Inputs } from '../../project/framework/inputs.ts';
import { importFiles } from '../../project/operations/import.ts';
import { listDatasets, readRecords } from '../../project/store/datasets.ts';
import { withProject } from '../../project/store/project-file.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { QUIET_JOB, sandbox } from '../support/projects.ts';
import { data } from './data.ts';

// Small synthetic files of the kinds that people bring. Every expected value is from the README beside them.
const box = sandbox();
const unread = new Set(readdirSync(data('../cases')).filter((name) => name !== 'README.md'));
afterAll(() => expect([...unread]).toEqual([]));
let count = 0;

/** Imports the files into a new project. */
async function load(names, options = {}) {
  const project = projectIn(box, `case${++count}`);
  const paths = [names].flat().map((name) => (unread.delete(name), data(`../cases/${name}`)));
  return withProject(box.path(`case${count}.plumb`), async (file) => {
    await importFiles(file, paths, options, QUIET_JOB);
    const sets = listDatasets(file);
    const records = sets.flatMap(({ kind, id }) => {
      const own = readRecords(file, kind, id);
      return kind === 'terrain' ? joinTiles(own).map((grid) => wholeGrid(grid)) : own;
    });
    const { kind, name, notes } = sets[0];
    return {
      ...project,
      kind,
      name,
      notes: notes.join(' '),
      records,
      first: records[0],
      earthFixed: new Inputs(file).read('orbit'),
    };
  });
}

const nodeOf = (grid, latitude, longitude) =>
  grid.values[
    Math.round((latitude * DEGREE - grid.south) / grid.latitudeStep) * grid.columns +
      Math.round(
        (((longitude * DEGREE - grid.west + 7 * Math.PI) % (2 * Math.PI)) - Math.PI) / grid.longitudeStep,
      )
  ];
const gapsOf = ({ values }) => values.filter(Number.isNaN).length;
const cornersOf = (grid, west = 10) =>
  [46, 46.5].flatMap((latitude) => [west, west + 0.7].map((longitude) => nodeOf(grid, latitude, longitude)));
const T = [700, 1127, 1185, 1612];
const TERRAIN = { as: 'terrain' };

describe('terrain', () => {
  it.each([
    ['geotiff-big-endian-predictor2.tif', T, 0],
    ['geotiff-feet-vertical-crs.tif', T.map((height) => height * 0.3048), 0],
    ['geotiff-internal-mask.tif', T, 1],
    ['geotiff-void-32768.tif', T, 1],
    ['geotiff-void-float-min.tif', T, 1],
    ['geotiff-float64-predictor2.tif', T.map((height) => height + 0.25), 0],
    ['netcdf-unsigned-byte.nc', [500, 780, 950, 1230], 1],
    ['netcdf-unsigned-short.nc', T, 1],
    ['netcdf4-grid.nc', T, 0],
    ['netcdf-gmt-old.grd', T, 0],
    ['esri-ascii-grid.asc', T, 0],
    ['surfer-ascii-grid.grd', T, 1],
  ])('%s', async (name, corners, gaps) => {
    const { first } = await load(name, TERRAIN);
    expect([
      first.rows,
      first.columns,
      gapsOf(first),
      Number(Number.isNaN(nodeOf(first, 46.4, 10.5))),
    ]).toEqual([6, 8, gaps, gaps]);
    expectWithin(
      [first.south / DEGREE, first.west / DEGREE, ...cornersOf(first)],
      [46, 10, ...corners],
      1e-6,
    );
  });

  it('with gaps in LERC', async () => {
    const { first } = await load('geotiff-lerc-nan.tif', TERRAIN);
    expect([
      ...cornersOf(first),
      nodeOf(first, 46.4, 10.5),
      nodeOf(first, 46.4, 10.6),
      gapsOf(first),
    ]).toEqual([NaN, 1127.25, 1185.25, 1612.25, NaN, NaN, 3]);
  });

  it('as depths', async () => {
    const { first } = await load('netcdf-depth-positive-down.nc', TERRAIN);
    expect([nodeOf(first, 36, -20), nodeOf(first, 36.5, -19.3)]).toEqual([-700, -1612]);
  });

  it('from SRTM', async () => {
    const { first } = await load('S34W071.hgt.gz', TERRAIN);
    expect([
      first.rows,
      first.columns,
      nodeOf(first, -33, -71),
      nodeOf(first, -34, -70),
      nodeOf(first, -33.5, -70.75),
      gapsOf(first),
    ]).toEqual([1201, 1201, 1000, 1132, NaN, 1]);
  });

  it('with the latitude first', async () => {
    await expect(load('xyz-latitude-first.xyz', TERRAIN)).rejects.toThrow(/(?=.*46)(?=.*10).*import.columns/);
    expect(
      cornersOf(
        (await load('xyz-latitude-first.xyz', { ...TERRAIN, columns: ['lat', 'lon', 'value'] })).first,
      ),
    ).toEqual(T);
    expect(cornersOf((await load('xyz-latitude-first-beyond-90.xyz', TERRAIN)).first, 110)).toEqual(T);
  });
});

describe('other grids', () => {
  const GEOID = { as: 'geoid-height' };

  it('give the band that holds the geoid', async () => {
    const { first } = await load('geotiff-geoid-in-band2.tif', GEOID);
    expect([nodeOf(first, 46, 10), nodeOf(first, 46.5, 10.7)]).toEqual([48, 48.1875]);
  });

  it('give the finer subgrid where it covers', async () => {
    const { add, run, rows, name } = await load('geotiff-subgrid.tif', GEOID);
    await add('marks.csv', 'lat,lon,value\n46.2,10.3,0\n46,10,0\n', GEOID);
    await run('compare', { first: name, second: 'marks' });
    expectWithin(
      (await rows('last', 'differences')).map(({ first }) => first),
      [48.5625, 48],
      1e-9,
    );
  });

  it("are read in NGS's format", async () => {
    const { first } = await load('ngs-geoid.bin', GEOID);
    expect([first.rows, first.columns, nodeOf(first, 35, -107), nodeOf(first, 35.5, -107)]).toEqual([
      6, 8, -22, -21.375,
    ]);
  });

  it('of Bouguer anomalies are never free-air anomalies', async () => {
    const used = load('gdf-bouguer.gdf', { as: 'anomaly' }).then(({ run, name }) =>
      run('covariance', { observations: name }),
    );
    await expect(used).rejects.toThrow(/Bouguer/i);
    expectWithin(nodeOf((await load('gdf-bouguer.gdf')).first, 46, 10), -70, 1e-9);
  });
});

it.each([
  ['gravity-h-beside-H.csv', 'gravity', [46.05, 10.1, 620.5, 668.7, 9.8054346]],
  ['gravity-orthometric-first.csv', 'gravity', [46.05, 10.1, 620.5, 668.7, 9.8054346]],
  ['gravity-height-sea-level.csv', 'gravity', [46.05, 10.1, 620.5, 0, 9.8054346]],
  ['gravity-height-geometric.csv', 'gravity', [46.05, 10.1, 0, 668.7, 9.8054346]],
  ['levelling-h-H-N.csv', 'geoid-height', [46.05, 10.1, 620.5, 668.7, 48.2]],
  ['icgem-point-list.dat', undefined, [46.05, 10.1, 620.5, 668.7, 48.2]],
  ['gravd-block.txt', 'gravity', [35, -106.5, 0, 6200, 9.7785025]],
  ['ngs-gps-on-benchmarks.txt', 'geoid-height', [35.175, -106.3375, 1600, 1578.5, -21.5]],
])('points of %s', async (name, as, expected) => {
  const { kind, records, first } = await load(name, { as });
  expect([kind, records.length]).toEqual([as ?? 'height-anomaly', 6]);
  expectWithin(
    [
      first.latitude / DEGREE,
      first.longitude / DEGREE,
      first.height ?? 0,
      first.ellipsoidalHeight ?? 0,
      first.value,
    ],
    expected,
    1e-9,
  );
});

describe('models', () => {
  const M = { degree: 6, gm: 3.986004415e14, radius: 6378136.3, tideSystem: 'tide_free' };
  it.each([
    ['gfc-gravity-constant-keyword.gfc', M, 7.588e-8],
    ['gfc-gravity-constant-no-begin.gfc', M, 7.588e-8],
    ['gfc-no-end-of-head.gfc', M, 7.588e-8],
    ['gfc-incomplete-last-degree.gfc', M, 0],
    ['shm-grcoef.shm', M, 7.588e-8],
    ['shm-grcof2.shm', M, 7.588e-8],
    ['shm-grcof2-yaml-header.shm', { ...M, radius: 6378136.6, tideSystem: 'zero_tide' }, 7.588e-8],
    ['shtools-header.txt', { degree: 3, gm: 3.986004418e14, radius: 6378137 }, undefined],
  ])('%s', async (name, constants, last) => {
    const { first, notes } = await load(name);
    expect(first).toMatchObject(constants);
    const { cosine, sine } = first;
    expect([
      cosine[0],
      cosine[harmonicIndex(2, 0)],
      cosine[harmonicIndex(2, 2)],
      sine[harmonicIndex(2, 2)],
      sine[harmonicIndex(6, 6)],
    ]).toEqual([1, -4.8417e-4, 4.898e-7, 3.569e-7, last]);
    if (last === 0) expect(notes).toMatch(/cut/);
  });

  it('that are a difference of fields', async () => {
    const { run } = await load('gfc-c00-zero.gfc');
    expectWithin(
      (await run('synthesis', { grid: '46.2,46.2,10.3,10.3,0.1', height: 0 })).summary.mean,
      -0.027,
      5e-4,
    );
  });
});

describe('orbits', () => {
  const kilometres = ({ positions }, row = 0) =>
    Array.from(positions.subarray(3 * row, 3 * row + 3), (value) => value / 1000);
  const timeOf = ({ start, times }, row) => formatEpoch(addSeconds(start, times[row]));

  it.each([
    ['sp3-inertial-gcrf.sp3', [4391.7332, 5530.6916, 1116.5258]],
    ['sp3-inertial-eme2000.sp3', [4391.7336, 5530.6912, 1116.5264]],
  ])('%s', async (name, expected) => {
    const [orbit] = (await load(name)).earthFixed;
    const row = orbit.times.findIndex((_, index) => timeOf(orbit, index) === '2021-03-15T12:00:00Z');
    expectWithin(kilometres(orbit, row), expected, 2e-4);
  });

  it('that share a code stay two', async () => {
    const { records, run, rows } = await load(['sp3-same-id-a.sp3', 'sp3-same-id-b.sp3']);
    expectWithin(
      records.map((orbit) => kilometres(orbit)[0]),
      [5031.688003, 4211.288188],
      1e-9,
    );
    await run('propagate', { predict: false });
    expect(new Set((await rows('last', 'ephemeris')).map(({ satellite }) => satellite))).toEqual(
      new Set(['TESTSAT-A', 'TESTSAT-B']),
    );
  });

  it.each([
    ['sp3-beidou-time.sp3', 25, 0, '2021-03-15T11:59:56Z', 19265.870904],
    ['sp3-hour-24.sp3', 61, 30, '2021-03-16T00:00:00Z', -4346.881362],
    ['sp3-minute-60.sp3', 61, 30, '2021-03-15T13:00:00Z', -4346.881362],
  ])('%s', async (name, epochs, row, time, x) => {
    const { first } = await load(name);
    expect([first.times.length, timeOf(first, row)]).toEqual([epochs, time]);
    expectWithin(kilometres(first, row)[0], x, 1e-9);
  });

  it('true of date', async () => {
    const { first } = await load('oem-true-of-date.oem');
    expect([first.times.length, first.frame]).toEqual([21, 'GCRF']);
    expectWithin(kilometres(first), [6999.909, -32.683, -14.2], 0.003);
  });
});

describe('element sets', () => {
  it('that share a number stay three', async () => {
    const { run, rows } = await load('tle-placeholder-99999.tle');
    await run('propagate', { hours: 1 });
    const positions = await rows('last', 'ephemeris');
    expect(Map.groupBy(positions, ({ satellite }) => satellite).size).toBe(3);
    expect(positions).toHaveLength(180);
  });

  it.each([
    ['tle-alpha5.tle', '100123'],
    ['tle-no-checksum.tle', '90001'],
    ['tle-short-lines.tle', '90001'],
    ['tle-wrong-checksum.tle', '90001', { skipBad: true }],
    ...['csv', 'json', 'kvn', 'xml'].map((form) => [`omm-six-digit.${form}`, '100123']),
  ])('%s', async (name, number, options) => {
    const { first, notes, run, rows } = await load(name, options);
    expect([first.catalogueNumber, formatEpoch(first.epoch), notes !== '' || number !== '90001']).toEqual([
      number,
      '2021-03-15T12:00:00Z',
      true,
    ]);
    expectWithin(motionOf(first)(first.epoch, 0).position, [781794, 448038, 6839594], 1);
    await run('propagate', { satellites: number, hours: 1 });
    expect(await rows('last', 'ephemeris')).toHaveLength(60);
  });
});

it('DORIS counts in the exchange format', async () => {
  const { first } = await load('doris-exchange.txt');
  expect(first).toMatchObject({ station: 'TSTA', link: 'up', pressure: 101300 });
  expect([...first.intervals]).toEqual(Array(6).fill(10));
  // TAI was 29 s ahead of UTC.
  expect(formatEpoch(addSeconds(first.start, first.times[0]))).toBe('1995-03-15T11:59:41Z');
  expectWithin([first.rangeRates[0], first.sigmas[0]], [-5000, 0.0004], 1e-9);
});

it('a station that moves after an earthquake', async () => {
  const { first } = await load(['sinex-psd-positions.snx', 'sinex-psd-model.snx']);
  // MJD 57023 was 2015-01-01.
  expectWithin(
    [57000, 57023 + 365.25].flatMap((day) => positionOnDay(first, day).slice(0, 2)),
    [6378137, 0, 6378137, 0.0693],
    1e-4,
  );
});

it('Earth orientation with semicolons', async () => {
  const { records, first } = await load('eop-finals-semicolon.csv');
  expect([records.length, records.filter(({ predicted }) => predicted).length, first.day]).toEqual([
    14, 4, 60370,
  ]);
  const arcseconds = [first.poleX, first.poleY, first.offsetX, first.offsetY].map(
    (angle) => (angle / DEGREE) * 3600,
  );
  expectWithin([...arcseconds, first.ut1MinusUtc], [0.02, 0.3, 0.00025, -0.00015, -0.01], 1e-9);
});
