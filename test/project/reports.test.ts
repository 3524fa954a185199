import { strFromU8, unzipSync } from 'fflate';
import { readXlsx } from 'hucre/xlsx';
import { copyFileSync, readFileSync, symlinkSync } from 'node:fs';
import Papa from 'papaparse';
import { beforeAll, describe, expect, it } from 'vitest';
import { tabulate, text, whole } from '../../presentation/table.ts';
import { savePicture } from '../../project/api/picture.ts';
import { geojsonOf } from '../../project/operations/export-geojson.ts';
import { exportSource } from '../../project/operations/export.ts';
import { writeReport } from '../../project/operations/report.ts';
import { writeTableAsWorkbook, writeWorkbook } from '../../project/report/workbook.ts';
import { deleteDataset, listDatasets } from '../../project/store/datasets.ts';
import { listZip } from '../../core/formats/containers/zip.ts';
import { withProject } from '../../project/store/project-file.ts';
import { awkwardProject, LETTERS, NAMES } from '../support/awkward-names.ts';
import { pdfText } from '../support/pdf-text.ts';
import { QUIET_JOB, sandbox } from '../support/projects.ts';

const box = sandbox();
const [STATIONS, POINTS, SYNTHESIS] = NAMES;
let file;
beforeAll(async () => void (file = await awkwardProject(box)));

async function exported(source, name, part = {}, project = file) {
  await withProject(project, (open) => exportSource(open, { source, output: box.path(name), ...part }));
  return readFileSync(box.path(name));
}

async function reported(run, name, project = file) {
  const notes = await withProject(project, (open) => writeReport(open, run, box.path(name), QUIET_JOB));
  return { notes, bytes: readFileSync(box.path(name)) };
}

const sheetsOf = async (bytes) => (await readXlsx(bytes)).sheets;
const named = (sheets, wanted) => sheets.find(({ name }) => name === wanted);
const column = ({ rows }, heading) => rows.slice(1).map((row) => row[rows[0].indexOf(heading)]);
const csvRows = (bytes) => Papa.parse(String(bytes), { header: true, skipEmptyLines: true }).data;
const decoded = (markup) =>
  markup
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replaceAll('&lt;', '<')
    .replaceAll('&gt;', '>');

function expectNoFormula(bytes) {
  for (const [name, xml] of Object.entries(unzipSync(bytes)))
    expect(strFromU8(xml), name).not.toMatch(/<f[ >]|<script/);
}

function expectOnlyText(markup) {
  expect(markup).not.toContain('<script');
  for (const name of [...NAMES, LETTERS]) expect(decoded(markup)).toContain(name);
}

describe('names that look like code stay text', () => {
  const tables = [[STATIONS], [POINTS], ['fit', 'stations'], [SYNTHESIS, 'predictions']];

  it.each(tables)('in the table exports of %s', async (source, table) => {
    const ids = csvRows(await exported(source, 't.csv', { table })).map(({ id }) => id);
    expect(ids).toEqual(expect.arrayContaining([NAMES[0], "'=1+1", NAMES[2]]));
    const { features } = JSON.parse(await exported(source, 't.geojson', { table }));
    expect(features.map(({ properties }) => properties.id)).toEqual(expect.arrayContaining(NAMES));
    const bytes = await exported(source, 't.xlsx', { table });
    expectNoFormula(bytes);
    expect((await sheetsOf(bytes))[0].rows.map(([id]) => id)).toEqual(expect.arrayContaining(NAMES));
    const lines = String(await exported(source, 't.dat', { table })).split('\n');
    const fields = lines.map((line) => /"(.*)"|\S+/.exec(line)).map((field) => field?.[1] ?? field?.[0]);
    expect(fields).toEqual(expect.arrayContaining(NAMES));
  });

  it('in a map and a chart as SVG', async () => {
    expectOnlyText(String(await exported('fit', 'map.svg', { figure: 'network' })));
    // An axis cuts long names short.
    const chart = String(await exported('fit', 'chart.svg', { figure: 'residuals-by-station' }));
    expect(chart).toContain('&lt;script');
    expect(chart).not.toContain('<script');
  });

  it('in HTML, the style of its printed footer included', async () => {
    expectOnlyText(String((await reported('fit', 'r.html')).bytes));
    const html = String((await reported(SYNTHESIS, 's.html')).bytes);
    expect(decoded(html)).toContain(`: ${SYNTHESIS}</h1>`);
    expect(/@bottom-left \{ content: '([^']*)'; font/.exec(html)[1]).toContain('\\27 \\3b  DROP TABLE');
  });

  it('in PDF, which has Greek and Cyrillic and spells out what its font lacks', async () => {
    const { bytes, notes } = await reported('fit', 'r.pdf');
    const text = pdfText(bytes);
    for (const part of [...NAMES, LETTERS, '[U+5317][U+4EAC]', 'Contents', 'Page 2 of'])
      expect(text).toContain(part.replaceAll(' ', ''));
    expect(notes).toEqual([expect.stringContaining('lacks 2 characters')]);
    expect(text).toContain('lacks2characters');
  });
});

