import { describe, expect, it } from 'vitest';
import { dayOfDate } from '../../core/earth/time.ts';
import { harmonicCount, isDifference, modelOnDay } from '../../core/field/harmonics.ts';
import { writeIcgem } from '../../core/formats/models/icgem.ts';
import { InputError } from '../../core/input-error.ts';
import { readFile } from '../support/any-file.ts';
import { expectRelative, fc } from '../support/numbers.ts';

const read = (text, options) => {
  const { contents, notes } = readFile(Buffer.from(text), options);
  return { ...contents.records[0], notes: notes.join(' ') };
};

// Made-up rows of degree, order, C and S.
const ROWS = [
  [0, 0, 1, 0],
  [2, 0, -4.8416e-4, 0],
  [2, 1, 1e-9, 2e-9],
  [2, 2, 2.4e-6, -1.4e-6],
  [3, 0, 9e-7, 0],
  [3, 1, 2e-6, 2e-7],
  [3, 2, 8e-7, -6e-7],
  [3, 3, 7e-7, 1.5e-6],
];
const COSINES = [1, 0, 0, ...ROWS.slice(1).map((row) => row[2])];
const BY_ORDER = ROWS.toSorted((a, b) => a[1] - b[1]);

const KEYWORDS =
  'earth_gravity_constant 3.986004415E+14\nradius 6378136.3\nmax_degree 3\ntide_system zero_tide\n';
const icgem = (rows = ROWS, more = '') =>
  `Made up.\nbegin_of_head\n${KEYWORDS}${more}end_of_head\n${rows.map((row) => `gfc ${row.join(' ')}\n`).join('')}`;
const table = (header, rows = ROWS) => `${header}\n${rows.map((row) => `${row.join(', ')}\n`).join('')}`;
const records = (key, rows, epochs) =>
  rows.map((row) => `${key} ${row.join(' ')} 0.1D-10 0.2D-10 ${epochs} yynn\n`).join('');
const OLD_HEADER =
  'FIRST GSM-2_MADE-UP   SHM   NOWHERE 20200101\nEARTH 0.3986004415D+15 0.6378136460D+07\nSHM 3 3 1.00 fully normalized exclusive permanent tide\n';
const YAML_HEADER = `header:
  dimensions:
    degree : 3
    order : 3
  non-standard_attributes:
    product_id : GSM-2
    normalization : fully normalized
    permanent_tide_flag : inclusive permanent tide
    mean_equator_radius :
      units : meters
      value : 6.3781366000e+06
    earth_gravity_param :
      value : 3.9860044180e+14
# End of YAML header
`;
const MONTH = '20200101.0000 20200131.0000';

describe('one model in every layout', () => {
  const usual = { gm: 3.986004415e14, radius: 6378136.3, tideSystem: 'zero_tide' };
  const wgs = { gm: 3.986004418e14, radius: 6378137 };
  it.each([
    ['gravity_constant', icgem().replace('earth_gravity', 'gravity'), usual],
    ['no begin_of_head', icgem().replace('begin_of_head\n', '').replace('earth_gravity', 'gravity'), usual],
    ['no end_of_head', icgem().replace('end_of_head', 'key L M C S'), usual],
    ['a hyphen in the tide system', icgem().replace('zero_tide', 'Zero-Tide'), usual],
    ['no degree 0, by order', icgem(BY_ORDER.slice(1)), usual],
    ['a zero for the central term', icgem([[0, 0, 0, 0], ...ROWS.slice(1)]), usual],
    [
      'GRCOEF',
      OLD_HEADER + records('GRCOEF', BY_ORDER, '20200115'),
      { radius: 6378136.46, tideSystem: 'tide_free' },
    ],
    [
      'GRCOF2 under YAML',
      YAML_HEADER + records('GRCOF2', ROWS.slice(1), MONTH),
      { gm: 3.986004418e14, radius: 6378136.6, tideSystem: 'zero_tide', name: 'GSM-2' },
    ],
    ['SHTOOLS', table('6378137.0, 3.986004418e14, 7.292115e-5, 3'), wgs],
    ['SHTOOLS with GM first', table('3.986004418e14, 6378137, 3'), wgs],
    ['PDS, in km', table('6378.137, 398600.4418, 0.0008, 3, 3, 1, 0.0, 0.0', ROWS.slice(1)), wgs],
    ['a sphere of another size', table('6371000, 3.986004418e14'), { radius: 6371000 }],
    ['decimal commas', table('6378137, 3.986004418e14').replaceAll(', ', ';').replaceAll('.', ','), wgs],
    [
      'constants in the first row',
      table('degree,order,c,s,gm,radius,tide').replace('1, 0\n', '1, 0,398600441800000,6378137,mean_tide\n'),
      { ...wgs, tideSystem: 'mean_tide' },
    ],
  ])('%s', (_, text, facts) => {
    const model = read(text);
    expect(model).toMatchObject({ degree: 3, ...facts });
    expect([...model.cosine]).toEqual(COSINES);
    expect(model.sine[9]).toBe(1.5e-6);
  });
});

