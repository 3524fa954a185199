// Times Cholesky beside OpenBLAS's, on equal threads, and a dense collocation step, which also assembles and solves.
import { median } from '../core/numeric/statistics.ts';
import { withPool } from '../workers/pool.ts';
import { collocationStep, timeCholesky } from './cholesky-case.ts';
import { context, sizesOr, timeOpenBlas } from './setup.ts';

const [SIZE] = sizesOr([8000]);
const LEAST_SHARE = 0.45;
const ROUNDS = 5;

const step = collocationStep(SIZE);
const rounds: number[][] = [];
await withPool(context.workers, context.signal, async (pool) => {
  // In turns, since a shared machine's speed drifts.
  while (rounds.length < ROUNDS)
    rounds.push([
      (await timeCholesky(SIZE, context.workers)).seconds,
      timeOpenBlas('cholesky', SIZE),
      await step(pool),
    ]);
});
const [ours, peer, whole] = [0, 1, 2].map((side) => median(rounds.map((round) => round[side])));
const rate = (time: number): string => `${time.toFixed(2)} s, ${(SIZE ** 3 / 3e9 / time).toFixed(1)} GFLOP/s`;
console.log(`Cholesky of ${SIZE} rows
Plumbline (median)       ${rate(ours)}
OpenBLAS dpotrf (median) ${rate(peer)}
Share of its rate        ${(peer / ours).toFixed(2)} (at least ${LEAST_SHARE})
A whole collocation step ${whole.toFixed(2)} s, or ${(peer / whole).toFixed(2)} of that rate`);
if (peer / ours < LEAST_SHARE) process.exitCode = 1;
