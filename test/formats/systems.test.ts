import { cross, range } from 'd3-array';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { toGeodetic } from '../../core/earth/ellipsoid.ts';
import { interpolateWithin } from '../../core/field/geographic-grid.ts';
import { systemOfMapping } from '../../core/formats/grids/netcdf-mapping.ts';
import { distanceBetween } from '../../core/systems/area.ts';
import { searchSystems } from '../../core/systems/search.ts';
import { openSystems } from '../../project/operations/systems.ts';
import { builtInSystems } from '../../project/reference-data.ts';
import { readAnyFile } from '../support/any-file.ts';
import { plumblineHere } from '../support/command.ts';
import { sandbox } from '../support/projects.ts';

// The places of coordinates are from cs2cs of PROJ 9.1.1, without its grids. All values are made up.
const { path, read, write } = sandbox();
const UTM = 'EPSG:32613';
const NEW_MEXICO = [35.2380875354, -106.0990408124];

const bytesOf = (text) => new TextEncoder().encode(text);
const readPoints = (text, crs, options) =>
  readAnyFile(bytesOf(`${text}\n`), { as: 'anomaly', crs, ...options });
const offset = (place, [latitude, longitude]) =>
  distanceBetween(place, { latitude: latitude * DEGREE, longitude: longitude * DEGREE });

describe('a table in a coordinate system', () => {
  it.each([
    [UTM, 'easting,northing,value\n400000,3900000,1', NEW_MEXICO],
    [UTM, 'N;E;FA\n3900000,0;400000,0;1', NEW_MEXICO],
    [UTM, 'X (km),Y (km),value\n400,3900,1', NEW_MEXICO],
    [UTM, 'X,Y,value\n3900000,400000,1', NEW_MEXICO],
    [UTM, 'UTM_X,UTM_Y,zone,value\n13400000,3900000,13N,1', NEW_MEXICO],
    [UTM, 'Easting (UTM13),Northing (UTM13),lat,lon,value\n400000,3900000,35.24,-106.1,1', NEW_MEXICO],
    [UTM, '7 3900000 400000 1500 1', NEW_MEXICO],
    ['+proj=utm +zone=13 +datum=WGS84', 'E,N,value\n400000,3900000,1', NEW_MEXICO],
    ['WGS 84 / UTM zone 13N', 'E,N,value\n400000,3900000,1', NEW_MEXICO],
    ['EPSG:31467', 'Rechtswert,Hochwert,value\n3510000,5400000,1', [48.7374595279, 9.1349222127]],
    ['EPSG:31467', 'x,y,value\n5400000,510000,1', [48.7374595279, 9.1349222127]],
    ['EPSG:2053', 'Y,X,value\n50000,2900000,1', [-26.2082237092, 28.4997065084]],
    ['EPSG:5513', 'Y,X,value\n740000,1040000,1', [50.1177406026, 14.4544315986]],
    ['EPSG:2258', 'easting (ft),northing (ft),value\n1600000,1500000,1', [35.1227644821, -106.3851621975]],
    ['EPSG:27572', 'X,Y,value\n700000,2100000,1', [45.8928953434, 3.6250419986]],
    ['EPSG:21781', 'E,N,value\n600000,200000,1', [46.9510827719, 7.4386324209]],
    ['EPSG:4807', 'lat,lon,value\n50,1,1', [44.9999798568, 3.2365897384]],
    ['EPSG:4267', 'X,Y,value\n-106,35,1', [35.0000580955, -106.0005643308]],
  ])('%s: %j', async (crs, text, expected) => {
    const { contents, notes } = await readPoints(text, crs);
    expect(offset(contents.records[0], expected)).toBeLessThan(1e-3);
    expect(notes.join(' ')).toContain('The coordinates are in ');
  });

  it.each([
    [
      undefined,
      'Easting,Northing,value\n400000,3900000,1',
      /"Easting" and "Northing".*map projection.*import.crs/,
    ],
    [undefined, '7 3900000 400000 1500 1', /map projection.*import.crs/],
    [UTM, 'easting,northing,value\n3900000,400000,1', /line 2: .*other way round/],
    [UTM, 'easting,northing,value\n-106,35,1', /may be degrees/],
    [UTM, 'easting,northing,value\n400,3900,1', /fit as kilometres/],
    [UTM, 'E,N,zone,value\n400000,3900000,13,1\n400000,3900000,12,1', /line 3: its zone is "12"/],
    ['EPSG:32612', 'E,N,lat,lon,value\n400000,3900000,35.24,-106.1,1', /lat and lon lie 550 km from/],
    ['EPSG:31467', 'E,N,value\n4510000,5400000,1', /begins with zone 4/],
    ['EPSG:5514', 'E,N,value\n740000,1040000,1', /opposite signs/],
    ['EPSG:2180', 'X,Y,value\n500000,400000,1', /either of X and Y may be the northing/],
    ['EPSG:2333', 'E,N,value\n19500000,4000000,1', /no shift from the datum Xian 1980/],
    ['EPSG:2953', 'E,N,value\n400000,3900000,1', /outside the area/],
    ['EPSG:2200', 'E,N,value\n300000,800000,1', /needs the grid ca_\w+\.tif/],
    ['EPSG:31300', 'E,N,value\n1,2,3', /projection, Lambert Conic Conformal \(2SP Belgium\), is not/],
    ['EPSG:99999', 'E,N,value\n1,2,3', /no projected or geographic system in EPSG/],
    ['British National', 'E,N,value\n1,2,3', /Perhaps .*EPSG:27700/],
    ['+proj=utm +zone=13 +ellps=clark', 'E,N,value\n1,2,3', /\+ellps=clark is not known/],
    ['+proj=utm +zone=13 +ellps=clrk66', 'E,N,value\n400000,3900000,1', /no shift .*\+towgs84/],
    ['PROJCS["cut",GEOGCS[', 'E,N,value\n1,2,3', /WKT is cut short/],
  ])('is refused in %s: %j', async (crs, text, message) => {
    await expect(readPoints(text, crs)).rejects.toThrow(message);
  });

  it('says which shift was used, how good it is, which grid is missing, and what was not shifted', async () => {
    const { contents, notes } = await readPoints('E,N,H,h\n400000,300000,100,149', 'EPSG:27700', {
      as: 'geoid-height',
    });
    expect(contents.records[0]).toMatchObject({ ellipsoidalHeight: 149, value: 49 });
    expect(notes.join(' ')).toMatch(
      /EPSG:1314, which is good to 2 m\. The grid \w+OSTN15\w+\.tif.*heights were taken to refer to GRS80/,
    );
  });

  it('takes the unit of heights from a compound system, unless the file states one', async () => {
    const heightOf = async (heading, crs) =>
      (await readPoints(`E,N,${heading},value\n1600000,1500000,3937,1`, crs)).contents.records[0].height;
    expect(await heightOf('Z', 'EPSG:2258+6360')).toBeCloseTo(1200, 9);
    expect(await heightOf('height (m)', 'EPSG:2258+6360')).toBe(3937);
    await expect(heightOf('height', 'EPSG:2258')).rejects.toThrow(/its heights state no unit/);
  });

  it('reads lat and lon where no system is given, whatever else the table has', async () => {
    const { contents } = await readPoints('lat,lon,X (px),Y (px),E,N,value\n35,-106,1,2,3,4,5');
    expect(offset(contents.records[0], [35, -106])).toBe(0);
  });

  it("takes a station's x, y and z for plane coordinates and a height", async () => {
    const { contents } = await readPoints('id,x,y,z\nA,400000,3900000,1500', UTM, { as: 'stations' });
    const place = toGeodetic(contents.records[0].position);
    expect([offset(place, NEW_MEXICO), place.height]).toEqual([
      expect.closeTo(0, 3),
      expect.closeTo(1500, 6),
    ]);
  });
});

