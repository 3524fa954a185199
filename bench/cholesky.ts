// Times a collocation step of 8000 simulated anomalies beside OpenBLAS's Cholesky alone, on equal threads.
// Ours also assembles the matrix and solves with it, so the ratio understates the factorisation's.
import { median } from '../core/numeric/statistics.ts';
import { withPool } from '../workers/pool.ts';
import { choleskyCase } from './cholesky-case.ts';
import { context, sizesOr, timeOpenBlas } from './setup.ts';

const [SIZE] = sizesOr([8000]);
const LEAST_SHARE = 0.45;
const ROUNDS = 5;

const step = choleskyCase(SIZE);
const seconds: number[] = [];
const peerSeconds: number[] = [];
await withPool(context.workers, context.signal, async (pool) => {
  for (let round = 0; round < ROUNDS; round++) {
    seconds.push((await step(pool)).seconds);
    // In turns, since a shared machine's speed drifts.
    peerSeconds.push(timeOpenBlas('cholesky', SIZE));
  }
});
const [ours, peer] = [median(seconds), median(peerSeconds)];
const rate = (time: number): string => `${time.toFixed(2)} s, ${(SIZE ** 3 / 3e9 / time).toFixed(1)} GFLOP/s`;
console.log(`Cholesky of ${SIZE} observations
With assembly (median)   ${rate(ours)}
OpenBLAS dpotrf (median) ${rate(peer)}
Share of its rate        ${(peer / ours).toFixed(2)} (at least ${LEAST_SHARE})`);
if (peer / ours < LEAST_SHARE) process.exitCode = 1;
