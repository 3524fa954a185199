import { tabulateCovariances } from '../core/collocation/assembly.ts';
import { globalModel } from '../core/collocation/covariance-model.ts';
import { signalsAt, sliceSignals } from '../core/collocation/signals.ts';
import { Collocation } from '../core/collocation/solution.ts';
import { DEGREE, MILLIGAL } from '../core/earth/constants.ts';
import { seededRandom } from '../core/numeric/random.ts';
import { Workspace } from '../core/numeric/workspace.ts';
import type { Pool } from '../workers/pool.ts';
import { timed } from './setup.ts';

/** Gives a function that times a dense collocation step of simulated anomalies, and checks its solution. */
export function choleskyCase(size: number): (pool: Pool) => Promise<{ seconds: number; answer: number[] }> {
  const random = seededRandom(1);
  const uniform = (span: number): Float64Array =>
    Float64Array.from({ length: size }, () => span * random.uniform());
  const signals = signalsAt('anomaly', {
    latitude: uniform(5 * DEGREE),
    longitude: uniform(5 * DEGREE),
    height: uniform(2000),
  });
  const group = {
    signals,
    values: uniform(30 * MILLIGAL),
    noise: new Float64Array(size).fill((2 * MILLIGAL) ** 2),
  };
  const tables = tabulateCovariances(globalModel(360), [signals], [signals]);
  return async (pool) => {
    const solution = new Collocation(new Workspace(), pool, tables);
    const { seconds } = await timed(() => solution.addStep([group]));
    const [[filtered], noise] = [
      (await solution.predict(sliceSignals([signals], 0, 100)[0], { withErrors: false })).contributions,
      solution.noise(),
    ];
    if (!filtered.every((value, row) => Math.abs(value + noise[row] - group.values[row]) < 1e-8 * MILLIGAL))
      throw new Error('The solution does not satisfy its equations.');
    return { seconds, answer: Array.from(noise) };
  };
}
