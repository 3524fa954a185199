import { expect, it } from 'vitest';
import { globalAdjustment } from '../../core/adjustment/adjust.ts';
import { finishArcs } from '../../core/adjustment/arc-results.ts';
import { ArcProcessor } from '../../core/adjustment/arc-system.ts';
import { backSubstitute, correctParameters, formNormals } from '../../core/adjustment/arc-tasks.ts';
import { positionConstraints } from '../../core/adjustment/constraints.ts';
import { correlationFactor, lagSums } from '../../core/adjustment/serial-correlation.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { equalAreaBlocks } from '../../core/field/blocks.ts';
import { solveGlobal } from '../../core/adjustment/global-solution.ts';
import { columnSquares } from '../../core/numeric/dense.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { rowOf, Workspace } from '../../core/numeric/workspace.ts';
import { simulateSatellite } from '../../core/tracking/simulation.ts';
import { expectRelative, expectWithin, invert } from '../support/numbers.ts';
import { forcesOf, spanOf } from '../support/orbits.ts';

const workspace = new Workspace();

function smallProblem() {
  const random = seededRandom(8);
  const blocks = equalAreaBlocks(Math.PI / 3);
  const stations = Array.from({ length: 8 }, (_, index) => ({
    code: String(index),
    antennaHeight: 0,
    position: toCartesian({ latitude: Math.asin((index - 3.5) / 4), longitude: 2.4 * index, height: 0 }),
  }));
  const truth = forcesOf(4, undefined, {
    layer: { scheme: 'gauss', blocks: blocks.map((block) => ({ ...block, density: 1e4 * random.normal() })) },
  });
  const arcs = [
    [1.1e6, 85],
    [1.4e6, 55],
  ].map(([height, inclination], seed) => {
    const span = spanOf(height, inclination, 21600);
    const radio = {
      link: 'down',
      observable: 'count',
      interval: 60,
      minimumElevation: 0.1,
      troposphere: 'niell',
      noise: 1e-3,
      bias: 1,
      orbitError: 0,
      seed,
    };
    const { passes } = simulateSatellite(workspace, { forces: truth, span, stations, ...radio });
    const unknowns = [1e3, 1e3, 1e3, 1, 1, 1, 1, 2].map((priorSigma, index) => ({ index, priorSigma }));
    return {
      ...span,
      name: `arc ${seed}`,
      held: null,
      unknowns,
      groups: passes.map(({ pass }, id) => ({
        kind: 'doppler',
        id,
        observed: pass,
        options: {
          troposphere: 'niell',
          ionosphere: true,
          minimumElevation: 0,
          drift: true,
          zenithSigma: 0.1,
        },
        station: Number(pass.station),
      })),
    };
  });
  const model = {
    ...forcesOf(4, undefined, { layer: { scheme: 'gauss', blocks } }),
    stations: stations.map(({ position }, index) => ({
      position: position.map((value) => value + random.normal()),
      column: 3 * index,
    })),
    globalCount: 24 + blocks.length,
  };
  const unknowns = Array.from({ length: model.globalCount }, () => ({ name: '', remedy: '' }));
  return {
    model,
    arcs,
    unknowns,
    constraints: stations.flatMap((_, index) => positionConstraints(3 * index, 1)),
    damping: { firstColumn: 24, sigma: 1e4, estimate: false },
  };
}

/** One normal matrix of every unknown: the global ones, then arc by arc its own and those of its passes. */
function fullSolution({ model, arcs, constraints, damping }) {
  const processor = new ArcProcessor(workspace, model, {
    offsets: new Float64Array(model.globalCount),
    unitSigma: 1,
    limits: new Map(),
  });
  const equations = [];
  const prior = (column, sigma) => equations.push({ terms: [[column, 1 / sigma]], value: 0 });
  let count = model.globalCount;
  for (const arc of arcs) {
    const { design, groups } = processor.equations(arc, arc.start, 'joint');
    const first = count;
    for (const { priorSigma } of arc.unknowns) prior(count++, priorSigma);
    for (const {
      linearised: { local, sigmas },
      edited,
      firstRow,
    } of groups) {
      edited.rows.forEach((row, place) => {
        const values = [...rowOf(design, firstRow + place)];
        const shared = values
          .slice(0, -1)
          .map((value, column) => [column < 8 ? first + column : column - 8, value]);
        equations.push({
          terms: [
            ...shared,
            ...local.map(({ partials }, index) => [count + index, partials[row] / sigmas[row]]),
          ],
          value: values.at(-1),
        });
      });
      for (const { priorSigma } of local) prior(count++, priorSigma ?? Infinity);
    }
  }
  for (const { columns, sigma } of constraints) prior(columns[0], sigma);
  for (let column = damping.firstColumn; column < model.globalCount; column++) prior(column, damping.sigma);

  const normal = Array.from({ length: count }, () => new Array(count).fill(0));
  const right = new Array(count).fill(0);
  for (const { terms, value } of equations) {
    for (const [i, a] of terms) {
      right[i] += a * value;
      for (const [j, b] of terms) normal[i][j] += a * b;
    }
  }
  const inverse = invert(normal);
  return {
    values: inverse.map((row) => row.reduce((sum, entry, column) => sum + entry * right[column], 0)),
    sigmas: inverse.map((row, index) => Math.sqrt(row[index])),
    correlation: (i, j) => inverse[i][j] / Math.sqrt(inverse[i][i] * inverse[j][j]),
    // Only the observations count, and they alone have several terms.
    redundancies: equations
      .filter(({ terms }) => terms.length > 1)
      .map(({ terms }) =>
        terms.reduce((rest, [i, a]) => terms.reduce((own, [j, b]) => own - a * b * inverse[i][j], rest), 1),
      ),
  };
}

