import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { tabulateCovariances } from '../../core/collocation/assembly.ts';
import { FastEquations } from '../../core/collocation/fast/equations.ts';
import { Hierarchy } from '../../core/collocation/fast/hierarchy.ts';
import { FAST_TASKS } from '../../core/collocation/fast/tasks.ts';
import { pickSignals, signalsAt } from '../../core/collocation/signals.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { sitesOf, workspace } from '../support/collocation.ts';
import { expectRelative } from '../support/numbers.ts';
import { cartesian, closedKernel, fibonacciPoints, kernelModel } from '../support/spline.ts';

// Gutting's scenarios, with simulated data. The direct sums are of his closed forms, in Cartesian coordinates.
const executor = Object.fromEntries(
  Object.entries(FAST_TASKS).map(([name, task]) => [name, async (input) => task(workspace, input)]),
);

function setUp(form, h, radius, points) {
  const [model, signals] = [kernelModel(form, h, radius), signalsAt('potential', sitesOf(points))];
  const positions = points.map(cartesian);
  const probes = range(0, points.length, 29);
  return {
    model,
    signals,
    positions,
    tables: tabulateCovariances(model, [signals], [signals], { isFine: true }),
    probed: (values) => probes.map((probe) => values[probe]),
    directSums: (weights) =>
      probes.map((probe) =>
        positions.reduce(
          (sum, x, index) => sum + weights[index] * closedKernel(form, h, radius, x, positions[probe]),
          0,
        ),
      ),
  };
}

describe.each(['singularity', 'abel-poisson'])('the fast solver with the %s kernel', (form) => {
  it('gives products whose error falls with the tolerance (§4)', async () => {
    const random = seededRandom(4);
    const points = fibonacciPoints(5000, () => -14300 + 21400 * random.uniform());
    const { signals, tables, probed, directSums } = setUp(form, 0.95, 6356e3, points);
    const weights = Float64Array.from(points, () => 2 * random.uniform() - 1);
    const exact = directSums(weights);
    for (const tolerance of [1e-2, 1e-4, 1e-6]) {
      const hierarchy = new Hierarchy(
        executor,
        { tables, signals: [signals] },
        Int32Array.from(points.keys()),
      );
      await hierarchy.compress({
        kinds: [pickSignals(signals, range(24))],
        chord: 2,
        tolerance,
        spareBytes: 0,
      });
      const [product] = await hierarchy.multiply([weights]);
      // The tolerance is that of one covariance, and thousands of them add up.
      expectRelative(probed(product), exact, 50 * tolerance);
      // Direct sums would take half the square.
      expect(hierarchy.pairCount).toBeLessThan(0.25 * points.length ** 2);
    }
  });

  it('interpolates buried masses at 3000 points in a few iterations (§5)', async () => {
    const random = seededRandom(5);
    const { model, signals, tables, positions, probed, directSums } = setUp(
      form,
      0.865,
      6352e3,
      fibonacciPoints(3000),
    );
    const masses = fibonacciPoints(20, () => -1e6 * (0.6 + random.uniform())).map((place) => [
      cartesian(place),
      random.normal(),
    ]);
    const values = Float64Array.from(positions, (x) =>
      masses.reduce((sum, [y, mass]) => sum + mass / Math.hypot(...x.map((part, axis) => part - y[axis])), 0),
    );
    const equations = new FastEquations(executor, {
      model,
      tables,
      everything: [signals],
      tolerance: 1e-8,
      quietest: 0,
      spareBytes: 0,
    });
    const [weights] = await equations.solve([{ signals, noise: values.map(() => 0) }], [values]);
    // His scheme, as rebuilt in another program, takes 15 with the singularity kernel and 7 with the other.
    expect(equations.history[0].residuals.length).toBeLessThanOrEqual(15);
    expectRelative(directSums(weights), probed(values), 1e-5);
  });
});
