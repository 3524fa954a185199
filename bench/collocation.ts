// Times whole collocation jobs, from a file of simulated anomalies to a file of height anomalies with errors,
// beside the same job in NumPy and SciPy, on equal threads. Arguments: numbers of anomalies.
import { median } from '../core/numeric/statistics.ts';
import {
  compareWithPeer,
  gridOver,
  jobSettings,
  NODES_ALONG,
  runPeer,
  simulatedAnomalies,
  surveySide,
  type Prediction,
} from './collocation-case.ts';
import { inCommandProject, judgeEstimate } from './command-project.ts';
import { sizesOr } from './setup.ts';

const LEAST_RATIOS: Readonly<Record<number, number>> = { 10_000: 3, 30_000: 5 };

for (const count of sizesOr([10_000, 30_000])) {
  const grid = gridOver(surveySide(count));
  const settings = { ...jobSettings(grid), leaveOneOut: false };
  const rounds = [];
  while (rounds.length < (count > 3000 && count <= 10_000 ? 3 : 1))
    rounds.push(
      await inCommandProject((project) => {
        const input = project.write('anomalies.csv', simulatedAnomalies(count, surveySide(count)));
        project.import(input, '--as', 'anomaly');
        const run = project.run('collocation', settings);
        const predictions = project.table<Prediction>('predictions');
        const expected = project.estimate('collocation', settings);
        return { seconds: project.seconds, run, predictions, expected, peer: runPeer(input, grid) };
      }),
    );
  const [ours, peer] = [median(rounds, ({ seconds }) => seconds), median(rounds, ({ peer }) => peer.seconds)];
  const least = LEAST_RATIOS[count] as number | undefined;
  console.log(`Collocation of ${count} simulated anomalies, to ${(NODES_ALONG + 1) ** 2} nodes with errors
New, import, run, export ${ours.toFixed(1)} s
NumPy and SciPy          ${peer.toFixed(1)} s
Times faster             ${(peer / ours).toFixed(2)}${least ? ` (at least ${least})` : ''}`);
  if (peer / ours < (least ?? 0)) process.exitCode = 1;
  compareWithPeer(rounds[0].predictions, rounds[0].peer.predictions);
  judgeEstimate(rounds[0].expected, rounds[0].run);
}
