import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from '../core/numeric/statistics.ts';
import { installedPath } from '../project/installation.ts';
import type { JobContext } from '../project/operations/context.ts';
import { createProject, withProject, type Project } from '../project/store/project-file.ts';
import { DEFAULT_WORKERS } from '../workers/pool.ts';

export const context: JobContext = {
  signal: new AbortController().signal,
  progress: () => undefined,
  workers: DEFAULT_WORKERS,
};

export function dataFile(name: string): string {
  return join(process.env.PLUMBLINE_DATA ?? installedPath('../shared/data'), name);
}

export function peakBytes(): number {
  return 1024 * process.resourceUsage().maxRSS;
}

/** One Cholesky, or the median of five normal matrices, on as many threads as the pool has. */
export function timeOpenBlas(work: 'normal' | 'cholesky', ...sizes: number[]): number {
  // A forced core type would slow the peer down.
  const env = {
    ...process.env,
    OPENBLAS_NUM_THREADS: String(DEFAULT_WORKERS),
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
  };
  const output = execFileSync(
    process.env.PLUMBLINE_PYTHON ?? '/usr/bin/python3',
    [installedPath('bench/openblas.py'), work, ...sizes.map(String)],
    { env, encoding: 'utf8' },
  );
  const { seconds, isOpenBlas } = JSON.parse(output) as { seconds: number[]; isOpenBlas: boolean };
  if (!isOpenBlas) throw new Error("SciPy is not using OpenBLAS. Install Debian's libopenblas0-pthread.");
  return median(seconds);
}

export async function inScratchProject(work: (project: Project) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-bench-'));
  try {
    createProject(join(folder, 'bench.plumb'));
    await withProject(join(folder, 'bench.plumb'), work);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
