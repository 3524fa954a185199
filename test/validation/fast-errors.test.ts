import { expect, it } from 'vitest';
import { tabulateCovariances } from '../../core/collocation/assembly.ts';
import { globalModel } from '../../core/collocation/covariance-model.ts';
import { FastEquations } from '../../core/collocation/fast/equations.ts';
import { signalsAt, sliceSignals } from '../../core/collocation/signals.ts';
import { MILLIGAL, SQUARE_MILLIGAL } from '../../core/earth/constants.ts';
import { innerProduct } from '../../core/numeric/dense.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { withPool } from '../../workers/pool.ts';
import { covarianceRows, scatter } from '../support/collocation.ts';
import { isFull } from './data.ts';

// No dense solver reaches this size. The expected errors come from solving the whole system for each target's covariances.
it.runIf(isFull)('gives the errors of 100,000 simulated anomalies that the whole system does', async () => {
  const [count, checked] = [100_000, 12];
  const random = seededRandom(11);
  const lowDegrees = Float64Array.from(
    { length: 361 },
    (_, n) => 0.04 * SQUARE_MILLIGAL * Math.min(1, (n / 150) ** 2),
  );
  const model = { ...globalModel(360), depth: 5000, lowDegrees };
  const signals = signalsAt('anomaly', scatter(random, count, [45, 10], 6.3, 1000));
  const targets = signalsAt('height-anomaly', scatter(random, 500, [45, 10], 6.3, 0));
  const everything = [signals, targets];
  const tables = tabulateCovariances(model, everything, everything, { isFine: true });
  const some = sliceSignals([targets], 0, checked);
  const cross = covarianceRows(model, some, [signals], tables).map((row) => Float64Array.from(row));
  const priors = covarianceRows(model, some, some, tables).map((row, index) => row[index]);
  await withPool(2, new AbortController().signal, async (pool) => {
    const options = { model, tables, everything, tolerance: 1e-4, quietest: 0.01, spareBytes: 5e8 };
    const equations = new FastEquations(pool, options);
    const weights = await equations.solve(
      [{ signals, noise: new Float64Array(count).fill((2 * MILLIGAL) ** 2) }],
      [new Float64Array(count), ...cross],
    );
    const { explained } = await equations.predict(targets, [], true);
    const ratios = priors.map((prior, index) =>
      Math.sqrt((prior - explained[index]) / (prior - innerProduct(cross[index], weights[index + 1]))),
    );
    console.log(
      `Errors from neighbourhoods: ${Math.min(...ratios)} to ${Math.max(...ratios)} times the whole system's`,
    );
    for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
  });
});
