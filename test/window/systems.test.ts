import { beforeAll, expect, it } from 'vitest';
import { createProject } from '../../project/store/project-file.ts';
import { sandbox } from '../support/projects.ts';
import {
  button,
  closeDialog,
  dialog,
  fromMenu,
  page,
  saveAs,
  sitting,
  typeImport,
} from '../support/window.ts';

// All values are made up.
const box = sandbox();
const { path, read, write } = box;
const openWindow = sitting(box);

async function chooseSystem(words, name) {
  await dialog().getByRole('combobox', { name: 'Coordinate system' }).fill(words);
  await page.getByRole('option', { name }).first().click();
}

beforeAll(async () => {
  createProject(path('p.plumb'));
  await openWindow('p.plumb');
  await page.getByRole('navigation').waitFor();
});

it('imports eastings and northings in a system that is searched for, and exports them in another', async () => {
  await typeImport(write('grid.csv', 'id,Easting,Northing,FA\nA,400000,300000,3.5\nB,530000,180000,4.5\n'));
  await dialog()
    .getByRole('alert')
    .getByText(/seem to be in a map projection/)
    .waitFor();
  await chooseSystem('british national', /EPSG:27700/);
  await page.getByText('A plain table: 2 points.').waitFor();
  await dialog()
    .getByText(/good to 2 m/)
    .waitFor();
  await dialog().getByRole('textbox', { name: 'Datum grid' }).waitFor();
  await closeDialog('Import');
  await fromMenu('Export', 'In a coordinate system…');
  await chooseSystem('25830', /ETRS89/);
  await button('Export…', dialog()).click();
  await saveAs('out.csv');
  // By cs2cs of PROJ 9.1.1.
  expect(read('out.csv')).toMatch(/,567634\.\d+,5827997\./);
});
