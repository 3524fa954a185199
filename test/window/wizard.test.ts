import { afterAll, beforeAll, expect, it } from 'vitest';
import { startBrowserHost } from '../../cli/browser-host.ts';
import { DEGREE } from '../../core/earth/constants.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { launchBrowser } from '../support/browser.ts';
import { sandbox } from '../support/projects.ts';

// All values are made up.
const { path, write } = sandbox();
let host, browser, page;

const dialog = () => page.getByRole('dialog').last();
const meaning = (column) => page.getByLabel(`Meaning of column ${column}`, { exact: true });

async function choose(name, contents) {
  await page.keyboard.press('Control+i');
  await dialog().getByLabel('File name').fill(write(name, contents));
  await page.keyboard.press('Enter');
}

async function close(button) {
  await dialog().getByRole('button', { name: button, exact: true }).click();
  await page.getByRole('dialog').waitFor({ state: 'hidden' });
}

beforeAll(async () => {
  createProject(path('p.plumb'));
  [browser, host] = await Promise.all([launchBrowser(), startBrowserHost({ project: path('p.plumb') })]);
  page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  await page.goto(host.url);
  await page.getByRole('navigation').waitFor();
});

afterAll(async () => {
  await browser?.close();
  await host?.close();
});

it('maps the parts of angles and the kind of height, and shows each choice whole', async () => {
  await choose('book.csv', 'name,a,b,c,d,e,f,i,FA\nA,46,30,36,S,7,O,812,3.5\nB,46,45,0,S,8,O,640,4.5\n');
  const meanings = 'id lat lat-min lat-sec lat-hemisphere lon lon-hemisphere ellipsoidal-height value'.split(
    ' ',
  );
  for (const [place, name] of meanings.entries()) await meaning(place + 1).selectOption(name);
  await page.getByText('A plain table: 2 points.').waitFor();
  const spare = await meaning(8).evaluate((list) => {
    const { font, paddingRight } = getComputedStyle(list);
    const pen = Object.assign(document.createElement('canvas').getContext('2d'), { font });
    return list.clientWidth - parseFloat(paddingRight) - pen.measureText(list.selectedOptions[0].text).width;
  });
  expect(spare).toBeGreaterThanOrEqual(0);
  await close('Import');
  const point = await withProject(path('p.plumb'), (project) =>
    project.prepare('SELECT * FROM field_points').get(),
  );
  expect(point).toMatchObject({
    latitude: expect.closeTo(-46.51 * DEGREE, 12),
    longitude: expect.closeTo(-7 * DEGREE, 12),
    height: null,
    ellipsoidal_height: 812,
  });
});

it('lists the formats for a file that is none of them, and names its own control, not a flag', async () => {
  await choose(
    'odd.bin',
    Uint8Array.from({ length: 900 }, (_, place) => (place * place) % 256),
  );
  expect(await dialog().getByRole('alert').innerText()).toContain('state its encoding (“Encoding”)');
  await dialog()
    .getByText(/GeoTIFF/)
    .waitFor();
  const { y, height } = await dialog()
    .getByRole('combobox', { name: /Encoding/ })
    .boundingBox();
  expect(y + height).toBeLessThan(640);
  await close('Cancel');
});
