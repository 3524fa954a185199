import { existsSync, readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { awkwardProject, NAMES } from '../support/awkward-names.ts';
import { sandbox } from '../support/projects.ts';
import { button, chooseOutput, page, region, settle, sitting } from '../support/window.ts';

const box = sandbox();
const refusals = [];
const openWindow = sitting(box);

const clickEntry = (name) => page.getByRole('navigation').getByText(name, { exact: true }).click();

async function save(format, name) {
  await page.getByRole('menuitem', { name: format }).click();
  await chooseOutput(name);
  await expect.poll(() => existsSync(box.path(name))).toBe(true);
  return readFileSync(box.path(name));
}

beforeAll(async () => {
  await openWindow(await awkwardProject(box));
  page.on('response', (response) => response.status() >= 400 && refusals.push(response.url()));
});

it('shows names that look like code as text, in the tree, tables, maps and tooltips', async () => {
  await clickEntry(NAMES[2]);
  await page.getByRole('heading', { name: NAMES[2] }).waitFor();
  for (const dataset of [NAMES[1], NAMES[0]]) {
    await clickEntry(dataset);
    await page.getByRole('heading', { name: dataset, level: 1 }).waitFor();
    for (const name of NAMES) await page.getByRole('gridcell', { name, exact: true }).waitFor();
  }
  await expect
    .poll(() => region('Map').locator('svg text').allTextContents())
    .toEqual(expect.arrayContaining(NAMES));
  await region('Map').locator('circle').first().hover();
  await region('Map').getByTitle(NAMES[0]).waitFor();

  await clickEntry('fit');
  await page.getByRole('tab', { name: 'Residuals' }).click();
  const plot = page.getByRole('img', { name: 'Residuals by station' }).locator('canvas').first();
  await plot.scrollIntoViewIfNeeded();
  await settle();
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
  await button('Save the figure', region('Residuals by station')).click();
  const svg = String(await save('SVG', 'chart.svg'));
  const texts = await page.evaluate(
    (source) =>
      [...new DOMParser().parseFromString(source, 'image/svg+xml').querySelectorAll('text')].map(
        (text) => text.textContent,
      ),
    svg,
  );
  expect(texts).toEqual(expect.arrayContaining([expect.stringMatching(/^<scri/), '=1+1']));
  await clickEntry(NAMES[1]);
  await page.getByRole('heading', { name: NAMES[1], level: 1 }).waitFor();
  await button('Save the figure').first().click();
  const png = await save('PNG', 'map.png');
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 2100]);
});

it('saves a table as GeoJSON and the report as a workbook', async () => {
  await clickEntry('fit');
  await page.getByRole('heading', { name: 'fit', exact: true }).waitFor();
  await button('Export').click();
  await page.getByRole('menuitem', { name: 'Stations', exact: true }).click();
  expect(JSON.parse(await save('GeoJSON', 'stations.geojson')).features).toHaveLength(5);
  await button('Report').click();
  expect((await save('Excel', 'report.xlsx')).toString('latin1')).toContain('xl/worksheets/sheet5.xml');
});

it('opens the manual with F1, shows its pictures and follows its links', async () => {
  await page.getByRole('navigation').waitFor();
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
  await expect.poll(() => page.locator(':focus').textContent()).toBe('Tests');
  expect(refusals).toEqual([]);
});
