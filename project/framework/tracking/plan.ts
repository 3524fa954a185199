import { adjust, type Adjustment } from '../../../core/adjustment/adjust.ts';
import type { Checkpoint } from '../../../core/adjustment/checkpoint.ts';
import type { Arc, Constraint, Damping, GlobalUnknown, Problem } from '../../../core/adjustment/problem.ts';
import type { Layer } from '../../../core/orbit/arc-span.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import type { GravityModel } from '../../../core/field/harmonics.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { max, sum } from '../../../core/numeric/statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import type { Station } from '../../../core/tracking/station.ts';
import { NWL_LOWEST_ELEVATION, type TroposphereName } from '../../../core/tracking/troposphere.ts';
import { BUILT_IN_MODEL } from '../../reference-data.ts';
import type { Inputs } from '../inputs.ts';
import type { Estimate, RunContext } from '../method.ts';
import { comparedStations } from './agreement.ts';
import { completeArc, draftArcs } from './arcs.ts';
import { integrationSeconds, setUpForces, type ForceSetup } from './forces.ts';
import { describeNormals, keepsNormals, normalsBytes, rowsOfArc } from './kept-normals.ts';
import type { KnownManoeuvre } from './manoeuvres.ts';
import { buildNetwork, type Network } from './network.ts';
import type { SkippedPass } from './repeated-passes.ts';
import { selectObservations, type Tracked } from './selection.ts';
import type { AdjustmentSettings } from './settings.ts';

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
}

function lowestElevation(inputs: Inputs, minElevation: number, troposphere: TroposphereName): number {
  if (troposphere !== 'nwl' || minElevation * DEGREE >= NWL_LOWEST_ELEVATION) return minElevation * DEGREE;
  inputs.warn('The NWL troposphere ends at 5° of elevation, so the mask was raised to that.');
  return NWL_LOWEST_ELEVATION;
}

function withVarianceGroups(arc: Arc, { varianceGroups }: AdjustmentSettings, network: Network): Arc {
  if (varianceGroups === 'none') return arc;
  const groups = arc.groups.map((group) => ({
    ...group,
    varianceGroup:
      group.kind === 'positions'
        ? `Positions of ${arc.satellite}`
        : varianceGroups === 'station'
          ? `Doppler at ${network.stations[group.station].station.code}`
          : `Doppler of ${arc.satellite}`,
  }));
  return { ...arc, groups };
}

export function globalUnknowns(network: Network, blocks: Layer['blocks']): GlobalUnknown[] {
  const remedy = 'Damp the densities, or use fewer blocks.';
  return [
    ...network.unknowns,
    ...blocks.map((_, block) => ({ name: `the density of block ${block + 1}`, remedy })),
  ];
}

export function planAdjustment(
  inputs: Inputs,
  settings: AdjustmentSettings,
  gravity: GravityModel,
  arcHours: (tracked: Tracked) => number,
  extra: LayerUnknowns | null,
  detected: readonly KnownManoeuvre[] = [],
): AdjustmentPlan {
  const selection = selectObservations(inputs, settings);
  if (gravity.name === BUILT_IN_MODEL && inputs.hasRealTracking) {
    inputs.warn(
      'The built-in gravity field only approximates EGM96. Import an ICGEM model for work on real data.',
    );
  }
  const setup = setUpForces(inputs, settings, gravity, extra?.layer ?? null);
  const flagged = selection.satellites.flatMap(({ name, precise }) =>
    (precise?.manoeuvres ?? []).map((burn) => ({ ...burn, satellite: name })),
  );
  const listed = settings.manoeuvres === 'ignore' ? [] : [...inputs.read('manoeuvres'), ...flagged];
  const draft = draftArcs(inputs, settings, selection.satellites, setup, arcHours, [...listed, ...detected]);
  // A simulation and its adjustment lack the same data, so there the conventions alone say so.
  if (inputs.hasRealTracking && draft.arcs.some(({ held }) => !held))
    for (const shortcoming of setup.surroundings.shortcomings) inputs.warn(shortcoming);
  if (draft.arcs.some(({ held, passes }) => held && passes.length === 0))
    throw new InputError('An orbit that is held needs Doppler passes to be compared with.');
  const holdsOrbits = draft.arcs.some(
    ({ held, positions, passes }) => passes.length > 0 && (held ?? positions),
  );
  const network = buildNetwork(
    inputs,
    settings,
    selection.stations,
    draft.arcs.flatMap(({ passes }) => passes),
    holdsOrbits,
  );

  const firstColumn = network.unknowns.length;
  const unknowns = globalUnknowns(network, extra?.layer.blocks ?? []);
  const { troposphere = setup.preset.troposphere, ionosphere, drift } = settings;
  const problem: Problem = {
    model: {
      ...setup.forces,
      doppler: {
        troposphere,
        ionosphere,
        drift,
        minimumElevation: lowestElevation(inputs, settings.minElevation, troposphere),
        zenithSigma: settings.zenithSigma || null,
        hasSmallEffects: setup.preset.hasSmallEffects,
      },
      stations: network.stations.map(({ position, column }) => ({ position, column })),
      globalCount: unknowns.length,
    },
    arcs: draft.arcs.map((arc) => withVarianceGroups(completeArc(arc, network), settings, network)),
    unknowns,
    constraints: [...network.constraints, ...(extra?.constraints(firstColumn) ?? [])],
    damping: extra?.damping ? { ...extra.damping, firstColumn } : null,
    keepsConstraintSigmas: settings.varianceGroups === 'none',
  };
  return {
    inputs,
    settings,
    setup,
    problem,
    network,
    skipped: [...selection.skipped, ...draft.skipped],
    manoeuvres: draft.manoeuvres,
    comparison: comparedStations(inputs, settings.compareStations),
  };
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

export function estimateAdjustment(plan: AdjustmentPlan, workers: number): Estimate {
  const { arcs, model } = plan.problem;
  const size = model.globalCount;
  const rows = arcs.map(rowsOfArc);
  const observations = sum(
    arcs.flatMap(({ groups }) =>
      groups.map((group) => (group.kind === 'doppler' ? group.pass : group.observed).times.length),
    ),
  );
  const sweep = integrationSeconds(model, arcs) + observations * 1.2e-5 + sum(rows) * size * 1.2e-8;
  const threads = Math.min(workers, arcs.length);
  const iteration =
    (sweep + (sum(rows) * size ** 2) / PRODUCT_RATE) / threads + (2 * size ** 3) / PRODUCT_RATE;
  const largestArc = arcs.reduce(
    (largest, { duration, step }, index) =>
      Math.max(largest, 2 * rows[index] + (model.layer ? (3 * duration) / step : 0)),
    0,
  );
  return {
    seconds:
      1 +
      USUAL_ITERATIONS * iteration +
      (3 * sweep + (sum(rows) * size ** 2) / PRODUCT_RATE) / threads +
      (keepsNormals(plan)
        ? (ROOT_SECONDS * normalsBytes(plan.problem) * Math.min(size, max(rows))) / threads
        : 0),
    bytes:
      2e8 +
      1500 * observations +
      500 * sum(rows) +
      8 * 8 * size ** 2 +
      (keepsNormals(plan) ? normalsBytes(plan.problem) : 0) +
      workers * (1.2e8 + 8 * size * (2 * size + largestArc)),
    equations: sum(rows),
    size: `${counted(observations, 'observation')} in ${counted(arcs.length, 'arc')}, with ${counted(size, 'global unknown')}.${describeNormals(plan)}`,
  };
}
