import { expect, it } from 'vitest';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';
import { receive, SITES, strfText, tleText } from '../support/radio.ts';
import { button, chooseOption, fromMenu, heading, page, region, sitting } from '../support/window.ts';

const box = sandbox();
const open = sitting(box);

it('leads from the Overview to an identification, and on to the passes', async () => {
  const project = projectIn(box, 'radio');
  await project.add('sites.txt', `${SITES}0043 CD   52.0000    4.4000     10    Mast\n`);
  await project.add('elements.tle', tleText({}));
  await project.add('curve.dat', strfText(receive({}, 24, 437e6)[0]));
  await open('radio.plumb');
  await button('Identify a satellite', region('What the data allow')).click();
  await button('Run').click();
  await region('Answer')
    .getByText(/^Satellite 90001 matches the curve best.* 437.0+ MHz/)
    .waitFor();
  await button('Predict its passes').click();
  await page.getByRole('combobox', { name: 'Stations' }).click();
  await page.getByRole('option').last().click();
  await page.getByText(/1 satellite, and passes over 2 stations/).waitFor();
  await button('Run').click();
  await heading('propagate-1').waitFor();
  await region('Answer')
    .getByText(/^The span holds \d+ passes of/)
    .waitFor();
});

it('keeps a setting when the method changes', async () => {
  await fromMenu('New run', /^Compute a geoid/);
  await page.getByLabel('Degree', { exact: true }).fill('120');
  await chooseOption(/^Method/, /^Stokes/);
  const form = page.getByRole('form', { name: "Stokes's integral" });
  expect(await form.getByLabel('Degree', { exact: true }).inputValue()).toBe('120');
});
