import { columnSquares, solveTransposedColumns } from '../../numeric/dense.ts';
import { SIGNAL_LENGTH } from '../../numeric/kernels/covariance.ts';
import { sum } from '../../numeric/statistics.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import { residentTables, signalVariances, type CovarianceTables } from '../assembly.ts';
import type { Signals } from '../signals.ts';
import { covarianceBlock, gatherSignals } from './blocks.ts';
import { clustersAround, standIn, type Clustered, type ClusterRange, type Fineness } from './clusters.ts';
import { factorSignals } from './local-factors.ts';
import { middleOf } from '../../numeric/box-tree.ts';

// A target's error depends only on where the data are. Near it they are taken one by one, and further off in clusters.

export interface Neighbourhoods {
  /** They must reach `HIGHEST_LIFT` above the observations. */
  readonly tables: CovarianceTables;
  readonly groups: readonly Clustered[];
  readonly targets: Signals;
  /** The targets' unit vectors. */
  readonly places: Float64Array;
}

/** Targets that share their clusters, a list for each group. */
interface Tile {
  /** Rising. */
  readonly members: Int32Array;
  readonly clusters: readonly (readonly ClusterRange[])[];
}

/** The noise is at least this share of a cluster's variance, which keeps the equations clear of the tables' error. */
const LEAST_NOISE = 1e-5;
const MOST_CLUSTERS = 3000;
const SETTLED = 0.01;
/** A covariance takes as long as so many floating-point operations. */
const COVARIANCE_COST = 400;

/** The share by which the last steps have changed a standard error, each. */
export function driftOf(sigmas: readonly number[]): number {
  if (sigmas.length < 3) return Infinity;
  const [earlier, previous, last] = sigmas.slice(-3);
  return Math.max(Math.abs(previous / last - 1), Math.abs(earlier / last - 1) / 2);
}

export const hasReached = (sigmas: readonly number[], goal: number): boolean =>
  Math.abs(sigmas[sigmas.length - 1] / goal - 1) < SETTLED;

const sizeOf = ({ clusters }: Tile): number => sum(clusters, ({ length }) => length);

function costOf(tile: Tile | null): number {
  if (!tile) return Infinity;
  const [size, count] = [sizeOf(tile), tile.members.length];
  return size * size * (size / 3 + count) + COVARIANCE_COST * size * (size / 2 + count);
}

/** Null if it would need more than `most` clusters. */
function tileOf(
  { groups, places }: Neighbourhoods,
  members: readonly number[],
  fineness: Fineness,
  most: number,
): Tile | null {
  const clusters: ClusterRange[][] = [];
  for (const group of groups) {
    const own = clustersAround(group, places, members, fineness, most);
    if (!own) return null;
    clusters.push(own);
    most -= own.length;
  }
  return { members: Int32Array.from(members).sort(), clusters };
}

/** `members` are in spatial order. They are halved for as long as that saves work. */
function cheapestTiles(input: Neighbourhoods, members: readonly number[], fineness: Fineness): Tile[] {
  const plan = (some: readonly number[]): Tile | null =>
    tileOf(input, some, fineness, some.length === 1 ? Infinity : MOST_CLUSTERS);
  const split = (some: readonly number[], whole: Tile | null): Tile[] => {
    if (some.length === 1) return [whole!];
    const middle = middleOf(0, some.length);
    const halves = [some.slice(0, middle), some.slice(middle)];
    const tiles = halves.map(plan);
    return whole && costOf(whole) <= costOf(tiles[0]) + costOf(tiles[1])
      ? [whole]
      : halves.flatMap((half, index) => split(half, tiles[index]));
  };
  return split(members, plan(members));
}

function explainTile(
  workspace: Workspace,
  { tables, groups, targets }: Neighbourhoods,
  tile: Tile,
): Float64Array {
  return workspace.scope(() => {
    const noise: number[] = [];
    const sets = groups.map((group, index) => {
      // By size, and so by height: a run of covariances then lies in few bands of the tables.
      const clusters = tile.clusters[index].toSorted((one, other) => one[1] - one[0] - (other[1] - other[0]));
      const set = {
        functional: group.signals.functional,
        records: workspace.vector(SIGNAL_LENGTH * clusters.length),
      };
      clusters.forEach((cluster, row) =>
        noise.push(standIn(group, cluster, set.records.subarray(SIGNAL_LENGTH * row))),
      );
      return set;
    });
    const factor = factorSignals(workspace, tables, sets, (row, variance) =>
      Math.max(noise[row], LEAST_NOISE * variance),
    );
    const members = gatherSignals(workspace, [targets], tile.members);
    const cross = covarianceBlock(workspace, tables, sets, members);
    solveTransposedColumns(workspace, factor, cross);
    return columnSquares(cross);
  });
}

/** One target's standard error on each rung of the ladder, until it settles, at `goal` if there is one, or needs over `most` clusters. */
export function probeErrors(
  workspace: Workspace,
  input: Neighbourhoods & {
    readonly targetTables: CovarianceTables;
    readonly probe: number;
    readonly ladder: readonly Fineness[];
    readonly most: number;
    readonly goal?: number;
  },
): number[] {
  return workspace.scope(() => {
    const resident = { ...input, tables: residentTables(workspace, input.tables) };
    const [own] = gatherSignals(workspace, [input.targets], Int32Array.of(input.probe));
    const [prior] = signalVariances(workspace, input.targetTables, own);
    const sigmas: number[] = [];
    for (const fineness of input.ladder) {
      const tile = tileOf(input, [input.probe], fineness, sigmas.length === 0 ? Infinity : input.most);
      if (!tile) break;
      const [explained] = explainTile(workspace, resident, tile);
      sigmas.push(Math.sqrt(Math.max(LEAST_NOISE * prior, prior - explained)));
      const { goal } = input;
      if (goal ? hasReached(sigmas, goal) : driftOf(sigmas) < SETTLED) break;
    }
    return sigmas;
  });
}

/** Writes the part of each member's variance that the observations explain to `explained`. */
export function explainLocally(
  workspace: Workspace,
  input: Neighbourhoods & {
    /** In spatial order. */
    readonly members: Int32Array;
    readonly fineness: Fineness;
    readonly explained: Float64Array;
  },
): void {
  workspace.scope(() => {
    const resident = { ...input, tables: residentTables(workspace, input.tables) };
    for (const tile of cheapestTiles(input, Array.from(input.members), input.fineness)) {
      const squares = explainTile(workspace, resident, tile);
      tile.members.forEach((target, column) => (input.explained[target] = squares[column]));
    }
  });
}
