import { describe, expect, it } from 'vitest';
import { tabulateCovariances } from '../../core/collocation/assembly.ts';
import { DenseEquations } from '../../core/collocation/dense-equations.ts';
import { shiftPartials, tiltPartials, withoutTrend } from '../../core/collocation/parameters.ts';
import { pickSignals, signalCount, signalsAt } from '../../core/collocation/signals.ts';
import { Solution } from '../../core/collocation/solution.ts';
import { DEGREE } from '../../core/earth/constants.ts';
import { shiftDatum } from '../../core/earth/datum.ts';
import { GRS80 } from '../../core/earth/ellipsoid.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import {
  factorNextPanel,
  newPanels,
  substituteBack,
  substituteForward,
} from '../../core/numeric/tiled-cholesky.ts';
import { covarianceRows, executor, scatter, sitesOf, workspace } from '../support/collocation.ts';
import { difference, expectRelative, expectWithin, fc, invert } from '../support/numbers.ts';

const model = { form: 3, b: 4, depth: 3000, scale: 1.5e-8, lowDegrees: new Float64Array(181).fill(2e-13, 2) };
const random = seededRandom(1974);
const groupOf = (functional, count, size, sigma, partials = () => []) => {
  const sites = scatter(random, count, [-33, 179.8], 1.2);
  return {
    signals: signalsAt(functional, sites),
    values: Float64Array.from({ length: count }, () => size * random.normal()),
    noise: Float64Array.from({ length: count }, () => (sigma * (0.5 + random.uniform())) ** 2),
    partials: new Map(partials(sites)),
  };
};
const groups = [
  groupOf('anomaly', 61, 1e-4, 2e-5),
  groupOf('xi', 17, 1e-5, 3e-6),
  groupOf('eta', 17, 1e-5, 3e-6),
  groupOf('height-anomaly', 12, 0.2, 0.02, (sites) => [
    ['bias', sites.height.map(() => 1)],
    ['tilt', tiltPartials(sites)(sites).north],
  ]),
  groupOf('gradient', 9, 2e-8, 5e-9),
  groupOf('disturbance', 20, 1e-4, 1e-5, (sites) => [['offset', sites.height.map(() => 1)]]),
];
const targets = signalsAt('height-anomaly', scatter(random, 23, [-33, 179.8], 1.5));
const partials = new Map([['bias', new Float64Array(23).fill(1)]]);
const all = [...groups.map(({ signals }) => signals), targets];
const tables = tabulateCovariances(model, all, all);
const total = ({ contributions }) =>
  contributions.reduce((sum, part) => sum.map((value, index) => value + part[index]));

async function solve(steps, width = 16) {
  const solution = new Solution(workspace, tables, new DenseEquations(executor, tables, width));
  for (const step of steps) await solution.addStep(step);
  return solution;
}

const droppedIn = (solution) =>
  solution.innovations().flatMap((variance, row) => (variance === Infinity ? [row] : []));
const dot = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);
const times = (matrix, vector) => matrix.map((row) => dot(row, vector));

/** Tscherning 1974, (8) to (11), with explicit inverses. */
function byInverses() {
  const signals = all.slice(0, -1);
  const noise = groups.flatMap((group) => [...group.noise]);
  const values = groups.flatMap((group) => [...group.values]);
  const inverse = invert(
    covarianceRows(model, signals, signals, tables).map((row, index) =>
      row.with(index, row[index] + noise[index]),
    ),
  );
  const design = ['bias', 'tilt', 'offset'].map((name) =>
    groups.flatMap((group) => [...(group.partials.get(name) ?? group.values.map(() => 0))]),
  );
  const weighted = design.map((column) => times(inverse, column));
  const errors = invert(design.map((column) => times(weighted, column)));
  const estimates = times(errors, times(weighted, values));
  const weights = times(
    inverse,
    values.map(
      (value, row) =>
        value -
        dot(
          design.map((column) => column[row]),
          estimates,
        ),
    ),
  );
  const cross = covarianceRows(model, [targets], signals, tables);
  const prior = covarianceRows(model, [targets], [targets], tables);
  const sigma = cross.map((row, index) => {
    const leverage = times(weighted, row).map((value, parameter) => Number(parameter === 0) - value);
    return Math.sqrt(
      prior[index][index] - dot(row, times(inverse, row)) + dot(leverage, times(errors, leverage)),
    );
  });
  return { value: cross.map((row) => dot(row, weights) + estimates[0]), sigma, estimates, errors };
}

