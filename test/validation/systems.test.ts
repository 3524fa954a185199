import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { cross, range, shuffler } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { interpolateWithin } from '../../core/field/geographic-grid.ts';
import { distanceBetween, widthOf } from '../../core/systems/area.ts';
import { CoordinateSystem } from '../../core/systems/coordinate-system.ts';
import { ellipsoidTerms } from '../../core/systems/datum-shift.ts';
import { openSystems } from '../../project/operations/systems.ts';
import { projectionLibrary } from '../../project/reference-data.ts';
import { readAnyFile } from '../support/any-file.ts';
import { sandbox } from '../support/projects.ts';
import { data, isFull, linesOf } from './data.ts';

// Every expected coordinate comes from PROJ or GDAL. The surfaces are simulated.
const { path, write, plumbline, run, table } = sandbox();
const GRIDS = '/usr/share/proj';
const catalogue = (await openSystems({})).catalogue();

/** PROJ sees its database but none of its grids, as Plumbline does. */
function tool(program, words, input = '') {
  if (!existsSync(path('proj'))) {
    mkdirSync(path('proj'));
    symlinkSync(`${GRIDS}/proj.db`, path('proj/proj.db'));
  }
  const env = { ...process.env, PROJ_DATA: path('proj'), PROJ_NETWORK: 'OFF' };
  const options = { input, env, cwd: path(''), encoding: 'utf8', stdio: 'pipe', maxBuffer: 1e9 };
  return execFileSync(program, words.flat().map(String), options);
}
const pairsOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).slice(0, 2).map(Number));
const lines = (rows) => `${rows.map((row) => row.join(' ')).join('\n')}\n`;
const cs2cs = (from, to, rows) => pairsOf(tool('cs2cs', ['-f', '%.10f', from, '+to', to], lines(rows)));
const spot = (latitude, longitude) => ({ latitude: latitude * DEGREE, longitude: longitude * DEGREE });

