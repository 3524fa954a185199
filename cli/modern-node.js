// Plain JavaScript, because it must load on Node 20, where the SQLite binding crashes.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const isModernNode = Number(process.versions.node.split('.')[0]) >= 24;

function packagedNode() {
  const folders = createRequire(import.meta.url).resolve.paths('node/package.json') ?? [];
  const name = process.platform === 'win32' ? 'node.exe' : 'node';
  return folders.map((folder) => join(dirname(folder), 'node_modules', 'node', 'bin', name)).find(existsSync);
}

/** Runs Node 24 or later with these arguments, and returns its exit code. */
export function runOnModernNode(commandLine, options) {
  const node = isModernNode ? process.execPath : packagedNode();
  if (!node) {
    console.error(
      'Plumbline needs Node 24, and npm did not install its "node" package. Install Node 24, or run: npm rebuild node',
    );
    return 1;
  }
  // Ctrl+C reaches the child too. Staying alive lets it finish cleaning up before the prompt returns.
  const wait = () => undefined;
  process.on('SIGINT', wait);
  const { status, error } = spawnSync(node, commandLine, options);
  process.off('SIGINT', wait);
  if (error) console.error(`Node 24 did not start: ${error.message}`);
  return status ?? 1;
}
