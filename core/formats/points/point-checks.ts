import { DEGREE } from '../../earth/constants.ts';
import type { FieldPoint, PointKind } from '../../field/field-points.ts';
import { InputError } from '../../input-error.ts';
import { noteImplausible } from '../plausibility.ts';
import type { Note } from '../text.ts';
import type { PointList } from './point-list.ts';
import { noteSwappedPositions } from './swapped-positions.ts';

// What every point must satisfy, and what makes a set of them suspect.

/** Refuses what cannot be a point of this kind. Edits in the window pass through here too. */
export function checkPoint(kind: PointKind, point: FieldPoint): FieldPoint {
  const { value, eta, sigma, blockSize } = point;
  if (kind !== 'points' && value === null && eta === null)
    throw new InputError(kind === 'deflection' ? 'xi and eta are both missing.' : 'value is missing.');
  if (sigma !== null && sigma < 0) throw new InputError('sigma must not be negative.');
  if (blockSize !== null && !(blockSize > 0 && blockSize <= 90 * DEGREE))
    throw new InputError("size is the side of a mean value's block, and must lie between 0° and 90°.");
  return point;
}

/** In metres. Bare points may be a flight path. */
const HIGHEST_FLIGHT = 20_000;

export function noteSuspicions(kind: PointKind, points: PointList, note: Note): void {
  const { length } = points;
  const nameOf = (index: number): string => points.at(index % length).name;
  const [height, ellipsoidal, value, eta] = (['height', 'ellipsoidalHeight', 'value', 'eta'] as const).map(
    (name) => points.column(name),
  );
  const numbers = new Float64Array(kind === 'deflection' ? 2 * length : length);
  for (let index = 0; index < length; index++) {
    const own = Number.isNaN(height(index)) ? ellipsoidal(index) : height(index);
    numbers[index] = kind === 'points' && own < HIGHEST_FLIGHT ? Math.min(0, own) : own;
  }
  noteImplausible('terrain', numbers.subarray(0, length), nameOf, note);
  noteSwappedPositions(kind, points, note);
  if (kind === 'points') return;
  for (let index = 0; index < numbers.length; index++)
    numbers[index] = index < length ? value(index) : eta(index - length);
  noteImplausible(kind, numbers, nameOf, note);
}
