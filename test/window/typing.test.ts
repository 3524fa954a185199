import { afterAll, beforeAll, expect, it } from 'vitest';
import { startBrowserHost } from '../../cli/browser-host.ts';
import { DEGREE } from '../../core/earth/constants.ts';
import { withProject } from '../../project/store/project-file.ts';
import { listRuns } from '../../project/store/runs.ts';
import { launchBrowser } from '../support/browser.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';

const box = sandbox();
const problems = [];
let host, browser, page;

const button = (name, within = page) => within.getByRole('button', { name, exact: typeof name === 'string' });
const cell = (row, field) => page.locator(`[role=row][data-rowindex="${row}"] [data-field="${field}"]`);
const refusal = (text) => page.getByRole('alert').filter({ hasText: text });
const inProject = (work) => withProject(box.path('p.plumb'), work);
const query = (sql) => inProject((project) => project.prepare(sql).all());
const point = async (name) => (await query(`SELECT * FROM field_points WHERE name = '${name}'`))[0];
const steps = async () => (await query('SELECT id FROM history')).length;
const soon = (read) => expect.poll(read, { timeout: 60_000 });
const shows = (row, field, text) => soon(() => cell(row, field).innerText()).toBe(text);

async function open(name) {
  await button(new RegExp(`^${name}`), page.getByRole('navigation')).click();
  await page.getByRole('heading', { name, exact: true, level: 1 }).waitFor();
}

/** As fast as the browser takes the keys. Each text is followed by Tab. */
async function typeAcross(...texts) {
  for (const text of texts) {
    await page.keyboard.type(text);
    await page.keyboard.press('Tab');
  }
}

async function paste(text) {
  await page.evaluate((own) => navigator.clipboard.writeText(own), text);
  await page.keyboard.press('ControlOrMeta+v');
}

async function newRun(title) {
  await button('New run').click();
  await page.getByRole('menuitem', { name: title }).click();
}

const survey = (count) =>
  `id,lat,lon,height,value\n${Array.from({ length: count }, (_, row) => `P${row},${35 + (row % 70) / 50},${-106 + Math.floor(row / 70) / 50},${1500 + (row % 9)},${row % 37}\n`).join('')}`;