describe("EPSG's projected systems", () => {
  const codes = Object.keys(catalogue.records.systems).filter(
    (code) => catalogue.records.systems[code].conversion,
  );
  const refusals = [];
  const systems = codes.flatMap((code) => {
    try {
      return catalogue.open(code);
    } catch (error) {
      refusals.push(error.message);
      return [];
    }
  });
  let seed = 2190;
  const shuffled = shuffler(() => (seed = (seed * 16807) % 2147483647) / 2147483647)([...systems]);
  const kinds = Map.groupBy(shuffled, ({ definition: { code, directions }, datum }) => {
    const { method } = catalogue.records.conversions[catalogue.records.systems[code].conversion];
    return `${method} ${directions.includes('w')} ${datum.meridian !== 0}`;
  });
  const oneOfEach = [...kinds.values()].map(([system]) => system);
  const placesIn = ({ definition: { area } }) =>
    [0.49, 0.03, 0.97].map((part) =>
      spot(area[1] + part * (area[2] - area[1]), area[3] + part * widthOf(area)),
    );
  const inOrder = ({ definition }, pair) =>
    ['ne', 'sw'].includes(definition.directions) ? pair.toReversed() : pair;
  /** The projection alone, with the places on the system's own datum. */
  const unshifted = ({ definition, datum }) =>
    new CoordinateSystem(definition, { ...datum, isGeocentric: true }, projectionLibrary());

  it('are refused by the name of their projection, where it is not converted', () => {
    console.log(`${systems.length} of ${codes.length} projected systems are converted.`);
    expect(refusals.length).toBeLessThan(60);
    for (const message of refusals) expect(message).toMatch(/^its projection(?:,| is) [A-Z]/);
  });

  it('agree with PROJ to 1 mm both ways, at the centre and in the corners of their areas', () => {
    // EPSG has withdrawn these, whose areas lie far from their zones. Their places are refused.
    const misplaced = [21817, 23886, 29177];
    const chosen = isFull ? systems : [...oneOfEach, ...shuffled.slice(0, 250)];
    const sample = chosen.filter(({ definition }) => !misplaced.includes(definition.code));
    const script = sample.flatMap((system) => {
      const [own, figure] = [unshifted(system), ellipsoidTerms(system.datum)];
      const cases = placesIn(system).flatMap((place) => {
        const coordinates = own.fromPlace(place);
        const back = own.toPlace(...coordinates);
        const [given, found] = [place, back].map(({ latitude, longitude }) => [
          longitude / DEGREE,
          latitude / DEGREE,
        ]);
        const plane = inOrder(system, coordinates).join(' ');
        return [
          `direction forward\ntolerance 1 mm\naccept ${given.join(' ')}\nexpect ${plane}`,
          // In this direction gie takes degrees for metres.
          `direction inverse\ntolerance 1e-8 m\naccept ${plane}\nexpect ${found.join(' ')}`,
        ];
      });
      // PROJ knows no shift from a bare ellipsoid, and so makes none.
      const source = `+proj=longlat ${figure} +type=crs`;
      return [`crs_src ${source}`, `crs_dst EPSG:${system.definition.code}`, ...cases];
    });
    const report = tool('gie', [write('all.gie', `<gie>\n${script.join('\n')}\n</gie>\n`)]);
    expect(report).toMatch(
      new RegExp(`total: ${6 * sample.length} tests succeeded, +0 tests skipped, +0 tests failed`),
    );
  });

  it('are shifted as PROJ shifts them, or by another published shift', () => {
    // PROJ does not look for the shifts of a withdrawn system.
    const current = shuffled.filter(
      ({ definition }) => !catalogue.records.systems[definition.code].isDeprecated,
    );
    const old = Map.groupBy(current, ({ datum }) => datum.code)
      .values()
      .map(([system]) => system);
    const usual = ['21781', '27700', '31467', '27572', '5514', '26713', '23032', '20255'].map((code) =>
      catalogue.open(code),
    );
    const distances = [...usual, ...old.take(isFull ? Infinity : 25)].flatMap((system) => {
      const coordinates = unshifted(system).fromPlace(placesIn(system)[0]);
      const place = system.toPlace(...coordinates);
      const remarks = system.remarksOn([place]).join(' ');
      // Where no shift is published, Plumbline refuses or says so, and PROJ shifts nothing.
      if (!usual.includes(system) && (Number.isNaN(place.latitude) || remarks.includes('beyond the area')))
        return [];
      const [expected] = cs2cs(`EPSG:${system.definition.code}`, 'EPSG:4326', [inOrder(system, coordinates)]);
      const distance = distanceBetween(place, spot(...expected));
      // Where several are published, PROJ may take another, and each has its error.
      const accuracies = system.datum.shifts.map(({ accuracy = 0 }) => accuracy);
      const limit = system.datum.isGeocentric ? 5 : 2 * Math.max(0.01, ...accuracies);
      expect.soft(distance, `${system.title}: ${remarks}`).toBeLessThan(limit);
      return distance;
    });
    console.log(
      `${distances.filter((distance) => distance < 0.01).length} of ${distances.length} datums agree to 1 cm, and all to ${Math.max(...distances).toFixed(1)} m.`,
    );
  });

  it("are the same in PROJ's string and in three kinds of WKT", () => {
    const sample = ['2053', '2056', '2258', '3031', '3857', '5513', '5514', '27572', '25832'];
    for (const code of sample) {
      const system = catalogue.open(code);
      const coordinates = system.fromPlace(placesIn(system)[0]);
      const forms = tool('projinfo', [
        '-o',
        'PROJ,WKT2:2019,WKT1:GDAL,WKT1:ESRI',
        '--single-line',
        `EPSG:${code}`,
      ]);
      const texts = forms.split('\n').filter((line) => /^(?:\+proj|PROJC)/.test(line));
      expect(texts).toHaveLength(4);
      for (const text of texts) {
        const stated = catalogue.open(text);
        expect(
          distanceBetween(...[system, stated].map((own) => unshifted(own).toPlace(...coordinates))),
          text,
        ).toBeLessThan(1e-3);
        if (!text.startsWith('+')) expect(stated.definition.code, text).toBe(Number(code));
      }
    }
  });

  it.each([
    ['31467', 'BETA2007.gsb', [3500000, 5400000]],
    ['27572', 'ntf_r93.gsb', [700000, 2100000]],
    ['27200', 'nzgd2kgrid0005.gsb', [2660000, 5990000]],
  ])('%s is shifted by %s as PROJ shifts it', async (crs, grid, coordinates) => {
    const { system } = await openSystems({ crs, datumGrid: `${GRIDS}/${grid}` });
    const own = tool('projinfo', ['-q', '-o', 'PROJ', `EPSG:${crs}`]).replace(
      /\+(?:datum|towgs84)=\S+|\n/g,
      '',
    );
    const source = `${own} ${ellipsoidTerms(system.datum)} +nadgrids=${GRIDS}/${grid}`.replace(
      /\+(?:ellps|b)=\S+/g,
      '',
    );
    const [[longitude, latitude]] = cs2cs(
      source.split(/ +/),
      ['+proj=longlat', '+datum=WGS84'],
      [coordinates],
    );
    const place = system.locate(...coordinates);
    expect(distanceBetween(place, spot(latitude, longitude))).toBeLessThan(1e-3);
    expect(system.fromPlace(place)).toEqual(coordinates.map((value) => expect.closeTo(value, 2)));
  });
});

