import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { readSheet } from '../../core/formats/containers/xlsx.ts';
import { readAnyFile } from '../support/any-file.ts';
import { fc } from '../support/numbers.ts';
import { workbook } from '../support/workbook.ts';

// The expected text is what a spreadsheet shows by ECMA-376, part 1, 18.8.31, with the digits that it rounds away.

const TIME = '2019-12-02T14:30:05.250';
const days = (hours, minutes, seconds) => (hours + minutes / 60 + seconds / 3600) / 24;
const TABLE = [
  ['id', 'lat', 'lon', 'value'],
  ['A', 46.5, 10.5, 12],
  ['B', 46.6, 10.6, 13],
];

async function read(sheets, { wanted, ...options } = {}) {
  const notes = [];
  const sheet = await readSheet(workbook(sheets, options), wanted, (note) => notes.push(note));
  return { ...sheet, notes: notes.join(' ') };
}
const textOf = async (cell, options) =>
  (await read({ Data: [[cell]] }, options)).lines[0].replace(/^"(.*)"$/, '$1').replaceAll('""', '"');

describe.each([false, true])('with date1904 %s', (is1904) => {
  it.each([
    [days(45, 30, 15), '[h]:mm:ss', '45:30:15'],
    [days(45, 30, 15), 'h:mm:ss', '45:30:15'],
    [days(7, 5, 0), '[hh]:mm', '07:05:00'],
    [days(359, 59, 59.12345), '[h]:mm:ss.00', '359:59:59.12345'],
    [-days(0, 30, 15), '[h]:mm:ss', '-00:30:15'],
    [days(45, 30, 15), `[h]°mm'ss"`, '45:30:15'],
    [days(78, 30, 15), `[h]\\°mm\\'ss\\"" W"`, '78:30:15W'],
    [-days(33, 30, 15), '[h]:mm:ss"N";[h]:mm:ss"S"', '33:30:15S'],
    [days(0, 75, 30.5), '[mm]:ss.0', '75:30.5'],
  ])('%d shown as %s is %s', async (value, format, text) =>
    expect(await textOf([value, format], { is1904 })).toBe(text),
  );

  it('a date is that date', async () => {
    expect(await textOf(new Date(`${TIME}Z`), { is1904 })).toBe(TIME);
    expect(await textOf(new Date('2019-12-02'), { is1904 })).toBe('2019-12-02');
    // Day 12 is neither 288 hours nor 288°.
    expect(await textOf([12, 'dd/mm/yyyy'], { is1904 })).toMatch(/^190[04]-01-1[23]$/);
  });
});

it.each([
  [980543.456789, '#,##0.00', '980543.456789'],
  [980543.4, '#\\ ##0.0', '980543.4'],
  [-12.5, '0.0_);[Red](0.0)', '-12.5'],
  [46.123456789, '0.00"°"', '46.123456789'],
  [1.5e-7, '0.00E+00', '1.5e-7'],
  [2.25, '# ?/?', '2.25'],
  [1.234, 'General', '1.234'],
  [0.1255, '0%', '12.55%'],
  [12, '0000', '0012'],
  [12, '"BM"000', 'BM012'],
  [453015.25, `00\\°00\\'00\\"`, `45°30'15.25"`],
  [-53015, `00°00'00"`, `-05°30'15"`],
  [4530.125, `0"° "00.0"'"`, `45° 30.125'`],
  [453015, '00\\ 00\\ 00', '45 30 15'],
  [78.125, '0.0"° W"', '78.125° W'],
  [-33.5, '0.0"N";0.0"S"', '33.5S'],
  [1234567, '0.0,', '1234.567'],
])('%d shown as %s is %s', async (value, format, text) => expect(await textOf([value, format])).toBe(text));

it.each([
  ['rich text', 'inlineStr', '<is><r><t>Hö</t></r><r><rPr><b/></rPr><t>fn</t></r></is>', 'Höfn'],
  ['line breaks', 'inlineStr', '<is><t>lat\n(deg)\tN</t></is>', 'lat (deg) N'],
  ['a date in ISO form', 'd', `<v>${TIME}</v>`, TIME],
  ['an error', 'e', '<f>1/0</f><v>#DIV/0!</v>', '#DIV/0!'],
  ['a truth', 'b', '<v>0</v>', 'no'],
  ['a formula', 'n', '<f>1-1</f><v>0</v>', '0'],
])('reads %s', async (_, type, xml, text) => expect(await textOf({ type, xml })).toBe(text));

