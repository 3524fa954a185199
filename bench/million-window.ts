// What a user does in the window with the project of bench/million.ts.
import type { Locator, Page } from 'playwright-core';

export type Step = readonly [label: string, mostSeconds: number, act: () => Promise<unknown>];

/** In seconds: for the first sight of a table, which is read then, and for anything after. */
const [TO_LOAD, TO_ANSWER] = [10, 3];

export function stepsIn(page: Page, rows: number): Step[] {
  const button = (name: string | RegExp): Locator => page.getByRole('button', { name }).first();
  const cell = (field: string): Locator =>
    page.locator(`[role=row] [role=gridcell][data-field="${field}"]`).first();
  const chart = (name: string): Locator => page.getByRole('img', { name }).locator('canvas').first();
  const painted = (): Promise<unknown> =>
    page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  /** Ends when the first row shows something else in that column. */
  const changing = (field: string, act: () => Promise<void>) => async (): Promise<void> => {
    const old = await cell(field).textContent();
    await act();
    await cell(field)
      .filter({ hasNotText: new RegExp(`^${old}$`) })
      .waitFor();
  };
  const turn = (field: string): (() => Promise<void>) =>
    changing(field, () => button('Go to next page').click());
  const sort = (by: string, field: string = by): (() => Promise<void>) =>
    changing(field, () => page.locator(`[role=columnheader][data-field="${by}"]`).click());
  const total = rows.toLocaleString('en-US');
  return [
    [
      'Residuals: plots, table',
      TO_LOAD,
      async () => {
        await page.getByRole('tab', { name: 'Residuals' }).click();
        await chart('Sky plot').waitFor();
        await cell('residual').waitFor();
      },
    ],
    [
      '  zoom',
      TO_ANSWER,
      async () => {
        const { x, y } = (await chart('Residuals by time').boundingBox())!;
        await page.mouse.click(x + 8, y + 8);
        await page.mouse.move(x + 120, y + 70);
        await page.mouse.down();
        await page.mouse.move(x + 240, y + 170, { steps: 3 });
        await page.mouse.up();
        await painted();
      },
    ],
    [
      '  select a pass',
      TO_ANSWER,
      async () => {
        await page
          .getByRole('img', { name: 'Residuals by elevation' })
          .click({ position: { x: 150, y: 118 } });
        await chart('Its residuals').waitFor();
      },
    ],
    ['  next page', TO_ANSWER, turn('time')],
    ['  sort', TO_ANSWER, sort('azimuth')],
    [
      'Points: map, table',
      TO_LOAD,
      async () => {
        await button(/^anomaly/).click();
        await page.getByText(new RegExp(`A sample: .* of ${total} points`)).waitFor();
        await cell('value').waitFor();
      },
    ],
    [
      '  zoom',
      TO_ANSWER,
      async () => {
        await button('Zoom in').click();
        // The map is drawn afresh once it has been still for a moment.
        await page.waitForTimeout(200);
        await painted();
      },
    ],
    ['  next page', TO_ANSWER, turn('id')],
    ['  sort', TO_ANSWER, sort('value')],
    [
      '  edit',
      TO_ANSWER,
      changing('id', async () => {
        await cell('value').dblclick();
        await cell('value').locator('input').fill('0');
        await page.keyboard.press('Enter');
      }),
    ],
    [
      'Passes: table',
      TO_LOAD,
      async () => {
        await button(/^doppler/).click();
        await cell('samples').waitFor();
      },
    ],
    ['  next page', TO_ANSWER, turn('pass')],
    ['  sort', TO_ANSWER, sort('station', 'pass')],
  ];
}
