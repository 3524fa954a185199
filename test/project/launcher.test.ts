import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, it } from 'vitest';

const module = new URL('../../cli/modern-node.js', import.meta.url);

// The child interrupts only its parent, and tells by its exit code whether that was passed on.
const CHILD = `
  process.on('SIGINT', () => process.exit(4));
  process.kill(process.ppid, 'SIGINT');
  setTimeout(() => process.exit(3), Number(process.argv[1]));`;

it.skipIf(process.platform === 'win32').each([
  ['win32', 300, 3],
  ['linux', 60_000, 4],
])('waits for its child after Ctrl+C, posing as %s', async (platform, patience, expected) => {
  const launcher = `
    Object.defineProperty(process, 'platform', { value: '${platform}' });
    const { runOnModernNode } = await import(${JSON.stringify(module)});
    process.exit(await runOnModernNode(['--eval', ${JSON.stringify(CHILD)}, '${patience}'], {}));`;
  const child = spawn(process.execPath, ['--input-type=module', '--eval', launcher]);
  expect(await once(child, 'exit')).toEqual([expected, null]);
});