it('imports any angle that is held as a time, or as a number', () =>
  fc.assert(
    fc.asyncProperty(fc.double({ min: -90, max: 90, noNaN: true }), async (angle) => {
      const rows = [TABLE[0], ['A', [angle / 24, '[h]:mm:ss'], [angle, '#,##0.0"°"'], 1]];
      const [point] = (await readAnyFile(workbook({ rows }), { as: 'anomaly' })).contents.records;
      expect(point.latitude / DEGREE).toBeCloseTo(angle, 10);
      expect(point.longitude / DEGREE).toBeCloseTo(angle, 10);
    }),
    { numRuns: 30 },
  ));

it('keeps the decimal point of a number beside text with decimal commas', async () => {
  const rows = [TABLE[0], ['A', '46,5', '10,5', '12,5'], ['B', '46,6', '10,6', 1.234]];
  const { contents } = await readAnyFile(workbook({ rows }), { as: 'geoid-height' });
  expect(contents.records.map(({ value }) => value)).toEqual([12.5, 1.234]);
});

it("obeys the unit that a column's format shows", async () => {
  const heights = async (heading, ...formats) => {
    const rows = [
      ['Year', null, 2019],
      ['lat', 'lon', heading],
      ...formats.map((format) => [46, 10, [1000, format]]),
    ];
    const { contents } = await readAnyFile(workbook({ rows }), { as: 'points' });
    return contents.records.map(({ height }) => height);
  };
  expect(await heights('height', '0.0 "m"')).toEqual([1000]);
  for (const heading of ['height', 'height [ft]']) expect(await heights(heading, '0 "ft"')).toEqual([304.8]);
  await expect(heights('height', '0 "m"', '0 "ft"')).rejects.toThrow(/line 4.*"1000 ft"/);
});

it.each([
  ['no result', '<f>B2*2</f><v></v>', ''],
  ['a zero in place of its result', '<f>B2*2</f><v>0</v>', '<calcPr fullCalcOnLoad="1"/>'],
])('refuses a formula with %s', async (_, xml, calculation) => {
  const bytes = workbook({ Data: [...TABLE, ['C', 46, 10, { xml }]] }, { calculation });
  await expect(readAnyFile(bytes, { as: 'anomaly' })).rejects.toThrow(/line 4.*no result: recalculate/);
});

it('gives a merged cell to each of its rows, once', async () => {
  const rows = [['Survey'], [], ['A', 1], [null, 2]];
  const after = '<mergeCells><mergeCell ref="A1:B2"/><mergeCell ref="A3:A4"/></mergeCells>';
  expect((await read({ Data: { rows, after } })).lines).toEqual(['Survey\t', '', 'A\t1', 'A\t2', '']);
});

it('reads hidden rows and columns, and says so', async () => {
  const before = '<cols><col min="4" max="4" hidden="1"/></cols>';
  const { lines, notes } = await read({ Data: { rows: TABLE, hiddenRows: [3], before } });
  expect(lines[2]).toBe('B\t46.6\t10.6\t13');
  expect(notes).toMatch(/1 row hidden or filtered out.*: 3\..*Column D: hidden/);
});

describe('the sheet that is read', () => {
  const COVER = [['Gravity survey'], ['Date', new Date(0), 'Version', 2], ['Points', 2], ['By', 'A. Meier']];

  it.each([
    ['a hidden one', { rows: TABLE, state: 'hidden' }],
    ['a very hidden one', { rows: TABLE, state: 'veryHidden' }],
    ['a cover', COVER],
    ['an empty one', []],
    ['a chart', { type: 'chartsheet' }],
  ])('is the first table after %s', async (_, First) => {
    const { name, choices } = await read({ First, Data: TABLE, Longer: [...TABLE, ...TABLE] });
    expect([name, choices[0]]).toEqual(['Data', 'Data']);
  });

  it('is a hidden one only by name', async () => {
    const Old = { rows: TABLE, state: 'hidden' };
    expect((await read({ Old, Data: TABLE }, { wanted: 'old' })).name).toBe('Old');
    await expect(read({ Old, Empty: [] })).rejects.toThrow(/no visible sheet.*"Old" \(hidden\)/);
  });
});

it.each([
  ['xls', Buffer.from('d0cf11e0a1b11ae10000', 'hex')],
  ['ods', zipSync({ mimetype: strToU8('application/vnd.oasis.opendocument.spreadsheet') })],
])('tells what to do with an %s workbook', (kind, bytes) =>
  expect(readAnyFile(bytes)).rejects.toThrow(new RegExp(`${kind}\\b.*Save it as xlsx`)),
);
