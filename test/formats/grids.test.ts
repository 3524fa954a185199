import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { OBSERVED_KINDS, UNITS } from '../../core/field/field-points.ts';
import { FORMATS } from '../../core/formats/formats.ts';
import { describeGrid } from '../../core/formats/grids/grid-file.ts';
import { InputError } from '../../core/input-error.ts';
import { readAnyFile, readFile } from '../support/any-file.ts';
import { expectWithin, fc } from '../support/numbers.ts';

// All values are made up. Each sample is this grid: rows at 10° and 10.5°, columns at -20°, -19° and -18°.
const LAYOUT = [10, -20, 0.5, 1, 2, 3];
const VALUES = [4, NaN, 6, 1, 2, 3];

const GRAVSOFT = '10 10.5 -20 -18\n0.5 1\n\n1 2 3\n4 9999.99 6\n';
const isg = (limits, rest = '') =>
  `begin_of_head ===\ndata type : geoid\ndata units : meters\n${['lat min', 'lat max', 'lon min', 'lon max', 'delta lat', 'delta lon'].map((key, place) => `${key} = ${limits.split(' ')[place]}\n`).join('')}nrows = 2\nncols = 3\nnodata = -9999\n${rest}ISG format = 2.0\nend_of_head ===\n1 2 3\n4 -9999 6\n`;
const ISG = isg('10 10.5 -20 -18 0.5 1');
const sparse = (last) =>
  `begin_of_head\ndata format : sparse\nnrows = 5\nISG format = 2.0\nend_of_head\n10 -20 4\n10 -18 6\n10.5 -20 1\n10.5 -19 2\n${last}\n`;
const XYZ = '-19 10.5 2\n-20 10 4\n-18 10.5 3\n-18 10 6\n-20 10.5 1\n';
const gdf = (functional, unit) =>
  `functional ${functional}\nunit ${unit}\nnumber_of_gridpoints 6\ngapvalue 999.0\nend_of_head ===\n${XYZ}-19 10 999\n`;

const esri = (place) => `ncols 3\nnrows 2\n${place}\ndx 1\ndy 0.5\nNODATA_value -1\n 1 2 3\n 4 -1 6\n`;
const SURFER = 'DSAA\n3 2\n-20 -18\n10 10.5\n1 6\n4 1.70141e+038\n6\n\n1 2 3\n';

const read = (text, options) => readFile(Buffer.from(text), options);
const layoutOf = ({ south, west, latitudeStep, longitudeStep, rows, columns }) => [
  ...[south, west, latitudeStep, longitudeStep].map((angle) => angle / DEGREE),
  rows,
  columns,
];
const WRITERS = Object.fromEntries(
  FORMATS.filter(({ writer }) => writer?.kind === 'grid').map(({ extensions, writer }) => [
    `.${extensions[0]}`,
    writer,
  ]),
);
async function write(format, grid, holds = undefined, unit = '') {
  const body = await WRITERS[format].write(
    [{ grid, holds, unit, name: 'made', credit: 'Simulated' }],
    () => undefined,
  );
  return Buffer.concat(('next' in Object(body) ? [...body] : [body]).map((piece) => Buffer.from(piece)));
}

