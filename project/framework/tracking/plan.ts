import { adjust, type Adjustment } from '../../../core/adjustment/adjust.ts';
import type { Checkpoint } from '../../../core/adjustment/checkpoint.ts';
import type { Arc, Constraint, Damping, Problem } from '../../../core/adjustment/problem.ts';
import type { GravityModel } from '../../../core/field/harmonics.ts';
import { counted, listSome } from '../../../core/input-error.ts';
import { max, sum } from '../../../core/numeric/statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import type { Layer } from '../../../core/orbit/arc-span.ts';
import { equationCount, observationCount } from '../../../core/tracking/observation-groups.ts';
import type { Station } from '../../../core/tracking/station.ts';
import type { Inputs } from '../inputs.ts';
import type { Estimate, RunContext } from '../method.ts';
import { merge, usedValues, type Findings } from '../results/findings.ts';
import { completeArc, draftArcs, intervalHours, passesIn, type ArcPlan, type DraftArc } from './arcs.ts';
import { forceModelFindings } from './force-results.ts';
import { integrationSeconds, setUpForces, type ForceSetup } from './forces.ts';
import { describeNormals, keepsNormals, normalsBytes } from './kept-normals.ts';
import type { KnownManoeuvre } from './manoeuvres.ts';
import { buildNetwork, type Network } from './network.ts';
import { checkResidualCount } from './observation-wirings.ts';
import type { SkippedPass } from './repeated-passes.ts';
import { selectObservations, type Selection, type Tracked } from './selection.ts';
import type { AdjustmentSettings } from './settings.ts';
import { comparedStations } from './station-results.ts';

/** What a method adds to the problem if it adjusts a layer. */
export interface LayerUnknowns {
  readonly layer: Layer;
  readonly damping: Omit<Damping, 'firstColumn'> | null;
  readonly constraints: (firstColumn: number) => Constraint[];
}

export interface AdjustmentPlan {
  readonly inputs: Inputs;
  readonly settings: AdjustmentSettings;
  readonly setup: ForceSetup;
  readonly problem: Problem;
  readonly network: Network;
  readonly skipped: readonly SkippedPass[];
  /** Those at which arcs end. */
  readonly manoeuvres: readonly KnownManoeuvre[];
  /** Stations to compare the adjusted ones with. */
  readonly comparison: readonly Station[] | null;
  /** The values that the automatic settings took, and the conventions of the forces. */
  readonly choices: Required<Findings>;
  /** Plans the same adjustment with arcs that also end at these manoeuvres. */
  readonly cutAt: (detected: readonly KnownManoeuvre[]) => AdjustmentPlan;
}

/** The stations' unknowns, then the layer's, and the constraints on both. */
export function globalProblem(
  network: Network,
  blocks: Layer['blocks'],
  layer: Omit<LayerUnknowns, 'layer'> | null,
): Pick<Problem, 'unknowns' | 'constraints' | 'damping'> {
  const firstColumn = network.unknowns.length;
  const remedy = 'Damp the densities, or use fewer blocks.';
  return {
    unknowns: [
      ...network.unknowns,
      ...blocks.map((_, block) => ({ name: `the density of block ${block + 1}`, remedy })),
    ],
    constraints: [...network.constraints, ...(layer?.constraints(firstColumn) ?? [])],
    damping: layer?.damping ? { ...layer.damping, firstColumn } : null,
  };
}

function listedManoeuvres(inputs: Inputs, { satellites }: Selection): KnownManoeuvre[] {
  const flagged = satellites.flatMap(({ name, precise }) =>
    (precise?.manoeuvres ?? []).map((burn) => ({ ...burn, satellite: name })),
  );
  return [...inputs.read('manoeuvres'), ...flagged];
}

/** An orbit that is held, or observed without a station, ties the stations that track it to its frame. */
function setsFrame({ held, items }: DraftArc): boolean {
  return items.some(({ pass }) => pass) && (held !== null || items.some(({ pass }) => !pass));
}

function choicesOf(
  plan: ArcPlan,
  satellites: readonly Tracked[],
  arcHours: (tracked: Tracked) => number,
  arcs: readonly Arc[],
): Required<Findings> {
  const { inputs, settings, setup } = plan;
  const { dragHours, empiricalHours } = intervalHours(plan);
  inputs.decide('hours', 'all the data');
  inputs.decide('data', inputs.namesRead('doppler', 'orbit'));
  inputs.decide('satellites', listSome(satellites.map(({ name }) => name)));
  inputs.decide('candidates', inputs.namesRead('elements'));
  return merge(
    forceModelFindings(setup, arcs),
    usedValues({ arcHours: satellites.map(arcHours) }, { arcHours: 'h' }),
    Number.isFinite(dragHours) ? { used: { dragHours } } : { described: { dragHours: 'the whole arc' } },
    {
      used: { empiricalHours, manoeuvres: settings.manoeuvres },
      described: {
        observe: listSome(arcs.flatMap(({ groups }) => groups.map(({ kind }) => kind))),
        orbits: listSome(arcs.map(({ held }) => (held ? 'hold' : 'adjust'))),
      },
    },
  );
}