describe('the workbook', () => {
  it('opens with the summary, and holds the numbers and times of the CSV export', async () => {
    const { bytes } = await reported('fit', 'r.xlsx');
    expectNoFormula(bytes);
    const sheets = await sheetsOf(bytes);
    expect(sheets.slice(0, 4).map(({ name }) => name)).toEqual([
      'Summary',
      'Provenance',
      'Conventions',
      'Settings',
    ]);
    expect(column(named(sheets, 'Provenance'), 'Data set')).toContain(STATIONS);
    const sheet = sheets[4];
    const rows = csvRows(await exported('fit', 'residuals.csv'));
    expect(rows.length).toBeGreaterThan(60);
    expect(column(sheet, 'Station')).toEqual(expect.arrayContaining(NAMES));
    expect(column(sheet, 'Residual (mm/s)')).toEqual(rows.map(({ residual }) => 1000 * residual));
    column(sheet, 'Time (UTC)').forEach((date, row) =>
      expect(Math.abs(date - new Date(rows[row].time))).toBeLessThanOrEqual(1),
    );
    expect(sheet.freezePane).toMatchObject({ rows: 1 });
    expect(sheet.pageSetup.printTitlesRow).toBe('1:1');
    expect(sheet.headerFooter.oddFooter).toContain('Page &P of &N');
  });

  it('draws a plot from the cells beside it and a map as a picture, and makes room for wrapped text', async () => {
    const bytes = (await reported('fit', 'plots.xlsx')).bytes;
    const sheets = await sheetsOf(bytes);
    const sheet = named(sheets, 'Plot Residuals by elevation');
    const drawn = column(sheet, 'Used').filter((cell) => cell !== null);
    expect(column(sheets[4], 'Residual (mm/s)')).toEqual(expect.arrayContaining(drawn));
    expect(sheet.charts[0].series[0].valuesRef).toBe(`'${sheet.name}'!$B$2:$B$${drawn.length + 1}`);
    const [map] = named(sheets, 'Figure Network').images;
    const markup = Object.values(unzipSync(bytes, { filter: ({ name }) => /chart|drawing/.test(name) }))
      .map((part) => strFromU8(part))
      .join();
    expect(markup).toMatch(/<xdr:oneCellAnchor>.{0,200}<xdr:ext cx="7620000" cy="\d+"\/><xdr:pic>/);
    expect(markup).toContain('</c:tx><c:spPr><a:ln><a:noFill/></a:ln></c:spPr><c:marker>');
    expect(Buffer.from(map.data).readUInt32BE(16)).toBe(1600);
    expect(sheets[0].rowDefs.get(sheets[0].rows.length - 1).height).toBeGreaterThanOrEqual(30);
  });

  it('continues a long table on further sheets, with names that Excel allows', async () => {
    const table = tabulate('n', 'a/b: [c]', [1, 2, 3, 4, 5], [whole('n', 'N', (n) => n)]);
    const sheets = await sheetsOf(await writeWorkbook([table], { footer: '', mostRows: 2 }));
    expect(sheets.map((sheet) => [sheet.name, column(sheet, 'N')])).toEqual([
      ['a b c', [1, 2]],
      ['a b c (2)', [3, 4]],
      ['a b c (3)', [5]],
    ]);
  });

  it('keeps a name that looks like an error as text', async () => {
    const table = tabulate('n', 'Names', ['#N/A'], [text('id', 'Id', (id) => id)]);
    const bytes = await writeWorkbook([table], { footer: '' });
    expect(strFromU8(unzipSync(bytes)['xl/worksheets/sheet1.xml'])).toMatch(/<t[^>]*>#N\/A<\/t>/);
  });

  it('keeps each cell of a table that takes several pages, and any text', async () => {
    const names = ['=1+1', ' a<b & c ', '_x0041_', 'bell\u0007', null];
    const rows = Array.from({ length: 9000 }, (_, row) => row);
    const table = tabulate('n', 'Long', rows, [
      text('id', 'Id', (row) => names[row % 5]),
      whole('n', 'N', (row) => row / 7),
    ]);
    const bytes = await writeTableAsWorkbook(table, '');
    // This reader checks each member's checksum.
    for (const member of await listZip(bytes)) await member.read();
    const [sheet] = await sheetsOf(bytes);
    expect([column(sheet, 'Id'), column(sheet, 'N')]).toEqual(table.columns.map(({ values }) => values));
  });

  it('is refused beyond its limit, before anything is written', async () => {
    const table = { name: 'n', title: 'Long', columns: Array(11).fill({ values: Array(1e6) }) };
    await expect(writeWorkbook([table], { footer: '' })).rejects.toThrow(/"Long".*10,000,000 cells.*CSV/);
  });
});

describe('GeoJSON', () => {
  it('puts the longitude first, within ±180°', async () => {
    const { features, units } = JSON.parse(await exported(POINTS, 'p.geojson'));
    expect(features.slice(1, 3).map(({ geometry }) => geometry.coordinates)).toEqual([
      [179, 48],
      [-172, 36],
    ]);
    expect(units.value).toBe('mGal');
  });

  it('cuts a block at the antimeridian, and runs anticlockwise (RFC 7946, 3.1.9 and 3.1.6)', () => {
    const edges = ['south', 'north', 'west', 'east'].map((name, index) =>
      whole(name, name, (row) => row[index]),
    );
    const table = tabulate(
      'blocks',
      'Blocks',
      [
        [40, 50, 170, 190],
        [0, 5, 350, 360],
        [0, 5, 170, 180],
      ],
      edges,
    );
    const [cut, west, touching] = JSON.parse([...geojsonOf([table], '')].join('')).features.map(
      ({ geometry }) => geometry,
    );
    expect(cut.type).toBe('MultiPolygon');
    expect(cut.coordinates.map((polygon) => polygon[0].join(' '))).toEqual([
      '170,40 180,40 180,50 170,50 170,40',
      '-180,40 -170,40 -170,50 -180,50 -180,40',
    ]);
    expect(west.coordinates[0].join(' ')).toBe('-10,0 0,0 0,5 -10,5 -10,0');
    expect(touching.type).toBe('Polygon');
  });
});

it('saves a figure as PNG', async () => {
  const png = Buffer.from(await exported('fit', 'sky.png', { figure: 'sky plot' }));
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 2100]);
  // A blank picture of this size packs into a few kilobytes.
  expect(png.length).toBeGreaterThan(40e3);
});