describe('a grid', () => {
  it.each([
    ['GRAVSOFT', GRAVSOFT],
    ['GRAVSOFT with as many values on a line as in its label', '10 10.5 -20 -18 0.5 1\n1 2 3 4 9999 6\n'],
    ['ISG between nodes', ISG],
    ['ISG between the edges of cells', isg('9.75 10.75 -20.5 -17.5 0.5 1')],
    ['ISG in minutes', isg(`9°45'00" 10°45'00" -20°30'00" -17°30'00" 0°30'00" 1°00'00"`)],
    ['sparse ISG', sparse('10.5 -18 3')],
    ['ICGEM', gdf('geoid', 'meter')],
    ['ESRI, by its corner', esri('xllcorner -20.5\nyllcorner 9.75')],
    ['ESRI, by its centre', esri('XLLCENTER -20\nYLLCENTER 10')],
    ['ESRI with decimal commas', esri('xllcorner -20,5\nyllcorner 9,75').replace('0.5', '0,5')],
    [
      'ESRI without a stated mark',
      esri('xllcenter -20\nyllcenter 10')
        .replace(/NODATA.*\n/, '')
        .replace('-1', '-9999'),
    ],
    ['Surfer', SURFER],
    ['Surfer, with a round number for a gap', SURFER.replace('1.70141e+038', '-32000'), { as: 'terrain' }],
    ['GRAVSOFT, though it is named like an SRTM tile', GRAVSOFT, { fileName: 'made.hgt' }],
    ['NGS', '10 340 0.5 1 2 3 1\n4 NaN 6 1\n2 3\n'],
    ['XYZ by its name', XYZ, { fileName: 'made.xyz' }],
    ['XYZ', XYZ, { as: 'terrain' }],
    ['XYZ with a mark for a gap', `x,y,z\n${XYZ.replaceAll(' ', ',')}-19,10,-32768\n`, { as: 'grid' }],
    [
      'XYZ with its columns given',
      XYZ.replace(/(\S+) (\S+) /g, '$2 $1 '),
      { as: 'terrain', columns: ['lat', 'lon', 'height'] },
    ],
  ])('is read from %s', (_, text, options) => {
    const [grid] = read(text, options).contents.records;
    expectWithin(layoutOf(grid), LAYOUT, 1e-12);
    expect([...grid.values]).toEqual(VALUES);
  });

  it('is in SI where its quantity is known', () => {
    const first = (...call) => {
      const { kind, records } = read(...call).contents;
      return [kind, records[0].quantity, records[0].values[0]];
    };
    expect(first(GRAVSOFT)).toEqual(['grid', null, 4]);
    expect(first(GRAVSOFT, { as: 'anomaly' })).toEqual(['grid', 'anomaly', 4e-5]);
    expect(first(gdf('gravity_anomaly_sa', 'mgal'))).toEqual(['grid', 'anomaly', 4e-5]);
    expect(first(gdf('gravity_anomaly_bg', 'mgal'))).toEqual(['grid', null, 4]);
    expect(first(gdf('topography_shm', 'meter'))).toEqual(['terrain', undefined, 4]);
    expect(first(ISG.replace('meters', 'feet'))).toEqual(['grid', 'geoid-height', 4 * 0.3048]);
  });

  it('is in the unit that the user gives', () =>
    expect(read(SURFER, { as: 'terrain', units: { value: 'ft' } }).contents.records[0].values[0]).toBe(
      4 * 0.3048,
    ));

  it.each([
    ['gravity_anomaly_bg', 'mgal', 'anomaly', 'Bouguer anomaly'],
    ['gravitation_ell', 'mgal', 'gravity', 'gravitation_ell'],
    ['water_column', 'meter', 'geoid-height', 'water_column'],
    ['gravity_disturbance_sa', 'mgal', 'anomaly', 'disturbance'],
    ['height_anomaly_ell', 'meter', 'geoid-height', 'height-anomaly'],
  ])('of %s in %s stays that when it is imported as %s', (functional, unit, as, holds) => {
    const { contents, notes } = read(gdf(functional, unit), { as });
    expect(describeGrid(contents.records[0]).holds).toBe(holds);
    expect(notes.join()).toMatch(/stored as what it is/);
  });

  it('keeps the heights that ICGEM states', () => {
    const text = gdf('gravity_disturbance', 'mgal');
    expect(read(`height_over_ell 1500.0 m\n${text}`).contents.records[0].ellipsoidalHeight).toBe(1500);
    const withColumn = text.replace(/^(-\d+) (\S+) /gm, (start, longitude) => `${start}${-10 * longitude} `);
    const [{ heights, values }] = read(withColumn).contents.records;
    expect([...heights]).toEqual([200, 190, 180, 200, 190, 180]);
    expect(values[0]).toBe(4e-5);
  });

  it('has the latitude first where only that is possible', () => {
    const [grid] = read('46 110 1\n46 111 2\n47 110 3\n47 111 4\n', { as: 'terrain' }).contents.records;
    expectWithin([...layoutOf(grid), ...grid.values], [46, 110, 1, 1, 2, 2, 1, 2, 3, 4], 1e-12);
  });

  // With the latitude first this is in the Andes, and otherwise in the Weddell Sea.
  it('asks for the order of its coordinates if mountains would lie at sea', () => {
    const text = (height) => `-34 -70 ${height}\n-33 -70 ${height}\n-34 -69 ${height}\n-33 -69 ${height}\n`;
    const places = /latitudes -34 to -33 .* latitudes -70 to -69/;
    expect(() => read(text(2000), { as: 'terrain' })).toThrow(places);
    expect(read(text(-2000), { as: 'terrain' }).notes.join()).toMatch(places);
  });

  it('keeps a round depth that blends in', () =>
    expect(
      read('0 1 0 1 1 1\n-9980 -9990\n-9990 -10000\n', { as: 'terrain' }).contents.records[0].values[1],
    ).toBe(-10000));

  it.each([4, -4])('has heights below the sea for a depth of %d', (depth) => {
    const text = `lon,lat,depth\n0,0,${depth}\n1,0,${depth}\n`;
    expect(read(text, { as: 'terrain' }).contents.records[0].values[0]).toBe(-4);
  });

  it('comes finest first in a terrain model', () => {
    const { records } = read(`0 20 -30 -10 20 20\n1 2\n3 4\n${GRAVSOFT}`, { as: 'terrain' }).contents;
    expect(records.map(({ columns }) => columns)).toEqual([3, 2]);
  });

  it.each([
    [[179, 180, -179], 179],
    [[359, 0, 1], -1],
    [[-180, -60, 60, 180], -180],
  ])('is joined across the end of its longitudes %j', (longitudes, west) => {
    const text = longitudes.map((longitude, index) => `${longitude} 0 ${index}\n${longitude} 1 9\n`).join('');
    const [grid] = read(text, { as: 'grid' }).contents.records;
    expectWithin(
      [grid.west / DEGREE, ...grid.values.slice(0, grid.columns)],
      [west, ...longitudes.keys()],
      1e-12,
    );
  });

  it('is not seen in a table of points whose first row could be a label', () =>
    expect(
      read('1 32 10 120 5 0.5\n2 33 11 130 6 0.5\n', { as: 'deflection' }).contents.records,
    ).toHaveLength(2));

  it("is not seen in a table of points whose first row could be NGS's header", () =>
    expect(
      read('1 46 10 5 12 1 1\n# Second day\n2 47 11 6 13 1 1\n', { as: 'anomaly', fileName: 'made.asc' })
        .contents.kind,
    ).toBe('anomaly'));

  it('leaves a scattered ISG file to be read as points', () => {
    const text = sparse('10.37 -18.21 3');
    expect(() => read(text)).toThrow(/do not lie on a grid.*lat,lon,value.*import.columns/);
    expect(
      read(text, { as: 'geoid-height', columns: ['lat', 'lon', 'value'] }).contents.records,
    ).toHaveLength(5);
  });

  it.each([
    [GRAVSOFT.replace(' 6\n', '\n'), /line 5: the file is cut short.*2 rows of 3/],
    [GRAVSOFT.replace(' 6\n', ' 6 7\n'), /line 5: there are too many values/],
    [GRAVSOFT.replace('2 3', '2 x'), /line 4: a value is "x"/],
    ['6100000 6101000 500000 501000 1000 1000\n1 2 3\n4\n', /map projection, and it does not say which/],
    ['-90 90 0 360 0.001 0.001\n1 2\n3\n', /limit is 50 million/],
    ['100 101 0 1 1 1\n1 2\n3 4\n', /beyond 90°.*swapped/],
    ['0 1 0 1 1 1\n9999 9999\n9999 9999\n', /every node/],
    [isg('10 12 -20 -18 0.5 1'), /do not agree/],
    [isg('1 2 3 4 5 6', 'coord type : projected\nmap projection : UTM 32\n'), /map projection \(UTM 32\)/],
    [gdf('geoid', 'meter').replace('-19 10 999\n', ''), /cut short.*6 points/],
    [gdf('geoid', 'meter'), /holds "geoid", which is not anomaly/, { as: 'anomaly' }],
    [gdf('geoid', 'meter'), /holds "geoid", which is not terrain/, { as: 'terrain' }],
    [gdf('other', 'meter'), /"meter", which is not a unit of anomaly/, { as: 'anomaly' }],
    [esri('xllcorner 500000\nyllcorner 5100000'), /map projection/],
    [esri('xllcorner 0'), /no yllcorner/],
    [esri('xllcorner 0\nyllcorner 0').replace(' 6', ''), /cut short.*2 rows of 3/],
    [`${SURFER}7\n`, /line 10: there are too many values/],
    ['500000 5100000 1\n500030 5100000 2\n', /map projection/, { as: 'terrain' }],
    [
      '46 10 1\n46 11 2\n47 10 3\n47 11 4\n',
      /latitudes 46 to 47 and longitudes 10 to 11, .* latitudes 10 to 11 and longitudes 46 to 47.*import.columns/,
      { as: 'terrain' },
    ],
    [`${XYZ}-20 10 5\n`, /line 6: this node has another value on line 2/, { as: 'grid' }],
    [`${XYZ}-18.37 10.21 5\n`, /regular grid/, { as: 'terrain' }],
  ])('is refused from %j', (text, message, options) => expect(() => read(text, options)).toThrow(message));
});

