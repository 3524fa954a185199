import * as fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { adjust } from '../../core/adjustment/adjust.ts';
import { finishArcs } from '../../core/adjustment/arc-results.ts';
import { startArcs } from '../../core/adjustment/arc-start.ts';
import { formNormals } from '../../core/adjustment/arc-tasks.ts';
import { compactRoot } from '../../core/adjustment/compact-root.ts';
import { testLevels, testVariance } from '../../core/adjustment/testing.ts';
import { reviseGroupSigmas } from '../../core/adjustment/variance-groups.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { columnSquares } from '../../core/numeric/dense.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { simulateSatellite } from '../../core/tracking/simulation.ts';
import { judgeRows } from '../../core/adjustment/tested-rows.ts';
import { constraintGroups, trackingGroups } from '../../core/adjustment/tested-rows.ts';
import { forcesOf, NO_FORCES, spanOf } from '../support/orbits.ts';
import { rms } from '../support/projects.ts';

// The expected values are the truths of seeded simulations. Every sigma is stated as 1 mm/s, and every true offset is zero.
const workspace = new Workspace();
const [STATIONS, SIGMA] = [30, 1e-3];
const LEVELS = testLevels(0.001, 0.8);
const forces = forcesOf(2, NO_FORCES);
const stations = Array.from({ length: STATIONS }, (_, index) => ({
  code: String(index),
  antennaHeight: 0,
  position: toCartesian({
    latitude: Math.asin((2 * index + 1) / STATIONS - 1),
    longitude: 2.4 * index,
    height: 0,
  }),
}));
let exact;

beforeAll(() => {
  exact = [
    [1.3e6, 85],
    [1.6e6, 55],
  ].map(([height, inclination], seed) => {
    const span = spanOf(height, inclination, 43200, { drag: 0 });
    const radio = {
      link: 'down',
      observable: 'count',
      interval: 60,
      minimumElevation: 0.1,
      troposphere: 'none',
      noise: 0,
      bias: 1,
      orbitError: 0,
      seed,
    };
    return { span, passes: simulateSatellite(workspace, { forces, span, stations, ...radio }).passes };
  });
});

const DOPPLER_OPTIONS = {
  troposphere: 'none',
  ionosphere: false,
  minimumElevation: 0,
  drift: false,
  zenithSigma: null,
};

/** `errorOf(arc, pass, row)` is in stated sigmas. The first three stations are fixed. */
function problemWith(errorOf, { isGrouped = false, constraints = [] } = {}) {
  const globalCount = 3 * (STATIONS - 3);
  return {
    model: {
      ...forces,
      stations: stations.map(({ position }, index) => ({
        position,
        column: index < 3 ? null : 3 * (index - 3),
      })),
      globalCount,
    },
    arcs: exact.map(({ span, passes }, arc) => ({
      ...span,
      name: `arc ${arc}`,
      held: null,
      unknowns: [1e3, 1e3, 1e3, 1, 1, 1].map((priorSigma, index) => ({ index, priorSigma })),
      groups: passes.map(({ pass }, place) => {
        const id = 1000 * arc + place;
        const rangeRates = pass.rangeRates.map((value, row) => value + SIGMA * errorOf(arc, id, row));
        return {
          kind: 'doppler',
          id,
          options: DOPPLER_OPTIONS,
          observed: { ...pass, rangeRates, sigmas: rangeRates.map(() => SIGMA) },
          station: Number(pass.station),
          varianceGroup: isGrouped ? `arc ${arc}` : undefined,
        };
      }),
    })),
    unknowns: Array.from({ length: globalCount }, () => ({ name: '', remedy: '' })),
    constraints,
    damping: null,
  };
}

const executor = Object.fromEntries(
  Object.entries({ startArcs, formNormals, finishArcs }).map(([name, task]) => [
    name,
    async (batch) => task(workspace, batch),
  ]),
);
const OPTIONS = {
  maximumIterations: 30,
  acceptUnconverged: false,
  outlierThreshold: null,
  serialCorrelation: true,
  outputStep: 3600,
  progress: () => undefined,
};
const solve = (problem, options = {}) => adjust(workspace, problem, executor, { ...OPTIONS, ...options });
const tested = (groups) => groups.map((group) => ({ ...group, ...testVariance(group, LEVELS.significance) }));
const sigmasOf = ({ root, varianceScale }) =>
  columnSquares(root).map((cofactor) => Math.sqrt(varianceScale * cofactor));
const ratiosOf = (adjustment) =>
  sigmasOf(adjustment).map((sigma, column) => adjustment.offsets[column] / sigma);

