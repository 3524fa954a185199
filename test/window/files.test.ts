import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { sandbox } from '../support/projects.ts';
import {
  button,
  chooseOption,
  closeDialog,
  dialog,
  editCell,
  fromMenu,
  page,
  pickImport,
  saveAs,
  sitting,
} from '../support/window.ts';

// All values are made up.
const box = sandbox();
const { plumbline, table, write } = box;
const openWindow = sitting(box);
// It stands in for every server, and never finishes a download.
const mirror = createServer((_, response) => response.writeHead(200, { 'content-length': 4 }).write('1'));

async function importFile(name, contents, fill) {
  await pickImport(name, contents);
  await fill();
  await button('Import', dialog()).click();
  await page.getByRole('heading', { name: name.replace(/\..*/, ''), exact: true }).waitFor();
}

beforeAll(async () => {
  plumbline('new', 'source.plumb');
  plumbline('import', 'source.plumb', write('hills.gri', '0 1 2 3 1 1\n1 2\n3 4\n'));
  plumbline('export', 'source.plumb', 'hills', 'hills.tif');
  write('survey.txt', '11 47 12.5\n11.5 47.5 -3\n');
  write('field.txt', '2 0 -4.84e-4 0\n2 1 0 0\n2 2 2e-6 -1e-6\n');
  write('feet.csv', 'Survey\nLat;Lon;Elev;FAA\n47;11;1000;5\n47,5;?;0;6\n48;12;2000;7\n');
  plumbline('new', 'p.plumb');
  await once(mirror.listen(0, '127.0.0.1'), 'listening');
  vi.stubEnv('PLUMBLINE_MIRROR', `http://127.0.0.1:${mirror.address().port}`);
  await openWindow('p.plumb');
});

afterAll(() => mirror.close().closeAllConnections());

it('imports anomalies with their columns and a sigma, and edits one', async () => {
  await importFile('survey.txt', 'Gravity anomalies', async () => {
    for (const [column, meaning] of ['lon', 'lat', 'value'].entries())
      await page.getByLabel(`Meaning of column ${column + 1}`).selectOption(meaning);
    await page.getByText('A plain table: 2 points.').waitFor();
    await page.getByRole('textbox', { name: 'Sigma' }).fill('0');
  });
  await editCell(1, 'value', '4');
  await expect.poll(() => table('p.plumb', 'survey')[1]).toMatchObject({ lat: 47.5, value: 4, sigma: 0 });
});

it('follows a corrected unit, lists a bad row, and leaves it out on request', async () => {
  await importFile('feet.csv', 'Gravity anomalies', async () => {
    await page.getByRole('alert').getByText('line 4: lon is "?"').waitFor();
    await page.getByLabel('Unit of column 3').selectOption('ft');
    await page.getByText('The column height was converted from ft to m.').waitFor();
    await page.getByRole('tab', { name: 'Lines not taken (3)' }).click();
    await page.getByRole('gridcell', { name: 'a title' }).waitFor();
    await page.getByLabel('Leave out 1 bad row').check();
  });
  await page.getByText('Line 4 was left out').waitFor();
  expect(table('p.plumb', 'feet').map(({ height }) => height)).toEqual([304.8, 609.6]);
});

it('lists the built-in data in the data manager, and cancels a download', async () => {
  await button('Earth data').click();
  await page.getByRole('row', { name: /IERS C04 .* built in .* 1962-01-01/ }).waitFor();
  await button('Download EGM96').click();
  await dialog().getByText('Downloading EGM96').waitFor();
  await button('Cancel', dialog()).click();
  await page.getByText('Cancelled. Nothing was changed.').waitFor();
  await closeDialog('Close');
});

it("imports coefficients with the model's constants", async () => {
  await importFile('field.txt', 'harmonic coefficients', async () => {
    await page.getByRole('textbox', { name: 'Radius' }).fill('6378137');
    await chooseOption(/Tide system/, 'Zero tide');
  });
  expect(table('p.plumb', 'field', 'model')).toMatchObject([{ radius: 6378137, tide: 'zero tide' }]);
});

it('imports a GeoTIFF as terrain, and exports it as one', async () => {
  await importFile('hills.tif', 'A terrain model', () => undefined);
  expect(table('p.plumb', 'hills').map(({ value }) => value)).toEqual([3, 4, 1, 2]);
  await fromMenu('Export', /GeoTIFF/);
  await saveAs('again');
  expect(existsSync(box.path('again.tif'))).toBe(true);
});