describe.each(Object.keys(WRITERS))('a grid written as %s', (format) => {
  const whole = (min, max) => fc.integer({ min, max });
  const grids = fc
    .tuple(
      whole(-90, 80),
      whole(-180, 350),
      whole(1, 60),
      whole(1, 60),
      whole(2, 9),
      whole(2, 12),
      whole(0, 999),
    )
    .map(([south, west, up, across, rows, columns, seed]) => ({
      south: south * DEGREE,
      west: west * DEGREE,
      latitudeStep: DEGREE / up,
      longitudeStep: DEGREE / across,
      rows,
      columns,
      values: Float64Array.from({ length: rows * columns }, (_, index) =>
        (index + seed) % 7 === 0 ? NaN : ((index * seed) % 801) / 8 - 50,
      ),
    }));

  it('is read back', () =>
    fc.assert(
      fc.asyncProperty(grids, async (grid) => {
        const [back] = (await readAnyFile(await write(format, grid), { as: 'grid' })).contents.records;
        expectWithin(layoutOf(back), layoutOf(grid), 1e-9);
        expect(back.values).toEqual(grid.values);
      }),
      { numRuns: 40 },
    ));

  const holdings = fc.constantFrom(
    ...OBSERVED_KINDS.map((kind) => [kind, UNITS[kind].symbol]),
    ['terrain', 'm'],
    ['Bouguer anomaly', 'mGal'],
    ['Standard error', 'm'],
    ['Deflection η', '″'],
    ['Disturbing potential', 'm²/s²'],
  );

  it('comes back as what it holds, or as nothing known', () =>
    fc.assert(
      fc.asyncProperty(grids, holdings, async (made, [holds, unit]) => {
        const grid = {
          ...made,
          values: made.values.map((value) => value + (holds === 'gravity' ? 98e4 : 0)),
        };
        const bytes = await write(format, grid, holds, unit);
        const [back] = (await readAnyFile(bytes, { fileName: `made${format}` })).contents.records;
        const { size, ...described } = describeGrid(back);
        const canSay = ['.tif', '.isg'].includes(format);
        expect(described).toEqual(canSay ? { holds, symbol: unit } : { symbol: '' });
        const plain = (values, factor) =>
          [...values].map((value) => (Number.isNaN(value) ? 1e9 : value / factor));
        expectWithin(plain(back.values, size), plain(grid.values, 1), 1e-9);
      }),
      { numRuns: 60 },
    ));

  // A table cut between two rows is a smaller grid.
  if (format !== '.xyz')
    it('is refused when cut', () =>
      fc.assert(
        fc.asyncProperty(grids, whole(1, 90), async (grid, percent) => {
          const bytes = await write(format, grid);
          const cut = bytes.subarray(
            0,
            Math.min(bytes.length - 15, Math.floor((bytes.length * percent) / 100)),
          );
          await expect(readAnyFile(cut)).rejects.toBeInstanceOf(InputError);
        }),
        { numRuns: 40 },
      ));
});

