import { beforeAll, expect, it } from 'vitest';
import { listDatasets, readRecords } from '../../project/store/datasets.ts';
import { withProject } from '../../project/store/project-file.ts';
import { sandbox } from '../support/projects.ts';
import { surveyCsv } from '../support/surveys.ts';
import {
  button,
  closeDialog,
  dialog,
  fromMenu,
  openEntry,
  page,
  sitting,
  typeImport,
} from '../support/window.ts';

const box = sandbox();
const { path, plumbline, read, write } = box;
const openWindow = sitting(box);

/** Each data set's number of points, and the names of those that are excluded. */
const stored = () =>
  withProject(path('p.plumb'), (project) =>
    listDatasets(project).map(({ name, kind, id }) => {
      const points = readRecords(project, kind, id);
      return [
        name,
        points.length,
        ...points.filter(({ excluded }) => excluded).map((point) => point.name),
      ].join(' ');
    }),
  );

beforeAll(async () => {
  plumbline('new', 'p.plumb');
  plumbline('import', 'p.plumb', write('survey.csv', surveyCsv(120)), '--as', 'anomaly');
  await openWindow('p.plumb');
  await openEntry('survey');
});

it('finds a name in its folder, even if Enter comes before the listing', async () => {
  const { promise: isReleased, resolve: release } = Promise.withResolvers();
  await page.route('**/api/files.list*', (route) => isReleased.then(() => route.continue()), { times: 1 });
  await typeImport(write('early.csv', surveyCsv(3, 500)));
  release();
  await dialog().getByText('A plain table: 3 points.').waitFor();
  await closeDialog('Cancel');
});

it('asks about a survey that has grown, and replaces it with its exclusion kept', async () => {
  await page.getByRole('gridcell', { name: 'yes' }).first().dblclick();
  await page.getByRole('option', { name: 'no' }).click();
  await page.keyboard.press('Enter');
  await expect.poll(stored).toEqual(['survey 120 P0']);
  await typeImport(write('survey.csv', surveyCsv(125)));
  await dialog().getByText('120 of these 125 points are already in survey.').waitFor();
  await button('Import', dialog()).click();
  await dialog().getByText('Nothing was imported yet.').waitFor();
  expect(await stored()).toEqual(['survey 120 P0']);
  await dialog().getByLabel('Replace survey').check();
  await closeDialog('Import');
  expect(await stored()).toEqual(['survey 125 P0']);
});

it('undoes the import and not the edit before it, and redoes it', async () => {
  await page.keyboard.press('Control+z');
  await button('Redo: replace survey').waitFor();
  expect(await stored()).toEqual(['survey 120 P0']);
  await page.keyboard.press('Control+Shift+z');
  await button('Undo: replace survey').waitFor();
  expect(await stored()).toEqual(['survey 125 P0']);
});

it('adds the new rows, chosen by keyboard', async () => {
  await typeImport(write('latest.csv', surveyCsv(30, 100)));
  await dialog().getByLabel('Replace survey').press('ArrowDown');
  expect(await dialog().getByLabel('Add the 5 new points to survey').isChecked()).toBe(true);
  await button('Import', dialog()).press('Enter');
  await button('Undo: add to survey').waitFor();
  expect(await stored()).toEqual(['survey 130 P0']);
});

it('asks in its own words before an export goes over an imported file', async () => {
  await fromMenu('Export', /CSV/);
  await button('Save').click();
  await dialog().getByText('was imported as survey').waitFor();
  await button('Cancel', dialog()).click();
  expect(read('survey.csv')).toBe(surveyCsv(125));
  await button('Save').click();
  await button('Write over it').click();
  await page.getByText('replacing the file that was there').waitFor();
  expect(read('survey.csv')).toContain('P129');
});