it('converts coefficients that are not normalised, with their errors', () => {
  // The root of (2 - δ)(2n + 1)(n - m)! / (n + m)!, worked out for each row.
  const factors = [1, 5, 5 / 3, 5 / 12, 7, 7 / 6, 7 / 60, 7 / 360].map(Math.sqrt);
  const rows = ROWS.map(([n, m, c, s], row) => [
    n,
    m,
    ...[c, s, 1e-9, 1e-9].map((value) => value * factors[row]),
  ]);
  for (const text of [
    icgem(rows, 'norm unnormalized\n'),
    icgem(rows),
    table('6378.137 398600.4418 0 3 3 0 0 0', rows),
  ]) {
    const { cosine, errors, notes } = read(text);
    COSINES.slice(3).forEach((value, place) => expectRelative(cosine[place + 3], value, 1e-14));
    expectRelative(errors.sine[9], 1e-9, 1e-14);
    expect(notes).toMatch(/converted/);
  }
});

it('counts an SHM rate from its own epoch, or else from the middle of its coefficient', () => {
  const rates = 'GRDOTA 2 0 1D-11 0 0 0 20100101 ynnn\nGRDOTA 2 2 0.2D-10-.4D-10\n';
  const model = read(OLD_HEADER + rates + records('GRCOF2', ROWS, MONTH));
  expectRelative(modelOnDay(model, dayOfDate(2010, 1, 1) + 730.5).cosine[3], -4.8416e-4 + 2e-11, 1e-15);
  expectRelative(modelOnDay(model, dayOfDate(2020, 1, 16) + 365.25).sine[5], -1.4e-6 - 4e-11, 1e-15);
});

it("takes a file without the Earth's mass and flattening as a difference, whether or not it lists degree 0", () => {
  const rows = [[2, 0, 3e-10, 0], ...ROWS.slice(2)];
  for (const text of [icgem(rows), YAML_HEADER + records('GRCOF2', [[0, 0, 2e-10, 0], ...rows], MONTH)]) {
    expect(isDifference(read(text))).toBe(true);
    expect(read(text).notes).toMatch(/difference of two fields/);
  }
});

it('accepts a last degree that stops at a lower order, with a note', () => {
  expect(read(icgem(ROWS.slice(0, -2))).notes).toMatch(/Degree 3 ends at order 1.*2 coefficient pairs/);
  const resonant = BY_ORDER.filter(([degree, order]) => degree < 3 || order === 0);
  expect(read(icgem(resonant)).notes).toMatch(/Degree 3 ends at order 0/);
  const limited = ROWS.filter(([, order]) => order <= 1);
  expect(read(table('', limited)).degree).toBe(3);
  expect(read(OLD_HEADER.replace('3 3', '3 1') + records('GRCOF2', limited, MONTH)).notes).not.toMatch(/cut/);
});