export function planAdjustment(
  inputs: Inputs,
  settings: AdjustmentSettings,
  gravity: GravityModel,
  arcHours: (tracked: Tracked) => number,
  extra: LayerUnknowns | null,
  selection: Selection = selectObservations(inputs, settings),
): AdjustmentPlan {
  const setup = setUpForces(inputs, settings, gravity, extra?.layer ?? null);
  const { manoeuvres: mode = extra ? 'listed' : 'detect' } = settings;
  const listed = mode === 'ignore' ? [] : listedManoeuvres(inputs, selection);
  const base = { inputs, settings: { ...settings, manoeuvres: mode }, setup };

  function cutAt(detected: readonly KnownManoeuvre[]): AdjustmentPlan {
    const { arcs, skipped, manoeuvres } = draftArcs(base, selection.satellites, arcHours, [
      ...listed,
      ...detected,
    ]);
    // A simulation and its adjustment lack the same data, so there the conventions alone say so.
    if (inputs.hasRealTracking && arcs.some(({ held }) => !held))
      for (const shortcoming of setup.surroundings.shortcomings) inputs.warn(shortcoming);
    const passes = arcs.flatMap(({ items }) => passesIn(items));
    const network = buildNetwork(inputs, settings, selection.stations, passes, arcs.some(setsFrame));
    const global = globalProblem(network, extra?.layer.blocks ?? [], extra);
    const stations = network.stations.map(({ position, column }) => ({ position, column }));
    const problem: Problem = {
      model: { ...setup.forces, stations, globalCount: global.unknowns.length },
      arcs: arcs.map((arc) => completeArc({ ...base, network }, arc)),
      ...global,
      keepsConstraintSigmas: settings.varianceGroups === 'none',
    };
    checkResidualCount(inputs, problem.arcs);
    return {
      ...base,
      problem,
      network,
      skipped: [...selection.skipped, ...skipped],
      manoeuvres,
      comparison: comparedStations(inputs, settings.compareStations),
      choices: choicesOf(base, selection.satellites, arcHours, problem.arcs),
      cutAt,
    };
  }
  return cutAt([]);
}

/** The plan, with parameters for its arcs to iterate from. */
export function withGuesses(plan: AdjustmentPlan, guessOf: (arc: Arc) => Arc['guess']): AdjustmentPlan {
  const arcs = plan.problem.arcs.map((arc) => ({ ...arc, guess: guessOf(arc) }));
  return { ...plan, problem: { ...plan.problem, arcs } };
}

export function runAdjustment(
  plan: AdjustmentPlan,
  workspace: Workspace,
  { pool, progress, checkpoints }: RunContext,
): Promise<Adjustment> {
  const { inputs, problem, settings } = plan;
  const { iterations: maximumIterations, acceptUnconverged, serialCorrelation, outputStep } = settings;
  const { saved, save } = checkpoints.next<Checkpoint>();
  if (saved && !checkpoints.isRoutine)
    inputs.warn(
      `This run was interrupted earlier, and resumed after iteration ${saved.iterations.length}. The result is the same.`,
    );
  return adjust(workspace, problem, pool, {
    maximumIterations,
    acceptUnconverged,
    serialCorrelation,
    outputStep,
    outlierThreshold: settings.outlierThreshold || null,
    huberThreshold: settings.robust === 'huber' ? settings.huberThreshold : undefined,
    progress,
    keepsNormals: keepsNormals(plan),
    save,
    resume: saved,
  });
}

/** For each stored byte of normals, and each row of its root. */
const ROOT_SECONDS = 2e-10;
const USUAL_ITERATIONS = 4;
/** Floating-point operations a second on one core. */
export const PRODUCT_RATE: number = 16e9;

/** The constants are heuristics. */
export function estimateAdjustment(plan: AdjustmentPlan, workers: number): Estimate {
  const { arcs, model } = plan.problem;
  const size = model.globalCount;
  const rows = arcs.map(({ groups }) => equationCount(groups));
  const equations = sum(rows);
  const observations = sum(arcs, ({ groups }) => sum(groups, observationCount));
  const sweep = integrationSeconds(model, arcs) + observations * 1.2e-5 + equations * size * 1.2e-8;
  const products = (equations * size ** 2) / PRODUCT_RATE;
  const threads = Math.min(workers, arcs.length);
  const iteration = (sweep + products) / threads + (2 * size ** 3) / PRODUCT_RATE;
  const kept = keepsNormals(plan) ? normalsBytes(plan.problem) : 0;
  const startAndEnd = (3 * sweep + products + ROOT_SECONDS * kept * Math.min(size, max(rows))) / threads;
  const largestArc = max(
    arcs,
    ({ duration, step }, arc) => 2 * rows[arc] + (model.layer ? (3 * duration) / step : 0),
  );
  const workerBytes = 1.2e8 + 8 * size * (2 * size + largestArc);
  return {
    seconds: 1 + USUAL_ITERATIONS * iteration + startAndEnd,
    bytes: 2e8 + 1500 * observations + 500 * equations + 8 * 8 * size ** 2 + kept + workers * workerBytes,
    equations,
    size: `${counted(observations, 'observation')} in ${counted(arcs.length, 'arc')}, with ${counted(size, 'global unknown')}.${describeNormals(plan)}`,
  };
}
