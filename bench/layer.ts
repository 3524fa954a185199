// Times the layer adjustment of 14 satellite-days beside OpenBLAS forming a normal matrix of the same size, on equal threads.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from '../core/numeric/statistics.ts';
import { columnOf, type Table } from '../presentation/table.ts';
import { installedPath } from '../project/installation.ts';
import { importFiles } from '../project/operations/import.ts';
import { runMethod } from '../project/operations/run.ts';
import { createProject, withProject } from '../project/store/project-file.ts';
import { readPart } from '../project/store/runs.ts';
import { DEFAULT_WORKERS } from '../workers/pool.ts';

const MOST_RATIO = 10;
const MOST_BYTES = 2e9;
const FILES = [
  'orbit/sp3/ssasp501.b10170.e10181.D__.sp3.gz',
  'orbit/sp3/ssaja102.b03007.e03017.DGS.sp3.gz',
  'gravity/models/EGM2008_120.gfc.gz',
];

function timeOpenBlas(rows: number, columns: number): number {
  // A forced core type would slow the peer down.
  const env = {
    ...process.env,
    OPENBLAS_NUM_THREADS: String(DEFAULT_WORKERS),
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
  };
  const output = execFileSync(
    process.env.PLUMBLINE_PYTHON ?? '/usr/bin/python3',
    [installedPath('bench/normal-matrix.py'), String(rows), String(columns)],
    { env, encoding: 'utf8' },
  );
  const { seconds, isOpenBlas } = JSON.parse(output) as { seconds: number[]; isOpenBlas: boolean };
  if (!isOpenBlas) throw new Error("SciPy is not using OpenBLAS. Install Debian's libopenblas0-pthread.");
  return median(seconds);
}

const folder = mkdtempSync(join(tmpdir(), 'plumbline-bench-'));
try {
  const path = join(folder, 'bench.plumb');
  const context = {
    signal: new AbortController().signal,
    progress: () => undefined,
    workers: DEFAULT_WORKERS,
  };
  createProject(path);
  await withProject(path, async (project) => {
    await importFiles(
      project,
      FILES.map((name) => join(process.env.PLUMBLINE_DATA ?? installedPath('../shared/data'), name)),
      {},
      context,
    );
    const run = await runMethod(
      project,
      { method: 'layer', settings: { degree: 7, blocks: 1640, arcHours: 3, hours: 168 } },
      context,
    );
    const bytes = 1024 * process.resourceUsage().maxRSS;
    const iterations = columnOf(readPart(project, run.id, 'iterations') as Table, 'seconds')
      .values as number[];
    const [rows, columns] = [3 * Number(run.summary.used), Number(run.summary.blocks)];
    const peer = timeOpenBlas(rows, columns);
    const ratio = median(iterations) / peer;
    console.log(`${cpus()[0].model}, ${DEFAULT_WORKERS} threads, Node ${process.versions.node}; ${rows} rows by ${columns} blocks
One iteration (median)   ${median(iterations).toFixed(2)} s, of ${iterations.map((seconds) => seconds.toFixed(2)).join(', ')}
OpenBLAS dsyrk (median)  ${peer.toFixed(2)} s
Ratio                    ${ratio.toFixed(1)} (at most ${MOST_RATIO})
Peak memory              ${(bytes / 1e9).toFixed(2)} GB (under ${MOST_BYTES / 1e9})
Whole run                ${run.seconds.toFixed(1)} s, correlation ${Number(run.summary.correlation).toFixed(5)}`);
    if (ratio > MOST_RATIO || bytes >= MOST_BYTES) process.exitCode = 1;
  });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
