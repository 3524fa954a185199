import { build } from 'esbuild';
import type { checkWideKernels } from '../../core/numeric/wide-check.ts';
import { installedPath } from '../../project/installation.ts';
import { launchBrowser } from './browser.ts';

type Verdict = ReturnType<typeof checkWideKernels>;

/** An isolated page has a fine clock and shared memory. */
const ISOLATED = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** The self-check in Chromium, whose engine is Electron's, with its vectors joined or not. */
export async function checkInChromium(isJoined: boolean): Promise<Verdict> {
  const { outputFiles } = await build({
    entryPoints: [installedPath('core/numeric/wide-check.ts')],
    bundle: true,
    write: false,
    globalName: 'check',
  });
  const joining = isJoined ? '--wasm-revectorize --experimental-wasm-revectorize' : '';
  const browser = await launchBrowser([`--js-flags=--wasm-sync-tier-up ${joining}`]);
  try {
    const page = await browser.newPage();
    await page.route('**', (route) =>
      route.fulfill({ headers: ISOLATED, contentType: 'text/html', body: '' }),
    );
    await page.goto('http://localhost/');
    return await page.evaluate<Verdict>(`${outputFiles[0].text}; check.checkWideKernels()`);
  } finally {
    await browser.close();
  }
}
