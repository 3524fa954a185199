import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, it } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { sandbox } from '../support/projects.ts';

const box = sandbox();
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

it('takes the command with it when it is killed, posing as Node 20', async () => {
  const launcher = `
    Object.defineProperty(process.versions, 'node', { value: '20.0.0' });
    process.argv = ['node', 'launcher', 'open', '--no-launch'];
    await import(${JSON.stringify(new URL('launcher.js', module))});`;
  const child = spawn(process.execPath, ['--input-type=module', '--eval', launcher], {
    cwd: installedPath(),
    env: { ...process.env, PLUMBLINE_HOME: box.path('home') },
  });
  expect(String(await once(child.stdout, 'data'))).toMatch(/^http:/);
  child.kill('SIGKILL');
  // The pipes close only when the command and its side processes, which share them, have all gone.
  expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
});
