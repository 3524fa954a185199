import Database from 'better-sqlite3';
import { beforeAll, expect, it } from 'vitest';
import { sandbox, toCsv } from '../support/projects.ts';
import {
  button,
  chooseOption,
  fromMenu,
  LARGE,
  page,
  region,
  saveAs,
  settle,
  sitting,
  textbox,
} from '../support/window.ts';

// The survey is simulated.
const box = sandbox();
const { path, plumbline, read, run, table, write } = box;
const openWindow = sitting(box, { viewport: LARGE });
let variance;

const step = (name) => page.getByRole('tab', { name });
const stored = (name) =>
  JSON.parse(plumbline('list', 'p.plumb', '--json')).runs.find((one) => one.name === name);
const openGuide = () => button('Geoid, step by step', page.getByRole('banner')).click();

const drawnCurve = () =>
  page
    .getByRole('img', { name: 'Covariance of survey-gravity' })
    .locator('canvas')
    .first()
    .evaluate((canvas) => canvas.toDataURL());

beforeAll(async () => {
  plumbline('new', 'p.plumb');
  run('p.plumb', 'survey --name survey --stations 400 --size 1');
  const marks = table('p.plumb', 'survey-control').map(({ id, lat, lon, height, value }) => ({
    id,
    // Other marks than those of the control, which the wizard would know again.
    lat: lat + 1e-4,
    lon,
    height,
    value,
  }));
  write('benchmarks.csv', toCsv(marks));
  plumbline('import', 'p.plumb', 'benchmarks.csv', '--as', 'geoid-height');
  await openWindow('p.plumb');
});

it('gives each data set its role', async () => {
  await button('Overview').click();
  await button('Geoid, step by step', page.getByRole('main')).click();
  await page.getByRole('img', { name: 'survey-gravity' }).waitFor();
  expect(await page.getByRole('combobox', { name: 'Role of benchmarks' }).textContent()).toMatch(/control/);
  await chooseOption('Role of survey-control', 'Leave it out');
  await chooseOption('Role of survey-levelling', 'Use it');
});

it('shows an error in place, then the statistics after each removal', async () => {
  await button('Next').click();
  await textbox('Degree').fill('-1');
  await button('Remove and fit').click();
  await region('Jobs').getByText('must be at least 0').waitFor();
  await region('Settings').locator('.Mui-error', { hasText: 'must be at least 0' }).waitFor();
  await textbox('Degree').fill('');
  await button('Remove and fit').click();
  await region('Statistics after each removal').getByText('less the terrain too').first().waitFor();
  await page.getByRole('img', { name: 'survey-gravity, after the removal' }).waitFor();
});

it('moves the curve with a slider, refuses a depth out of range, and resets', async () => {
  await button('Next').click();
  const { summary } = stored('covariance-1');
  expect(Number(await textbox('Variance').inputValue()) / summary.variance).toBeCloseTo(1, 4);
  await settle();
  const fitted = await drawnCurve();
  await page.getByRole('slider', { name: 'Bjerhammar depth' }).press('PageUp');
  await expect.poll(drawnCurve).not.toBe(fitted);
  await textbox('Bjerhammar depth').fill('5');
  await page.getByText(/^From \d+ to 300000/).waitFor();
  await button('Reset').click();
  await expect.poll(async () => (await drawnCurve()) === fitted).toBe(true);

  // A tenth of a slider that spans a factor of 100.
  await page.getByRole('slider', { name: 'Variance' }).press('PageUp');
  variance = Number(await textbox('Variance').inputValue());
  expect(variance / summary.variance).toBeCloseTo(100 ** 0.1, 1);
  await expect.poll(drawnCurve).not.toBe(fitted);
});

it('keeps its state through a reload and while a data set is looked at, and orders the steps', async () => {
  await page.reload();
  await button(/^survey-gravity/).click();
  await page.getByRole('heading', { name: 'survey-gravity', level: 1 }).waitFor();
  await openGuide();
  expect(await textbox('Variance').inputValue()).toBe(String(variance));
  await button('Next').click();
  await button('Move survey-levelling up').click();
  await page.getByLabel('Same step: survey-deflections').check();
  await page.getByLabel('Tilt: survey-levelling').check();
});

