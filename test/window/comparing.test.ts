import { copyFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { sandbox } from '../support/projects.ts';
import { button, fromMenu, heading, openEntry, page, region, sitting } from '../support/window.ts';

const box = sandbox();
const openWindow = sitting(box);
const tab = (name) => page.getByRole('tab', { name, exact: true }).click();
const pickPass = (table) =>
  region(table).locator('[role=row][data-rowindex="1"] [data-field=station]').click();

it('changes the role of a plain grid, and undoes that', async () => {
  copyFileSync(installedPath('test/fixtures/format-1.plumb'), box.path('p.plumb'));
  box.write('hill.gri', '40 42 10 12 1 1\n300 310 320\n200 210 220\n100 110 120\n');
  box.plumbline('import', 'p.plumb', 'hill.gri', '--as', 'grid');
  box.plumbline(
    'import',
    'p.plumb',
    box.write('marks.csv', 'lat,lon,height\n41,11,0\n40.7,11.2,0\n'),
    '--as',
    'points',
  );
  box.run('p.plumb', 'synthesis --name grid --grid 40,42,10,12,0.5');
  box.run('p.plumb', 'synthesis --name nodes --at marks');
  box.run('p.plumb', 'propagate --name ahead --orbit orbit-1 --degree 2 --hours 1');
  await openWindow('p.plumb');
  await openEntry('hill');
  await fromMenu('Change role', 'A terrain model');
  await page.getByRole('gridcell', { name: 'terrain' }).waitFor();
  await button('Undo: change the role of hill to terrain').click();
  await page.getByRole('gridcell', { name: 'unknown' }).waitFor();
});

it('takes a profile of one run if the other has no grid, and shows the result alone', async () => {
  await openEntry('grid');
  await fromMenu('Compare', /With nodes/);
  await button('Map the difference').waitFor();
  await page.getByRole('tab').nth(1).click();
  await button('Draw a profile').first().click();
  await page.getByLabel(/^Corners/).fill('40.5,10.5,41.5,11.5');
  await page.keyboard.press('Enter');
  await button('Use in a run').click();
  await button('Run').click();
  await heading('compare-1').waitFor();
  await tab('Profile');
});

it('picks out one predicted pass, which cannot be excluded', async () => {
  await openEntry('ahead');
  await tab('Passes');
  await pickPass('Predicted passes');
  await region('Selection')
    .getByRole('heading', { name: /^Pass 2,/ })
    .waitFor();
  await page.getByRole('img', { name: 'Its Doppler curve' }).waitFor();
  expect(await region('Predicted passes').locator('.chosen').count()).toBe(1);
  expect(await button('Exclude this pass').count()).toBe(0);
});

it('offers to exclude only a pass that the run and the project have', async () => {
  await openEntry('orbit-1');
  await region('Selection').waitFor({ state: 'hidden' });
  await pickPass('Passes');
  await button('Exclude this pass').waitFor();
  await openEntry('grid');
  await region('Selection').waitFor({ state: 'hidden' });
  const { datasets } = JSON.parse(box.plumbline('list', 'p.plumb', '--json'));
  box.plumbline('remove', 'p.plumb', datasets.find(({ kind }) => kind === 'doppler').name);
  await page.reload();
  await openEntry('orbit-1');
  await tab('Passes');
  await pickPass('Passes');
  await page.getByText('This pass was removed or imported anew').waitFor();
  expect(await button('Exclude this pass').count()).toBe(0);
});