describe('rigorous steps', () => {
  it('equal the joint solution by explicit inverses, in any order and grouping', async () => {
    const joint = byInverses();
    const orders = [
      [groups],
      groups.map((group) => [group]),
      groups.toReversed().map((group) => [group]),
      [[groups[3], groups[1]], [groups[5], groups[0], groups[4]], [groups[2]]],
    ];
    for (const [index, steps] of orders.entries()) {
      const solution = await solve(steps, [16, 5, 384, 50][index]);
      const prediction = await solution.predict(targets, { withErrors: true, partials });
      expectRelative(total(prediction), joint.value, 1e-9);
      expectRelative(prediction.sigma, joint.sigma, 1e-9);
      ['bias', 'tilt', 'offset'].forEach((name, place) => {
        const { value, sigma } = solution.parameters().find((parameter) => parameter.name === name);
        expectRelative(value, joint.estimates[place], 1e-9);
        expectRelative(sigma, Math.sqrt(joint.errors[place][place]), 1e-9);
      });
    }
  });

  it('contribute what each adds to the solution before it, and factor only their own panels', async () => {
    let factored = 0;
    const counting = {
      ...executor,
      factorCovariances: (input) => (factored++, executor.factorCovariances(input)),
    };
    const solution = new Solution(workspace, tables, new DenseEquations(counting, tables, 16));
    await solution.addStep([groups[0]]);
    const first = total(await solution.predict(targets, { withErrors: false }));
    await solution.addStep([groups[3]]);
    expect(factored).toBe(4 + 1);
    expectRelative((await solution.predict(targets, { withErrors: false })).contributions[0], first, 1e-12);
  });

  it('leave one out as a solution without that observation does', async () => {
    const solution = await solve([groups]);
    const { residuals, sigma } = await solution.crossValidate();
    for (const [set, row, place] of [
      [0, 7, 7],
      [3, 4, 99],
      [5, 19, 135],
    ]) {
      const group = groups[set];
      const without = await solve([groups.with(set, { ...group, noise: group.noise.with(row, Infinity) })]);
      expect(droppedIn(without)).toEqual([place]);
      const own = new Map([...group.partials].map(([name, values]) => [name, values.slice(row, row + 1)]));
      const prediction = await without.predict(pickSignals(group.signals, [row]), {
        withErrors: true,
        partials: own,
      });
      expectRelative(residuals[place], group.values[row] - total(prediction)[0], 1e-8);
      expectRelative(sigma[place], Math.sqrt(prediction.sigma[0] ** 2 + group.noise[row]), 1e-8);
    }
  });

  it('give the bias that a group would get', async () => {
    const offsets = (await solve([groups])).offsets();
    const biased = { ...groups[1], partials: new Map([['new', groups[1].values.map(() => 1)]]) };
    const { value, sigma } = (await solve([groups.with(1, biased)])).parameters()[0];
    expectRelative([offsets[1].value, offsets[1].sigma], [value, sigma], 1e-9);
    expect(offsets[3].value).toBeNaN();
  });

  it('filter the observations to their own prediction', async () => {
    const solution = await solve([groups]);
    const filtered = total(await solution.predict(groups[0].signals, { withErrors: false }));
    expectRelative(
      groups[0].values.map((value, row) => value - solution.noise()[row]),
      filtered,
      1e-9,
    );
  });

  it('predict noise-free observations exactly, with no error, and drop their duplicates', async () => {
    // Tscherning 1974, (19) and §5.2.
    const exact = groups
      .slice(0, 4)
      .map((group) => ({ ...group, noise: group.noise.map(() => 0), partials: undefined }));
    const twins = {
      signals: pickSignals(exact[0].signals, [3, 40]),
      values: Float64Array.of(1, 2),
      noise: new Float64Array(2),
    };
    const solution = await solve([[exact[0], twins], exact.slice(1)]);
    expect(droppedIn(solution)).toEqual([61, 62]);
    for (const { signals, values } of exact) {
      const prediction = await solution.predict(signals, { withErrors: true });
      expectRelative(total(prediction), values, 1e-8);
      expect(Math.max(...prediction.sigma)).toBeLessThan(1e-6 * Math.max(...values));
    }
  });

  it('name a parameter that is not determined', async () => {
    const ones = new Float64Array(signalCount(groups[0].signals)).fill(1);
    await expect(
      solve([
        [
          {
            ...groups[0],
            partials: new Map([
              ['one', ones],
              ['another', ones],
            ]),
          },
        ],
      ]),
    ).rejects.toThrow('"another"');
  });
});

