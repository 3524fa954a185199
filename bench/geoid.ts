// Takes the South African stations from measured gravity to a geoid grid with errors, as a job of the window does,
// and watches the process that serves the window meanwhile.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { forkChild } from '../cli/fork.ts';
import { Jobs } from '../project/api/jobs.ts';
import { importFiles } from '../project/operations/import.ts';
import { estimateRun } from '../project/operations/run.ts';
import { requireRun } from '../project/store/runs.ts';
import { judgeEstimate } from './command-project.ts';
import { context, dataFile, inScratchProject, runPlumbline } from './setup.ts';

const MOST_BYTES = 3e9;
const LONGEST_PAUSE_MILLISECONDS = 200;

await inScratchProject(async (project) => {
  const columns = ['lat', 'lon', 'height', 'value'];
  await importFiles(
    project,
    [dataFile('gravity/south-africa/south-africa-gravity.ast.gz')],
    { as: 'gravity', columns },
    context,
  );
  await importFiles(
    project,
    [dataFile('gravity/south-africa/south-africa-topography.nc.gz')],
    { as: 'terrain' },
    context,
  );
  await importFiles(project, [dataFile('gravity/models/EGM2008-to362-table.txt.gz')], {}, context);
  const jobs = new Jobs(forkChild);
  const pauses = monitorEventLoopDelay();
  pauses.enable();
  const settings = { degree: 360, quantity: 'geoid-height', grid: '-35,-22,16,33,0.2' };
  jobs.start({ kind: 'run', project: project.name, method: 'collocation', settings });
  for await (const [{ state, message }] of jobs.watch(undefined)) {
    if (state === 'done') break;
    if (state !== 'running') throw new Error(message);
  }
  await jobs.close();
  const [run, pause] = [requireRun(project, 'last'), pauses.max / 1e6];
  // The job's process has gone, so its memory is that of the same run by the command.
  const again = runPlumbline(['rerun', project.name, run.name]);
  const bytes = again.peakBytes;
  console.log(`Geoid from ${run.summary.used} stations, at ${run.summary.points} nodes with errors
Whole run                ${run.seconds.toFixed(1)} s
Peak memory              ${(bytes / 1e9).toFixed(2)} GB (under ${MOST_BYTES / 1e9})
Host's longest pause     ${pause.toFixed(0)} ms (under ${LONGEST_PAUSE_MILLISECONDS})`);
  if (bytes >= MOST_BYTES || pause >= LONGEST_PAUSE_MILLISECONDS) process.exitCode = 1;
  judgeEstimate(estimateRun(project, { method: 'collocation', settings }, context.workers), again);
});
