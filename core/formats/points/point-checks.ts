import { DEGREE } from '../../earth/constants.ts';
import type { FieldPoint, PointKind } from '../../field/field-points.ts';
import { InputError } from '../../input-error.ts';
import { noteImplausible } from '../plausibility.ts';
import type { Note } from '../text.ts';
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

export function noteSuspicions(kind: PointKind, points: readonly FieldPoint[], note: Note): void {
  const nameOf = (index: number): string => points[index % points.length].name;
  const column = (name: 'height' | 'value' | 'eta'): number[] =>
    points.map((point) => point[name] ?? (name === 'height' ? point.ellipsoidalHeight : undefined) ?? NaN);
  const heights = column('height').map((height) =>
    kind === 'points' && height < HIGHEST_FLIGHT ? Math.min(0, height) : height,
  );
  noteImplausible('terrain', new Float64Array(heights), nameOf, note);
  noteSwappedPositions(kind, points, note);
  if (kind === 'points') return;
  const values = kind === 'deflection' ? column('value').concat(column('eta')) : column('value');
  noteImplausible(kind, new Float64Array(values), nameOf, note);
}
