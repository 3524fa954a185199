import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { tabulateCovariances } from '../../core/collocation/assembly.ts';
import { globalModel } from '../../core/collocation/covariance-model.ts';
import { clusterGroups, clustersAround, standIn } from '../../core/collocation/fast/clusters.ts';
import { FastEquations } from '../../core/collocation/fast/equations.ts';
import { solveByGradients } from '../../core/collocation/fast/gradients.ts';
import { FAST_TASKS } from '../../core/collocation/fast/tasks.ts';
import { buildTree, leavesOf, membersOf, neighboursOf } from '../../core/collocation/fast/tree.ts';
import { placesOfSignals } from '../../core/collocation/signals.ts';
import { signalsAt, withSeparation } from '../../core/collocation/signals.ts';
import { Collocation, Solution } from '../../core/collocation/solution.ts';
import { ARCSECOND, MILLIGAL } from '../../core/earth/constants.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { mean, sum } from '../../core/numeric/statistics.ts';
import { executor, scatter, sitesOf, workspace } from '../support/collocation.ts';
import { expectRelative, expectWithin, fc } from '../support/numbers.ts';

// The data are simulated. The expected values are the dense solver's, which its own tests hold against explicit inverses.
const fastExecutor = Object.fromEntries(
  Object.entries(FAST_TASKS).map(([name, task]) => [name, async (input) => task(workspace, input)]),
);
const random = seededRandom(7);

function groupOf(signals, size, sigma, more = {}) {
  const places = placesOfSignals([signals]);
  const values = Float64Array.from(
    { length: places.length / 3 },
    (_, row) => size * Math.sin(300 * places[3 * row] + 170 * places[3 * row + 1]) + sigma * random.normal(),
  );
  return { signals, values, noise: values.map(() => sigma ** 2), ...more };
}

async function solveBothWays(model, steps, targets) {
  const everything = [...steps.flat().map(({ signals }) => signals), ...targets];
  const tables = tabulateCovariances(model, everything, everything, { isFine: true });
  const equations = new FastEquations(fastExecutor, {
    model,
    tables,
    everything,
    tolerance: 1e-4,
    quietest: 0.01,
    // Some blocks are kept, and some are not.
    spareBytes: 4e6,
  });
  const [fast, dense] = [
    new Solution(workspace, tables, equations),
    new Collocation(workspace, executor, tables),
  ];
  for (const step of steps) for (const solution of [fast, dense]) await solution.addStep(step);
  return { fast, dense, history: equations.history };
}

const expectRatios = (actual, expected, share) =>
  expectWithin(
    actual.map((value, index) => value / expected[index]),
    expected.map(() => 1),
    share,
  );

describe('the fast solver', () => {
  it('equals the dense one on mixed data in two steps, with a bias and a rejection, across 180°', async () => {
    const model = { ...globalModel(120), depth: 4000 };
    const around = (count, size = 5, top = 2000) => scatter(random, count, [-40, 180], size, top);
    const [stations, benchmarks] = [around(150), around(30)];
    const gravity = groupOf(signalsAt('anomaly', around(2200)), 20 * MILLIGAL, 2 * MILLIGAL);
    gravity.noise[5] = Infinity;
    const steps = [
      [gravity],
      [
        ...['xi', 'eta'].map((functional) =>
          groupOf(signalsAt(functional, stations), ARCSECOND, 0.5 * ARCSECOND),
        ),
        groupOf(withSeparation(signalsAt('height-anomaly', benchmarks), benchmarks), 0.1, 0.08, {
          partials: new Map([['bias', new Float64Array(30).fill(1)]]),
        }),
      ],
    ];
    const targets = [signalsAt('height-anomaly', around(40, 6)), signalsAt('eta', around(40, 4, 9000))];
    const { fast, dense, history } = await solveBothWays(model, steps, targets);
    // Otherwise no skeleton would have been used.
    expect(history[0].pairs).toBeLessThan(0.8 * 1100);
    expect(history[1].residuals.length).toBeLessThan(40);
    expectWithin(fast.parameters()[0].value, dense.parameters()[0].value, 1e-3);
    expectRelative(fast.parameters()[0].sigma, dense.parameters()[0].sigma, 1e-3);
    expectRelative(fast.offsets()[0].sigma, dense.offsets()[0].sigma, 1e-3);
    for (const [signals, limit] of [
      [targets[0], 1e-3],
      [targets[1], 0.01 * ARCSECOND],
    ]) {
      const [ours, exact] = [
        await fast.predict(signals, { withErrors: true }),
        await dense.predict(signals, { withErrors: true }),
      ];
      for (const step of [0, 1]) expectWithin(ours.contributions[step], exact.contributions[step], limit);
      expectRatios(ours.sigma, exact.sigma, 0.1);
    }
    const [ours, exact] = [await fast.crossValidate(), await dense.crossValidate()];
    expect(ours.sigma[5]).toBeNaN();
    expectRatios(ours.sigma.subarray(6, 2500), exact.sigma.subarray(6, 2500), 0.05);
  });

  it('equals it over the whole globe, poles included', async () => {
    const spiral = (count, height) =>
      sitesOf(
        range(count).map((index) => [
          (Math.asin(1 - (2 * index) / (count - 1)) * 180) / Math.PI,
          137.508 * index,
          height,
        ]),
      );
    const group = groupOf(signalsAt('anomaly', spiral(2600, 0)), 5 * MILLIGAL, MILLIGAL);
    const targets = signalsAt('height-anomaly', spiral(30, 200e3));
    const { fast, dense } = await solveBothWays({ ...globalModel(4), depth: 200e3 }, [[group]], [targets]);
    const [ours, exact] = [
      await fast.predict(targets, { withErrors: true }),
      await dense.predict(targets, { withErrors: true }),
    ];
    expectWithin(ours.contributions[0], exact.contributions[0], 0.01 * Math.min(...exact.sigma));
    // The errors lie in the longest waves, so wide clusters would make them twice too large.
    expectRatios(ours.sigma, exact.sigma, 0.1);
  });

  it('gives the errors of a few targets far apart, under a faultless model', async () => {
    const group = groupOf(
      signalsAt('anomaly', scatter(random, 4000, [10, 20], 3.5)),
      20 * MILLIGAL,
      MILLIGAL,
    );
    const targets = ['anomaly', 'height-anomaly'].map((functional) =>
      signalsAt(functional, scatter(random, 24, [10, 20], 3.4)),
    );
    const { fast, dense } = await solveBothWays({ ...globalModel(360), depth: 6000 }, [[group]], targets);
    for (const signals of targets) {
      const [ours, exact] = await Promise.all(
        [fast, dense].map((one) => one.predict(signals, { withErrors: true })),
      );
      expectRatios(ours.sigma, exact.sigma, 0.1);
    }
  });

  it('refuses an iteration that does not converge, or breaks down', async () => {
    const scaling = (factor) => async (vectors) =>
      vectors.map((vector) => vector.map((value, row) => value * factor(row)));
    const solve = (factor) =>
      solveByGradients(
        scaling(factor),
        scaling(() => 1),
        [new Float64Array(2000).fill(1)],
        [1e-9],
        () => undefined,
      );
    await expect(solve((row) => (row + 1) ** 4)).rejects.toThrow(/did not converge: after 300 steps/);
    await expect(solve((row) => 1 - row)).rejects.toThrow(/broke down/);
    expectWithin((await solve((row) => 1 + (row % 4)))[0].subarray(0, 4), [1, 1 / 2, 1 / 3, 1 / 4], 1e-9);
  });
});

