import { beforeAll, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { sandbox } from '../support/projects.ts';
import { closeDialog, dialog, page, sitting, typeImport } from '../support/window.ts';

// All values are made up.
const box = sandbox();
const { path, write } = box;
const openWindow = sitting(box);

const meaning = (column) => page.getByLabel(`Meaning of column ${column}`, { exact: true });

beforeAll(async () => {
  createProject(path('p.plumb'));
  await openWindow('p.plumb');
  await page.getByRole('navigation').waitFor();
});

it('maps the parts of angles and the kind of height, and shows each choice whole', async () => {
  await typeImport(
    write('book.csv', 'name,a,b,c,d,e,f,i,FA\nA,46,30,36,S,7,O,812,3.5\nB,46,45,0,S,8,O,640,4.5\n'),
  );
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
  await closeDialog('Import');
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

it('lists the formats for a file that is none of them, and shows the control for what it advises, not a flag', async () => {
  await typeImport(
    write(
      'odd.bin',
      Uint8Array.from({ length: 900 }, (_, place) => (place * place) % 256),
    ),
  );
  expect(await dialog().getByRole('alert').innerText()).toContain('state its encoding, such as');
  await dialog()
    .getByText(/GeoTIFF/)
    .waitFor();
  const { y, height } = await dialog()
    .getByRole('combobox', { name: /Encoding/ })
    .boundingBox();
  expect(y + height).toBeLessThan(640);
  await closeDialog('Cancel');
});