describe('a projected grid', async () => {
  const { system, catalogue } = await openSystems({ crs: UTM });
  const SIDE = 20;
  /** By metres from a corner of the tiles. */
  const surface = (across, up) => 50 * Math.sin(across / 500) * Math.cos(up / 700);
  const rowsOf = (left, bottom, valueAt = surface) =>
    range(SIDE - 1, -1, -1)
      .map((row) =>
        range(SIDE)
          .map((column) => valueAt(left + 30 * column, bottom + 30 * row))
          .join(' '),
      )
      .join('\n');
  const esri = (left = 0, bottom = 0, valueAt) =>
    `ncols ${SIDE}\nnrows ${SIDE}\nxllcenter ${4e5 + left}\nyllcenter ${39e5 + bottom}\ncellsize 30\nnodata_value -1\n${rowsOf(left, bottom, valueAt)}\n`;
  const gridOf = async (file, options) => {
    const { contents } = await readAnyFile(typeof file === 'string' ? bytesOf(file) : file, {
      as: 'geoid-height',
      ...options,
    });
    return contents.records[0];
  };
  const valueAt = (grid, across, up) => {
    const { latitude, longitude } = system.locate(4e5 + across, 39e5 + up);
    return interpolateWithin(grid, latitude, longitude);
  };
  const nodes = cross(
    range(SIDE - 1, -1, -1),
    range(SIDE),
    (row, column) => `${4e5 + 30 * column} ${39e5 + 30 * row} ${surface(30 * column, 30 * row)}\n`,
  ).join('');
  const ARC_INFO = 'Projection UTM\nZone 13\nDatum NAD83\nUnits METERS\nParameters\n';

  it.each([
    ['ESRI ASCII', esri(), { crs: UTM }],
    ['ESRI ASCII with a .prj', esri(), { projectionFile: ARC_INFO }],
    ['XYZ', nodes, { crs: UTM, fileName: 'nodes.xyz' }],
    ['XYZ with a header', `Easting(m) Northing(m) Z\n${nodes}`, { crs: UTM, as: 'grid' }],
    ['GRAVSOFT in UTM', `3900000 3900570 400000 400570 30 30\n1 13\n${rowsOf(0, 0)}\n`, {}],
  ])('is resampled from %s', async (_, text, options) => {
    const grid = await gridOf(text, options);
    expect(grid.latitudeStep * 3600).toBeCloseTo(DEGREE, 12);
    expect(valueAt(grid, 290, 200)).toBeCloseTo(surface(290, 200), 1);
  });

  it('keeps its gaps, and gains none', async () => {
    const grid = await gridOf(
      esri(0, 0, (across, up) => (Math.hypot(across - 300, up - 300) < 65 ? -1 : 5)),
      { crs: UTM },
    );
    expect([valueAt(grid, 300, 300), valueAt(grid, 420, 300)]).toEqual([NaN, expect.closeTo(5, 9)]);
  });

  it('in four tiles leaves no node between them without its value', async () => {
    const tiles = await Promise.all(
      cross([-600, 0], [-600, 0], (left, bottom) => gridOf(esri(left, bottom), { crs: UTM })),
    );
    const step = DEGREE / 3600;
    const centre = system.locate(4e5, 39e5);
    for (const [row, column] of cross(range(-15, 16), range(-15, 16))) {
      const [latitude, longitude] = [
        row + Math.round(centre.latitude / step),
        column + Math.round(centre.longitude / step),
      ].map((node) => node * step);
      const [easting, northing] = system.fromPlace({ latitude, longitude });
      const values = tiles
        .map((tile) => interpolateWithin(tile, latitude, longitude))
        .filter(Number.isFinite);
      expect(values.length).toBeGreaterThan(0);
      for (const value of values)
        expect(Math.abs(value - surface(easting - 4e5, northing - 39e5))).toBeLessThan(0.08);
    }
  });

  it('is refused without a system, and if the given one contradicts its own', async () => {
    await expect(gridOf(esri())).rejects.toThrow(/map projection, and it does not say which/);
    await expect(gridOf(esri(), { projectionFile: ARC_INFO, crs: 'EPSG:32612' })).rejects.toThrow(
      /UTM zone 13N \(EPSG:26913\), which contradicts/,
    );
  });

  it("has its system from NetCDF's parameters", () => {
    const number = (value) => ({ type: 'float64', values: [value] });
    const mapping = {
      grid_mapping_name: 'transverse_mercator',
      longitude_of_central_meridian: number(-105),
      scale_factor_at_central_meridian: number(0.9996),
      false_easting: number(500),
    };
    expect(catalogue().open(systemOfMapping(mapping, 1000)).definition.code).toBe(32613);
  });

  it('finds its .prj beside it, among the files or in its archive, and is exported in a system', async () => {
    const project = path('p.plumb');
    await plumblineHere('new', project);
    const files = [
      write('a.asc', esri()),
      write('a.prj', ARC_INFO),
      write('b.zip', zipSync({ 'b.asc': bytesOf(esri(600)), 'b.prj': bytesOf(ARC_INFO) })),
    ];
    expect(await plumblineHere('import', project, ...files.map(path), '--as', 'geoid-height')).toMatch(
      /a\.asc: .*EPSG:26913[^]*b\.zip: .*EPSG:26913/,
    );
    await plumblineHere('export', project, 'a', path('out.xyz'), '--crs', UTM);
    const [, value] = /^400300 3900300 (.*)/m.exec(read('out.xyz'));
    expect(Number(value)).toBeCloseTo(surface(300, 300), 2);
    await expect(plumblineHere('export', project, 'a', path('out.gtx'), '--crs', UTM)).rejects.toThrow(
      /only latitudes and longitudes/,
    );
  });
});

it('exports points with eastings and northings, which are read back', async () => {
  const project = path('q.plumb');
  await plumblineHere('new', project);
  await plumblineHere(
    'import',
    project,
    path(write('g.csv', `id,lat,lon,value\nA,${NEW_MEXICO},1\n`)),
    '--as',
    'anomaly',
  );
  for (const name of ['out.csv', 'out.dat']) {
    await plumblineHere('export', project, 'g', path(name), '--crs', UTM);
    expect(offset((await readPoints(read(name), UTM)).contents.records[0], NEW_MEXICO)).toBeLessThan(1e-3);
  }
  expect(read('out.csv')).toMatch(/^id,lat,lon,easting,northing,[^]*,400000,3900000,/);
  await expect(plumblineHere('export', project, 'g', path('far.csv'), '--crs', 'EPSG:27700')).rejects.toThrow(
    /far outside/,
  );
});

it.each([
  ['32613', 32613],
  ['wgs84 utm13n', 32613],
  ['Gauss-Krüger DHDN zone 3', 31467],
  ['lambert 93', 2154],
])('finds %s', (text, code) => {
  expect(
    searchSystems(builtInSystems(), text)
      .slice(0, 3)
      .map((system) => system.code),
  ).toContain(code);
});