describe("a datum grid in PROJ's GeoTIFF", () => {
  it('shifts as its NTv2 original does, unless it counts westwards', async () => {
    const flags = '-q -b 1 -b 2 -mo TYPE=HORIZONTAL_OFFSET -mo AREA_OR_POINT=Point'.split(' ');
    tool('gdal_translate', [flags, `${GRIDS}/BETA2007.gsb`, 'west.tif']);
    tool('gdal_translate', [
      flags,
      '-of',
      'VRT',
      '-scale_2',
      0,
      1,
      0,
      -1,
      `${GRIDS}/BETA2007.gsb`,
      'east.vrt',
    ]);
    const layout = readFileSync(path('east.vrt'), 'utf8');
    write('east.vrt', layout.replace('>west<', '>east<').replace(/Latitude Offset[^<]*/, 'latitude_offset'));
    tool('gdal_translate', ['-q', 'east.vrt', 'east.tif']);
    const placeBy = async (datumGrid) =>
      (await openSystems({ crs: '31467', datumGrid })).system.locate(35e5, 54e5);
    expect(
      distanceBetween(await placeBy(path('east.tif')), await placeBy(`${GRIDS}/BETA2007.gsb`)),
    ).toBeLessThan(1e-3);
    await expect(placeBy(path('west.tif'))).rejects.toThrow(/neither an NTv2 grid/);
  });
});

