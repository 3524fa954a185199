import { beforeAll, expect, it } from 'vitest';
import { sandbox } from '../support/projects.ts';
import { button, LARGE, openEntry, page, sitting } from '../support/window.ts';

const box = sandbox();
const openWindow = sitting(box, { viewport: LARGE });

const readout = () => page.getByRole('status', { name: 'Under the cursor' }).textContent();
const map = () => page.getByRole('img', { name: 'Map' });

/** Points at a place `right` pixels from the middle of the canvas, and reads the numbers shown. */
async function readAt(right) {
  const { width, height } = await map().boundingBox();
  await page.getByRole('heading', { level: 1 }).hover();
  await expect.poll(readout).not.toMatch(/°/);
  await map().hover({ position: { x: width / 2 + right, y: height / 2 } });
  await expect.poll(readout).toMatch(/°/);
  const [latitude, longitude, value] = (await readout()).match(/[\d.]+/g).map(Number);
  return { latitude, longitude, value };
}

const span = async () => (await readAt(60)).longitude - (await readAt(-60)).longitude;

beforeAll(async () => {
  // A GRAVSOFT grid of the plane 100 (latitude - 40) + 10 longitude.
  box.write('hill.gri', '40 42 10 12 1 1\n300 310 320\n200 210 220\n100 110 120\n');
  box.plumbline('new', 'maps.plumb');
  box.plumbline('import', 'maps.plumb', 'hill.gri', '--as', 'terrain');
  await openWindow('maps.plumb');
  await openEntry('hill');
  await page.getByText(/Contours every \d+ m/).waitFor();
});

it('reads the value under the cursor', async () => {
  const { latitude, longitude, value } = await readAt(40);
  expect(Math.abs(value - (100 * (latitude - 40) + 10 * longitude))).toBeLessThan(0.06);
});

it('zooms by button and by wheel, moves by dragging and by key, and fits the data again', async () => {
  const [fitted, start] = [await span(), await readAt(0)];
  await button('Zoom in').click();
  expect((await span()) / fitted).toBeCloseTo(0.5, 2);

  await map().click();
  await page.mouse.wheel(0, -500);
  await expect.poll(async () => (await span()) / fitted).toBeCloseTo(0.25, 2);

  const grabbed = await readAt(0);
  const { x, y, width, height } = await map().boundingBox();
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 100, y + height / 2);
  await page.mouse.up();
  expect((await readAt(100)).longitude).toBeCloseTo(grabbed.longitude, 2);
  await map().press('ArrowRight');
  expect((await readAt(40)).longitude).toBeCloseTo(grabbed.longitude, 2);

  await button('Fit to the data').click();
  expect(await readAt(0)).toEqual(start);
});
