import { describe, expect, it } from 'vitest';
import { ARCSECOND, DEGREE } from '../../core/earth/constants.ts';
import { readFile } from '../support/any-file.ts';
import { InputError } from '../../core/input-error.ts';
import { csvOf } from '../../project/operations/export-table.ts';
import { VIEWS } from '../../project/views/index.ts';
import { expectWithin, fc } from '../support/numbers.ts';

// All values are made up.
const read = (text, as, options) => readFile(Buffer.from(text), { as, ...options });
const records = (...call) => read(...call).contents.records;
const notes = (...call) => read(...call).notes.join('\n');

describe('a table of points', () => {
  it.each([
    ['plain', 'id,lat,lon,height,value\n7,34.5,-107.25,1200,12.5\n'],
    [
      'with synonyms and units',
      'Station;Long [deg];Latitude;Elevation (m);FAA_mGal\n7;-107,25;34,5;1200;12,5\n',
    ],
    ["in GRAVSOFT's layout", '  7  34.5 -107.25  1200.0  12.50  0.3\r\n'],
    ["in GRAVSOFT's layout with decimal commas", '7 34,5 -107,25 1200,0 12,5\n'],
    ["in GRAVSOFT's layout with commas", '7, 34.5, -107.25, 1200, 12.5\n'],
    [
      'with its columns given',
      '12.5 -107.25 34.5 1200 7\n',
      { columns: ['value', 'lon', 'lat', 'height', 'id'] },
    ],
  ])('is read %s', (_, text, options) => {
    const [{ latitude, longitude, height, value, ...rest }] = records(text, 'anomaly', options);
    expectWithin(
      [latitude / DEGREE, longitude / DEGREE, height, value * 1e5],
      [34.5, -107.25, 1200, 12.5],
      1e-12,
    );
    expect(rest).toEqual({ name: '7', eta: null, sigma: null, blockSize: null, excluded: false });
  });

  it('needs only positions, and keeps order and repeats', () => {
    expect(
      records('lat,lon\n5,6\n1,2\n5,6\n', 'points').map(({ name, latitude, height }) => [
        name,
        latitude,
        height,
      ]),
    ).toEqual([
      ['1', 5 * DEGREE, null],
      ['2', DEGREE, null],
      ['3', 5 * DEGREE, null],
    ]);
  });

  it('takes a sigma of zero, the size of a block, and use', () => {
    const [first, second] = records(
      'lat,lon,value,sigma,size,use\n1,2,3,,0.5,no\n1,2,3,2,,yes\n',
      'geoid-height',
      { sigma: 0 },
    );
    expect(first).toMatchObject({ sigma: 0, blockSize: 0.5 * DEGREE, excluded: true });
    expect(second).toMatchObject({ sigma: 2, blockSize: null, excluded: false });
  });

  it('lets a deflection lack a component, and ignores its value', () => {
    const text = 'lat,lon,xi,eta,value\n1,2,3,,9\n1,2,9999.99,-4,9\n';
    expect(records(text, 'deflection').map(({ value, eta }) => [value, eta])).toEqual([
      [3 * ARCSECOND, null],
      [null, -4 * ARCSECOND],
    ]);
    expect(notes(text, 'deflection')).toMatch(
      /xi and eta: value.*\n9999.99 was taken to mean unknown on these lines: 3/,
    );
  });

  it.each([
    [
      'anomaly',
      '1 2 3 4 5 6 7\n',
      /GRAVSOFT's: id, lat, lon, height, value\. The 2 after them were not read/,
    ],
    ['gravity', 'lat,lon,value\n1,2,978.1\n', /in Gal/],
    ['gravity', 'lat,lon,value\n1,2,9.781\n', /in m\/s²/],
    ['gravity', 'lat,lon,value\n1,2,25\n', /anomalies/],
    ['anomaly', 'lat,lon,value\n1,2,23000\n', /in µGal/],
    ['anomaly', 'lat,lon,value\n1,2,-0.00023\n', /in m\/s²/],
    ['anomaly', 'lat,lon,value\n1,2,978100\n', /measured gravity/],
    [
      'anomaly',
      'id,lat,lon,value\nA,1,2,5\nB,1,2,-4321\nC,1,2,8\n',
      /1 value outside -1000 to 1000 mGal, at B/,
    ],
    ['deflection', 'lat,lon,xi,eta\n1,2,2e-5,-1e-5\n', /in radians/],
    ['geoid-height', 'lat,lon,value\n1,2,-2480\n', /in cm/],
    ['points', 'lat,lon,height\n47,11,120000\n', /heights.*in cm/],
    // Normal gravity at 60° is 981,918 mGal, and Johannesburg is at 26° S, 28° E.
    ['gravity', 'lat,lon,value\n10,60,981930\n', /may be swapped: the gravity/],
    ['anomaly', 'lat,lon,height,value\n28,-26,1700,20\n', /may be swapped: points with heights lie at sea/],
  ])('warns of %s in %j', (kind, text, warning) => expect(notes(text, kind)).toMatch(warning));

  it.each([
    ['gravity', 'lat,lon,value\n60,10,981930\n'],
    ['points', 'lat,lon,height\n47,11,11000\n'],
    ['anomaly', 'lat,lon,height,value\n-26,28,1700,20\n'],
    ['anomaly', 'lat,lon,height,value\n28,-26,0,0\n'],
  ])('has nothing to say of %s in %j', (kind, text) => expect(notes(text, kind)).toBe(''));

  it.each([
    ['anomaly', '34.5 -107.25 1200 12.5\n', /no header.*import.columns.* lat,lon,height,value/],
    ['anomaly', '17.25 34.5 12.5\n', /no header.*lon,lat,value if it is an XYZ grid/],
    ['anomaly', '34.5 -17.25 120 12.5 0.3\n', /no header.*import.columns/],
    ['anomaly', 'lat,lon,value\n-107.25,34.5,1\n', /line 2: lat .*beyond 90°.*swapped/],
    ['anomaly', 'lat,lon,bouguer\n1,2,3\n', /no column value.*"bouguer"/],
    ['anomaly', 'lat,lon,value (ft)\n1,2,3\n', /unit that is not read/],
    ['anomaly', 'lat,lon,value\n1,2,\n', /line 2: value is missing/],
    ['anomaly', 'lat,lon,value\n1,2,9999.99\n', /line 2: value is missing/],
    ['anomaly', 'lat,lon,value,sigma\n1,2,3,-1\n', /line 2: sigma must not be negative/],
    ['deflection', 'lat,lon,xi,eta\n1,2,,\n', /line 2: value is missing/],
  ])('refuses %s in %j', (kind, text, message) => expect(() => read(text, kind)).toThrow(message));

  it('refuses more rows than its limit', () =>
    expect(() => read(`lat,lon\n${'1,2\n'.repeat(2_000_001)}`, 'points')).toThrow(/limit is 2,000,000 rows/));

  it('comes back unchanged from its own CSV', async () => {
    const decimal = (limit) =>
      fc.integer({ min: -limit * 1e6, max: limit * 1e6 }).map((whole) => whole / 1e6);
    const name = fc.constantFrom('7', '007', 'a b', '"#1"', '=1+1', '"x,y"', '"% z"', 'é');
    const row = fc.tuple(
      name,
      decimal(90),
      decimal(360),
      fc.option(decimal(9000)),
      decimal(99),
      fc.option(decimal(99)),
      fc.constantFrom('', 0, 0.3),
      fc.constantFrom('', 0.25),
      fc.constantFrom('yes', 'no'),
    );
    await fc.assert(
      fc.property(fc.array(row, { minLength: 1 }), (rows) => {
        const points = records(`id,lat,lon,height,xi,eta,sigma,size,use\n${rows.join('\n')}\n`, 'deflection');
        expect(records([...csvOf([VIEWS.deflection.table(points)])].join(''), 'deflection')).toEqual(points);
      }),
    );
  });

  it('is read or refused, whatever its text', async () => {
    const piece = fc.constantFrom(
      'lat',
      'lon',
      'value',
      '1',
      '-2.5',
      '400',
      '1e999',
      ',',
      ';',
      ' ',
      '\n',
      '"',
      '#',
    );
    await fc.assert(
      fc.property(
        fc.array(piece, { maxLength: 40, size: 'max' }),
        fc.constantFrom('points', 'anomaly', 'terrain', 'model'),
        (pieces, kind) => {
          try {
            expect(records(pieces.join(''), kind).length).toBeGreaterThan(0);
          } catch (error) {
            expect(error).toBeInstanceOf(InputError);
          }
        },
      ),
    );
  });
});

