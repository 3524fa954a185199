import ExcelJS from 'exceljs';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { readSheet } from '../../core/formats/containers/xlsx.ts';

const TIME = '2019-12-02T14:30:05.000';
const SHEET = 'xl/worksheets/sheet1.xml';

// Each changes one part of a workbook to the way that openpyxl or LibreOffice writes it.
it.each([
  ['a date in ISO form', SHEET, /(<c r="B1"[^>]*)><v>[^<]*/, `$1 t="d"><v>${TIME}`],
  ['dates from 1904', 'xl/workbook.xml', 'date1904="1"', 'date1904="true"'],
  ['a comment', 'xl/worksheets/_rels/sheet1.xml.rels', '../comments1', '/xl/comments/comment1'],
  ['a chart', SHEET, '</worksheet>', '<drawing r:id="rId9"/></worksheet>'],
])('reads a workbook with %s', async (_, part, before, after) => {
  const book = new ExcelJS.Workbook();
  book.properties.date1904 = true;
  book
    .addWorksheet('Passes')
    .addRow(['Höfn', new Date(`${TIME}Z`)])
    .getCell(1).note = 'Checked';
  const files = unzipSync(await book.xlsx.writeBuffer());
  const xml = strFromU8(files[part]);
  expect(xml).toMatch(before);
  files[part] = strToU8(xml.replace(before, after));
  expect((await readSheet(zipSync(files), undefined, () => {})).lines[0]).toBe(`Höfn\t${TIME}`);
});