it.each([
  ['a missing degree', icgem(ROWS.slice(0, 4)), /cut short here: the header promises degree 3/],
  ['an incomplete degree without a line end', icgem(ROWS.slice(0, -1)).slice(0, -1), /cut short/],
  ['a cut in an order', icgem(BY_ORDER.slice(0, -2)), /cut short here: degree 3 ends at order 1/],
  ['a missing order that is promised', OLD_HEADER + records('GRCOF2', ROWS.slice(0, -1), MONTH), /cut short/],
  ['a table below its header', table('6378137 3.986004418e14 0 4'), /promises degree 4/],
  [
    'an error between C and S',
    table('n m C sC S sS', [[2, 0, -4.84e-4, 1e-11, 0, 0]]),
    /line 2: S must be zero/,
  ],
  ['Mars', icgem().replace('3.986004415E+14', '4.2828e13'), /line 3: .* that of Mars/],
  [
    'the Moon',
    table('1738.0, 4902.8001, 0, 3, 3, 1, 0, 0', [[2, 0, -9e-5, 0]]),
    /line 1: .* that of the Moon/,
  ],
  ['topography', icgem(ROWS, 'product_type topography\n'), /"topography"/],
  ['another norm', icgem(ROWS, 'norm schmidt\n'), /line 7: the norm is "schmidt"/],
  ['a norm that C20 contradicts', icgem(ROWS, 'norm unnormalized\n'), /shows the opposite/],
  ['J for C', icgem().replace('-0.00048416', '0.0010826'), /J in place of C/],
  ['half a mass', icgem([[0, 0, 0.5, 0], ...ROWS.slice(1)]), /C00 is 0.5/],
  [
    'an interval without its format',
    icgem().replace(/gfc (3 3.*)/, 'gfct $1 0 0 20000101 20100101'),
    /icgem2.0/,
  ],
  ['a 13th month', icgem().replace(/gfc (3 3.*)/, 'gfct $1 20001301'), /20001301 is not a date/],
  ['rates alone', YAML_HEADER + records('GRDOTA', ROWS, '20200101'), /rates of change/],
  ['two months in one file', OLD_HEADER + records('GRCOF2', [...ROWS, ...ROWS], MONTH), /given twice/],
])('refuses %s', (_, text, message) => expect(() => read(text)).toThrow(message));

it('writes any model so that it reads back exactly, with its errors', async () => {
  const length = harmonicCount(3);
  const small = (min) =>
    fc
      .float64Array({ minLength: length, maxLength: length, min, max: 1e-6, noNaN: true })
      .map((values) => values.map((value) => value + 0));
  const models = fc.record({
    name: fc.stringMatching(/^[A-Z][\w-]{0,20}$/),
    gm: fc.double({ min: 3.98e14, max: 3.99e14, noNaN: true }),
    radius: fc.double({ min: 6.37e6, max: 6.38e6, noNaN: true }),
    tideSystem: fc.constantFrom('tide_free', 'zero_tide', 'mean_tide', 'unknown'),
    cosine: fc
      .tuple(small(-1e-6), fc.boolean())
      .map(([values, isWhole]) => (isWhole ? values.with(0, 1).with(3, -4.8416e-4) : values)),
    sine: small(-1e-6),
    errors: fc.option(fc.record({ cosine: small(0), sine: small(0) })),
  });
  await fc.assert(
    fc.property(models, (values) => {
      const model = { ...values, degree: 3, variable: [] };
      expect(read(writeIcgem(model, ['radius and\nend_of_head in a comment']))).toEqual({
        ...model,
        notes: expect.any(String),
      });
    }),
  );
});

it('refuses a file that is cut anywhere, or says that it may be cut', async () => {
  const texts = fc.constantFrom(
    icgem(),
    icgem(BY_ORDER),
    YAML_HEADER + records('GRCOF2', ROWS, MONTH),
    table('6378137 3.986004418e14 0 3'),
  );
  await fc.assert(
    fc.property(texts, fc.nat(), (text, place) => {
      let notes;
      try {
        ({ notes } = read(text.slice(0, text.length - 1 - (place % 200))));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      expect(notes).toMatch(/cut short/);
    }),
  );
});