describe('a table of coefficients', () => {
  const rows = '2 0 -4.84d-4 0\n2 1 1e-9 2e-9\n2 2 2.4e-6 -1.4e-6\n';

  it('takes its constants from its first line, from options, or else the usual ones', () => {
    const stated = `3.986004418 6378137 zero_tide\n${rows}`;
    expect(records(stated)[0]).toMatchObject({
      gm: 3.986004418e14,
      radius: 6378137,
      tideSystem: 'zero_tide',
      degree: 2,
      errors: null,
    });
    expect([...records(stated)[0].cosine]).toEqual([1, 0, 0, -4.84e-4, 1e-9, 2.4e-6]);
    expect(records(rows, 'model', { gm: 3.986e14, tideSystem: 'mean_tide' })[0]).toMatchObject({
      gm: 3.986e14,
      radius: 6378136.3,
      tideSystem: 'mean_tide',
    });
    expect(notes(rows)).toMatch(/no GM, so the usual 3.986004415e\+14/);
  });

  it.each([
    [`${rows}3 0 1e-6 0\n`, /line 4: the file is cut short/],
    [`${rows}2 2 1e-6 0\n`, /line 4: degree 2, order 2 is given twice/],
    [`${rows}3000 0 1e-6 0\n`, /limit is 2700/],
    [rows, /GM given for it is 398600/, { gm: 398600 }],
  ])('refuses %j', (text, message, options) => expect(() => read(text, undefined, options)).toThrow(message));
});
