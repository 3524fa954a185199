import { strToU8, zipSync } from 'fflate';

// Workbooks written from ECMA-376 by hand, so that no library both writes and reads them.

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SPACES = `xmlns="${SCHEMAS}/spreadsheetml/2006/main" xmlns:r="${RELATIONS}"`;
const escaped = (text) => text.replace(/[&<"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const each = (items, markup) => items.map(markup).join('');
const links = (targets) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each(targets, ([type, path], id) => `<Relationship Id="r${id}" Type="${RELATIONS}/${type}" Target="${path}"/>`)}</Relationships>`;

/**
 * A sheet is its rows, or `{ rows, state, hiddenRows, before, after, type }`, with markup around the cells.
 * A cell is text, a number, a date, `[number, format]`, or `{ type, xml }`.
 */
export function workbook(sheets, { is1904 = false, calculation = '' } = {}) {
  const formats = [];
  const cell = (value) => {
    if (value === null) return '/>';
    if (typeof value === 'string')
      return cell({ type: 'inlineStr', xml: `<is><t>${escaped(value)}</t></is>` });
    if (typeof value === 'number') return `><v>${value}</v></c>`;
    if (value instanceof Date) return cell([value / 864e5 + (is1904 ? 24107 : 25569), 'yyyy-mm-dd hh:mm']);
    if (Array.isArray(value)) return ` s="${formats.push(value[1])}"${cell(value[0])}`;
    return ` t="${value.type ?? 'n'}">${value.xml}</c>`;
  };
  const all = Object.entries(sheets).map(([name, sheet]) => ({
    name,
    type: 'worksheet',
    ...(Array.isArray(sheet) ? { rows: sheet } : sheet),
  }));
  const pathOf = ({ type }, id) => `${type}s/sheet${id}.xml`;
  const sheetMarkup = ({ type, rows = [], hiddenRows = [], before = '', after = '' }) => {
    const row = (values, above) =>
      `<row r="${above + 1}" hidden="${hiddenRows.includes(above + 1)}">${each(values, (value, column) => `<c r="${'ABCDEFGHIJ'[column]}${above + 1}"${cell(value)}`)}</row>`;
    return `<${type} ${SPACES}>${before}<sheetData>${each(rows, row)}</sheetData>${after}</${type}>`;
  };
  const parts = {
    ...Object.fromEntries(all.map((sheet, id) => [`xl/${pathOf(sheet, id)}`, sheetMarkup(sheet)])),
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"/>`,
    '_rels/.rels': links([['officeDocument', 'xl/workbook.xml']]),
    'xl/_rels/workbook.xml.rels': links([
      ...all.map((sheet, id) => [sheet.type, pathOf(sheet, id)]),
      ['styles', 'styles.xml'],
    ]),
    'xl/workbook.xml': `<workbook ${SPACES}><workbookPr date1904="${is1904}"/><sheets>${each(all, ({ name, state = 'visible' }, id) => `<sheet name="${name}" sheetId="${id + 1}" state="${state}" r:id="r${id}"/>`)}</sheets>${calculation}</workbook>`,
    'xl/styles.xml': `<styleSheet ${SPACES}><numFmts>${each(formats, (code, id) => `<numFmt numFmtId="${164 + id}" formatCode="${escaped(code)}"/>`)}</numFmts><cellXfs><xf numFmtId="0"/>${each(formats, (_, id) => `<xf numFmtId="${164 + id}"/>`)}</cellXfs></styleSheet>`,
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]))),
  );
}
