import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { sandbox } from '../support/projects.ts';
import { button, entry, heading, page, settle, sitting } from '../support/window.ts';

// A tour of the screens, by keyboard. Screens take the two themes in turn. With PLUMBLINE_SCREENS naming a folder,
// each is checked in both, and pictured there at two sizes.
const folder = process.env.PLUMBLINE_SCREENS;
const box = sandbox();
const findings = [];
const openWindow = sitting(box);
let count = 0;

const focused = () => page.evaluate(() => document.activeElement.textContent);

/** Fails unless the control is in the tab order. */
async function press(controls) {
  const control = controls.first();
  expect(
    await control.evaluate(
      (element) => element.tabIndex >= 0 || element.matches('[role=tab], [role=menuitem]'),
    ),
  ).toBe(true);
  await control.press('Enter');
}

async function choose(menu, name) {
  await press(button(menu));
  await press(page.getByRole('menuitem', { name }));
  await page.getByRole('menu').waitFor({ state: 'detached' });
}

async function check(name) {
  count++;
  for (const colorScheme of folder ? ['light', 'dark'] : [count % 2 ? 'light' : 'dark']) {
    await page.emulateMedia({ colorScheme });
    await page.waitForFunction(
      (scheme) => getComputedStyle(document.body).colorScheme === scheme,
      colorScheme,
    );
    await settle();
    const violations = await page.evaluate(
      async () => (await axe.run({ resultTypes: ['violations'] })).violations,
    );
    for (const { id, impact, nodes } of violations)
      if (impact === 'serious' || impact === 'critical')
        findings.push(
          `${name}, ${colorScheme}: ${id}: ${nodes[0].html.slice(0, 160)} ${nodes[0].any[0]?.message ?? ''}`,
        );
    for (const [width, height] of folder
      ? [
          [1920, 1080],
          [1280, 720],
        ]
      : []) {
      await page.setViewportSize({ width, height });
      await page.waitForTimeout(200);
      await page.screenshot({
        path: join(folder, `${width}-${colorScheme}-${String(count).padStart(2, '0')}.png`),
      });
    }
  }
}

async function checkDialog(name) {
  await page.getByRole('dialog').waitFor();
  await check(name);
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

async function checkTabs(run) {
  await press(entry(run));
  await heading(run).waitFor();
  await page.getByRole('tab').first().waitFor();
  for (const tab of await page.getByRole('tab').allTextContents()) {
    await press(page.getByRole('tab', { name: tab, exact: true }));
    await check(`${run}, ${tab}`);
    expect(await focused()).toBe(tab);
  }
}

let layer, datasets;
beforeAll(async () => {
  copyFileSync(installedPath('test/fixtures/format-1.plumb'), box.path('tour.plumb'));
  box.run(
    'tour.plumb',
    'survey --name s --model EGM96-approximation --stations 200 --size 1 --benchmarks 15',
  );
  box.run(
    'tour.plumb',
    'collocation --name geoid --model EGM96-approximation --observations s-gravity --quantity geoid-height --hybrid s-levelling --control s-control --convert s-receivers --depth 3000 --grid 46.5,47.5,99.3,100.7,0.05',
  );
  const contents = JSON.parse(box.plumbline('list', 'tour.plumb', '--json'));
  layer = contents.runs.find(({ method }) => method === 'layer').name;
  datasets = [...new Map(contents.datasets.map(({ kind, name }) => [kind, name])).values()];
  await openWindow('tour.plumb');
  // The contrast of what is still fading in would depend on the moment.
  await page.addStyleTag({ content: '* { transition: none !important }' });
  await page.evaluate(readFileSync(installedPath('node_modules/axe-core/axe.min.js'), 'utf8'));
});

it('has no serious finding from axe in runs', async () => {
  for (const run of [layer, 'geoid']) await checkTabs(run);
  expect(findings.splice(0)).toEqual([]);
});

it('leaves out a point, selects a pass and compares by keyboard', async () => {
  await press(page.getByRole('tab', { name: 'Control' }));
  const use = page.getByLabel('Use point C1 of s-control');
  await use.waitFor();
  await page
    .getByRole('gridcell', { name: 's-control' })
    .and(page.locator('[data-field=use] ~ *'))
    .first()
    .click();
  await page.keyboard.press('ArrowLeft');
  await expect.poll(() => use.evaluate((input) => input === document.activeElement)).toBe(true);
  await page.keyboard.press('Space');
  await page.getByText('The results of geoid are from before that.').waitFor();
  await check('out of date');

  await press(entry(layer));
  await press(page.getByRole('tab', { name: 'Passes' }));
  await page.getByRole('gridcell', { name: 'S09' }).press('Enter');
  await page.getByRole('heading', { name: 'Pass 3, S09' }).waitFor();
  await choose('Compare', /With orbit-1/);
  await press(page.getByRole('tab', { name: 'Summary' }));
  await page.getByRole('table', { name: 'Results' }).waitFor();
  await press(button('Run again'));
  await check('comparison, selection and a filled form');
  await press(button('Clear the selection'));
  expect(findings.splice(0)).toEqual([]);
});

it('nor in data sets, forms and the guided path', async () => {
  for (const name of ['Overview', ...datasets]) {
    await press(entry(name));
    await page.getByRole('heading', { level: 1 }).waitFor();
    await check(name);
  }
  for (const method of [/^Model the global field/, /^Compute a geoid/]) {
    await choose('New run', method);
    await check(`form ${method}`);
    expect(await focused()).toMatch(method);
  }
  await press(entry('Geoid, step'));
  for (const step of [
    /Data$/,
    /Reference model and terrain$/,
    /Covariance$/,
    /Steps$/,
    /Prediction$/,
    /Check$/,
  ]) {
    await press(page.getByRole('main').locator('.MuiStepButton-root', { hasText: step }));
    await check(`guide ${step}`);
  }
  expect(findings.splice(0)).toEqual([]);
});

it('nor in dialogs, the help and the welcome screen', async () => {
  await press(button('Earth data'));
  await checkDialog('data manager');
  await choose('Add', /Gravity blocks/);
  await checkDialog('blocks');
  await press(button(/^Help/));
  await checkDialog('help');
  box.write('new.csv', 'id,lat,lon,height,anomaly\nA,47,100,900,12.5\nB,47.1,100.2,950,8.1\n');
  await press(button('Import', page.getByRole('banner')));
  await page.getByRole('dialog').getByText('new.csv').waitFor();
  await check('file picker');
  await page.getByLabel('File name').fill('new.csv');
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').getByText('47.1').first().waitFor();
  await checkDialog('import wizard');
  await choose('tour.plumb', /^Close/);
  await check('welcome');
  expect(findings.splice(0)).toEqual([]);
});