it('stays usable during the run, which takes what was chosen', async () => {
  await button('Next').click();
  await page.getByText(/observations in 2 steps.*About/).waitFor();
  await textbox('Step (°)').fill('0.005');
  await button('Run').click();
  const cancel = button('Cancel', region('Jobs'));
  await cancel.waitFor();
  await region('Jobs')
    .getByText(/^(Starting|Preparing)$/)
    .waitFor({ state: 'hidden' });
  // Another writer keeps the run from ending, however slowly the window follows.
  const writer = new Database(path('p.plumb')).exec('BEGIN IMMEDIATE');
  // Both the page and the host must answer while the job is still at work.
  await button(/^survey-receivers/).click();
  await page.getByRole('gridcell', { name: 'R1', exact: true }).waitFor();
  await page.reload();
  await openGuide();
  await button('Run').and(page.locator(':disabled')).waitFor();
  await cancel.click();
  await page.getByText('Cancelled. Nothing was changed.').waitFor();
  writer.close();

  await textbox('Step (°)').fill('0.05');
  await button('Run').click();
  for (const name of [
    'Geoid height',
    'Standard error',
    'Statistics at the control points',
    'Leave-one-out residuals',
  ])
    await region(name).waitFor();
  const { settings, summary } = stored('collocation-1');
  expect(settings).toMatchObject({
    observations: 'survey-gravity,survey-levelling+survey-deflections',
    control: 'benchmarks',
    tilt: 'survey-levelling',
    quantity: 'geoid-height',
    grid: expect.stringMatching(/,0.05$/),
    covariance: 'covariance-1',
    variance,
  });
  expect(settings.depth).toBeUndefined();
  expect(summary.variance).toBeCloseTo(variance, 6);
  expect(summary.depth).toBe(stored('covariance-1').summary.depth);
  expect(summary.controlDeviation).toBeLessThan(0.1);
});

it('writes the grid', async () => {
  await fromMenu('Export', 'Geoid height as a grid');
  await page.getByRole('menuitem', { name: /ISG/ }).click();
  await saveAs('geoid.isg');
  expect(read('geoid.isg')).toMatch(/data type +: geoid/);
});

it('marks results as out of date after a change of settings or data', async () => {
  await step('Steps').click();
  await page.getByLabel('Tilt: survey-levelling').uncheck();
  await step(/Check.*Out of date/).click();
  await page.getByText('collocation-1 is out of date').waitFor();
  expect(await button('Report').count()).toBe(0);
  expect(await step(/Out of date/).count()).toBe(1);
  await step('Steps').click();
  await page.getByLabel('Tilt: survey-levelling').check();
  await step('Check').click();

  await button('Open the full run').click();
  await page.getByRole('tab', { name: 'Check' }).click();
  await region('Observations').getByLabel('Use point G2 of survey-gravity').click();
  const unused = () => table('p.plumb', 'survey-gravity').filter(({ use }) => use === 'no');
  await expect.poll(unused).toMatchObject([{ id: 'G2' }]);
  await region('Observations').getByRole('gridcell', { name: 'G3', exact: true }).click();
  expect(await region('Selection').count()).toBe(0);
  await openGuide();
  await page.getByText(/collocation-1 is out of date.*survey-gravity/).waitFor();
  await step(/Covariance.*Out of date/).waitFor();
});

it("carries a run's moved covariance to the form, which lists data sets in the order picked", async () => {
  await button(/^covariance-1/).click();
  await page.getByRole('tab', { name: 'Covariance' }).click();
  await textbox('Bjerhammar depth').fill('9000');
  await button('Collocate with these values').click();
  const form = page.getByRole('form');
  await button('survey-gravity', form).locator('svg').click();
  await chooseOption('Observations', 'survey-gravity');
  await chooseOption('At points', 'survey-receivers');
  await button(/^Covariance/, form).click();
  await chooseOption('Covariance run', 'covariance-1');
  await button('Run').click();
  await page.getByRole('heading', { name: 'collocation-2' }).waitFor();
  const { model, degree, terrain } = stored('covariance-1').settings;
  expect(stored('collocation-2').settings).toMatchObject({
    observations: 'survey-deflections,survey-levelling,survey-gravity',
    covariance: 'covariance-1',
    depth: 9000,
    model,
    degree,
    terrain,
  });
});
