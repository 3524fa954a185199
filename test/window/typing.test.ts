import { beforeAll, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { withProject } from '../../project/store/project-file.ts';
import { listRuns } from '../../project/store/runs.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';
import { button, cell, fromMenu, openEntry, page, sitting } from '../support/window.ts';

const box = sandbox();
const openWindow = sitting(box, { permissions: ['clipboard-read', 'clipboard-write'] });

const refusal = (text) => page.getByRole('alert').filter({ hasText: text });
const inProject = (work) => withProject(box.path('p.plumb'), work);
const query = (sql) => inProject((project) => project.prepare(sql).all());
const point = async (name) => (await query(`SELECT * FROM field_points WHERE name = '${name}'`))[0];
const steps = async () => (await query('SELECT id FROM history')).length;
/** A cell shows a text as soon as it is typed, so this does not say that it is stored. */
const shows = (row, field, text) => expect.poll(() => cell(row, field).innerText()).toBe(text);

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
  await openWindow('p.plumb');
  await openEntry('survey');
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
  await expect.poll(() => refusal('may mean 1.234 or 1234').count()).toBe(1);
  await cell(1, 'height').dblclick();
  expect(await page.locator('input:focus').inputValue()).toBe('1,234');
  await typeAcross('abc');
  await refusal('"abc", which is not a number').waitFor();
  expect((await point('P1')).height).toBe(1501);
  await cell(1, 'height').click();
  await typeAcross('1234');
  await refusal('Not changed').waitFor({ state: 'hidden' });
  await expect.poll(() => point('P1')).toMatchObject({ height: 1234 });
});

it('saves a choice as it is made, by mouse or by keys', async () => {
  await cell(2, 'use').dblclick();
  await page.getByRole('option', { name: 'no' }).click();
  await shows(2, 'use', 'no');
  await expect.poll(() => point('P2')).toMatchObject({ excluded: 1 });
  await page.keyboard.press('y');
  await page.keyboard.press('Enter');
  await shows(2, 'use', 'yes');
  for (const key of ['Enter', 'ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await shows(3, 'use', 'no');
  await expect.poll(async () => [(await point('P2')).excluded, (await point('P3')).excluded]).toEqual([0, 1]);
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
  await openEntry(name);
  await page.getByRole('columnheader', { name: /^Value/ }).click();
  await button('Add row').click();
  const focused = page.locator('[role=gridcell]:focus');
  await expect.poll(() => focused.allInnerTexts()).toEqual([`NEW${count + 1}`]);
  await expect.poll(() => focused.boundingBox().then(({ y, height }) => y + height)).toBeLessThan(720);
  await typeAcross(`new-${name}`, '36,5');
  await page.getByText('leave out 1 new row').waitFor();
  await expect
    .poll(() => point(`new-${name}`))
    .toMatchObject({ latitude: 36.5 * DEGREE, value: null, excluded: 1 });
  await typeAcross('105W', '', '4');
  await expect
    .poll(() => point(`new-${name}`))
    .toMatchObject({
      longitude: -105 * DEGREE,
      value: 4e-5,
      excluded: 0,
      draft: null,
    });
});

it('scrolls to a new row of a table that has one page', async () => {
  await openEntry('short');
  await cell(0, 'id').waitFor();
  await button('Add row').click();
  await shows(59, 'id', 'P59');
  await expect.poll(async () => (await cell(60, 'id').boundingBox()).y).toBeLessThan(700);
});

it('opens a height as it was written, and stores nothing for the wheel, the space bar or Escape', async () => {
  await openEntry('sites');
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
  await expect.poll(() => query("SELECT code FROM stations WHERE name = 'Last'")).toHaveLength(1);
  expect(await steps()).toBe(before + 1);
});

it('saves or refuses an open edit when the user goes elsewhere', async () => {
  await cell(0, 'name').click();
  await page.keyboard.type('Dwingeloo');
  await openEntry('survey');
  await expect
    .poll(() => query("SELECT code FROM stations WHERE name = 'Dwingeloo'"))
    .toEqual([{ code: '4171' }]);
  await cell(0, 'height').click();
  await page.keyboard.type('-9999');
  await openEntry('sites');
  await refusal('mark of a missing value').waitFor();
  await openEntry('sites');
  await refusal('Not changed').waitFor({ state: 'hidden' });
  expect((await point('Peak')).height).toBe(12.5);
});

it('saves an open edit when the page is loaded again', async () => {
  await cell(0, 'antenna').click();
  await page.keyboard.type('1,5');
  await page.reload();
  await expect
    .poll(() => query("SELECT antenna_height FROM stations WHERE name = 'Dwingeloo'"))
    .toEqual([{ antenna_height: 1.5 }]);
  await openEntry('sites');
});

it('takes a click that begins while a list is still opening', async () => {
  await fromMenu('New run', /Orbit prediction/);
  const preset = page.getByRole('combobox', { name: 'Preset' });
  // The list stays as it is at the start of its opening, until the test ends that.
  const slowness = await page.addStyleTag({
    content: '.MuiMenu-paper { transition-duration: 1e6s !important }',
  });
  await preset.click();
  await page.getByRole('option').last().hover();
  await page.mouse.down();
  const opening = await page
    .locator('.MuiMenu-paper:has([role=listbox])')
    .evaluate((list) => list.getAnimations().map((animation) => animation.finish()).length);
  expect(opening).toBeGreaterThan(0);
  await slowness.evaluate((style) => style.remove());
  await page.mouse.up();
  await expect.poll(() => preset.allInnerTexts()).toEqual(['witte-1971']);
});

it('runs with the open cell and the unfinished list as they are when Run is clicked', async () => {
  await fromMenu('New run', /Orbit prediction/);
  await page.getByRole('combobox', { name: 'Orbit', exact: true }).fill('sim-orbits');
  await page.getByLabel('Predict', { exact: true }).uncheck();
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
});