it('names what is wrong with an export', async () => {
  await expect(exported('fit', 'x.geojson', { table: 'iterations' })).rejects.toThrow('has no positions');
  await expect(exported('fit', 'x.svg', { figure: 'none' })).rejects.toThrow('1 Residuals by time; 2 ');
  await expect(exported('fit', 'x.csv', { figure: '1' })).rejects.toThrow('A figure is exported as .svg');
});

it('never writes over the project, under any name', async () => {
  const [project, link] = [box.path('project.xlsx'), box.path('link.svg')];
  copyFileSync(file, project);
  symlinkSync(project, link);
  await expect(reported('fit', 'project.xlsx', link)).rejects.toThrow('it is the project itself');
  await expect(exported('fit', 'project.xlsx', {}, project)).rejects.toThrow('it is the project itself');
  await expect(savePicture({ project, output: link, base64: '' })).rejects.toThrow(
    'it is the project itself',
  );
  expect(readFileSync(project).equals(readFileSync(file))).toBe(true);
});

it('says that a run is out of date', async () => {
  expect(String((await reported(SYNTHESIS, 'current.html')).bytes)).not.toMatch(/out of date/i);
  await withProject(file, (project) =>
    deleteDataset(project, listDatasets(project).find(({ name }) => name === POINTS).id),
  );
  expect(String((await reported(SYNTHESIS, 'stale.html')).bytes)).toMatch(/Out of date: =1\+1 was removed/);
});
