// Cholesky as users meet it: the dense step of a collocation, run by the command on new threads.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { installedPath } from '../project/installation.ts';
import { gridOver, jobSettings, simulatedAnomalies, surveySide } from './collocation-case.ts';
import type { CommandProject } from './command-project.ts';

/** Few, so that predicting takes no time. */
const NODES_ALONG = 5;

export function importCase(project: CommandProject, size: number): { input: string; grid: number[] } {
  const input = project.write('anomalies.csv', simulatedAnomalies(size, surveySide(size)));
  project.import(input, '--as', 'anomaly');
  return { input, grid: gridOver(surveySide(size), NODES_ALONG) };
}

/** The seconds of the whole run, and of the stage in its log that assembles the matrix, factors it and solves. */
export async function timeCholesky(
  project: CommandProject,
  grid: readonly number[],
  workers: number,
): Promise<{ seconds: number; whole: number }> {
  const words = project.runWords('collocation', {
    ...jobSettings(grid),
    solver: 'dense',
    leaveOneOut: false,
  });
  const began = performance.now();
  const child = spawn(
    process.execPath,
    [installedPath('cli/launcher.js'), ...words, '--workers', String(workers)],
    {
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  const log: { line: string; time: number }[] = [];
  createInterface(child.stderr).on('line', (line) => log.push({ line, time: performance.now() }));
  await once(child, 'close');
  const stage = log.findIndex(({ line }) => line.startsWith('Solving for'));
  if (child.exitCode !== 0 || stage < 0)
    throw new Error(`The run failed:\n${log.map(({ line }) => line).join('\n')}`);
  return {
    seconds: (log[stage + 1].time - log[stage].time) / 1000,
    whole: (performance.now() - began) / 1000,
  };
}
