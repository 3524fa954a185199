import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { sandbox, toCsv } from '../support/projects.ts';
import {
  button,
  cell,
  chooseOutput,
  dialog,
  editCell,
  fromMenu,
  LARGE,
  page,
  pickImport,
  region,
  saveAs,
  settle,
  sitting,
} from '../support/window.ts';

const box = sandbox();
const { plumbline, read, run, table, write } = box;
const openWindow = sitting(box, { viewport: LARGE });
let host;

const stored = () => JSON.parse(plumbline('list', 'mine.plumb', '--json'));

async function importFile(name, contents) {
  await pickImport(name, contents);
  await button('Import', dialog()).click();
}

beforeAll(async () => {
  plumbline('new', 'source.plumb');
  run('source.plumb', 'simulate --name sim --degree 4 --hours 6 --network 14 --orbits 1000/80');
  write('stations.csv', toCsv(table('source.plumb', 'sim-stations')));
  write('passes.csv', toCsv(table('source.plumb', 'sim-passes')));
  write('broken.csv', 'id,lat,lon,height\nA,1,2,3\nB,1,x,3\n');
  plumbline('export', 'source.plumb', 'sim-orbits', 'start.sp3');
  host = await openWindow();
});

it('creates a project, which says what to do next', async () => {
  await button('New project').click();
  await chooseOutput('mine');
  await page.getByText('Start by importing').waitFor();
  expect(stored()).toEqual({ datasets: [], runs: [] });
});

it('names the bad line of an import, then imports stations, passes and an orbit', async () => {
  await importFile('broken.csv', 'A table of stations');
  expect(await dialog().getByRole('alert').textContent()).toMatch(/broken.csv, line 3: lon is "x"/);
  await button('Cancel', dialog()).click();
  for (const [file, contents] of [
    ['passes.csv', 'A table of Doppler observations'],
    ['start.sp3'],
    ['stations.csv', 'A table of stations'],
  ]) {
    await importFile(file, contents);
    await page.getByRole('heading', { name: file.split('.')[0], level: 1 }).waitFor();
  }
  expect(stored().datasets.map(({ kind }) => kind)).toEqual(['doppler', 'orbit', 'stations']);
});

it('saves edits to stations, passes and blocks, and refuses a zero sigma', async () => {
  await editCell(0, 'name', 'Ny-Ålesund');
  await expect.poll(() => table('mine.plumb', 'stations')[0].name).toBe('Ny-Ålesund');
  await editCell(1, 'sigma', '0');
  await page.getByText('the sigma of station S02 is 0').waitFor();
  await button('Add row').click();
  await page.getByText('15 stations').first().waitFor();
  await cell(14, '__check__').locator('input').check();
  await button('Delete rows').click();
  await button('Delete', dialog()).click();
  await page.getByText('14 stations').first().waitFor();

  await button(/^passes/).click();
  await cell(0, 'satellite').waitFor();
  await editCell(0, 'sigma', '0.002');
  await expect.poll(() => table('mine.plumb', 'passes')[0].sigma).toBeCloseTo(0.002, 9);

  await fromMenu('Add', /Gravity blocks/);
  await page.getByLabel(/^104 blocks/).check();
  await button('Add', dialog()).click();
  await editCell(2, 'height', '2500');
  await expect.poll(() => table('mine.plumb', 'blocks-104')[2].height).toBe(2500);
});

async function startLongRun() {
  await fromMenu('New run', /Simple-layer/);
  await page.getByRole('combobox', { name: 'Blocks' }).fill('2.5deg');
  await page.getByText(/6,\d\d\d global unknowns/).waitFor();
  await button('Run').click();
  await page.getByText(/^Iteration \d/).waitFor();
}

it('cancels a run, and stores nothing of it', async () => {
  await startLongRun();
  await button('Cancel', region('Jobs')).click();
  await page.getByText('Cancelled. Nothing was changed.').waitFor();
  expect(stored().runs).toEqual([]);
});

it.runIf(process.platform === 'linux')('says that a run was killed, and goes on working', async () => {
  await startLongRun();
  const sides = readFileSync(`/proc/${host.pid}/task/${host.pid}/children`, 'utf8').trim().split(' ');
  for (const pid of sides) process.kill(Number(pid), 'SIGKILL');
  await page
    .getByText(/The work was stopped from outside/)
    .first()
    .waitFor();
  expect(stored().runs).toEqual([]);
});

it('checks the form before the run, then runs it', async () => {
  await fromMenu('New run', /Orbit adjustment/);
  await page.getByLabel('Degree', { exact: true }).fill('-1');
  await page.getByRole('alert').getByText('must be at least 0').waitFor();
  await page.getByLabel('Degree', { exact: true }).fill('4');
  await page.getByText(/observations in 1 arc.*About/).waitFor();
  await button('Run').click();
  await page.getByRole('heading', { name: 'orbit-1' }).waitFor();
  const { rms } = stored().runs[0].summary;
  expect(rms).toBeLessThan(1.2e-3);
  expect(await page.getByRole('main').textContent()).toContain(`${(1000 * rms).toPrecision(3)} mm/s`);
});

it('excludes a pass from the residual plot, and runs again without it', async () => {
  await page.getByRole('tab', { name: 'Residuals' }).click();
  for (const name of ['Residuals by time', 'Residuals by station', 'RMS by pass', 'Histogram', 'Sky plot'])
    await page.getByRole('img', { name }).locator('canvas').first().waitFor();
  // Low elevations and small residuals: the densest part of any such plot.
  const plot = page.getByRole('img', { name: 'Residuals by elevation' });
  await settle();
  await plot.click({ position: { x: 110, y: 118 } });
  const pass = Number(/Pass (\d+)/.exec(await region('Selection').textContent())[1]);
  await button('Exclude this pass').click();
  await button('Run again', region('Selection')).click();
  await button('Run').click();
  await page.getByRole('heading', { name: 'orbit-2' }).waitFor();
  const [first, second] = stored().runs;
  expect(second.settings).toEqual(first.settings);
  expect(table('mine.plumb', 'orbit-1').some((row) => row.pass === pass)).toBe(true);
  expect(table('mine.plumb', 'orbit-2').some((row) => row.pass === pass)).toBe(false);
});

it('exports the orbit', async () => {
  await fromMenu('Export', /SP3/);
  await saveAs('mine.sp3');
  expect(read('mine.sp3')).toMatch(/^#[cd]/);
});

it("adjusts the project's blocks, and shows every tab", async () => {
  await fromMenu('New run', /Simple-layer/);
  await button('Run').click();
  await page.getByRole('heading', { name: 'layer-1' }).waitFor();
  expect(stored().runs[2].settings.blocks).toBe('blocks-104');
  for (const [tab, panel] of [
    ['Layer', 'Densities'],
    ['Coefficients', 'Correlation by degree'],
    ['Stations', 'Network'],
    ['Orbits', 'Arcs'],
    ['Passes', 'Passes'],
    ['Iterations', 'Iterations'],
  ]) {
    await page.getByRole('tab', { name: tab }).click();
    await region(panel).waitFor();
  }
});

it('comes back to the project after a reload', async () => {
  await page.reload();
  await page.getByRole('heading', { name: 'layer-1' }).waitFor();
});
