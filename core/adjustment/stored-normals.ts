import { addSeconds, modifiedJulianDate, type Epoch } from '../earth/time.ts';
import type { Block } from '../field/blocks.ts';
import { sum } from '../numeric/statistics.ts';
import type { Vector3 } from '../numeric/vector.ts';
import type { Adjustment } from './adjust.ts';
import { varianceGroupOf } from './problem.ts';
import { correlationFactor } from './serial-correlation.ts';

/** What an arc's observations were worth at its linearisation point. Squares leave out the priors. */
export interface ArcSums {
  /** The variance group, or a name for several. */
  readonly group: string;
  readonly rows: number;
  /** The rows, less the pass and arc unknowns that they determine. */
  readonly freedom: number;
  /** What multiplied the stated sigmas: over several groups, its RMS. */
  readonly sigma: number;
  readonly correlationFactor: number;
  /** The squared residuals: weighted as the normals are; the same with the correlation factor; and in stated sigmas. */
  readonly weightedSquares: number;
  readonly noiseSquares: number;
  readonly statedSquares: number;
  /** Added to the squares of the root's misclosures, it gives `weightedSquares`. */
  readonly restSquares: number;
}

/** One solution of a station, as an arc saw it. */
export interface SeenStation {
  readonly code: string;
  readonly passes: readonly { readonly start: Epoch; readonly seconds: number }[];
  /** The linearisation point, on the day of the first pass. */
  readonly position: Vector3;
  /** If not, the normals hold only for that position. */
  readonly isAdjusted: boolean;
}

export interface SeenLayer {
  /** With the densities that damping draws towards. */
  readonly blocks: readonly Block[];
  /** The linearisation point. */
  readonly densities: readonly number[];
  /** The field to which the layer adds. */
  readonly reference: { readonly name: string; readonly degree: number; readonly checksum: string };
}

/** The unknowns are x, y and z of each adjusted station, then each density. */
export interface ArcUnknowns {
  readonly stations: readonly SeenStation[];
  readonly layer: SeenLayer | null;
  /** The places in that list of the root's columns. */
  readonly columns: readonly number[];
  /** Whether observed or held positions tie the stations to a frame. */
  readonly holdsOrbit: boolean;
}

/** An arc's reduced normals. They need nothing from the run that made them. */
export interface StoredNormals {
  readonly satellite: string;
  readonly start: Epoch;
  readonly duration: number;
  readonly unknowns: ArcUnknowns;
  readonly sums: ArcSums;
  /** As `CompactRoot.rows`. */
  readonly root: Float32Array;
}

export function middleDay({ start, duration }: StoredNormals): number {
  return modifiedJulianDate(addSeconds(start, duration / 2));
}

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