it('returns the true noise of each group, and weights it accordingly', async () => {
  const random = seededRandom(1);
  // Each coordinate is also observed three times, with 3 cm stated and 9 cm true.
  const constraints = Array.from({ length: 9 * (STATIONS - 3) }, (_, row) => ({
    columns: [Math.floor(row / 3)],
    factors: [1],
    value: 0.09 * random.normal(),
    sigma: 0.03,
    group: 'marks',
  }));
  const problem = problemWith((arc) => [0.5, 4][arc] * random.normal(), { isGrouped: true, constraints });
  const adjustment = await solve(problem);
  const groups = tested([...trackingGroups(adjustment, true), ...constraintGroups(constraints, adjustment)]);
  const weighted = [
    ...adjustment.arcs.map(({ result }) => result.groups[0].sigma * Math.sqrt(adjustment.varianceScale)),
    adjustment.constraintSigmas.get('marks'),
  ];
  [0.5, 4, 3].forEach((truth, index) => {
    const { name, varianceFactor, redundancy, lowest, highest } = groups[index];
    console.log(
      `${name}: noise ${Math.sqrt(varianceFactor).toFixed(3)} for ${truth}, redundancy ${redundancy.toFixed(0)}`,
    );
    expect(Math.abs(varianceFactor / truth ** 2 - 1)).toBeLessThan(3 * Math.sqrt(2 / redundancy));
    expect(Math.abs(weighted[index] / Math.sqrt(varianceFactor) - 1)).toBeLessThan(0.03);
    expect(varianceFactor < lowest || varianceFactor > highest).toBe(true);
  });
  expect(Math.abs(rms(ratiosOf(adjustment)) - 1)).toBeLessThan(0.25);

  const results = adjustment.arcs.map(({ result }) => result);
  const total = (name) =>
    [...groups, ...results.map(({ priors }) => priors)].reduce((sum, own) => sum + own[name], 0);
  const unknowns =
    problem.model.globalCount +
    12 +
    problem.arcs.flatMap((arc) => arc.groups).filter(({ observed }) => observed.times.length > 1).length;
  console.log(`Redundancy numbers sum to ${total('redundancy').toFixed(5)}, of ${total('rows') - unknowns}`);
  expect(total('redundancy')).toBeCloseTo(total('rows') - unknowns, 2);
});

it('finds blunders of the detectable size at the stated power, and others at the significance', async () => {
  const random = seededRandom(2);
  const judge = async (errorOf) => {
    const [group] = tested(
      trackingGroups(await solve(problemWith(errorOf), { serialCorrelation: false }), false),
    );
    return { group, passes: Map.groupBy(judgeRows(group, LEVELS), ({ row }) => row.pass) };
  };
  const clean = await judge(() => random.normal());
  expect(clean.group.varianceFactor).toBeGreaterThan(clean.group.lowest);
  expect(clean.group.varianceFactor).toBeLessThan(clean.group.highest);
  const rows = [...clean.passes.values()].flat();
  expect(Math.abs(rms(rows.map(({ test }) => test.w)) - 1)).toBeLessThan(0.04);
  expect(rows.filter(({ failsPope }) => failsPope).length).toBeLessThan(3 * 0.001 * rows.length);

  const found = [];
  for (let round = 0; round < 3; round++) {
    // One in each pass, with either sign.
    const planted = new Map(
      Array.from(clean.passes, ([pass, own]) => {
        const row = Math.floor(random.uniform() * own.length);
        return [pass, { row, size: (Math.sign(random.normal()) * own[row].test.detectable) / SIGMA }];
      }),
    );
    const { passes } = await judge(
      (_, pass, row) => random.normal() + (planted.get(pass)?.row === row ? planted.get(pass).size : 0),
    );
    for (const [pass, { row }] of planted) found.push(passes.get(pass)[row].failsBaarda);
  }
  const power = found.filter(Boolean).length / found.length;
  console.log(
    `Power ${power.toFixed(3)} over ${found.length} blunders; ${rows.filter(({ failsBaarda }) => failsBaarda).length} false alarms in ${rows.length}`,
  );
  expect(Math.abs(power - 0.8)).toBeLessThan(3 * Math.sqrt((0.8 * 0.2) / found.length));
});

