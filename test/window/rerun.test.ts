import { beforeAll, expect, it } from 'vitest';
import { sandbox } from '../support/projects.ts';
import { button, entry, heading, openEntry, page, sitting, textbox } from '../support/window.ts';

const box = sandbox();
const open = sitting(box);
const notice = (text) => page.getByRole('main').getByRole('alert').filter({ hasText: text });

beforeAll(async () => {
  const forces = '--preset quick --degree 2';
  box.plumbline('new', 'p.plumb');
  box.run('p.plumb', `simulate --name sim ${forces} --orbits 1300/88 --hours 4 --network 16 --interval 60`);
  box.run('p.plumb', `orbit --name fit ${forces}`);
  box.run('p.plumb', 'propagate --name track --orbit fit --no-predict --hours 1');
  box.plumbline('exclude', 'p.plumb', 1);
  await open('p.plumb');
});

it('reruns one run, and then all that are out of date', async () => {
  await notice('fit is out of date (sim-passes was changed)').waitFor();
  await openEntry('fit');
  await button('Rerun').click();
  await entry('fit-old Replaced by fit').waitFor();
  await notice('Out of date').waitFor({ state: 'hidden' });
  await heading('fit').waitFor();
  await page.getByText('EGM96-approximation (automatic)').waitFor();

  await openEntry('Overview');
  await notice('1 run is out of date: track').waitFor();
  await button('Rerun all').click();
  await entry('track-old Replaced by track').waitFor();
  await notice('out of date').waitFor({ state: 'hidden' });
});

it('repeats only what was asked, and shows an error at its field, which it unfolds', async () => {
  await openEntry('fit-old');
  await button('Run again').click();
  expect(await textbox('Degree').inputValue()).toBe('2');
  expect(await page.getByRole('combobox', { name: 'Gravity model' }).inputValue()).toBe('');

  const group = button(/^Forces/);
  await group.click();
  await textbox('Area to mass').fill('-1');
  await group.click();
  const field = textbox('Area to mass').and(page.locator('[aria-invalid=true]'));
  await field.waitFor();
  const help = page.locator(`[id="${await field.getAttribute('aria-describedby')}"]`);
  expect(await help.innerText()).toMatch(/^Area to mass must be .*, not -1\.$/);
});
