// Takes docs/window.png from an example project: node scripts/screenshot.ts DIR/doppler.plumb
import { resolve } from 'node:path';
import { startBrowserHost } from '../cli/browser-host.ts';
import { installedPath } from '../project/installation.ts';
import { launchBrowser } from '../test/support/browser.ts';

const host = await startBrowserHost({ project: resolve(process.argv[2]) });
const browser = await launchBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 960 } });
  await page.goto(host.url);
  await page.getByRole('img', { name: 'Residuals by time' }).locator('canvas').first().waitFor();
  await page.screenshot({ path: installedPath('docs/window.png') });
} finally {
  await browser.close();
  await host.close();
}
