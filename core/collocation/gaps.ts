import { quickselect, range } from 'd3-array';
import { SIGNAL_LENGTH } from '../numeric/kernels/covariance.ts';
import { extent, maxIndex } from '../numeric/statistics.ts';
import { angleOf } from './empirical.ts';
import { chordSquaredTo, signalCount, unitVector, type Signals } from './signals.ts';

const LEAF = 12;

/** A part of the data, with the box that holds it. */
interface Node {
  readonly box: readonly (readonly [number, number])[];
  readonly members: readonly number[];
  readonly halves: readonly Node[];
}

function treeOf(data: Signals, members: number[]): Node {
  const along = (axis: number, index: number): number => data.records[SIGNAL_LENGTH * index + axis];
  const box = range(3).map((axis) => extent(members, (index) => along(axis, index)));
  if (members.length <= LEAF) return { box, members, halves: [] };
  const [axis, middle] = [maxIndex(box, ([low, high]) => high - low), members.length >> 1];
  quickselect(
    members,
    middle,
    0,
    members.length - 1,
    (a, b) => along(axis, Number(a)) - along(axis, Number(b)),
  );
  return {
    box,
    members: [],
    halves: [members.slice(0, middle), members.slice(middle)].map((half) => treeOf(data, half)),
  };
}

/** The spherical distance from each target to the nearest of the data, in radians, by a k-d tree. */
export function distancesToData(data: Signals, targets: Signals): Float64Array {
  const root = treeOf(data, range(signalCount(data)));
  return Float64Array.from({ length: signalCount(targets) }, (_, target) => {
    const place = unitVector(targets, target);
    const outside = ({ box }: Node): number =>
      box.reduce(
        (sum, [low, high], axis) => sum + Math.max(0, low - place[axis], place[axis] - high) ** 2,
        0,
      );
    let nearest = Infinity;
    const visit = ({ members, halves }: Node): void => {
      for (const index of members) nearest = Math.min(nearest, chordSquaredTo(data, index, place));
      const bounds = halves.map(outside);
      for (const half of bounds[0] <= bounds[1] ? [0, 1] : [1, 0])
        if (bounds[half] < nearest) visit(halves[half]);
    };
    visit(root);
    return angleOf(nearest);
  });
}
