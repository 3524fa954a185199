import { MEAN_RADIUS } from '../earth/constants.ts';
import { localAxes } from '../earth/ellipsoid.ts';
import type { Sites } from '../field/derivatives.ts';
import type { Functional } from '../field/functionals.ts';
import { NORMAL_FIELDS, normalGravity } from '../field/normal-field.ts';
import { separationFactors } from '../field/terrain/bouguer.ts';
import { SIGNAL_LENGTH } from '../numeric/kernels/covariance.ts';
import { sharedDoubles } from '../numeric/shared.ts';
import { sum } from '../numeric/statistics.ts';
import { ZERO, type Vector3 } from '../numeric/vector.ts';
import { levelOf, RADIAL_ZEROS, type Radial } from './covariance-model.ts';

/** One functional of the disturbing potential at many places, in spherical approximation. Tscherning 1974, (20) to (23). */
export interface Signals {
  readonly functional: Functional;
  /** `SIGNAL_LENGTH` numbers for each place. */
  readonly records: Float64Array;
  /** A second term of the same signals. */
  readonly plus?: Signals;
}

export function isHorizontal(functional: Functional): functional is 'xi' | 'eta' {
  return functional === 'xi' || functional === 'eta';
}

export function radialOf(functional: Functional): Radial {
  return isHorizontal(functional) || functional === 'height-anomaly' ? 'potential' : functional;
}

/** What is left of a functional beside its radial operator and its derivative on the unit sphere. */
export function weightOf(functional: Functional, latitude: number, height: number): number {
  const radius = MEAN_RADIUS + height;
  if (functional !== 'height-anomaly' && !isHorizontal(functional))
    return radius ** -RADIAL_ZEROS[functional].length;
  // Normal fields differ by 2e-5, far less than the spherical approximation.
  const gravity = normalGravity(NORMAL_FIELDS.GRS80, latitude, height);
  return isHorizontal(functional) ? -1 / (gravity * radius) : 1 / gravity;
}

export function signalsAt(functional: Functional, sites: Sites): Signals {
  const records = sharedDoubles(SIGNAL_LENGTH * sites.latitude.length);
  sites.latitude.forEach((latitude, index) => {
    const height = sites.height[index];
    const [east, north, up] = localAxes({ latitude, longitude: sites.longitude[index], height });
    const direction = functional === 'xi' ? north : functional === 'eta' ? east : ZERO;
    const first = SIGNAL_LENGTH * index;
    for (let axis = 0; axis < 3; axis++) {
      records[first + axis] = up[axis];
      records[first + 3 + axis] = direction[axis];
    }
    records[first + 6] = levelOf(height);
    records[first + 7] = weightOf(functional, latitude, height);
  });
  return { functional, records };
}

/** Height anomalies become geoid heights: they gain H/γ times the anomaly. */
export function withSeparation(signals: Signals, sites: Sites): Signals {
  const plus = signalsAt('anomaly', sites);
  separationFactors(NORMAL_FIELDS.GRS80, sites).forEach((factor, index) => {
    plus.records[SIGNAL_LENGTH * index + 7] *= factor;
  });
  return { ...signals, plus };
}

export function signalTerms(signals: Signals): Signals[] {
  return signals.plus ? [signals, signals.plus] : [signals];
}

export function signalCount({ records }: Signals): number {
  return records.length / SIGNAL_LENGTH;
}

export function unitVector({ records }: Signals, index: number): Vector3 {
  const first = SIGNAL_LENGTH * index;
  return [records[first], records[first + 1], records[first + 2]];
}

/** Gives three coordinates for each signal, as a `SpatialIndex` takes them. */
export function placesOfSignals(sets: readonly Signals[]): Float64Array {
  const places = new Float64Array(3 * sum(sets, signalCount));
  let at = 0;
  for (const { records } of sets) {
    for (let first = 0; first < records.length; first += SIGNAL_LENGTH)
      for (let axis = 0; axis < 3; axis++) places[at++] = records[first + axis];
  }
  return places;
}

export function levelAt({ records }: Signals, index: number): number {
  return records[SIGNAL_LENGTH * index + 6];
}

/** On the unit sphere. */
export function chordSquaredTo({ records }: Signals, index: number, place: Vector3): number {
  const first = SIGNAL_LENGTH * index;
  return (
    (records[first] - place[0]) ** 2 +
    (records[first + 1] - place[1]) ** 2 +
    (records[first + 2] - place[2]) ** 2
  );
}

export function pickSignals({ functional, records, plus }: Signals, indices: readonly number[]): Signals {
  const picked = sharedDoubles(SIGNAL_LENGTH * indices.length);
  indices.forEach((from, to) => {
    for (let field = 0; field < SIGNAL_LENGTH; field++)
      picked[SIGNAL_LENGTH * to + field] = records[SIGNAL_LENGTH * from + field];
  });
  return { functional, records: picked, plus: plus && pickSignals(plus, indices) };
}

/** Signals `first` up to `end` of several sets laid end to end. */
export function sliceSignals(sets: readonly Signals[], first: number, end: number): Signals[] {
  let start = 0;
  return sets.flatMap((set) => {
    const [from, to] = [Math.max(0, first - start), Math.min(signalCount(set), end - start)];
    start += signalCount(set);
    return from < to
      ? [
          {
            ...set,
            records: set.records.subarray(SIGNAL_LENGTH * from, SIGNAL_LENGTH * to),
            plus: set.plus && sliceSignals([set.plus], from, to)[0],
          },
        ]
      : [];
  });
}

/** No two of the signals are further apart than this chord of the unit sphere. */
export function spreadOf(sets: readonly Signals[]): number {
  const centre: [number, number, number] = [0, 0, 0];
  let count = 0;
  for (const set of sets) {
    for (let index = 0; index < signalCount(set); index++, count++)
      unitVector(set, index).forEach((component, axis) => (centre[axis] += component));
  }
  const middle: Vector3 = [centre[0] / count, centre[1] / count, centre[2] / count];
  let farthest = 0;
  for (const set of sets) {
    for (let index = 0; index < signalCount(set); index++)
      farthest = Math.max(farthest, chordSquaredTo(set, index, middle));
  }
  return Math.min(2, 2 * Math.sqrt(farthest));
}
