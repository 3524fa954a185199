// Times a collocation step of 8000 simulated anomalies beside OpenBLAS's Cholesky alone, on equal threads.
// Ours also assembles the matrix and solves with it, so the ratio understates the factorisation's.
import { tabulateCovariances } from '../core/collocation/assembly.ts';
import { globalModel } from '../core/collocation/covariance-model.ts';
import { signalsAt, sliceSignals } from '../core/collocation/signals.ts';
import { Collocation } from '../core/collocation/solution.ts';
import { DEGREE, MILLIGAL } from '../core/earth/constants.ts';
import { seededRandom } from '../core/numeric/random.ts';
import { median } from '../core/numeric/statistics.ts';
import { Workspace } from '../core/numeric/workspace.ts';
import { withPool } from '../workers/pool.ts';
import { context, timeOpenBlas } from './setup.ts';

const SIZE = 8000;
const LEAST_SHARE = 0.35;
const ROUNDS = 7;

const random = seededRandom(1);
const uniform = (span: number): Float64Array =>
  Float64Array.from({ length: SIZE }, () => span * random.uniform());
const signals = signalsAt('anomaly', {
  latitude: uniform(5 * DEGREE),
  longitude: uniform(5 * DEGREE),
  height: uniform(2000),
});
const group = {
  signals,
  values: uniform(30 * MILLIGAL),
  noise: new Float64Array(SIZE).fill((2 * MILLIGAL) ** 2),
};
const tables = tabulateCovariances(globalModel(360), [signals], [signals]);

const seconds: number[] = [];
const peerSeconds: number[] = [];
await withPool(context.workers, context.signal, async (pool) => {
  for (let round = 0; round < ROUNDS; round++) {
    const solution = new Collocation(new Workspace(), pool, tables);
    const began = performance.now();
    await solution.addStep([group]);
    seconds.push((performance.now() - began) / 1000);
    // In turns, since a shared machine's speed drifts.
    peerSeconds.push(timeOpenBlas('cholesky', SIZE));
    const [[filtered], noise] = [
      (await solution.predict(sliceSignals([signals], 0, 100)[0], { withErrors: false })).contributions,
      solution.noise(),
    ];
    if (!filtered.every((value, row) => Math.abs(value + noise[row] - group.values[row]) < 1e-8 * MILLIGAL))
      throw new Error('The solution does not satisfy its equations.');
  }
});
const [ours, peer] = [median(seconds), median(peerSeconds)];
const rate = (time: number): string => `${time.toFixed(2)} s, ${(SIZE ** 3 / 3e9 / time).toFixed(1)} GFLOP/s`;
console.log(`Cholesky of ${SIZE} observations
With assembly (median)   ${rate(ours)}
OpenBLAS dpotrf (median) ${rate(peer)}
Share of its rate        ${(peer / ours).toFixed(2)} (at least ${LEAST_SHARE})`);
if (peer / ours < LEAST_SHARE) process.exitCode = 1;
