import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import openInBrowser from 'open';
import { installedPath } from '../project/installation.ts';
import { exampleNamed } from '../project/operations/example.ts';
import { withProject } from '../project/store/project-file.ts';
import { startBrowserHost } from './browser-host.ts';

export interface OpenOptions {
  readonly example?: string;
  readonly browser?: boolean;
  readonly port?: number;
  readonly launch: boolean;
}

const DOWNLOAD_MILLISECONDS = 180_000;
/** An Electron that fails sooner than this never showed its window. */
const START_MILLISECONDS = 10_000;

const hasDisplay =
  process.platform !== 'linux' || Boolean(process.env.DISPLAY ?? process.env.WAYLAND_DISPLAY);

/** Runs the desktop application until it quits. Returns why it could not, or null. */
async function runElectron(commandLine: readonly string[]): Promise<string | null> {
  if (!hasDisplay) return 'there is no display';
  let entry: string;
  try {
    entry = createRequire(import.meta.url).resolve('electron');
  } catch {
    return 'Electron is not installed';
  }
  console.error('Looking for the Electron runtime, which is downloaded on first use…');
  // Loading the package downloads the runtime and gives its path. A child process keeps that bounded and quiet.
  const lookup = spawnSync(process.execPath, ['--print', 'require(process.argv[1])', entry], {
    encoding: 'utf8',
    timeout: DOWNLOAD_MILLISECONDS,
  });
  if (lookup.status !== 0) return 'the Electron runtime could not be downloaded';
  console.error('Opening Plumbline in Electron.');
  const began = performance.now();
  const child = spawn(lookup.stdout.trim().split('\n').at(-1).trim(), [installedPath(), ...commandLine], {
    stdio: 'inherit',
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
  const [code] = (await once(child, 'exit').catch(() => [1])) as [number | null];
  return code !== 0 && performance.now() - began < START_MILLISECONDS ? 'Electron did not start' : null;
}

/** Opens the window in Electron where that can be had, otherwise in a browser, and says which. */
export async function openWindow(
  path: string | undefined,
  options: OpenOptions,
  signal: AbortSignal,
): Promise<void> {
  const project = path && (await withProject(path, () => resolve(path)));
  const example = options.example && exampleNamed(options.example).name;
  const wantsBrowser = options.browser || options.port !== undefined || !options.launch;
  const obstacle = wantsBrowser
    ? 'as asked'
    : await runElectron([...(project ? [project] : []), ...(example ? [`--example=${example}`] : [])]);
  if (obstacle === null || signal.aborted) return;

  const host = await startBrowserHost({ project, example }, options.port);
  console.error(
    `Plumbline is running in the browser host (${obstacle}). Open this address, and press Ctrl+C to stop:`,
  );
  console.log(host.url);
  if (options.launch && hasDisplay)
    await openInBrowser(host.url).catch(() =>
      console.error('No browser could be started, so open the address yourself.'),
    );
  if (!signal.aborted) await once(signal, 'abort');
  await host.close();
}
