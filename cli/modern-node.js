// Plain JavaScript, because it must load on Node 20, where the SQLite binding crashes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const isModernNode = Number(process.versions.node.split('.')[0]) >= 24;

/** The channel closes when this process ends, even if it is killed, and the command then stops too. */
export const TETHERED = ['inherit', 'inherit', 'inherit', 'ipc'];

const isWindows = process.platform === 'win32';
const SIGNALS = ['SIGINT', 'SIGTERM'];

/** The path of Node 24 or later: this one, or that of the `node` package if it is installed. */
export function modernNode() {
  if (isModernNode) return process.execPath;
  const folders = createRequire(import.meta.url).resolve.paths('node/package.json') ?? [];
  const name = isWindows ? 'node.exe' : 'node';
  return folders.map((folder) => join(dirname(folder), 'node_modules', 'node', 'bin', name)).find(existsSync);
}

/** Runs Node 24 or later with these arguments, and returns its exit code. */
export async function runOnModernNode(commandLine, options) {
  const node = modernNode();
  if (!node) {
    console.error(
      'Plumbline needs Node 24, and npm did not install its "node" package. Install Node 24, or run: npm rebuild node',
    );
    return 1;
  }
  const child = spawn(node, commandLine, options);
  // The child decides how to stop, and this process waits until it has cleaned up.
  // On Windows, Ctrl+C reaches every process of the console, and passing it on would end the child outright.
  const forward = (signal) => isWindows || child.kill(signal);
  for (const signal of SIGNALS) process.on(signal, forward);
  try {
    const [status] = await once(child, 'exit');
    return status ?? 1;
  } catch (error) {
    console.error(`Node 24 did not start: ${error.message}`);
    return 1;
  } finally {
    for (const signal of SIGNALS) process.off(signal, forward);
  }
}