it('gives, by elimination, the values, errors, redundancy numbers and correlations of the full solution', () => {
  const problem = smallProblem();
  const { model } = problem;
  const state = { offsets: new Float64Array(model.globalCount), unitSigma: 1, limits: new Map() };
  const batch = { model, state, arcs: problem.arcs.map((arc) => ({ arc, parameters: arc.start })) };
  const { packed, arcs: normals } = formNormals(workspace, batch);
  // With no freedom declared, the stated sigmas are kept.
  const sums = { packed, freedom: 0, arcPriorSquares: () => 0, observedShare: 1, correlationFactor: 1 };
  const { corrections: offsets, root } = solveGlobal(
    workspace,
    problem,
    sums,
    state.offsets,
    problem.damping.sigma,
    0,
  );
  const corrected = problem.arcs.map((arc, index) => ({
    arc,
    parameters: correctParameters(arc, arc.start, backSubstitute(normals[index].eliminated, offsets)),
  }));
  const results = finishArcs(workspace, {
    model,
    state: { ...state, offsets },
    arcs: corrected,
    root,
    varianceScale: 1,
    outputStep: 600,
  });
  const arcs = problem.arcs.map((arc, index) => ({ arc, result: results[index] }));
  const globalSigmas = columnSquares({
    rows: offsets.length,
    columns: offsets.length,
    stride: offsets.length,
    data: root,
  }).map(Math.sqrt);
  const estimates = [
    ...Array.from(offsets, (value, index) => ({ value, sigma: globalSigmas[index] })),
    ...arcs.flatMap(({ arc, result }) => [
      ...arc.unknowns.map(({ index }) => ({
        value: result.parameters[index] - arc.start[index],
        sigma: result.sigmas[index],
      })),
      ...result.groups.flatMap(({ local }) => Object.values(local)),
    ]),
  ];

  const full = fullSolution(problem);
  expect(estimates.length).toBeGreaterThan(100);
  const valueErrors = estimates.map(({ value }, index) => (value - full.values[index]) / full.sigmas[index]);
  const sigmaErrors = estimates.map(({ sigma }, index) => sigma / full.sigmas[index] - 1);
  console.log(
    `Elimination against the full solution: ${Math.max(...valueErrors.map(Math.abs)).toPrecision(2)} σ in values (${Math.max(...valueErrors.slice(0, offsets.length).map(Math.abs)).toPrecision(2)} in global ones), ${Math.max(...sigmaErrors.map(Math.abs)).toPrecision(2)} of errors`,
  );
  // Pass parameters come from the corrected orbits, not from the linearised ones, which leaves a trace of nonlinearity.
  expectWithin(valueErrors.slice(0, offsets.length + 8), new Array(offsets.length + 8).fill(0), 1e-5);
  expectWithin(
    valueErrors,
    valueErrors.map(() => 0),
    0.02,
  );
  expectWithin(
    sigmaErrors,
    sigmaErrors.map(() => 0),
    1e-4,
  );
  const redundancies = results.flatMap(({ groups }) => groups.flatMap((group) => [...group.redundancies]));
  expectWithin(redundancies.filter(Number.isFinite), full.redundancies, 1e-4);
  const pairs = results[0].correlations;
  expectWithin(
    pairs.map(({ value }) => value),
    pairs.map(({ first, second }) => full.correlation(offsets.length + first, offsets.length + second)),
    1e-4,
  );
  const global = globalAdjustment(workspace, { root }, offsets).correlations;
  const sizes = [...offsets.keys()].flatMap((i) =>
    [...offsets.keys()].slice(i + 1).map((j) => Math.abs(full.correlation(i, j))),
  );
  expectWithin(
    global.map(({ value }) => Math.abs(value)),
    sizes.sort((a, b) => b - a).slice(0, 20),
    1e-6,
  );
});

it.each([
  [0, 1],
  [0.6, 4],
  [0.9, 19],
])('counts a first-order autoregression of %d as %d observations for one', (correlation, expected) => {
  const random = seededRandom(2);
  const residuals = new Float64Array(60000);
  for (let row = 3; row < residuals.length; row++)
    residuals[row] = correlation * residuals[row - 3] + random.normal();
  expectRelative(
    correlationFactor([
      lagSums(
        { residuals, rows: [...residuals.keys()] },
        residuals.map(() => 1),
        3,
      ),
    ]),
    expected,
    0.05,
  );
});
