import { range } from 'd3-array';
import { addCovariances, residentTables } from '../collocation/assembly.ts';
import { gatherSignals } from '../collocation/fast/blocks.ts';
import { factorSignals, type Domain, type NoisySystem } from '../collocation/fast/local-factors.ts';
import { LEAST_NOISE } from '../collocation/fit.ts';
import { signalCount, signalsAt, type Signals } from '../collocation/signals.ts';
import type { Sites } from '../field/derivatives.ts';
import type { Functional } from '../field/functionals.ts';
import {
  addVectorProduct,
  columnSquares,
  covarianceRoot,
  solveTransposed,
  solveTransposedColumns,
  solveUpper,
} from '../numeric/dense.ts';
import { SIGNAL_LENGTH } from '../numeric/kernels/covariance.ts';
import { gaussLegendre } from '../numeric/quadrature.ts';
import { sum } from '../numeric/statistics.ts';
import { part, type Workspace } from '../numeric/workspace.ts';

/** All the observations, end to end on shared memory, and what is to be made of them. */
interface BlockSystem extends NoisySystem {
  readonly values: Float64Array;
  readonly functional: Functional;
  readonly latitudeStep: number;
  readonly longitudeStep: number;
  /** The Gauss rule has this many nodes along each side of a block. */
  readonly order: number;
}

/** Some blocks, the observations in them, and those around them. */
type TileRequest = Domain & { readonly centres: Sites };

export interface TileResult {
  readonly means: Float64Array;
  readonly sigma: Float64Array;
  /** Each of the tile's own observations less its prediction from the others, and the error of that. */
  readonly leftOut: Float64Array;
  readonly leftOutSigma: Float64Array;
}

/** The noise is at least this share of a signal's variance. That keeps dense data with little noise clear of the tables' error. */
const NOISE_FLOOR = 100 * LEAST_NOISE;

/** All the blocks at each node of the Gauss rule in turn, with that node's weight. They add up to the blocks' means. */
function ruleSignals(
  { functional, latitudeStep, longitudeStep, order }: BlockSystem,
  centres: Sites,
): Signals[] {
  const { nodes, weights } = gaussLegendre(order);
  return range(order * order).map((node) => {
    const [north, east] = [Math.floor(node / order), node % order];
    const signals = signalsAt(functional, {
      latitude: centres.latitude.map((value) => value + (nodes[north] * latitudeStep) / 2),
      longitude: centres.longitude.map((value) => value + (nodes[east] * longitudeStep) / 2),
      height: centres.height,
    });
    for (let at = SIGNAL_LENGTH - 1; at < signals.records.length; at += SIGNAL_LENGTH)
      signals.records[at] *= (weights[north] * weights[east]) / 4;
    return signals;
  });
}

/** Gives the variance of each block's mean, before any observation. */
function meanVariances(
  workspace: Workspace,
  { tables }: BlockSystem,
  nodes: readonly Signals[],
): Float64Array {
  const own = [{ ...nodes[0], records: workspace.vector(SIGNAL_LENGTH * nodes.length) }];
  const pairs = workspace.matrix(nodes.length, nodes.length);
  return new Float64Array(signalCount(nodes[0])).map((_, block) => {
    nodes.forEach(({ records }, node) => {
      for (let field = 0; field < SIGNAL_LENGTH; field++)
        own[0].records[SIGNAL_LENGTH * node + field] = records[SIGNAL_LENGTH * block + field];
    });
    pairs.data.fill(0);
    addCovariances(workspace, tables, pairs, own, own);
    return sum(pairs.data);
  });
}

function collocateTile(
  workspace: Workspace,
  system: BlockSystem,
  { around, own, centres }: TileRequest,
): TileResult {
  const { tables, values, noise } = system;
  const rows = [...around, ...own];
  const signals = [around, own].flatMap((indices) => gatherSignals(workspace, system.signals, indices));
  const factor = factorSignals(workspace, tables, signals, (row, variance) =>
    Math.max(noise[rows[row]], NOISE_FLOOR * variance),
  );
  const whitened = solveTransposed(factor, workspace.copy(rows.map((row) => values[row])));

  const nodes = ruleSignals(system, centres);
  const cross = workspace.matrix(rows.length, centres.height.length);
  for (const targets of nodes) addCovariances(workspace, tables, cross, signals, [targets]);
  solveTransposedColumns(workspace, factor, cross);
  const means = workspace.vector(cross.columns);
  addVectorProduct(workspace, means, cross, whitened, true);
  const explained = columnSquares(cross);
  // The tile's own observations come last, so their corner of the factor gives their part of the inverse.
  const corner = part(factor, around.length, around.length, own.length, own.length);
  const precision = columnSquares(covarianceRoot(workspace, corner));
  return {
    means: means.slice(),
    sigma: meanVariances(workspace, system, nodes).map((prior, block) =>
      Math.sqrt(Math.max(0, prior - explained[block])),
    ),
    leftOut: solveUpper(corner, whitened.slice(around.length)).map((weight, row) => weight / precision[row]),
    leftOutSigma: precision.map((value) => 1 / Math.sqrt(value)),
  };
}

/** Block means by collocation from nearby observations, with covariances averaged over each block. */
export function collocateTiles(
  workspace: Workspace,
  input: BlockSystem & { readonly tiles: readonly TileRequest[] },
): TileResult[] {
  return workspace.scope(() => {
    const system = { ...input, tables: residentTables(workspace, input.tables) };
    return input.tiles.map((tile) => workspace.scope(() => collocateTile(workspace, system, tile)));
  });
}
