import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { toGeodetic } from '../../core/earth/ellipsoid.ts';
import { epochOfStamp, formatEpoch } from '../../core/earth/time.ts';
import { readFile } from '../support/any-file.ts';

// All values are made up: the ellipsoidal height is 550 m, and that above sea level 500 m.
const read = (text, as, options) => readFile(Buffer.from(text), { as, ...options });
const records = (...call) => read(...call).contents.records;
const table = (headings, cells) => `lat;lon;${headings}\n46;10;${cells}\n`;
const heightsOf = (headings, cells, options) => {
  const [{ height, ellipsoidalHeight }] = records(
    table(`${headings};g`, `${cells};980500`),
    'gravity',
    options,
  );
  return [height, ellipsoidalHeight ?? null];
};

describe('the kind of a height', () => {
  it.each([
    'height',
    'H',
    'h',
    'Elevation',
    'H_ortho',
    'orthoHeight',
    'height_sea_level_m',
    'Normal height',
    'Height (m a.s.l.)',
    'Height above mean sea level',
    'MSL-Z',
    'H_NAVD88',
    'Höhe',
    'Height [m, orthometric]',
  ])('is above sea level under %s', (heading) => expect(heightsOf(heading, '500')).toEqual([500, null]));

  it.each([
    'h_ell',
    'ellipsoidal-height',
    'Ellip Ht',
    'height_geometric_m',
    'HAE',
    'GPS height',
    'Height (ellipsoidal)',
    'h (m, WGS84)',
    'h_over_ell',
    'Height above the ellipsoid (m)',
  ])('is ellipsoidal under %s', (heading) => expect(heightsOf(heading, '550')).toEqual([null, 550]));

  it.each([
    ['h;H', '550;500'],
    ['H (m);h (m)', '500;550'],
    ['h;H_ortho', '550;500'],
    ['H;H_ORTHO', '550;500'],
    ['h;elevation', '550;500'],
    ['height;h_ell', '500;550'],
    ['a;b', '550;500', { columns: ['lat', 'lon', 'ellipsoidal-height', 'height', 'value'] }],
  ])('is told apart in %s', (...call) => expect(heightsOf(...call)).toEqual([500, 550]));

  it('is taken from the usual heading beside a rare one', () =>
    expect(heightsOf('ht;Height', '1.5;500')).toEqual([500, null]));

  it('is asked for where the headings do not show it', () => {
    expect(() => heightsOf('H;H', '550;500')).toThrow(/"H" and "H".*ellipsoidal-height/);
    expect(() => heightsOf('z_local', '500')).toThrow(/needs its heights, and the column "z_local"/);
  });

  it('is ellipsoidal for a station', () => {
    const [{ position }] = records(table('H;h;id', '500;550;A'), 'stations');
    expect(toGeodetic(position).height).toBeCloseTo(550, 6);
    expect(() => read(table('H_ortho;id', '500;A'), 'stations')).toThrow(/"H_ortho" counts from sea level/);
  });
});

describe('GNSS/levelling', () => {
  it.each([
    ['h;H;N', '550.1;500;50.1'],
    ['H;h;n', '550.1;500;50.1'],
    ['h;H', '550.1;500'],
    ['h_ell;N', '550.1;50.1'],
  ])('is whole from %s', (...call) =>
    expect(records(table(...call), 'geoid-height')).toMatchObject([
      { height: 500, ellipsoidalHeight: 550.1, value: 50.1 },
    ]),
  );

  it("is refused where N is not the heights' difference", () =>
    expect(() => read(table('h;H;N', '550.10;500.00;49.70'), 'geoid-height')).toThrow(
      /line 2: "N" is 49.70, but the two heights differ by 50.1 m/,
    ));

  it('has no value where a height is unknown', () =>
    expect(
      records(`${table('h;H', '550;500')}46;10;560;-9999\n46;10;560;-999\n`, 'geoid-height'),
    ).toHaveLength(1));
});

