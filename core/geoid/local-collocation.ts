import { range } from 'd3-array';
import { addCovariances, type CovarianceTables } from '../collocation/assembly.ts';
import { LEAST_NOISE } from '../collocation/fit.ts';
import type { NoisySample } from '../collocation/likelihood.ts';
import { pickSignals, signalsAt, type Signals } from '../collocation/signals.ts';
import type { Sites } from '../field/derivatives.ts';
import type { Functional } from '../field/functionals.ts';
import {
  columnSquares,
  covarianceRoot,
  factorCholesky,
  innerProduct,
  solveTransposed,
  solveTransposedColumns,
  solveUpper,
} from '../numeric/dense.ts';
import { SIGNAL_LENGTH } from '../numeric/kernels/covariance.ts';
import { gaussLegendre } from '../numeric/quadrature.ts';
import { rowOf, type Workspace } from '../numeric/workspace.ts';

export interface TileRequest {
  readonly tables: CovarianceTables;
  /** All the observations, on shared memory, and the rows of each sample that this tile uses. */
  readonly samples: readonly NoisySample[];
  readonly rows: readonly (readonly number[])[];
  readonly functional: Functional;
  readonly centres: Sites;
  readonly latitudeStep: number;
  readonly longitudeStep: number;
  /** The Gauss rule has this many nodes along each side of a block. */
  readonly order: number;
}

export interface TileResult {
  readonly means: Float64Array;
  readonly sigma: Float64Array;
  /** Each observation less its prediction from the tile's others, and the error of that; in the order of `rows`. */
  readonly leftOut: Float64Array;
  readonly leftOutSigma: Float64Array;
}

/** The noise is at least this share of a signal's variance. That keeps dense data with little noise clear of the tables' error. */
const NOISE_FLOOR = 100 * LEAST_NOISE;

/** Gives the variance of each block's mean, before any observation. `nodes` has all the blocks at each node of the rule in turn. */
function meanVariances(
  workspace: Workspace,
  tables: CovarianceTables,
  nodes: readonly Signals[],
  shares: readonly number[],
): Float64Array {
  const own = { ...nodes[0], records: new Float64Array(SIGNAL_LENGTH * nodes.length) };
  const products = shares.flatMap((one) => shares.map((other) => one * other));
  return Float64Array.from({ length: nodes[0].records.length / SIGNAL_LENGTH }, (_, block) =>
    workspace.scope(() => {
      nodes.forEach(({ records }, node) =>
        own.records.set(
          records.subarray(SIGNAL_LENGTH * block, SIGNAL_LENGTH * (block + 1)),
          SIGNAL_LENGTH * node,
        ),
      );
      const pairs = workspace.matrix(nodes.length, nodes.length);
      addCovariances(workspace, tables, pairs, [own], [own]);
      return innerProduct(products, pairs.data);
    }),
  );
}

/** Block means by collocation from nearby observations, with covariances averaged over each block. */
export function collocateTile(workspace: Workspace, request: TileRequest): TileResult {
  const { tables, samples, rows, functional, centres, latitudeStep, longitudeStep, order } = request;
  const signals = samples.map((sample, index) => pickSignals(sample.signals, rows[index]));
  const [values, noise] = (['values', 'noise'] as const).map((key) =>
    Float64Array.from(samples.flatMap((sample, index) => rows[index].map((row) => sample[key][row]))),
  );
  const [count, blocks] = [values.length, centres.height.length];
  const rule = gaussLegendre(order);
  const shares = rule.weights.flatMap((one) => rule.weights.map((other) => (one * other) / 4));
  const shifted = range(order * order).map((node) =>
    signalsAt(functional, {
      latitude: centres.latitude.map(
        (value) => value + (rule.nodes[Math.floor(node / order)] * latitudeStep) / 2,
      ),
      longitude: centres.longitude.map((value) => value + (rule.nodes[node % order] * longitudeStep) / 2),
      height: centres.height,
    }),
  );
  return workspace.scope(() => {
    const factor = workspace.matrix(count, count);
    addCovariances(workspace, tables, factor, signals, signals);
    noise.forEach((variance, row) => {
      factor.data[row * (count + 1)] += Math.max(variance, NOISE_FLOOR * factor.data[row * (count + 1)]);
    });
    factorCholesky(workspace, factor);
    const whitened = solveTransposed(factor, values);

    const [cross, one] = [workspace.matrix(count, blocks), workspace.matrix(count, blocks)];
    shifted.forEach((targets, node) => {
      one.data.fill(0);
      addCovariances(workspace, tables, one, signals, [targets]);
      workspace.kernels.addScaled(cross.data.byteOffset, one.data.length, one.data.byteOffset, shares[node]);
    });
    solveTransposedColumns(workspace, factor, cross);
    const means = new Float64Array(blocks);
    whitened.forEach((value, row) =>
      rowOf(cross, row).forEach((part, block) => (means[block] += value * part)),
    );
    const explained = columnSquares(cross);
    const precision = columnSquares(covarianceRoot(workspace, factor));
    return {
      means,
      sigma: meanVariances(workspace, tables, shifted, shares).map((prior, block) =>
        Math.sqrt(Math.max(0, prior - explained[block])),
      ),
      leftOut: solveUpper(factor, whitened).map((weight, row) => weight / precision[row]),
      leftOutSigma: precision.map((value) => 1 / Math.sqrt(value)),
    };
  });
}
