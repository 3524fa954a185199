import { vi } from 'vitest';
import { createProgram } from '../../cli/program.ts';
import { QUIET_JOB } from './projects.ts';

/** Runs a command in this process, and returns what it printed on both streams. */
export async function plumblineHere(...words) {
  const lines = [];
  using _log = vi.spyOn(console, 'log').mockImplementation((line) => lines.push(line));
  using _error = vi.spyOn(console, 'error').mockImplementation((line) => lines.push(line));
  await createProgram(words, QUIET_JOB).parseAsync(words, { from: 'user' });
  return lines.join('\n');
}