beforeAll(async () => {
  const project = projectIn(box, 'p');
  await project.add('survey.csv', survey(120), { as: 'anomaly' });
  await project.add('long.csv', survey(5100).replaceAll('P', 'L').replaceAll(',-10', ',-9'), {
    as: 'disturbance',
  });
  await project.add('short.csv', survey(60).replaceAll(',-10', ',-8'), { as: 'gradient' });
  await project.add('sites.csv', 'id,lat,lon,height\n4171,52.8,6.4,158.3\n4172,40,20,10\n', {
    as: 'stations',
  });
  await project.run('simulate', { name: 'sim', degree: 2, hours: 6, orbits: '1000/80' });
  host = await startBrowserHost({ project: box.path('p.plumb') });
  browser = await launchBrowser();
  page = await browser.newPage({
    viewport: { width: 1280, height: 720 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => problems.push(error.message));
  await page.goto(host.url);
  await open('survey');
});

afterAll(async () => {
  await browser?.close();
  await host?.close();
});

it('stores a row that is typed in a hurry as it was meant', async () => {
  await cell(0, 'id').click();
  await typeAcross('Peak', `35°30'15"N`, '46.7W', '12,5', '−78.5');
  await shows(0, 'value', '-78.500');
  expect(await point('Peak')).toMatchObject({
    latitude: expect.closeTo((35 + 30 / 60 + 15 / 3600) * DEGREE, 14),
    longitude: -46.7 * DEGREE,
    height: 12.5,
    value: expect.closeTo(-78.5e-5, 15),
  });
});

it('keeps the old value and the complaint when a text is refused, and offers the text for correction', async () => {
  await cell(1, 'height').click();
  await typeAcross('1,234', '7');
  await shows(1, 'value', '7.000');
  await shows(1, 'height', '1501.000');
  expect(await refusal('may mean 1.234 or 1234').count()).toBe(1);
  await cell(1, 'height').dblclick();
  expect(await page.locator('input:focus').inputValue()).toBe('1,234');
  await typeAcross('abc');
  await refusal('"abc", which is not a number').waitFor();
  expect((await point('P1')).height).toBe(1501);
  await cell(1, 'height').click();
  await typeAcross('1234');
  await refusal('Not changed').waitFor({ state: 'hidden' });
  expect((await point('P1')).height).toBe(1234);
});

it('saves a choice as it is made, by mouse or by keys', async () => {
  await cell(2, 'use').dblclick();
  await page.getByRole('option', { name: 'no' }).click();
  await shows(2, 'use', 'no');
  expect((await point('P2')).excluded).toBe(1);
  await page.keyboard.press('y');
  await page.keyboard.press('Enter');
  await shows(2, 'use', 'yes');
  for (const key of ['Enter', 'ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await shows(3, 'use', 'no');
  expect([(await point('P2')).excluded, (await point('P3')).excluded]).toEqual([0, 1]);
});

it("pastes a spreadsheet's cell, and its block as one step of undo", async () => {
  await cell(2, 'height').click();
  await paste('98,5\r\n');
  await page.keyboard.press('Enter');
  await shows(2, 'height', '98.500');
  const before = await steps();
  await paste('12\t1,5\n345\t-2\n');
  await shows(4, 'value', '-2.000');
  expect([(await point('P3')).height, (await point('P4')).height, await steps()]).toEqual([
    12,
    345,
    before + 1,
  ]);
});

it('filters by a number with a decimal comma', async () => {
  const header = page.getByRole('columnheader', { name: /^Height/ });
  await header.hover();
  await button(/menu/i, header).click();
  await page.getByRole('menuitem', { name: 'Filter' }).click();
  await page.getByPlaceholder('Filter value').fill('98,5');
  await shows(0, 'id', 'P2');
  await page.keyboard.press('Escape');
});

it.each([
  ['survey', 120],
  ['long', 5100],
])('goes to a new row of %s, which is not in use until it is filled in', async (name, count) => {
  await open(name);
  await page.getByRole('columnheader', { name: /^Value/ }).click();
  await button('Add row').click();
  const focused = page.locator('[role=gridcell]:focus');
  await soon(() => focused.allInnerTexts()).toEqual([`NEW${count + 1}`]);
  const { y, height } = await focused.boundingBox();
  expect(y + height).toBeLessThan(720);
  await typeAcross(`new-${name}`, '36,5');
  await page.getByText('leave out 1 new row').waitFor();
  await soon(() => point(`new-${name}`)).toMatchObject({ latitude: 36.5 * DEGREE, value: null, excluded: 1 });
  await typeAcross('105W', '', '4');
  await soon(() => point(`new-${name}`)).toMatchObject({
    longitude: -105 * DEGREE,
    value: 4e-5,
    excluded: 0,
    draft: null,
  });
});

it('scrolls to a new row of a table that has one page', async () => {
  await open('short');
  await cell(0, 'id').waitFor();
  await button('Add row').click();
  await shows(59, 'id', 'P59');
  await soon(async () => (await cell(60, 'id').boundingBox()).y).toBeLessThan(700);
});

it('opens a height as it was written, and stores nothing for the wheel, the space bar or Escape', async () => {
  await open('sites');
  const before = await steps();
  await cell(0, 'height').dblclick();
  await page.mouse.wheel(0, -100);
  await page.keyboard.press('ArrowUp');
  expect(await page.locator('input:focus').inputValue()).toBe('158.3');
  await page.keyboard.press('Enter');
  await page.keyboard.press('Space');
  await cell(1, 'lat').click();
  await page.keyboard.type('5');
  await page.keyboard.press('Escape');
  await cell(1, 'name').click();
  await typeAcross('Last');
  await shows(1, 'name', 'Last');
  expect(await steps()).toBe(before + 1);
});

it('saves or refuses an open edit when the user goes elsewhere', async () => {
  await cell(0, 'name').click();
  await page.keyboard.type('Dwingeloo');
  await open('survey');
  await soon(() => query("SELECT code FROM stations WHERE name = 'Dwingeloo'")).toEqual([{ code: '4171' }]);
  await cell(0, 'height').click();
  await page.keyboard.type('-9999');
  await open('sites');
  await refusal('mark of a missing value').waitFor();
  await open('sites');
  await refusal('Not changed').waitFor({ state: 'hidden' });
  expect((await point('Peak')).height).toBe(12.5);
});

it('saves an open edit when the page is loaded again', async () => {
  await cell(0, 'antenna').click();
  await page.keyboard.type('1,5');
  await page.reload();
  await soon(() => query("SELECT antenna_height FROM stations WHERE name = 'Dwingeloo'")).toEqual([
    { antenna_height: 1.5 },
  ]);
  await open('sites');
});

it('takes a click that begins while a list is still opening', async () => {
  await newRun(/Orbit prediction/);
  const preset = page.getByRole('combobox', { name: 'Preset' });
  await preset.hover();
  const session = await page.context().newCDPSession(page);
  await session.send('Animation.setPlaybackRate', { playbackRate: 0 });
  await preset.click();
  await page.getByRole('option').last().hover();
  await page.mouse.down();
  await session.send('Animation.setPlaybackRate', { playbackRate: 1 });
  await page.waitForFunction(() => document.getAnimations().length === 0);
  await page.mouse.up();
  await soon(() => preset.allInnerTexts()).toEqual(['witte-1971']);
});

it('runs with the open cell and the unfinished list as they are when Run is clicked', async () => {
  await newRun(/Orbit prediction/);
  await page.getByRole('combobox', { name: 'Orbit', exact: true }).fill('sim-orbits');
  await page.getByLabel('Predict', { exact: true }).uncheck();
  await button(/^Passes/, page.getByRole('form')).click();
  await page.getByLabel('Elevation mask').fill('7,5');
  await page.getByRole('combobox', { name: 'Stations' }).click();
  await page.keyboard.type('4171');
  await cell(1, 'id').click();
  await page.keyboard.type('4173');
  await page.getByRole('combobox', { name: 'Stations' }).click();
  await page.keyboard.type('4173');
  await button('Run').click();
  await page.getByRole('heading', { name: 'propagate-1' }).waitFor();
  expect((await inProject(listRuns)).at(-1).settings).toMatchObject({
    stations: '4171,4173',
    minElevation: 7.5,
  });
  expect(problems).toEqual([]);
});