it("resists contamination by Huber's weights, and resumes from any iteration to the same bits", async () => {
  const contaminated = (factor, random = seededRandom(3)) =>
    problemWith(() => random.normal() * (random.uniform() < 0.03 ? factor : 1), { isGrouped: true });
  const problem = contaminated(50);
  const checkpoints = [];
  const robust = await solve(problem, {
    huberThreshold: 1.5,
    save: (checkpoint) => checkpoints.push(structuredClone(checkpoint)),
  });
  const [plain, clean] = [await solve(problem), await solve(contaminated(1))];
  // How far the blunders move the stations, in their errors without blunders.
  const harm = ({ offsets }) =>
    rms(sigmasOf(clean).map((sigma, column) => (offsets[column] - clean.offsets[column]) / sigma));
  console.log(
    `Blunders move the stations by ${harm(plain).toFixed(1)} σ, and by ${harm(robust).toFixed(2)} σ with Huber's weights; variance factor ${robust.varianceFactor.toFixed(2)} for ${clean.varianceFactor.toFixed(2)}`,
  );
  expect(harm(plain)).toBeGreaterThan(4);
  expect(harm(robust)).toBeLessThan(1);
  expect(Math.abs(rms(ratiosOf(robust)) - 1)).toBeLessThan(0.35);
  // Clipped, the blunders still count as residuals at the bend.
  expect(robust.varianceFactor).toBeGreaterThan(0.9);
  expect(robust.varianceFactor).toBeLessThan(1.4);

  const resumed = await solve(problem, { huberThreshold: 1.5, resume: checkpoints.at(-2) });
  expect(resumed.iterations).toHaveLength(robust.iterations.length);
  expect(resumed.offsets).toEqual(robust.offsets);
  expect(resumed.arcs.map(({ result }) => result.parameters)).toEqual(
    robust.arcs.map(({ result }) => result.parameters),
  );
});

it('leaves the common weight to a short group whose smooth errors a layer could absorb', () => {
  const group = (name, freedom, correlationFactor, variance) => ({
    name,
    freedom,
    correlationFactor,
    squares: (variance * freedom) / correlationFactor,
    globalShare: 0,
  });
  const groups = [
    group('long', 16000, 40, 1.5),
    group('other', 16000, 10, 0.5),
    group('short', 200, 1, 0.01),
  ];
  const revised = (globalLeverage) =>
    Object.fromEntries(reviseGroupSigmas(new Map(), groups, 32200 - globalLeverage));
  expect(revised(900)).toEqual({
    long: expect.closeTo(Math.sqrt(1.5)),
    other: expect.closeTo(Math.sqrt(0.5)),
  });
  expect(revised(0).short).toBeCloseTo(0.1);
});

it('widens the bounds of the global test to what serially correlated squares need', () => {
  const random = seededRandom(4);
  const [correlation, count, trials] = [0.8, 500, 1000];
  const sums = { name: '', rows: count, redundancy: count, squares: count, correlationFactor: 9 };
  const { lowest, highest } = testVariance(sums, 0.1);
  let failures = 0;
  for (let trial = 0; trial < trials; trial++) {
    let [value, squares] = [random.normal(), 0];
    for (let row = 0; row < count; row++)
      squares += (value = correlation * value + 0.6 * random.normal()) ** 2;
    if (squares / count < lowest || squares / count > highest) failures++;
  }
  expect(Math.abs(failures / trials - 0.1)).toBeLessThan(0.03);
});

it('stores equations of any rank in as many rows, with the same normals', async () => {
  const count = fc.integer({ min: 1, max: 12 });
  await fc.assert(
    fc.property(count, count, count, fc.nat(), (rows, columns, rank, seed) => {
      const random = seededRandom(seed);
      const draw = (height, width) =>
        Array.from({ length: height }, () => Array.from({ length: width }, random.normal));
      const [left, right] = [draw(rows, rank), draw(columns, rank)];
      // Columns of very different sizes, then one of zeros, then the misclosure.
      const given = left.map((own) => [
        ...right.map(
          (other, column) =>
            10 ** (column - 6) * own.reduce((sum, value, term) => sum + value * other[term], 0),
        ),
        0,
        random.normal(),
      ]);
      const root = workspace.scope(() =>
        compactRoot(workspace, {
          rows,
          columns: columns + 2,
          stride: columns + 2,
          data: workspace.copy(given.flat()),
        }),
      );
      expect(root.columns).toEqual(right.map((_, column) => column));
      expect(root.rows.length).toBe(Math.min(rows, columns, rank) * (columns + 1));
      const stored = Array.from({ length: root.rows.length / (columns + 1) }, (_, row) =>
        root.rows.subarray(row * (columns + 1)),
      );
      const original = given.map((row) => row.toSpliced(columns, 1));
      const product = (matrix, i, j) => matrix.reduce((sum, row) => sum + row[i] * row[j], 0);
      for (let i = 0; i <= columns; i++) {
        for (let j = i; j <= columns; j++) {
          const error =
            product(stored, i, j) + (i === columns ? root.restSquares : 0) - product(original, i, j);
          expect(Math.abs(error)).toBeLessThan(
            3e-7 * Math.sqrt(product(original, i, i) * product(original, j, j)),
          );
        }
      }
    }),
    { seed: 5, numRuns: 40 },
  );
});
