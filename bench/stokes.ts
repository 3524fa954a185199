// Integrates a simulated grid of 600 by 600 anomalies with Stokes's kernel, by FFT and by the direct sum, on one thread each.
import { range } from 'd3-array';
import { DEGREE } from '../core/earth/constants.ts';
import { stencilOf } from '../core/geoid/cell-weights.ts';
import { convolveRows } from '../core/geoid/convolution.ts';
import { sumRowDirectly } from '../test/support/direct-sum.ts';
import type { Kernel } from '../core/geoid/kernel-table.ts';
import { stokesKernel, tabulateStokes } from '../core/geoid/stokes-kernel.ts';
import { seededRandom } from '../core/numeric/random.ts';
import { Workspace } from '../core/numeric/workspace.ts';
import { inCommandProject, judgeEstimate } from './command-project.ts';

const SIDE = 600;
const STEP = 1 / 60;
const SAMPLED_ROWS = [50, 300, 550];
const LEAST_RATIO = 50;
const MOST_BYTES = 1e9;

const layout = {
  south: 40 * DEGREE,
  west: 0,
  latitudeStep: STEP * DEGREE,
  longitudeStep: STEP * DEGREE,
  rows: SIDE,
  columns: SIDE,
};
const random = seededRandom(600);
const values = Float64Array.from({ length: SIDE * SIDE }, () => random.normal());

function timed<Result>(work: () => Result): [Result, number] {
  const start = performance.now();
  return [work(), (performance.now() - start) / 1000];
}

/** A direct sum that evaluates the kernel once for a whole row of nodes, and visits only the cap's columns. */
function sumWithSharedWeights(kernel: Kernel, row: number): Float64Array {
  const { firstRow, rows, half, values: weights } = stencilOf(layout, kernel, row, false);
  const sums = new Float64Array(SIDE);
  for (let other = Math.max(0, firstRow); other < Math.min(SIDE, firstRow + rows); other++) {
    for (let column = 0; column < SIDE; column++) {
      const start = (other - firstRow) * (2 * half + 1) + half - column;
      let sum = 0;
      for (let source = Math.max(0, column - half); source <= Math.min(SIDE - 1, column + half); source++)
        sum += weights[start + source] * values[other * SIDE + source];
      sums[column] += sum;
    }
  }
  return sums;
}

await inCommandProject((project) => {
  const north = 40 + (SIDE - 1) * STEP;
  const lines = range(SIDE).map((row) =>
    Array.from(values.subarray(row * SIDE, (row + 1) * SIDE), (value) => value.toFixed(3)).join(' '),
  );
  const header = `40 ${north} 0 ${north - 40} ${STEP} ${STEP}`;
  project.import(project.write('anomalies.gri', `${header}\n${lines.join('\n')}\n`), '--as', 'anomaly');
  const run = project.run('stokes', {});
  console.log(`The method stokes on ${SIDE} × ${SIDE} nodes, with its defaults, errors and stored results
Whole run                ${run.seconds.toFixed(1)} s
Peak memory              ${(run.peakBytes / 1e9).toFixed(2)} GB (under ${MOST_BYTES / 1e9})`);
  if (run.peakBytes >= MOST_BYTES) process.exitCode = 1;
  judgeEstimate(project.estimate('stokes', {}), run);
});

for (const cap of [2, 15]) {
  const choice = { base: 'stokes', modification: 'featherstone', degree: 180, cap: cap * DEGREE } as const;
  const kernel = tabulateStokes(stokesKernel(new Workspace(), choice, STEP * DEGREE), 'none');
  const [[sums], fast] = timed(() =>
    convolveRows(null, {
      layout,
      kernel,
      integrands: [{ values, weighting: 'plain' }],
      firstRow: 0,
      endRow: SIDE,
    }),
  );
  const [direct, shared] = [
    (row: number) => sumRowDirectly(layout, kernel, values, row),
    (row: number) => sumWithSharedWeights(kernel, row),
  ].map((sumRow) => {
    const [rows, seconds] = timed(() => SAMPLED_ROWS.map(sumRow));
    const agree = rows.every((row, index) =>
      row.every((sum, column) => Math.abs(sum - sums[SAMPLED_ROWS[index] * SIDE + column]) < 1e-12),
    );
    if (!agree) throw new Error('The FFT and the direct sum disagree.');
    return (seconds * SIDE) / SAMPLED_ROWS.length;
  });
  console.log(`Cap of ${cap}°${cap === 15 ? ', which holds the whole grid' : ''}
  By FFT                          ${fast.toFixed(1)} s
  Direct sum                      ${direct.toFixed(0)} s, ${(direct / fast).toFixed(0)} times as long (at least ${LEAST_RATIO})
  The same with shared weights    ${shared.toFixed(0)} s, ${(shared / fast).toFixed(0)} times as long`);
  if (direct / fast < LEAST_RATIO) process.exitCode = 1;
}
