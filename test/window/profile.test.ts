import { expect, it } from 'vitest';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';
import { button, LARGE, openEntry, page, sitting } from '../support/window.ts';

const box = sandbox();
const openWindow = sitting(box, { viewport: LARGE });

const corners = async () => (await page.getByLabel(/^Corners/).inputValue()).split(',').map(Number);

it('draws a profile with the mouse and with the keys, and carries it into a run', async () => {
  const project = projectIn(box, 'maps');
  // A GRAVSOFT grid of the plane 100 (latitude - 40) + 10 longitude.
  await project.add('hill.gri', '40 42 10 12 1 1\n300 310 320\n200 210 220\n100 110 120\n', {
    as: 'terrain',
  });
  await openWindow('maps.plumb');
  await openEntry('hill');
  await page.getByText(/Contours every \d+ m/).waitFor();

  await button('Draw a profile').click();
  const map = page.getByRole('img', { name: 'Map' });
  await map.hover();
  const { x, y, width, height } = await map.boundingBox();
  await page.mouse.move(x + width / 2 - 30, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 50, y + height / 2 - 70, { steps: 2 });
  await page.mouse.up();
  await page.getByRole('img', { name: /^Profile over \d+/ }).waitFor();
  await expect.poll(corners).toHaveLength(4);
  const [south, west, north, east] = await corners();
  expect([north > south, east > west]).toEqual([true, true]);

  await button('Draw a profile').click();
  for (const key of [
    'Enter',
    'ArrowUp',
    'Enter',
    'ArrowLeft',
    'Enter',
    'Backspace',
    'ArrowDown',
    'Enter',
    'Escape',
  ])
    await page.keyboard.press(key);
  await expect.poll(corners).toHaveLength(6);
  const drawn = await corners();
  // The keys start from the middle of the view.
  expect(drawn[0]).toBeCloseTo(41, 1);
  expect(drawn[1]).toBeCloseTo(11, 1);

  await button('Use in a run').click();
  await button('Run').click();
  await page.getByRole('tab', { name: 'Profile' }).waitFor();
  const profile = await project.rows('last', 'profile');
  expect(profile.filter(({ corner }) => corner).flatMap(({ lat, lon }) => [lat, lon])).toEqual(drawn);
  for (const { lat, lon, value } of profile) expect(value).toBeCloseTo(100 * (lat - 40) + 10 * lon, 6);
});
