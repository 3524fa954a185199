import { concatenate } from '../../numeric/concatenate.ts';
import { SIGNAL_LENGTH } from '../../numeric/kernels/covariance.ts';
import { sharedDoubles } from '../../numeric/shared.ts';
import { middleOf } from '../../numeric/box-tree.ts';
import { SpatialIndex } from '../../numeric/spatial-index.ts';
import { mean } from '../../numeric/statistics.ts';
import type { Group } from '../equations.ts';
import { levelAt, pickSignals, placesOfSignals, type Signals } from '../signals.ts';
import { groups as groupBy, range } from 'd3-array';

// Seen from afar, a cluster of observations stands as one observation above its centre, which is smoothed about as its
// mean is, and has the noise of that mean.

/** Observations of one kind in spatial order, so that halving a range gives two clusters. */
export interface Clustered {
  readonly signals: Signals;
  readonly noise: Float64Array;
  /** Running sums of the records' fields, and last of the precisions. */
  readonly totals: Float64Array;
}

/** A range of a group's order. */
export type ClusterRange = readonly [first: number, end: number];

/** A cluster's RMS radius is at most `angle` times its distance from any target; or `WIDEST_ANGLE` times, if it is `small`. */
export interface Fineness {
  readonly angle: number;
  /** A radius, in radii of the Earth. */
  readonly small: number;
}

export const WIDEST_ANGLE: number = 0.25;
const FIELDS = SIGNAL_LENGTH + 1;
const LEVEL = 6;
/** A cluster is lifted by this share of its RMS radius. */
const LIFT = 0.7;
/** This share of the field between the points passes for noise in a cluster's mean. It and `LIFT` were fitted to dense solutions. */
const ALIASED = 0.5;
/** In radii of the Earth. */
export const HIGHEST_LIFT: number = 0.05;
/** In radii of the Earth: about 2 km. */
const LAYER = 3e-4;

function clusterGroup({ signals, noise }: Group, precisions: Float64Array): Clustered {
  const used = range(noise.length).filter((row) => noise[row] < Infinity);
  const order = Array.from(SpatialIndex.fullOrder(placesOfSignals([signals]), used));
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

/**
 * Groups of one functional at about one height are joined, or their number would multiply that of the clusters.
 * `precisions` are those of the observations left out in turn, end to end: they show the field between the points.
 */
export function clusterGroups(groups: readonly Group[], precisions: Float64Array): Clustered[] {
  let end = 0;
  const all = groups.map((group) => ({
    ...group,
    precisions: precisions.subarray(end, (end += group.noise.length)),
  }));
  const layerOf = ({ signals, noise }: Group): number => {
    const level = mean(noise, (_, row) => levelAt(signals, row));
    return level > 0 ? Math.floor(level / LAYER) : 0;
  };
  return groupBy(all, (group) => `${group.signals.functional} ${layerOf(group)}`).map(([, same]) => {
    const join = (read: (group: (typeof all)[number]) => Float64Array): Float64Array =>
      concatenate(same.map(read));
    const signals = {
      functional: same[0].signals.functional,
      records: join(({ signals }) => signals.records),
    };
    return clusterGroup(
      { signals, noise: join(({ noise }) => noise) },
      join((group) => group.precisions),
    );
  });
}

/** Clusters that hold each observation once. `targets` are indices into `places`. Null if there would be more than `most`. */
export function clustersAround(
  { totals, noise }: Clustered,
  places: Float64Array,
  targets: readonly number[],
  { angle, small }: Fineness,
  most: number,
): ClusterRange[] | null {
  const clusters: ClusterRange[] = [];
  const visit = (first: number, end: number, near: readonly number[]): void => {
    if (clusters.length > most) return;
    const meanOf = (field: number): number =>
      (totals[FIELDS * end + field] - totals[FIELDS * first + field]) / (end - first);
    const x = meanOf(0);
    const y = meanOf(1);
    const z = meanOf(2);
    const spread = 1 - x * x - y * y - z * z;
    const square = spread / (spread < small * small ? WIDEST_ANGLE : angle) ** 2;
    const nearer =
      end - first === 1
        ? []
        : near.filter(
            (target) =>
              (places[3 * target] - x) ** 2 +
                (places[3 * target + 1] - y) ** 2 +
                (places[3 * target + 2] - z) ** 2 <
              square,
          );
    if (nearer.length === 0) return void clusters.push([first, end]);
    visit(first, middleOf(first, end), nearer);
    visit(middleOf(first, end), end, nearer);
  };
  if (noise.length > 0) visit(0, noise.length, targets);
  return clusters.length > most ? null : clusters;
}

/** Writes the signal that stands for a cluster to `record`, and returns its noise. */
export function standIn(
  { signals, noise, totals }: Clustered,
  [first, end]: ClusterRange,
  record: Float64Array,
): number {
  if (end - first === 1) {
    for (let field = 0; field < SIGNAL_LENGTH; field++)
      record[field] = signals.records[SIGNAL_LENGTH * first + field];
    return noise[first];
  }
  const totalOf = (field: number): number => totals[FIELDS * end + field] - totals[FIELDS * first + field];
  for (let field = 0; field < SIGNAL_LENGTH; field++) record[field] = totalOf(field) / (end - first);
  const length = Math.sqrt(record[0] ** 2 + record[1] ** 2 + record[2] ** 2);
  for (let axis = 0; axis < 3; axis++) record[axis] /= length;
  // A slope's direction must stay level.
  const tilt = record[0] * record[3] + record[1] * record[4] + record[2] * record[5];
  for (let axis = 0; axis < 3; axis++) record[3 + axis] -= tilt * record[axis];
  record[LEVEL] += Math.min(HIGHEST_LIFT, LIFT * Math.sqrt(Math.max(0, 1 - length * length)));
  return 1 / totalOf(SIGNAL_LENGTH);
}
