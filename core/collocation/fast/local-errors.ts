import { range } from 'd3-array';
import { columnSquares, solveTransposedColumns } from '../../numeric/dense.ts';
import { SIGNAL_LENGTH } from '../../numeric/kernels/covariance.ts';
import { sharedDoubles } from '../../numeric/shared.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import { residentTables, signalVariances, type CovarianceTables } from '../assembly.ts';
import type { Group } from '../equations.ts';
import { pickSignals, unitVector, type Signals } from '../signals.ts';
import { covarianceBlock, gatherSignals } from './blocks.ts';
import { factorSignals } from './local-factors.ts';
import { middleOf, placesOfSignals, sortSpatially } from './tree.ts';

// A target's error depends only on where the data are. Near it they are taken one by one. Further off, a cluster of them
// stands as one observation above its centre, which is smoothed about as its mean is, and has the noise of that mean.

/** One group's observations in spatial order, so that halving a range gives two clusters. */
export interface Clustered {
  readonly signals: Signals;
  readonly noise: Float64Array;
  /** Running sums of the records' fields, and last of the precisions. */
  readonly totals: Float64Array;
}

interface Cluster {
  readonly group: number;
  readonly first: number;
  readonly end: number;
  readonly record: number[];
  readonly noise: number;
  /** How large it looks from the nearest target. */
  readonly size: number;
}

const FIELDS = SIGNAL_LENGTH + 1;
const LEVEL = 6;
/** Of a cluster's variance. It keeps the equations clear of the tables' error. */
const LEAST_NOISE = 1e-5;
/** Of a cluster's RMS radius. */
const LIFT = 0.7;
/** Of the field between the points, this share passes for noise in a cluster's mean. Both were fitted to dense solutions. */
const ALIASED = 0.5;
/** In radii of the Earth. */
export const HIGHEST_LIFT: number = 0.05;
/** For one tile of targets: so many in all, and so many more for each group. */
const CLUSTERS = { base: 600, group: 100, most: 1500 };

/** `precisions` are those of the observations left out in turn: they show the field between the points. */
export function clusterGroup({ signals, noise }: Group, precisions: Float64Array): Clustered {
  const used = Int32Array.from(range(noise.length).filter((row) => noise[row] < Infinity));
  const order = Array.from(sortSpatially(placesOfSignals([signals]), used, 1));
  const { functional, records } = pickSignals(signals, order);
  const totals = sharedDoubles(FIELDS * (order.length + 1));
  const own = sharedDoubles(order.length);
  order.forEach((row, position) => {
    own[position] = noise[row];
    for (let field = 0, at = FIELDS * position; field < FIELDS; field++, at++)
      totals[at + FIELDS] =
        totals[at] +
        (field < SIGNAL_LENGTH
          ? records[SIGNAL_LENGTH * position + field]
          : 1 / (noise[row] + ALIASED * Math.max(0, 1 / precisions[row] - noise[row])));
  });
  return { signals: { functional, records }, noise: own, totals };
}

function clusterOf(
  groups: readonly Clustered[],
  group: number,
  first: number,
  end: number,
  targets: readonly (readonly number[])[],
): Cluster {
  const { signals, noise, totals } = groups[group];
  if (end - first === 1) {
    const record = Array.from(signals.records.subarray(SIGNAL_LENGTH * first, SIGNAL_LENGTH * end));
    return { group, first, end, record, noise: noise[first], size: 0 };
  }
  const means = range(FIELDS).map(
    (field) => (totals[FIELDS * end + field] - totals[FIELDS * first + field]) / (end - first),
  );
  const length = Math.hypot(means[0], means[1], means[2]);
  const radius = Math.sqrt(Math.max(0, 1 - length * length));
  const record = means.slice(0, SIGNAL_LENGTH).map((value, field) => (field < 3 ? value / length : value));
  // A slope's direction must stay level.
  const tilt = record[0] * record[3] + record[1] * record[4] + record[2] * record[5];
  for (let axis = 0; axis < 3; axis++) record[3 + axis] -= tilt * record[axis];
  record[LEVEL] += Math.min(HIGHEST_LIFT, LIFT * radius);
  let nearest = Infinity;
  for (const [x, y, z] of targets)
    nearest = Math.min(nearest, (x - record[0]) ** 2 + (y - record[1]) ** 2 + (z - record[2]) ** 2);
  return {
    group,
    first,
    end,
    record,
    noise: 1 / ((end - first) * means[SIGNAL_LENGTH]),
    size: radius / (Math.sqrt(nearest) + radius + 1e-12),
  };
}

/** Splits the clusters that look largest, until there are enough. */
function clustersAround(groups: readonly Clustered[], targets: readonly (readonly number[])[]): Cluster[] {
  const clusters = groups.flatMap(({ noise }, group) =>
    noise.length > 0 ? [clusterOf(groups, group, 0, noise.length, targets)] : [],
  );
  const wanted = Math.min(CLUSTERS.most, CLUSTERS.base + CLUSTERS.group * groups.length);
  while (clusters.length < wanted) {
    let largest = 0;
    for (let index = 1; index < clusters.length; index++)
      if (clusters[index].size > clusters[largest].size) largest = index;
    const { group, first, end, size } = clusters[largest];
    if (size === 0) break;
    clusters[largest] = clusterOf(groups, group, first, middleOf(first, end), targets);
    clusters.push(clusterOf(groups, group, middleOf(first, end), end, targets));
  }
  return clusters.sort((one, other) => one.group - other.group);
}

/** Writes the part of each target's variance that the observations explain to `explained`. */
export function explainLocally(
  workspace: Workspace,
  input: {
    /** They must reach `HIGHEST_LIFT` above the observations. */
    readonly tables: CovarianceTables;
    readonly groups: readonly Clustered[];
    readonly targets: Signals;
    readonly tiles: readonly Int32Array[];
    readonly explained: Float64Array;
  },
): void {
  const { groups, targets, explained } = input;
  workspace.scope(() => {
    const tables = residentTables(workspace, input.tables);
    for (const tile of input.tiles) {
      workspace.scope(() => {
        const clusters = clustersAround(
          groups,
          Array.from(tile, (target) => unitVector(targets, target)),
        );
        const sets = groups.map(({ signals: { functional } }, group) => ({
          functional,
          records: workspace.copy(
            clusters.flatMap((cluster) => (cluster.group === group ? cluster.record : [])),
          ),
        }));
        const floors = sets.flatMap((set) =>
          Array.from(signalVariances(workspace, tables, set), (variance) => LEAST_NOISE * variance),
        );
        const factor = factorSignals(workspace, tables, sets, (row) =>
          Math.max(clusters[row].noise, floors[row]),
        );
        const cross = covarianceBlock(workspace, tables, sets, gatherSignals(workspace, [targets], tile));
        solveTransposedColumns(workspace, factor, cross);
        columnSquares(cross).forEach((square, column) => (explained[tile[column]] = square));
      });
    }
  });
}
