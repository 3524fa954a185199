import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

/** The first is Chromium without a window of its own, which does the same with less work. */
const NAMES = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'];

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** The Chromium named by PLUMBLINE_CHROMIUM or found on PATH; otherwise the one that npm installed, which runs on Linux. */
export async function launchBrowser(flags: readonly string[] = []) {
  const args = [...QUIET, ...flags];
  const candidates = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const found = process.env.PLUMBLINE_CHROMIUM ?? candidates.find(existsSync);
  if (found) return chromium.launch({ executablePath: found, args });
  if (process.platform !== 'linux')
    return chromium.launch({ channel: process.platform === 'win32' ? 'msedge' : 'chrome', args });
  // The package unpacks the system libraries that it brings only where it believes it is on AWS Lambda.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs24.x';
  const packaged = (await import('@sparticuz/chromium')).default;
  return chromium.launch({
    executablePath: await packaged.executablePath(),
    args: [...args, '--no-zygote'],
  });
}
