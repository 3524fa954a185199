// Times the layer adjustment of 14 satellite-days beside OpenBLAS forming a normal matrix of the same size, on equal threads.
import { median } from '../core/numeric/statistics.ts';
import { inCommandProject } from './command-project.ts';
import { dataFile, timeOpenBlas, TRACKING_FILES } from './setup.ts';

const MOST_RATIO = 6;
/** With the independent model's coefficients: the two sides compute different things, so this checks the answer. */
const LEAST_CORRELATION = 0.99;
const MOST_BYTES = 2e9;

await inCommandProject((project) => {
  project.import(...TRACKING_FILES.map(dataFile));
  const run = project.run('layer', { degree: 7, blocks: 1640, arcHours: 3, hours: 168 });
  const { peakBytes: bytes, summary } = run;
  const iterations = project.table<{ seconds: number }>('iterations').map(({ seconds }) => seconds);
  const [rows, columns] = [3 * summary.used, summary.blocks];
  const peer = timeOpenBlas('normal', rows, columns);
  const ratio = median(iterations) / peer;
  console.log(`Layer of ${rows} rows by ${columns} blocks
One iteration (median)   ${median(iterations).toFixed(2)} s, of ${iterations.map((seconds) => seconds.toFixed(2)).join(', ')}
OpenBLAS dsyrk (median)  ${peer.toFixed(2)} s
Ratio                    ${ratio.toFixed(1)} (at most ${MOST_RATIO})
Peak memory              ${(bytes / 1e9).toFixed(2)} GB (under ${MOST_BYTES / 1e9})
Whole run                ${run.seconds.toFixed(1)} s, correlation ${summary.correlation.toFixed(5)} (at least ${LEAST_CORRELATION})`);
  if (ratio > MOST_RATIO || bytes >= MOST_BYTES || !(summary.correlation >= LEAST_CORRELATION))
    process.exitCode = 1;
});
