// Takes docs/window.png or docs/geoid.png: node scripts/screenshot.ts DIR/doppler.plumb, or DIR/geoid.plumb, which gains a run.
import { basename, resolve } from 'node:path';
import type { Page } from 'playwright-core';
import { startBrowserHost } from '../cli/browser-host.ts';
import { installedPath } from '../project/installation.ts';
import { launchBrowser } from '../test/support/browser.ts';

async function showResiduals(page: Page): Promise<void> {
  await page.getByRole('img', { name: 'Residuals by time' }).locator('canvas').first().waitFor();
}

async function walkToCovariance(page: Page): Promise<void> {
  await page.getByRole('banner').getByRole('button', { name: 'Geoid, step by step' }).click();
  await page.getByRole('tab', { name: 'Covariance' }).click();
  await page.getByRole('button', { name: 'Remove and fit' }).click();
  await page.getByRole('img', { name: 'Covariance of' }).locator('canvas').nth(1).waitFor();
  await page.mouse.move(0, 0);
}

const project = resolve(process.argv[2]);
const isGeoid = basename(project).startsWith('geoid');
const host = await startBrowserHost({ project });
const browser = await launchBrowser();
try {
  const page = await browser.newPage({
    viewport: isGeoid ? { width: 1200, height: 640 } : { width: 1440, height: 960 },
  });
  page.setDefaultTimeout(120_000);
  await page.goto(host.url);
  await (isGeoid ? walkToCovariance : showResiduals)(page);
  await page.screenshot({
    path: installedPath(`docs/${isGeoid ? 'geoid' : 'window'}.png`),
    animations: 'disabled',
  });
} finally {
  await browser.close();
  await host.close();
}
