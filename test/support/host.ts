import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Starts the built program's browser host in a sandbox, with its own list of recent projects. */
export async function serve({ command }, ...words) {
  const [program, commandLine, options] = command('open', '--no-launch', ...words);
  const child = spawn(program, commandLine, {
    ...options,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const [line] = await Promise.race([
    once(child.stdout, 'data'),
    closed.then(() => Promise.reject(new Error('The host did not start.'))),
  ]);
  return { url: String(line).trim(), pid: child.pid, stop: () => (child.kill(), closed) };
}
