// Times whole collocation jobs of growing size, with each observation left out in turn. Arguments: numbers of anomalies.
import { gridOver, jobSettings, simulatedAnomalies, surveySide } from './collocation-case.ts';
import { inCommandProject, judgeEstimate } from './command-project.ts';
import { sizesOr } from './setup.ts';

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
  await inCommandProject((project) => {
    const side = surveySide(count, SPACING);
    const settings = { ...jobSettings(gridOver(side)), lowDegrees: MODEL_ERRORS.join(), factor: 1 };
    project.import(project.write('anomalies.csv', simulatedAnomalies(count, side)), '--as', 'anomaly');
    const run = project.run('collocation', settings);
    const [{ seconds }, { iterations, misclosure }] = [project, run.summary];
    first ??= { count, seconds };
    const most = (MOST_GROWTH * count) / first.count;
    console.log(`Collocation of ${count} simulated anomalies
Whole job                ${seconds.toFixed(1)} s${count > first.count ? `, ${(seconds / first.seconds).toFixed(1)} times the first (at most ${most.toFixed(0)})` : ''}
Iterations               ${iterations}
Misclosure, summed directly ${misclosure.toExponential(1)} σ (under ${WORST_MISCLOSURE})
Peak memory              ${(run.peakBytes / 1e9).toFixed(2)} GB (under ${MOST_BYTES / 1e9})`);
    if (seconds > most * first.seconds || run.peakBytes >= MOST_BYTES || !(misclosure < WORST_MISCLOSURE))
      process.exitCode = 1;
    judgeEstimate(project.estimate('collocation', settings), run);
  });
}
