import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { ARCSECOND, DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { interpolateGrid } from '../../core/field/geographic-grid.ts';
import { harmonicCount } from '../../core/field/harmonics.ts';
import { deviation, mean } from '../../core/numeric/statistics.ts';
import { readAnyFile } from '../support/any-file.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';
import { data } from './data.ts';

const { path, plumbline, write } = sandbox();
const sample = (name) => data(`gravity/${name}`);
const open = (file, options) => readAnyFile(readFileSync(file), options);
const records = async (...call) => (await open(...call)).contents.records;
const at = (grid, [longitude, latitude]) => interpolateGrid(grid, latitude * DEGREE, longitude * DEGREE);

/** Runs a program of GDAL or PROJ, which must not even warn. */
function external(program, words, lines = []) {
  const input = lines.map((line) => `${line.join(' ')}\n`).join('');
  const { error, status, stdout, stderr } = spawnSync(program, words.map(String), {
    input,
    encoding: 'utf8',
  });
  if (error) throw new Error(`${program} is needed: install Debian's gdal-bin and proj-bin.`);
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
}

/** Some 200 nodes, as longitude and latitude, with the corners among them. */
function someNodes({ south, west, latitudeStep, longitudeStep, rows, columns }) {
  const spread = (count) => [...range(0, count - 1, Math.ceil(count / 14)), count - 1];
  return spread(rows).flatMap((row) =>
    spread(columns).map((column) => [
      (west + column * longitudeStep) / DEGREE,
      (south + row * latitudeStep) / DEGREE,
    ]),
  );
}

/** GDAL must put its cells round our nodes, and find our values and gaps in them. */
function expectGdalAgrees(file, grid, tolerance) {
  const { geoTransform, size, bands } = JSON.parse(external('gdalinfo', ['-json', file]));
  const [west, across, , north, , down] = geoTransform;
  expect(size).toEqual([grid.columns, grid.rows]);
  expectWithin(
    [west + across / 2, north + down * (grid.rows - 0.5), across, -down],
    [grid.west, grid.south, grid.longitudeStep, grid.latitudeStep].map((angle) => angle / DEGREE),
    1e-9,
  );
  const { noDataValue, scale = 1, offset = 0 } = bands[0];
  const nodes = someNodes(grid);
  const theirs = external('gdallocationinfo', ['-valonly', '-geoloc', file], nodes)
    .trim()
    .split('\n')
    .map(Number);
  const marked = (value) => (Number.isNaN(value) ? 1e9 : value);
  expectWithin(
    theirs.map((value) => marked(Math.abs(value - noDataValue) < 1e-5 ? NaN : value * scale + offset)),
    nodes.map(([longitude, latitude]) => {
      const row = Math.round((latitude * DEGREE - grid.south) / grid.latitudeStep);
      return marked(
        grid.values[row * grid.columns + Math.round((longitude * DEGREE - grid.west) / grid.longitudeStep)],
      );
    }),
    tolerance,
  );
}

// Means and deviations are those in the README of the data.
describe('real points', () => {
  it('of New Mexico have their known statistics', async () => {
    const anomalies = (await records(sample('new-mexico/nmfa'), { as: 'anomaly' })).map(
      ({ value }) => value / MILLIGAL,
    );
    expectWithin([mean(anomalies), deviation(anomalies)], [9.18, 30.41], 0.01);
    const deflections = await records(sample('new-mexico/nmdfv'), { as: 'deflection' });
    const spreads = ['value', 'eta'].map((name) =>
      deviation(deflections, (point) => point[name] / ARCSECOND),
    );
    expectWithin(spreads, [2.69, 6.16], 0.01);
  });

  it('differ from GEOID99 as known', async () => {
    const [geoid] = await records(sample('new-mexico/us_noaa_g1999u06.tif'));
    const points = await records(sample('new-mexico/nmgpslev.dat'), { as: 'geoid-height' });
    const differences = points.map(
      ({ value, latitude, longitude }) => value - interpolateGrid(geoid, latitude, longitude),
    );
    expect(mean(differences)).toBeCloseTo(-1.04, 2);
    expect(deviation(differences)).toBeCloseTo(0.048, 3);
  });

  it('of South Africa raise a warning only if latitude and longitude are swapped', async () => {
    const read = (columns) =>
      open(sample('south-africa/south-africa-gravity.ast.gz'), {
        as: 'gravity',
        columns: columns.split(','),
      });
    expect((await read('lat,lon,height,value')).notes).toEqual([]);
    expect((await read('lon,lat,height,value')).notes.join()).toMatch(/may be swapped/);
  });
});

describe('real grids', () => {
  it.each([
    'new-mexico/us_noaa_g1999u06.tif',
    'south-africa/za_cdngi_sageoid2010.tif',
    'south-africa/south-africa-topography.nc.gz',
    'topography/etopo1-0.5deg.nc.gz',
    'synthesis-reference/eigen6c4-geoid-0.5deg.nc.gz',
    'synthesis-reference/egm96_15.gtx.gz',
    'formats/test_nodata.gtx',
    'formats/isg1-example.isg',
  ])('are read as GDAL reads them: %s', async (name) => {
    const unpacked = () =>
      path(write(name.replace(/.*\/|\.gz$/g, ''), gunzipSync(readFileSync(sample(name)))));
    expectGdalAgrees(
      name.endsWith('.gz') ? unpacked() : sample(name),
      (await records(sample(name)))[0],
      // GDAL reads ISG in single precision.
      name.endsWith('.isg') ? 4e-6 : 1e-9,
    );
  });

  it("give NGA's six geoid heights to the 6 cm that interpolation allows", async () => {
    const [geoid] = await records(sample('synthesis-reference/egm96_15.gtx.gz'));
    const points = await records(sample('synthesis-reference/nga-EGM96-six-points.txt'), {
      as: 'geoid-height',
      columns: ['lat', 'lon', 'value'],
    });
    expectWithin(
      points.map(({ latitude, longitude }) => interpolateGrid(geoid, latitude, longitude)),
      points.map(({ value }) => value),
      0.06,
    );
  });

  it('agree in the three forms of ISG 2.0', async () => {
    for (const form of [1, 2, 3]) {
      const [grid] = await records(sample(`formats/isg2-example.${form}.isg`));
      expectWithin([grid.south / DEGREE, grid.west / DEGREE, grid.rows, grid.columns], [40, 120, 4, 6], 1e-6);
      expect(grid.values.filter(Number.isNaN)).toHaveLength(4);
      // The sparse example lists the same rows from the south.
      expect(at(grid, [120, form === 3 ? 40 : 41])).toBeCloseTo(30.1234, 4);
    }
    await expect(open(sample('formats/isg1-GEOIDEAR16-header-only.isg'))).rejects.toThrow(
      /cut short.*2220 rows/,
    );
  });

  it("have the extremes that ICGEM's header states", async () => {
    const [{ quantity, values }] = await records(sample('formats/GGM05C_gravityanomaly.gdf'));
    expect(quantity).toBe('anomaly');
    expectWithin(
      [Math.min(...values) / MILLIGAL, Math.max(...values) / MILLIGAL],
      [7.9681865, 30.812319],
      1e-6,
    );
  });

  it("put New Mexico's terrain under its stations", async () => {
    const grids = await records(sample('new-mexico/nmdtm.gz'), { as: 'terrain' });
    expect(grids.map(({ rows }) => rows)).toEqual([420, 210, 105, 42, 14, 7]);
    const stations = await records(sample('new-mexico/nmfa'), { as: 'anomaly' });
    const misses = stations.map(
      ({ latitude, longitude, height }) => height - interpolateGrid(grids[0], latitude, longitude),
    );
    expect(deviation(misses)).toBeLessThan(deviation(stations, ({ height }) => height) / 5);
  });
});

describe("GDAL's own files", () => {
  const source = () => sample('south-africa/za_cdngi_sageoid2010.tif');
  const made = (name, flags) => (
    external('gdal_translate', ['-q', ...flags.split(' '), source(), path(name)]),
    path(name)
  );

  it.each([
    ['area.tif', '-mo AREA_OR_POINT=Area -co COMPRESS=LZW -co BIGTIFF=YES -co ENDIANNESS=BIG'],
    ['scaled.tif', '-ot Int16 -scale 0 50 0 5000 -a_scale 0.01 -a_offset 2 -a_nodata 3000'],
    ['overviews.tif', '-of COG -co BLOCKSIZE=128 -co COMPRESS=ZSTD'],
    ['scaled.nc', '-of netCDF -co FORMAT=NC -ot Int16 -scale 0 50 0 5000 -a_scale 0.01 -a_nodata 3000'],
    ['four.nc', '-of netCDF -co FORMAT=NC4 -co COMPRESS=DEFLATE'],
    ['table.xyz', '-of XYZ'],
  ])('are read as it reads them: %s', async (name, flags) => {
    const grids = await records(made(name, flags), { as: 'grid' });
    expect(grids).toHaveLength(1);
    expectGdalAgrees(path(name), grids[0], 1e-5);
  });

  it.each([
    ['utm.tif', '-a_srs EPSG:32735', /UTM zone 35S.*may be degrees/],
    ['utm.nc', '-of netCDF -co FORMAT=NC -a_srs EPSG:32735', /may be degrees/],
  ])('are refused by name: %s', (name, flags, message) =>
    expect(open(made(name, flags))).rejects.toThrow(message),
  );
});

describe('real tables of coefficients', () => {
  it.each([
    ['models/EGM2008-to362-table.txt.gz', 362, 'models/EGM2008_120.gfc.gz', 120, 1e-15],
    ['formats/EGM96-truncated-21x21', 21, 'models/EGM96.gfc.gz', 21, 1e-15],
    // Another model of the same Earth, with another permanent tide.
    ['models/ITU_GGC16-headerless.txt.gz', 280, 'models/EGM2008_120.gfc.gz', 120, 5e-9],
  ])('agree with an ICGEM file: %s', async (name, degree, otherName, common, tolerance) => {
    const [[model], [other]] = [await records(sample(name)), await records(sample(otherName))];
    expect([model.degree, model.gm, model.radius]).toEqual([degree, other.gm, other.radius]);
    for (const part of ['cosine', 'sine'])
      expectWithin(
        model[part].slice(0, harmonicCount(common)),
        other[part].slice(0, harmonicCount(common)),
        tolerance,
      );
  });
});

describe.each([
  ['west of Greenwich', [31.5, 33, -108, -106, 1 / 60, 1 / 24]],
  ['with longitudes to 360°', [31.5, 33, 252, 254, 0.1, 0.25]],
  ['across 180°', [-19, -16, 177, 183, 0.25, 0.25]],
  ['across 0°', [50.05, 51.25, -1.43, 1.37, 0.03, 0.07]],
  ['round the Earth', [-90, 90, 0, 355, 5, 5]],
])('a simulated geoid %s', (name, label) => {
  const [south, north, west, east, up, across] = label;
  const [rows, columns] = [(north - south) / up, (east - west) / across].map(
    (steps) => Math.round(steps) + 1,
  );
  const heightAt = (row, column) =>
    row === 0 && column === 0 ? 9999 : 30 * Math.sin(row / 7) + 20 * Math.cos(column / 5);
  const text = `${label.join(' ')}\n${range(rows)
    .map((row) =>
      range(columns)
        .map((column) => heightAt(row, column).toFixed(4))
        .join(' '),
    )
    .join('\n')}\n`;

  it('is exported for GDAL and PROJ', async () => {
    const stem = name.replace(/\W/g, '');
    plumbline('new', `${stem}.plumb`);
    plumbline('import', `${stem}.plumb`, write(`${stem}.gri`, text), '--as', 'geoid-height');
    const [grid] = await records(path(`${stem}.gri`));
    for (const format of ['tif', 'gtx', 'isg']) {
      plumbline('export', `${stem}.plumb`, stem, `${stem}.${format}`);
      expectGdalAgrees(path(`${stem}.${format}`), grid, format === 'tif' ? 1e-12 : 4e-6);
    }
    // Between the nodes, and with longitudes within 180° as GNSS gives them.
    const places = range(0.03, 0.99, 0.06).map((share) => [
      ((west + share * (east - west) + 540) % 360) - 180,
      south + share * (north - south),
    ]);
    for (const format of ['tif', 'gtx']) {
      const shift = ['-d', 8, '+proj=vgridshift', `+grids=${path(`${stem}.${format}`)}`];
      const shifted = external(
        'cct',
        shift,
        places.map((place) => [...place, 100, 0]),
      );
      expectWithin(
        shifted
          .trim()
          .split('\n')
          .map((line) => Number(line.trim().split(/\s+/)[2])),
        places.map((place) => 100 - at(grid, place)),
        1e-5,
      );
    }
  });
});
