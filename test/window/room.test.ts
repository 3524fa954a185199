// The window at 1280 × 720: what it shows at once, and that nothing covers anything else.
import { range } from 'd3-array';
import { beforeAll, expect, it } from 'vitest';
import { sandbox, toCsv } from '../support/projects.ts';
import { button, chooseOption, dialog, entry, page, pickImport, region, sitting } from '../support/window.ts';

// All values are made up.
const box = sandbox();
const openWindow = sitting(box);
const points = range(150).map((row) => ({
  id: `P${row}`,
  lat: 47 + (row % 13) / 100,
  lon: 8 + row / 1000,
  height: 500,
}));
let host;

beforeAll(async () => {
  box.plumbline('new', 'p.plumb');
  box.plumbline('import', 'p.plumb', box.write('net.csv', toCsv(points.slice(0, 4))), '--as', 'stations');
  const survey = toCsv(points.map((point, row) => ({ ...point, value: row })));
  box.plumbline('import', 'p.plumb', box.write('survey.csv', survey), '--as', 'anomaly');
  host = await openWindow('p.plumb');
});

/** Whether a click would hit it. A table's scroll bar lies over the foot of its last row. */
const isInView = (locator) =>
  locator.evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 3));
  });
const valueCell = (row) => page.locator(`[role=row][data-rowindex="${row}"] [data-field=value]`);

it('shows twelve rows of a data set with their values, beside its map', async () => {
  await entry('survey').click();
  await expect.poll(() => isInView(valueCell(11))).toBe(true);
  expect(await isInView(region('Map').locator('canvas'))).toBe(true);
});

it('goes to a row that is added, on the last page', async () => {
  await button('Add row').click();
  await expect.poll(() => isInView(page.getByRole('gridcell', { name: 'NEW1' }))).toBe(true);
});

it('shows a local network apart, with a scale', async () => {
  await entry('net').click();
  await region('Map')
    .getByText(/The bar at the right is \d+ m long/)
    .waitFor();
  for (const name of ['P0', 'P3']) await region('Map').getByText(name, { exact: true }).waitFor();
});

it("keeps the wizard's columns through a click outside and a change of contents", async () => {
  box.write('bare.txt', '8.5 47.5 12\n8.6 47.6 13\n');
  await pickImport('bare.txt', 'Gravity anomalies');
  const meaning = (column) => page.getByLabel(`Meaning of column ${column}`);
  for (const [column, name] of ['lon', 'lat', 'value'].entries())
    await meaning(column + 1).selectOption(name);
  await page.mouse.click(4, 4);
  await chooseOption(/Contents/, 'Gravity disturbances');
  await button('Import', dialog()).click();
  await page.getByRole('heading', { name: 'bare', exact: true }).waitFor();
  expect(box.table('p.plumb', 'bare')[0]).toMatchObject({ lat: 47.5, lon: 8.5, value: 12 });
});

it('does not open the file dialog again on Enter', async () => {
  await button('Import').focus();
  await page.keyboard.press('Enter');
  await dialog().getByLabel('File name').fill(box.path('net.csv'));
  await page.keyboard.press('Enter');
  await page.getByRole('dialog', { name: 'Import net.csv' }).waitFor();
  expect(await page.getByLabel('File name').count()).toBe(0);
  await button('Cancel', dialog()).click();
});

it('says in its own words that the host has gone, and covers no button with that', async () => {
  await entry('survey').click();
  await valueCell(0).waitFor();
  await host.stop();
  await button('Add row').click();
  const alert = page.getByRole('alert').filter({ hasText: /^Plumbline does not answer/ });
  await alert.first().waitFor();
  for (const name of ['Import', 'New run']) expect(await isInView(button(name))).toBe(true);
});