describe('a value that looks like the mark of a gap', () => {
  const [grid] = read(GRAVSOFT).contents.records;
  const holding = (value) => ({ ...grid, values: grid.values.map((_, node) => value + 3 * node) });

  it.each([
    ['.gtx', -88.8888],
    ['.isg', -9999],
  ])('stays a value in %s', async (format, value) =>
    expect(
      (await readAnyFile(await write(format, holding(value)))).contents.records[0].values[0],
    ).toBeCloseTo(value, 3),
  );

  const middle = (around, value, as) => {
    const rows = [0, 1, 2].map((row) => [0, 1, 2].map((column) => around + 7 * row + 11 * column));
    rows[1][1] = value;
    return read(`DSAA\n3 3\n0 2\n0 2\n0 0\n${rows.flat().join(' ')}\n`, { as }).contents.records[0].values[4];
  };

  it.each([
    [700, -32768, 'terrain'],
    [700, -3.4028235e38, 'terrain'],
    [700, 9999, 'terrain'],
    [700, -999, 'terrain'],
    [-4000, -9999, 'terrain'],
    [20, -999, 'geoid-height'],
    [20, 9999.99, 'anomaly'],
    [20, -99999, 'grid'],
  ])('is a gap among values near %d if it is %d, in %s', (around, value, as) =>
    expect(middle(around, value, as)).toBeNaN(),
  );

  it.each([
    [700, 999, 'terrain'],
    [-700, -999, 'terrain'],
    [-10010, -9999, 'terrain'],
    [-110, -99, 'grid'],
  ])('is a value among values near %d if it is %d, in %s', (around, value, as) =>
    expect(middle(around, value, as)).toBe(value),
  );

  it('is refused in .gri', () => expect(write('.gri', holding(9999))).rejects.toThrow(/marks a gap/));
});
