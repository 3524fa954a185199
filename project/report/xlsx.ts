import { gridAsTable, tabulate, text, type Cell, type Table } from '../../presentation/table.ts';
import { drawStored } from '../operations/export-figure.ts';
import type { Project } from '../store/project-file.ts';
import { listParts, readPart, type Run } from '../store/runs.ts';
import { coverOf, importNotes, inputTable, settingsOf, type Cover } from './cover.ts';
import { plotSheet } from './plot-sheet.ts';
import type { Picture } from './raster.ts';
import { SHEET_ROWS, writeWorkbook, type Sheet } from './workbook.ts';

type Entry = readonly [label: string, value: Cell, unit?: string, remark?: string];

type Rasteriser = (svg: string, width: number) => Picture;

/** In pixels: twice the size at which it is shown. */
const PICTURE_WIDTH = 1600;
const MEASURE = /^(-?\d+(?:\.\d+)?(?:e[+-]\d+)?)(?: ?([^\d\s]+))?$/;

function entryTable(title: string, entries: readonly Entry[]): Table {
  return tabulate(title, title, entries, [
    text('item', title, ([label]) => label),
    { name: 'value', label: 'Value', type: 'text', read: ([, value]) => value },
    entries.some(([, , unit]) => unit) && text('unit', 'Unit', ([, , unit]) => unit || null),
    entries.some(([, , , remark]) => remark) && text('remark', 'Remark', ([, , , remark]) => remark || null),
  ]);
}

function summaryEntries(run: Run, { title, subtitle, answer, description, warnings }: Cover): Entry[] {
  return [
    ['Report', title],
    ['Project', subtitle],
    ['Answer', answer],
    ['Method', description],
    ...run.headline.map(({ label, value }): Entry => {
      const measure = MEASURE.exec(value);
      return measure ? [label, Number(measure[1]), measure[2]] : [label, value];
    }),
    ...warnings.map((warning): Entry => ['Warning', warning]),
    ...importNotes(run).map(({ label, value }): Entry => [`Import of ${label}`, value]),
    [
      'Sheets',
      `Each table is given in full. One of more than ${SHEET_ROWS.toLocaleString('en')} rows goes on in sheets numbered from 2. Maps and plots follow the tables.`,
    ],
  ];
}

function settingEntries(run: Run): Entry[] {
  return settingsOf(run).map(({ label, value, number, unit, isAutomatic }) => [
    label,
    number ?? value,
    unit,
    isAutomatic ? 'automatic' : '',
  ]);
}

/** One at a time, so that a run that is too large for a workbook is refused before all of it is read. */
function* sheetsOf(project: Project, run: Run, cover: Cover, rasterise: Rasteriser): Generator<Sheet> {
  yield entryTable('Summary', summaryEntries(run, cover));
  yield inputTable(run);
  yield entryTable(
    'Conventions',
    run.conventions.map(({ label, value }) => [label, value]),
  );
  yield entryTable('Settings', settingEntries(run));
  for (const { name } of listParts(project, run.id)) {
    const part = readPart(project, run.id, name);
    yield 'values' in part ? gridAsTable(part) : part;
  }
  for (const figure of run.sections.flatMap(({ figures }) => figures)) {
    const sheet = 'table' in figure && plotSheet(figure, readPart(project, run.id, figure.table) as Table);
    yield (
      sheet || {
        ...tabulate(figure.title, `Figure: ${figure.title}`, [], [text('title', figure.title, () => null)]),
        picture: rasterise(drawStored(project, run, figure), PICTURE_WIDTH),
      }
    );
  }
}

export async function renderXlsx(
  project: Project,
  run: Run,
  pause: () => Promise<void>,
): Promise<Uint8Array> {
  const cover = coverOf(project, run);
  return writeWorkbook(sheetsOf(project, run, cover, (await import('./raster.ts')).rasterise), {
    footer: cover.footer,
    pause,
  });
}
