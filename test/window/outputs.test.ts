import { existsSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { awkwardProject, NAMES } from '../support/awkward-names.ts';
import { launchBrowser } from '../support/browser.ts';
import { serve } from '../support/host.ts';
import { sandbox } from '../support/projects.ts';

const box = sandbox();
const complaints = [];
let host, browser, page;

const button = (name, within = page) => within.getByRole('button', { name, exact: true });
const panel = (name) => page.getByRole('region', { name, exact: true });
const openEntry = (name) => page.getByRole('navigation').getByText(name, { exact: true }).click();

async function save(entry, name) {
  await page.getByRole('menuitem', { name: entry }).click();
  await page.getByLabel('File name').fill(name);
  await button('Save').click();
  await expect.poll(() => existsSync(box.path(name)), { timeout: 60_000 }).toBe(true);
  return readFileSync(box.path(name));
}

beforeAll(async () => {
  host = await serve(box, await awkwardProject(box));
  browser = await launchBrowser();
  page = await browser.newPage();
  page.on('dialog', (dialog) => (complaints.push(dialog.message()), dialog.dismiss()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  await page.goto(host.url);
});

afterAll(async () => {
  await browser?.close();
  await host?.stop();
});

it('shows names that look like code as text, in the tree, tables, maps and tooltips', async () => {
  await openEntry(NAMES[2]);
  await page.getByRole('heading', { name: NAMES[2] }).waitFor();
  for (const dataset of [NAMES[1], NAMES[0]]) {
    await openEntry(dataset);
    await page.getByRole('heading', { name: dataset, level: 1 }).waitFor();
    for (const name of NAMES) await page.getByRole('gridcell', { name, exact: true }).waitFor();
  }
  expect(await panel('Map').locator('svg text').allTextContents()).toEqual(expect.arrayContaining(NAMES));
  await panel('Map').locator('circle').first().hover();
  await panel('Map').getByTitle(NAMES[0]).waitFor();

  await openEntry('fit');
  await page.getByRole('tab', { name: 'Residuals' }).click();
  const plot = page.getByRole('img', { name: 'Residuals by station' }).locator('canvas').first();
  await plot.scrollIntoViewIfNeeded();
  // The pointer sweeps the plot within the page, where a step costs no round trip.
  const tips = await plot.evaluate((canvas) => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const seen = new Set();
    for (let x = 0; x < width; x += 3)
      for (let y = height / 4; y < height / 2; y += 6) {
        canvas.dispatchEvent(
          new MouseEvent('mousemove', { clientX: left + x, clientY: top + y, bubbles: true }),
        );
        for (const tip of document.querySelectorAll('body > div > div[style*="pre"]'))
          seen.add(tip.textContent);
      }
    return [...seen].join('\n');
  });
  for (const name of NAMES) expect(tips).toContain(`Station: ${name}`);
  expect(await page.locator('script:not([src])').count()).toBe(0);
});

it('saves a chart as SVG and a map as PNG', async () => {
  await button('Save the figure', panel('Residuals by station')).click();
  const svg = String(await save('SVG', 'chart.svg'));
  const texts = await page.evaluate(
    (source) =>
      [...new DOMParser().parseFromString(source, 'image/svg+xml').querySelectorAll('text')].map(
        (text) => text.textContent,
      ),
    svg,
  );
  expect(texts).toEqual(expect.arrayContaining([expect.stringMatching(/^<scri/), '=1+1']));
  await openEntry(NAMES[1]);
  await page.getByRole('heading', { name: NAMES[1], level: 1 }).waitFor();
  await button('Save the figure').first().click();
  const png = await save('PNG', 'map.png');
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 2100]);
});

it('saves a table as GeoJSON and the report as a workbook', async () => {
  await openEntry('fit');
  await page.getByRole('heading', { name: 'fit', exact: true }).waitFor();
  await button('Export').click();
  await page.getByRole('menuitem', { name: 'Stations', exact: true }).click();
  expect(JSON.parse(await save('GeoJSON', 'stations.geojson')).features).toHaveLength(5);
  await button('Report').click();
  expect((await save('Excel', 'report.xlsx')).toString('latin1')).toContain('xl/worksheets/sheet5.xml');
});

it('opens the manual with F1, shows its pictures and follows its links', async () => {
  await page.keyboard.press('F1');
  const manual = page.getByRole('dialog', { name: 'Manual' });
  await button('A Doppler network', manual.getByRole('group', { name: 'Tutorials' })).click();
  expect(
    await manual
      .locator('article img')
      .first()
      .evaluate((picture) => picture.decode().then(() => picture.naturalWidth)),
  ).toBeGreaterThan(500);
  await manual.getByRole('link', { name: 'global test' }).click();
  await expect.poll(() => page.locator(':focus').textContent(), { timeout: 60_000 }).toBe('Tests');
  expect(complaints).toEqual([]);
});