describe('a list of points in a format of its own', () => {
  const degrees = ({ latitude, longitude }) =>
    [latitude, longitude].map((angle) => Number((angle / DEGREE).toFixed(9)));

  it('from GRAV-D has lines, times and ellipsoidal heights', () => {
    const { format, contents } = read('XX02207 20190704010203500 41.5 250.25 6100.5 978400.25\n');
    const [point] = contents.records;
    expect([format, contents.kind, ...degrees(point), formatEpoch(epochOfStamp(point.time), 1)]).toEqual([
      'GRAV-D',
      'gravity',
      41.5,
      250.25,
      '2019-07-04T01:02:03.5Z',
    ]);
    expect(point).toMatchObject({
      line: 'XX02207',
      height: null,
      ellipsoidalHeight: 6100.5,
      value: expect.closeTo(9.7840025, 12),
    });
  });

  it("is GRAV-D under a comment, or despite a list of columns, only with NGS's names", () => {
    const text = (name) => `# Made up\n${name} 20190704010203500 41.5 50.25 6100.5 978400.25\n`;
    const columns = ['id', 'skip', 'lon', 'lat', 'height', 'value'];
    expect(read(text('XX02207')).format).toBe('GRAV-D');
    expect(degrees(records(text('P7'), 'gravity', { columns })[0])).toEqual([50.25, 41.5]);
  });

  // The columns are those of NGS's format09.txt and format99.txt.
  const mark = `${'A MARK'.padEnd(30)}40 6 900000N 753036 0000W -20500   12250`.replace('36 0000', '3600000');
  it.each([
    ['2009', `${mark}  H 88 41NJXY1234`, false],
    ['2009', `${`${mark}  H 88 41NJXY1234`.padEnd(120)}N`, true],
    ['1999', `   7${mark} BA1A 41NJXY1234`, false],
    ['1999', `   7${mark} BA1AR41NJXY1234`, true],
  ])("from NGS's bench marks of %s has both heights", (_, line, excluded) => {
    const [point] = records(`${line}\n`);
    expect(degrees(point)).toEqual([40.1025, -75.51]);
    expect(point).toMatchObject({
      name: 'XY1234',
      height: 12.25,
      ellipsoidalHeight: -20.5,
      value: -32.75,
      excluded,
    });
  });

  const icgem = (count, ...functionals) =>
    [
      'modelname MADE-UP',
      'refsysname GRS80',
      `number_of_points ${count}`,
      ' 1 identifier (from input)',
      ' 2 longitude (from input) [degree]',
      ' 3 latitude (from input) [degree]',
      ' 4 h_over_ell (from input) [meter]',
      ...functionals.map((name, place) => ` ${5 + place} ${name}`),
      'end_of_head ====',
      `P7 10.5 46.25 550 ${[50, -12, 3].slice(0, functionals.length).join(' ')}`,
      '',
    ].join('\n');
  const several = icgem(1, 'geoid [meter]', 'gravity_anomaly_sa [mGal] (h=0)', 'gravity_anomaly_bg [mGal]');

  it('from ICGEM has the functional that is asked for, at its own height', () => {
    const {
      kind,
      records: [point],
    } = read(icgem(1, 'height_anomaly [meter]')).contents;
    expect([kind, ...degrees(point)]).toEqual(['height-anomaly', 46.25, 10.5]);
    expect(point).toMatchObject({ name: 'P7', ellipsoidalHeight: 550, height: 500, value: 50 });
    expect(read(icgem(1, 'second_r_derivative [Eotvos]')).contents.kind).toBe('gradient');
    expect(records(several, 'anomaly')).toMatchObject([{ height: 0, value: expect.closeTo(-12e-5, 12) }]);
  });

  it.each([
    [several, undefined, /Import it as geoid-height or anomaly or points/],
    [icgem(1, 'gravity_anomaly_bg [mGal]'), 'anomaly', /holds gravity_anomaly_bg. Import it as points/],
    [icgem(2, 'geoid [meter]'), undefined, /cut short/],
  ])('from ICGEM is refused: %#', (text, as, message) => expect(() => read(text, as)).toThrow(message));
});
