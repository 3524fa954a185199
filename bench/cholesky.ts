// Times Cholesky with the assembly of its matrix, beside OpenBLAS's factorisation of a stored one, on equal threads.
import { median } from '../core/numeric/statistics.ts';
import { importCase, timeCholesky } from './cholesky-case.ts';
import { compareWithPeer, runPeer } from './collocation-case.ts';
import { inCommandProject } from './command-project.ts';
import { context, sizesOr, timeOpenBlas } from './setup.ts';

const [SIZE] = sizesOr([8000]);
const LEAST_SHARE = 0.45;
const ROUNDS = 5;

await inCommandProject(async (project) => {
  const { input, grid } = importCase(project, SIZE);
  const rounds: number[][] = [];
  // In turns, since a shared machine's speed drifts.
  while (rounds.length < ROUNDS) {
    const { seconds, whole } = await timeCholesky(project, grid, context.workers);
    rounds.push([seconds, whole, timeOpenBlas('cholesky', SIZE)]);
  }
  const [ours, whole, peer] = [0, 1, 2].map((side) => median(rounds.map((round) => round[side])));
  const rate = (time: number): string =>
    `${time.toFixed(2)} s, ${(SIZE ** 3 / 3e9 / time).toFixed(1)} GFLOP/s`;
  console.log(`Cholesky of ${SIZE} rows, assembled, factored and solved on new threads
Plumbline (median)       ${rate(ours)}, in a run of ${whole.toFixed(2)} s
OpenBLAS dpotrf (median) ${rate(peer)}
Share of its rate        ${(peer / ours).toFixed(2)} (at least ${LEAST_SHARE})`);
  if (peer / ours < LEAST_SHARE) process.exitCode = 1;
  compareWithPeer(project.table('predictions'), runPeer(input, grid).predictions);
});
