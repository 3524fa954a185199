import { sum } from '../numeric/statistics.ts';
import type { ArcSums } from '../tracking/stored-normals.ts';
import type { Adjustment } from './adjust.ts';
import { varianceGroupOf } from './problem.ts';
import { correlationFactor } from './serial-correlation.ts';

/** For each arc; null where it has no normals. */
export function arcSums({ arcs }: Adjustment, allowsCorrelation: boolean): (ArcSums | null)[] {
  const used = arcs.map(({ arc, result }) =>
    result.groups
      .map((group, place) => ({ ...group, name: varianceGroupOf(arc.groups[place]) }))
      .filter(({ status }) => status === 'used'),
  );
  const factors = new Map(
    Array.from(
      Map.groupBy(used.flat(), ({ name }) => name),
      ([name, own]) => [name, allowsCorrelation ? correlationFactor(own.map(({ lags }) => lags)) : 1],
    ),
  );
  return arcs.map(({ arc, result: { normals, observedSquares } }, index) => {
    if (!normals) return null;
    const groups = used[index].map((group) => ({
      ...group,
      rows: group.redundancies.filter(Number.isFinite).length,
      factor: factors.get(group.name)!,
    }));
    const total = (read: (group: (typeof groups)[number]) => number): number => sum(groups.map(read));
    const rows = total((group) => group.rows);
    return {
      group: groups.every(({ name }) => name === groups[0].name)
        ? groups[0].name
        : `Tracking of ${arc.satellite}`,
      rows,
      freedom: normals.freedom,
      sigma: Math.sqrt(total((group) => group.rows * group.sigma ** 2) / rows),
      correlationFactor: total((group) => group.rows * group.factor) / rows,
      weightedSquares: observedSquares,
      noiseSquares: total(({ factor, squares, sigma }) => (factor * squares) / sigma ** 2),
      statedSquares: total(({ squares }) => squares),
      restSquares: normals.restSquares - normals.priorSquares,
    };
  });
}