it('a tree holds each signal once, inside its boxes, and finds neighbours even among duplicates', async () => {
  await fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 400 }),
      fc.constantFrom(0, 0.01, 40),
      fc.integer({ min: 2, max: 60 }),
      (count, size, leafSize) => {
        const places = placesOfSignals([signalsAt('potential', scatter(random, count, [60, 0], size))]);
        const tree = buildTree(places, Int32Array.from(range(count)), leafSize);
        const leaves = leavesOf(tree.root);
        expect(leaves.flatMap((leaf) => [...membersOf(tree, leaf)]).sort((a, b) => a - b)).toEqual(
          range(count),
        );
        const own = membersOf(tree, leaves[0]);
        expect(own.length).toBeLessThanOrEqual(leafSize);
        for (const index of own)
          expect(
            Math.hypot(...leaves[0].centre.map((value, axis) => value - places[3 * index + axis])),
          ).toBeLessThanOrEqual(leaves[0].radius + 1e-15);
        expect(neighboursOf(tree, leaves[0], own, 20, (index) => !own.includes(index))).toHaveLength(
          Math.min(20, count - own.length),
        );
      },
    ),
  );
});

it('clusters hold each used observation once, keep its precision, and look no larger than is asked', async () => {
  await fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 300 }),
      fc.constantFrom(0.05, 0.25),
      fc.constantFrom(0, 2e-3),
      (count, angle, small) => {
        const groups = [0, 0, 9000].map((height) => {
          const sites = scatter(random, count, [60, 0], 3, 500);
          return groupOf(
            signalsAt('anomaly', { ...sites, height: sites.height.map((own) => own + height) }),
            1,
            2,
          );
        });
        groups[0].noise[0] = Infinity;
        const [ground, aloft] = clusterGroups(groups, new Float64Array(3 * count).fill(1 / 4));
        expect([ground.noise.length, aloft.noise.length]).toEqual([2 * count - 1, count]);
        const target = placesOfSignals([signalsAt('potential', scatter(random, 1, [60, 0], 4))]);
        const clusters = clustersAround(ground, target, [0], { angle, small }, Infinity);
        expect(clusters.flatMap(([first, end]) => range(first, end))).toEqual(range(2 * count - 1));
        expect(clustersAround(ground, target, [0], { angle, small }, clusters.length - 1)).toBeNull();
        const places = placesOfSignals([ground.signals]);
        for (const [first, end] of clusters) {
          expectRelative(standIn(ground, [first, end], new Float64Array(8)), 4 / (end - first), 1e-12);
          const centre = range(3).map((axis) => mean(range(first, end), (index) => places[3 * index + axis]));
          const squareFrom = (place) => sum(centre, (value, axis) => (value - place[axis]) ** 2);
          const radius = Math.sqrt(
            mean(range(first, end), (index) => squareFrom(places.subarray(3 * index))),
          );
          expect(radius).toBeLessThan(
            1.001 * (radius < small ? 0.25 : angle) * Math.sqrt(squareFrom(target)),
          );
        }
      },
    ),
    { numRuns: 20 },
  );
});