describe('a projected grid', () => {
  const SIDE = 60;
  /** A slope of about 0.1, so that 1 cm of height is 10 cm on the ground. */
  const surface = (across, up) => 1000 + 100 * Math.sin(across / 9) * Math.cos(up / 11) + 3 * across - 2 * up;
  const own = (terms) => `+proj=${terms} +ellps=GRS80`;
  const transform = (from, to, rows) =>
    pairsOf(tool('gdaltransform', ['-s_srs', from, '-t_srs', to], lines(rows)));

  function made(system, format, place) {
    const [corner] = transform('EPSG:4326', system, [place]).map((pair) => pair.map(Math.round));
    const rows = range(SIDE - 1, -1, -1).map((up) => range(SIDE).map((across) => surface(across, up)));
    const head = `ncols ${SIDE}\nnrows ${SIDE}\nxllcenter ${corner[0]}\nyllcenter ${corner[1]}\ncellsize 100\n`;
    const name = `made.${{ GTiff: 'tif', netCDF: 'nc', AAIGrid: 'asc' }[format.split(' ')[0]]}`;
    tool('gdal_translate', [
      '-q',
      '-of',
      format.split(' '),
      '-a_srs',
      system,
      write('source.txt', head + lines(rows)),
      name,
    ]);
    return { name, corner };
  }

  const CASES = [
    ['EPSG:32613', 'GTiff', [-106, 35]],
    ['EPSG:32660', 'GTiff', [179.97, 52]],
    ['EPSG:2258', 'GTiff', [-106, 35]],
    ['EPSG:31467', 'GTiff', [9.1, 48.5]],
    ['EPSG:2053', 'GTiff', [28.5, -26]],
    ['EPSG:5513', 'GTiff', [14.4, 50]],
    ['EPSG:27572', 'GTiff', [3, 45]],
    ['EPSG:3031', 'GTiff', [166, -78]],
    ['EPSG:3857', 'GTiff', [10, 60]],
    [
      own('lcc +lat_0=30 +lon_0=-100 +lat_1=33 +lat_2=45 +x_0=1000 +y_0=2000 +units=us-ft'),
      'GTiff',
      [-106, 35],
    ],
    [own('aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +x_0=5'), 'GTiff', [-106, 35]],
    [own('stere +lat_0=90 +lat_ts=72 +lon_0=-40'), 'GTiff', [-45, 70]],
    [own('omerc +lat_0=46 +lonc=8 +alpha=50 +gamma=40 +k=0.999 +x_0=7'), 'GTiff', [8.5, 46.5]],
    [own('merc +lat_ts=30 +lon_0=5'), 'GTiff', [8.5, 46.5]],
    ['+proj=tmerc +lon_0=10 +x_0=3e5 +ellps=intl +towgs84=-87,-98,-121', 'GTiff', [10.5, 45]],
    [
      '+proj=lcc +lat_1=47 +lat_0=47 +k_0=0.9998 +ellps=clrk80ign +pm=paris +towgs84=-168,-60,320',
      'GTiff',
      [3, 45],
    ],
    ['EPSG:3035', 'netCDF', [10, 50]],
    ['EPSG:2056', 'AAIGrid', [8, 46.5]],
    ['EPSG:27700', 'AAIGrid', [-3, 54]],
  ];
  const NODES = [
    [3, 4],
    [30, 30],
    [55, 12],
    [20, 56],
  ];

  it.each(CASES)(
    'in %s as %s lies where GDAL says, and is written back so',
    async (system, format, place) => {
      const { name, corner } = made(system, format, place);
      const project = `${CASES.findIndex(([crs]) => crs === system)}.plumb`;
      plumbline('new', project);
      // Beside coordinates in feet, the heights must state their unit.
      if (/2258|us-ft/.test(system)) tool('gdal_edit.py', ['-units', 'm', name]);
      plumbline('import', project, name, '--as', 'terrain');
      const plane = NODES.map((node) => node.map((index, axis) => corner[axis] + 100 * index));
      const places = transform(system, 'EPSG:4326', plane);
      const valuesAt = (file, kind, rows) =>
        pairsOf(tool('gdallocationinfo', ['-valonly', kind, file], lines(rows))).flat();
      plumbline('export', project, 'made', 'geographic.tif');
      const { contents } = await readAnyFile(readFileSync(path('geographic.tif')));
      places.forEach(([longitude, latitude], index) => {
        const found = interpolateWithin(contents.records[0], latitude * DEGREE, longitude * DEGREE);
        // Reading between the nodes of this surface costs up to 0.3 m.
        expect(Math.abs(found - surface(...NODES[index]))).toBeLessThan(0.3);
      });
      plumbline('export', project, 'made', 'back.tif', '--crs', system);
      // GDAL warps it by the keys that were written.
      const limits = [0, 1].flatMap((end) => corner.map((first) => first - 50 + end * SIDE * 100));
      const words = ['-q', '-overwrite', '-et', 0, '-r', 'cubic', '-wo', 'XSCALE=1', '-wo', 'YSCALE=1'];
      tool('gdalwarp', [words, '-t_srs', system, '-te', limits, '-ts', SIDE, SIDE, 'back.tif', 'warped.tif']);
      valuesAt('warped.tif', '-geoloc', plane).forEach((value, index) =>
        expect(Math.abs(value - surface(...NODES[index]))).toBeLessThan(0.05),
      );
    },
  );
});

describe('the survey over East Victoria', () => {
  // Geoscience Australia gives MGA zone 55 beside latitude and longitude.
  it('has the same places by either', () => {
    plumbline('new', 'v.plumb');
    const file = write(
      'victoria.xyz',
      `${linesOf('gravity/airborne/EastVicTest.xyz.gz').slice(0, 3000).join('\n')}\n`,
    );
    plumbline('import', 'v.plumb', file, '--name', 'angles');
    plumbline('import', 'v.plumb', file, '--name', 'plane', '--crs', 'EPSG:7855', '--separate');
    const [angles, plane] = ['angles', 'plane'].map((name) =>
      table('v.plumb', name).map(({ lat, lon }) => spot(lat, lon)),
    );
    const furthest = Math.max(...angles.map((place, index) => distanceBetween(place, plane[index])));
    // Both are written to 1 cm.
    expect(furthest).toBeLessThan(0.02);
    expect(furthest).toBeGreaterThan(0);
  });
});

