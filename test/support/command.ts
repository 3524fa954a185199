import { vi } from 'vitest';
import { createProgram } from '../../cli/program.ts';
import { QUIET_JOB } from './projects.ts';

/** Runs a command in this process, and returns what it printed on both streams. */
export async function plumblineHere(...words) {
  const lines = [];
  const spies = ['log', 'error'].map((stream) =>
    vi.spyOn(console, stream).mockImplementation((line) => lines.push(line)),
  );
  try {
    await (await createProgram(words, QUIET_JOB)).parseAsync(words, { from: 'user' });
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return lines.join('\n');
}
