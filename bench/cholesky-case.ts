import { Piscina } from 'piscina';
import { tabulateCovariances } from '../core/collocation/assembly.ts';
import { globalModel } from '../core/collocation/covariance-model.ts';
import { signalsAt, sliceSignals } from '../core/collocation/signals.ts';
import { Collocation } from '../core/collocation/solution.ts';
import { DEGREE, MILLIGAL } from '../core/earth/constants.ts';
import { seededRandom } from '../core/numeric/random.ts';
import { newPanels, substituteBack, substituteForward } from '../core/numeric/tiled-cholesky.ts';
import { Workspace } from '../core/numeric/workspace.ts';
import type { Pool } from '../workers/pool.ts';
import { timed } from './setup.ts';

const WARMING_SIZE = 3000;

/** The right side is the sum of the columns, so every unknown is 1. */
async function factorRandomMatrix(
  threads: Piscina,
  size: number,
): Promise<{ seconds: number; answer: number[] }> {
  const random = seededRandom(1);
  const panels = newPanels(0, size);
  const sums = new Float64Array(size).fill(size);
  for (const { first, width, data } of panels) {
    for (let row = 0; row < first + width; row++) {
      if (row >= first) data[row * width + row - first] = size;
      for (let column = Math.max(first, row + 1); column < first + width; column++) {
        const value = (data[row * width + column - first] = random.uniform());
        sums[row] += value;
        sums[column] += value;
      }
    }
  }
  const { seconds } = await timed(() => Promise.all(panels.map(() => threads.run(panels))));
  const answer = Array.from(substituteBack(panels, substituteForward(panels, sums)));
  if (!answer.every((value) => Math.abs(value - 1) < 1e-11)) throw new Error('The factor is wrong.');
  return { seconds, answer };
}

/** Times the factorisation of a stored matrix, as the peer's is timed, on threads that have run before. The answer is checked. */
export async function timeCholesky(
  size: number,
  workers: number,
): Promise<{ seconds: number; answer: number[] }> {
  const filename = new URL('cholesky-thread.ts', import.meta.url).href;
  const threads = new Piscina({ filename, minThreads: workers, maxThreads: workers });
  try {
    await factorRandomMatrix(threads, Math.min(size, WARMING_SIZE));
    return await factorRandomMatrix(threads, size);
  } finally {
    await threads.destroy();
  }
}

/** Gives a function that times a dense collocation step of simulated anomalies, and checks its solution. */
export function collocationStep(size: number): (pool: Pool) => Promise<number> {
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
    return seconds;
  };
}
