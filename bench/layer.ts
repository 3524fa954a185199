// Times the layer adjustment of 14 satellite-days beside OpenBLAS forming a normal matrix of the same size, on equal threads.
import { median } from '../core/numeric/statistics.ts';
import { columnOf, type Table } from '../presentation/table.ts';
import { importFiles } from '../project/operations/import.ts';
import { runMethod } from '../project/operations/run.ts';
import { readPart } from '../project/store/runs.ts';
import { context, dataFile, inScratchProject, peakBytes, timeOpenBlas, TRACKING_FILES } from './setup.ts';

const MOST_RATIO = 6;
/** With the independent model's coefficients: the two sides compute different things, so this checks the answer. */
const LEAST_CORRELATION = 0.99;
const MOST_BYTES = 2e9;

await inScratchProject(async (project) => {
  await importFiles(project, TRACKING_FILES.map(dataFile), {}, context);
  const run = await runMethod(
    project,
    { method: 'layer', settings: { degree: 7, blocks: 1640, arcHours: 3, hours: 168 } },
    context,
  );
  const bytes = peakBytes();
  const iterations = columnOf(readPart(project, run.id, 'iterations') as Table, 'seconds').values as number[];
  const [rows, columns] = [3 * Number(run.summary.used), Number(run.summary.blocks)];
  const peer = timeOpenBlas('normal', rows, columns);
  const ratio = median(iterations) / peer;
  console.log(`Layer of ${rows} rows by ${columns} blocks
One iteration (median)   ${median(iterations).toFixed(2)} s, of ${iterations.map((seconds) => seconds.toFixed(2)).join(', ')}
OpenBLAS dsyrk (median)  ${peer.toFixed(2)} s
Ratio                    ${ratio.toFixed(1)} (at most ${MOST_RATIO})
Peak memory              ${(bytes / 1e9).toFixed(2)} GB (under ${MOST_BYTES / 1e9})
Whole run                ${run.seconds.toFixed(1)} s, correlation ${Number(run.summary.correlation).toFixed(5)} (at least ${LEAST_CORRELATION})`);
  if (ratio > MOST_RATIO || bytes >= MOST_BYTES || !(Number(run.summary.correlation) >= LEAST_CORRELATION))
    process.exitCode = 1;
});
