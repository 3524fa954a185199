import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { checkEntries } from '../../core/collocation/editing.ts';
import { LocalVariance } from '../../core/collocation/local-variance.ts';
import { placesOfSignals, signalsAt } from '../../core/collocation/signals.ts';
import { fitSpline } from '../../core/collocation/spline-fit.ts';
import { MILLIGAL } from '../../core/earth/constants.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { least, mean } from '../../core/numeric/statistics.ts';
import { sitesOf, workspace } from '../support/collocation.ts';
import { expectRelative } from '../support/numbers.ts';

// The fields are simulated.
const lattice = (side) => range(side).flatMap((row) => range(side).map((column) => [row, column]));
const signalsOn = (nodes, heightAt = () => 0) =>
  signalsAt('anomaly', sitesOf(nodes.map((node) => [45 + node[0] / 50, 3 + node[1] / 50, heightAt(node)])));

describe('the local variance', () => {
  const nodes = lattice(40);
  const [signals, ones] = [signalsOn(nodes), Float64Array.from(nodes, () => 1)];
  const places = placesOfSignals([signals]);
  const draw = (sigmaAt) => {
    const random = seededRandom(3);
    return Float64Array.from(nodes, (node) => sigmaAt(node) * random.normal());
  };
  // A quarter is rough, and the mean variance is 1.
  const uneven = ([row]) => (row < 30 ? 0.4 : 1.88);

  it('leaves the errors of an even field alone', () => {
    expect(
      new LocalVariance(
        places,
        draw(() => 1),
      ).pointErrors(places, ones, 1),
    ).toEqual(ones);
  });

  it('finds the errors that were drawn', () => {
    const errors = new LocalVariance(places, draw(uneven)).pointErrors(places, ones);
    expectRelative([mean(errors.slice(0, 25 * 40)), mean(errors.slice(34 * 40))], [0.4, 1.88], 0.2);
  });

  it('flags a small gross error in the plains, and not the mountains', () => {
    const leftOut = draw(uneven).with(410, 3.5);
    const entry = { signals, noise: ones.map(() => 0.1), rejected: new Map() };
    const [{ status }] = checkEntries([entry], { misfit: leftOut, leftOut, leftOutSigma: ones }, 4);
    expect(leftOut.filter((residual) => Math.abs(residual) > 4).length).toBeGreaterThan(8);
    expect(status[410]).toBe('flagged');
    expect(status.filter((one) => one === 'flagged').length).toBeLessThan(4);
  });
});

it('fits a spline to smooth lowlands, in spite of spiky mountains and a disturbed sea', () => {
  const random = seededRandom(3);
  const nodes = lattice(60);
  const [isAlpine, isSea] = [(node) => Math.min(...node) > 40, ([row, column]) => row < 14 && column > 35];
  const waves = range(40).map(() => [random.normal() / 4, random.normal() / 4, 7 * random.uniform()]);
  const values = Float64Array.from(nodes, (node) => {
    const smooth =
      60 * mean(waves, ([north, east, phase]) => Math.cos(north * node[0] + east * node[1] + phase));
    const spike = isAlpine(node) ? 25 * random.normal() * Math.abs(random.normal()) : 0;
    return MILLIGAL * (smooth + spike + (isSea(node) ? 30 : 0) + 0.3 * random.normal());
  });
  const signals = signalsOn(nodes, (node) =>
    isSea(node) ? 0 : 400 + 2700 * isAlpine(node) * random.uniform(),
  );
  const { model } = fitSpline(workspace, {
    shape: { form: 'singularity', b: 0, lowDegrees: new Float64Array() },
    sets: [{ usualSigma: 1.5 * MILLIGAL, samples: [{ signals, values, noise: values.map(() => NaN) }] }],
    leastDepth: 100,
    held: {},
  });
  // The waves are some 40 km long, and the nodes 2 km apart.
  expect(model.depth).toBeGreaterThan(4000);
  expect(model.depth).toBeLessThan(40e3);
});

it('gives a spline the spacing of the data, where their likelihood would take the narrowest kernel', () => {
  const [random, signals] = [seededRandom(5), signalsOn(lattice(20))];
  const values = Float64Array.from(lattice(20), () => 10 * MILLIGAL * random.normal());
  const { model, trials } = fitSpline(workspace, {
    shape: { form: 'singularity', b: 0, lowDegrees: new Float64Array() },
    sets: [{ usualSigma: MILLIGAL, samples: [{ signals, values, noise: values.map(() => MILLIGAL ** 2) }] }],
    leastDepth: 100,
    held: {},
  });
  // The nodes are 1.6 km apart along the parallels.
  expect(least(trials, ({ cost }) => cost).depth).toBeLessThan(500);
  expectRelative(model.depth, 1570, 0.1);
});