it('factors matrices of any size in panels of any width', async () => {
  await fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 70 }),
      fc.integer({ min: 0, max: 40 }),
      fc.integer({ min: 1, max: 60 }),
      (first, second, width) => {
        const size = first + second;
        const entry = (row, column) => 1 / (1 + Math.abs(row - column)) + Number(row === column);
        const panels = [...newPanels(0, first, width), ...newPanels(first, second, width)];
        panels.forEach(() =>
          factorNextPanel(workspace, panels, ({ data }, panel) =>
            data.forEach(
              (_, at) => (data[at] = entry(Math.floor(at / panel.width), panel.first + (at % panel.width))),
            ),
          ),
        );
        const unknowns = Float64Array.from({ length: size }, (_, row) => Math.sin(row + 1));
        const rightSide = unknowns.map((_, row) =>
          dot(
            unknowns.map((__, column) => entry(row, column)),
            unknowns,
          ),
        );
        expectWithin(substituteBack(panels, substituteForward(panels, rightSide)), unknowns, 1e-12);
      },
    ),
  );
});

describe('parameters', () => {
  const sites = sitesOf([
    [50, 179.5, 300],
    [51, -179.5, 1200],
    [49, 180, 0],
  ]);

  it('of a datum shift undo the differences of a seven-parameter transformation', () => {
    for (const [functional, key] of [
      ['height-anomaly', 'heightAnomaly'],
      ['xi', 'xi'],
      ['eta', 'eta'],
    ]) {
      const expected = [0, 1, 2].map(
        (axis) =>
          difference((step) => {
            const shift = {
              translation: [0, 0, 0].with(axis, step),
              rotation: [0, 0, 0],
              scale: 0,
              convention: 'position-vector',
            };
            return [
              -shiftDatum(
                { latitude: sites.latitude[1], longitude: sites.longitude[1], height: 1200 },
                shift,
                GRS80,
                GRS80,
              )[key],
            ];
          }, 10)[0],
      );
      // The sphere's radius stands for the radii of curvature.
      expectRelative(
        shiftPartials(functional, sites).map((partial) => partial[1]),
        expected,
        4e-3,
      );
    }
  });

  it('of a tilt are metres from the middle, across 180° too', () => {
    const { north, east } = tiltPartials(sites)(sites);
    expectRelative(
      north,
      [0, 1, -1].map((degrees) => degrees * DEGREE * 6371000),
      3e-3,
    );
    expectRelative(
      east,
      [-0.5 * Math.cos(50 * DEGREE), 0.5 * Math.cos(51 * DEGREE), 0].map(
        (degrees) => degrees * DEGREE * 6371000,
      ),
      1e-2,
    );
  });

  it('take their trend out of values', () => {
    const [ones, ramp] = [Float64Array.of(1, 1, 1), Float64Array.of(0, 1, 2)];
    expectWithin(withoutTrend(Float64Array.of(6, 6, 12), [ones, ramp, ones]), [1, -2, 1], 1e-12);
  });
});
