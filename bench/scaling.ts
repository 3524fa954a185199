// Times whole collocation jobs of growing size, with each observation left out in turn. Arguments: numbers of anomalies.
import { writeFileSync } from 'node:fs';
import { importFiles } from '../project/operations/import.ts';
import { runMethod } from '../project/operations/run.ts';
import { jobSettings, NODES_ALONG, simulatedAnomalies } from './collocation-case.ts';
import { context, inScratchProject, peakBytes, sizesOr, timed } from './setup.ts';

/** In degrees: about 2 km between neighbours, as in a national survey. */
const SPACING = 0.02;
/** In mGal², from degree 2: about those of a modern combined model. */
const MODEL_ERRORS = Array.from({ length: 359 }, (_, index) => 0.04 * Math.min(1, ((index + 2) / 150) ** 2));
/** Over the ratio of the sizes. */
const MOST_GROWTH = 1.3;
const MOST_BYTES = 8e9;
/** In standard errors of the noise. */
const WORST_MISCLOSURE = 0.05;

let first: { count: number; seconds: number } | undefined;
for (const count of sizesOr([100_000, 1_000_000])) {
  await inScratchProject(async (project) => {
    const side = Number((SPACING * Math.sqrt(count)).toFixed(1));
    const input = `${project.name}.csv`;
    writeFileSync(input, simulatedAnomalies(count, side));
    const settings = {
      ...jobSettings([0, side, 0, side, side / NODES_ALONG]),
      lowDegrees: MODEL_ERRORS.join(),
      factor: 1,
    };
    let summary: Record<string, unknown> = {};
    const { seconds } = await timed(async () => {
      await importFiles(project, [input], { as: 'anomaly' }, context);
      ({ summary } = await runMethod(project, { method: 'collocation', settings }, context));
    });
    const { iterations, misclosure } = summary as Record<string, number>;
    first ??= { count, seconds };
    const most = (MOST_GROWTH * count) / first.count;
    console.log(`Collocation of ${count} simulated anomalies
Whole job                ${seconds.toFixed(1)} s${count > first.count ? `, ${(seconds / first.seconds).toFixed(1)} times the first (at most ${most.toFixed(0)})` : ''}
Iterations               ${iterations}
Misclosure, summed directly ${misclosure.toExponential(1)} σ (under ${WORST_MISCLOSURE})
Peak memory              ${(peakBytes() / 1e9).toFixed(2)} GB (under ${MOST_BYTES / 1e9})`);
    if (seconds > most * first.seconds || peakBytes() >= MOST_BYTES || !(misclosure < WORST_MISCLOSURE))
      process.exitCode = 1;
  });
}
