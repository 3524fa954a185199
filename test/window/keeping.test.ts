import { copyFileSync, existsSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { withProject } from '../../project/store/project-file.ts';
import { sandbox } from '../support/projects.ts';
import { button, closeDialog, dialog, entry, fromMenu, heading, page, sitting } from '../support/window.ts';

const box = sandbox();
const { path, read, write } = box;
const openWindow = sitting(box);

const width = async () => (await page.getByRole('navigation').boundingBox()).width;

async function drop(name, text = '') {
  const dataTransfer = await page.evaluateHandle(
    ([file, content]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], file));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

beforeAll(async () => {
  copyFileSync(installedPath('test/fixtures/format-1.plumb'), path('p.plumb'));
  await openWindow();
});

it('says where the backup of an upgraded project is, and compares two runs', async () => {
  await button(/^Open/).click();
  await button('p.plumb', dialog()).dblclick();
  await page.getByText('p.format-1-backup.plumb').waitFor();
  await fromMenu('Compare', /With orbit-1/);
  const results = page.getByRole('table', { name: 'Results' });
  await expect
    .poll(() => results.getByRole('row', { name: /Doppler RMS/ }).innerText())
    .toMatch(/0\.786 mm\/s\s+0\.786 mm\/s/);
  await page.getByRole('tab', { name: 'Residuals' }).click();
  await page.getByRole('region', { name: 'orbit-1' }).getByRole('region').first().waitFor();
});

it('renames a run, and undoes that from the keyboard but not while typing', async () => {
  await entry('orbit-1').click();
  await button('Rename').click();
  await page.keyboard.type('layer-1\n');
  await page.getByText('already in use').waitFor();
  await page.getByLabel('Name', { exact: true }).fill('first');
  await page.keyboard.press('Enter');
  await heading('first').waitFor();
  await button('Run again').click();
  await page.getByRole('complementary').getByRole('textbox').first().press('Control+z');
  await button('Undo: rename orbit-1 to first').focus();
  await page.keyboard.press('Control+z');
  await heading('orbit-1').waitFor();
  await page.keyboard.press('Control+Shift+z');
  await heading('first').waitFor();
});

it('writes a Slurm job from the form of a run, and says what is wrong with its options', async () => {
  await button('Run again').click();
  await button('Write a Slurm job…').click();
  await dialog().getByLabel('Most tasks').fill('many');
  await button('Write', dialog()).click();
  await dialog()
    .getByText(/Most tasks is "many"/)
    .waitFor();
  await dialog().getByLabel('Most tasks').fill('2');
  await dialog().getByLabel('Partition').fill('long');
  expect(await dialog().getByLabel('New folder').inputValue()).toMatch(/p-orbit-job$/);
  await dialog().getByLabel('New folder').fill('beside');
  await closeDialog('Write');
  expect(read('beside/arcs.sbatch')).toContain('#SBATCH --partition=long');
  await button('Close the form').click();
});

it('marks runs as out of date until the removal of their input is undone', async () => {
  await entry('simulate-1-passes').click();
  await button('Remove').click();
  await button('Remove', dialog()).click();
  await entry('first Out of date').click();
  await page.getByRole('alert').getByText('simulate-1-passes was removed').waitFor();
  await button('Undo: remove simulate-1-passes').click();
  await entry('first Doppler RMS').waitFor();
});

it('shows what another program has changed, once the window has the focus again', async () => {
  await entry('ties').click();
  await page.getByRole('gridcell').first().waitFor();
  await withProject(path('p.plumb'), (project) => project.exec("UPDATE ties SET to_station = 'elsewhere'"));
  await page.evaluate(() => window.dispatchEvent(new Event('focus')));
  await page.getByRole('gridcell', { name: 'elsewhere' }).waitFor();
});

it('saves a copy, imports a dropped file, and says how to open a dropped project', async () => {
  await page.keyboard.press('Control+Shift+s');
  await button('Save').click();
  await page.getByText(/^Wrote .*p-copy/).waitFor();
  expect(existsSync(path('p-copy.plumb'))).toBe(true);
  await drop('Zürich.csv', 'id,lat,lon,height,anomaly\nA,47,8,400,12\n');
  await dialog().getByText('1 point').waitFor();
  await button('Import', dialog()).click();
  await page.getByText('1 point · Zürich.csv').waitFor();
  await drop('p-copy.plumb');
  await page.getByText('Choose Open (Ctrl+O)').waitFor();
});

it('remembers the theme and the width of the tree on another port', async () => {
  const before = await width();
  const saved = () => page.waitForResponse(/rememberLayout/);
  await Promise.all([saved(), page.getByRole('separator', { name: /project tree/ }).press('ArrowRight')]);
  await Promise.all([saved(), button('Dark mode').click()]);
  // What follows also sees the window as Electron's bridge makes it.
  await page.addInitScript((folder) => {
    const listeners = new Set();
    window.send = (command) => listeners.forEach((listener) => listener(command));
    window.plumbline = {
      onMenu: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
      onOpenProject: (listener) => ((window.handOver = listener), () => undefined),
      pathOf: ({ name }) => `${folder}/${name}`,
    };
  }, path(''));
  await openWindow('p.plumb');
  await button('Light mode').waitFor();
  await entry('first').waitFor();
  expect(await width()).toBe(before + 16);
});

it('takes menu commands, dropped files and projects from the bridge', async () => {
  await page.evaluate(() => window.send('undo'));
  await button('Redo: import Zürich').waitFor();
  await drop('p-copy.plumb');
  await button('p-copy.plumb').waitFor();
  await page.evaluate((project) => window.handOver(project), path('p.plumb'));
  await button('p.plumb').waitFor();
  copyFileSync(installedPath('test/fixtures/format-3.plumb'), path('renamed.plumb'));
  await page.evaluate((project) => window.handOver(project), path('renamed.plumb'));
  // Its survey-gravity has since been renamed, and the run's table must still find the points.
  await entry('geoid').click();
  await page.getByRole('tab', { name: 'Check' }).click();
  await page
    .getByLabel(/^Use point .* of survey-gravity/)
    .first()
    .click();
  await button('Undo: edit use in gravity').waitFor();
  await drop(write('stations.csv', 'id,lat,lon,height\nA,1,2,3\n'));
  await dialog().getByText('stations.csv').first().waitFor();
});