describe('New Mexico with its points in UTM', () => {
  // The GRAVSOFT example data (C. C. Tscherning, R. Forsberg), and EGM2008 by NGA.
  const local = (name) => `gravity/new-mexico/${name}`;
  const UTM = 'EPSG:32613';

  function geoidOf(observations, terrain) {
    const flags = `--model EGM2008 --degree 360 --observations ${observations} --terrain ${terrain} --at targets`;
    run('nm.plumb', `collocation ${flags}`);
    return table('nm.plumb', 'last', 'predictions').map(({ value }) => value);
  }

  function importQuarters(file, name) {
    const [columns, rows] = JSON.parse(tool('gdalinfo', ['-json', file])).size;
    const halves = (count) => [
      [0, count >> 1],
      [count >> 1, count - (count >> 1)],
    ];
    const tiles = cross(halves(columns), halves(rows), ([left, width], [top, height]) => {
      const tile = `${name}-${left}-${top}.tif`;
      tool('gdal_translate', ['-q', '-srcwin', left, top, width, height, file, tile]);
      return tile;
    });
    plumbline('import', 'nm.plumb', tiles, '--as', 'terrain', '--name', name, '--separate');
  }

  let original;
  const furthestFrom = (geoid, other = original) =>
    Math.max(...geoid.map((value, index) => Math.abs(value - other[index])));

  beforeAll(() => {
    plumbline('new', 'nm.plumb');
    plumbline('import', 'nm.plumb', data('gravity/models/EGM2008-to362-table.txt.gz'), '--name', 'EGM2008');
    plumbline('import', 'nm.plumb', data(local('nmfa')), '--as', 'anomaly');
    plumbline('import', 'nm.plumb', data(local('nmdtm.gz')), '--as', 'terrain');
    const rows = linesOf(local('nmfa')).map((line) => line.trim().split(/\s+/));
    const targets = rows.filter((_, index) => index % 20 === 0).map((row) => row.slice(0, 4));
    plumbline('import', 'nm.plumb', write('targets.dat', lines(targets)), '--as', 'points');
    const plane = cs2cs(
      'EPSG:4326',
      UTM,
      rows.map((row) => row.slice(1, 3)),
    );
    const projected = rows.map(([id, , , ...rest], index) => [
      id,
      ...plane[index].map((length) => length.toFixed(3)),
      ...rest,
    ]);
    const file = write('utm.txt', `id easting northing height value\n${lines(projected)}`);
    plumbline('import', 'nm.plumb', file, '--as', 'anomaly', '--crs', UTM, '--separate');
    plumbline('export', 'nm.plumb', 'nmdtm', 'whole.tif', '--table', 1);
    original = geoidOf('nmfa', 'nmdtm');
  });

  it('and its terrain in four tiles gives the same geoid to 1 mm', () => {
    importQuarters('whole.tif', 'quarters');
    const furthest = furthestFrom(geoidOf('utm', 'quarters'));
    console.log(`Four tiles: at most ${(1000 * furthest).toFixed(3)} mm.`);
    expect(furthest).toBeLessThan(1e-3);
  });

  // Smaller cells alone move the geoid, so the fair comparison is with such cells that were never projected.
  it.runIf(isFull)('and its terrain warped to four tiles of UTM gives it to 1 cm', () => {
    tool('gdalwarp', ['-q', '-t_srs', UTM, '-tr', 500, 500, '-r', 'cubic', '-et', 0, 'whole.tif', 'utm.tif']);
    importQuarters('utm.tif', 'warped');
    tool('gdalwarp', ['-q', '-ts', 720, 840, '-r', 'cubic', 'whole.tif', 'fine.tif']);
    importQuarters('fine.tif', 'fine');
    const [warped, fine] = ['warped', 'fine'].map((terrain) => geoidOf('utm', terrain));
    const [fromOriginal, fromFine] = [original, fine].map((other) => furthestFrom(warped, other));
    console.log(
      `In UTM: ${1000 * fromOriginal} mm from the original, ${1000 * fromFine} mm from cells of 15″.`,
    );
    expect(fromFine).toBeLessThan(0.01);
  });
});
