// Takes the manual's pictures of one example: node scripts/screenshot.ts DIR/doppler.plumb, or DIR/geoid.plumb, which gains a run.
import { basename, resolve } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { startBrowserHost } from '../cli/browser-host.ts';
import { installedPath } from '../project/installation.ts';
import { launchBrowser } from '../test/support/browser.ts';

/** In milliseconds: a regional map is painted after a pause. */
const SETTLING = 1500;

async function take(page: Page, name: string, subject: Page | Locator = page): Promise<void> {
  await page.mouse.move(0, 0);
  await page.waitForTimeout(SETTLING);
  await subject.screenshot({ path: installedPath(`docs/images/${name}.png`), animations: 'disabled' });
}

async function takeTab(page: Page, tab: string, name: string): Promise<void> {
  await page.getByRole('tab', { name: tab }).click();
  await page.getByRole('button', { name: 'Save the figure' }).first().waitFor();
  await take(page, name, page.getByRole('main'));
}

async function takeDoppler(page: Page): Promise<void> {
  await page.setViewportSize({ width: 1440, height: 960 });
  await page.getByRole('img', { name: 'Residuals by time' }).locator('canvas').first().waitFor();
  await take(page, 'window');
  await page.setViewportSize({ width: 1440, height: 590 });
  await takeTab(page, 'Stations', 'doppler-stations');
  await takeTab(page, 'Coefficients', 'doppler-coefficients');
}

async function takeGeoid(page: Page): Promise<void> {
  await page.setViewportSize({ width: 1100, height: 785 });
  await takeTab(page, 'Prediction', 'geoid-prediction');
  await takeTab(page, 'Check', 'geoid-check');
  await page.setViewportSize({ width: 1200, height: 640 });
  await page.getByRole('banner').getByRole('button', { name: 'Geoid, step by step' }).click();
  await page.getByRole('tab', { name: 'Covariance' }).click();
  await page.getByRole('button', { name: 'Remove and fit' }).click();
  await page.getByRole('img', { name: 'Covariance of' }).locator('canvas').nth(1).waitFor();
  await take(page, 'geoid');
}

const project = resolve(process.argv[2]);
const host = await startBrowserHost({ project });
const browser = await launchBrowser();
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(host.url);
  await (basename(project).startsWith('geoid') ? takeGeoid : takeDoppler)(page);
} finally {
  await browser.close();
  await host.close();
}
