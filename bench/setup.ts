import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DEFAULT_WORKERS } from '../workers/worker-count.ts';
import { median } from '../core/numeric/statistics.ts';
import { installedPath } from '../project/installation.ts';
import type { JobContext } from '../project/operations/context.ts';
import { createProject, withProject, type Project } from '../project/store/project-file.ts';

export const context: JobContext = {
  signal: new AbortController().signal,
  progress: () => undefined,
  workers: DEFAULT_WORKERS,
};

/** SPOT-5, Jason-1 and a gravity model. */
export const TRACKING_FILES: readonly string[] = [
  'orbit/sp3/ssasp501.b10170.e10181.D__.sp3.gz',
  'orbit/sp3/ssaja102.b03007.e03017.DGS.sp3.gz',
  'gravity/models/EGM2008_120.gfc.gz',
];

export function dataFile(name: string): string {
  return join(process.env.PLUMBLINE_DATA ?? installedPath('../shared/data'), name);
}

export function peakBytes(): number {
  return 1024 * process.resourceUsage().maxRSS;
}

/** The benchmark's arguments, if it has any. */
export function sizesOr(usual: readonly number[]): readonly number[] {
  const sizes = process.argv.slice(2).map(Number);
  if (!sizes.every((size) => Number.isInteger(size) && size > 0)) throw new Error('Sizes are whole numbers.');
  return sizes.length > 0 ? sizes : usual;
}

/** The processor's seconds are those of all threads. */
export async function timed<Result>(
  work: () => Promise<Result>,
): Promise<{ result: Result; seconds: number; processorSeconds: number }> {
  const [began, usage] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(usage);
  return { result, seconds: (performance.now() - began) / 1000, processorSeconds: (user + system) / 1e6 };
}

export interface Measured {
  seconds: number;
  /** Of all threads. */
  processorSeconds: number;
  peakBytes: number;
  output: string;
}

/** Runs a program in a fresh process under GNU time, and throws if it fails. */
export function runProgram(program: string, words: readonly (string | number)[]): Measured {
  const began = performance.now();
  const { error, status, stdout, stderr } = spawnSync(
    '/usr/bin/time',
    ['--format', '\\n%U %S %M', program, ...words.map(String)],
    { encoding: 'utf8', maxBuffer: Infinity },
  );
  const seconds = (performance.now() - began) / 1000;
  if (error) throw new Error("GNU time is needed. Install Debian's time.", { cause: error });
  if (status !== 0) throw new Error(`${program} ${words.join(' ')} failed:\n${stderr}`);
  const [user, system, kilobytes] = stderr.trim().split(/\s/).slice(-3).map(Number);
  return { seconds, processorSeconds: user + system, peakBytes: 1024 * kilobytes, output: stdout };
}

/** Runs the built command as a user does, start-up included. */
export function runPlumbline(words: readonly (string | number)[]): Measured {
  return runProgram(process.execPath, [installedPath('cli/launcher.js'), ...words]);
}

/** Runs a script of this folder on as many threads as the pool has, and returns the JSON that it prints. */
export function runPython<Printed>(script: string, words: readonly (string | number)[]): Printed {
  // A forced core type would slow the peer down.
  const env = {
    ...process.env,
    OPENBLAS_NUM_THREADS: String(DEFAULT_WORKERS),
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
  };
  const output = execFileSync(
    process.env.PLUMBLINE_PYTHON ?? '/usr/bin/python3',
    [installedPath('bench', script), ...words.map(String)],
    { env, encoding: 'utf8' },
  );
  const printed = JSON.parse(output) as Printed & { isOpenBlas: boolean };
  if (!printed.isOpenBlas)
    throw new Error("SciPy is not using OpenBLAS. Install Debian's libopenblas0-pthread.");
  return printed;
}

/** One Cholesky, or the median of five normal matrices. */
export function timeOpenBlas(work: 'normal' | 'cholesky', ...sizes: number[]): number {
  return median(runPython<{ seconds: number[] }>('openblas.py', [work, ...sizes]).seconds);
}

export async function inScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function inScratchProject<Result>(work: (project: Project) => Promise<Result>): Promise<Result> {
  return inScratchFolder((folder) => {
    createProject(join(folder, 'bench.plumb'));
    return withProject(join(folder, 'bench.plumb'), work);
  });
}
