import type { FieldPoint } from '../../../core/field/field-points.ts';
import { disturbingHarmonics, normalGravity } from '../../../core/field/normal-field.ts';
import { heightAnomalies } from '../../../core/field/sea-level.ts';
import { counted } from '../../../core/input-error.ts';
import type { Inputs } from '../inputs.ts';
import { placesOf } from './places.ts';
import type { Reference } from './reference.ts';

/** Points times the degree squared: some seconds of one core. It limits the degree for many points, but not below `USUAL_DEGREE`. */
const MOST_WORK = 1e10;
const USUAL_DEGREE = 360;

/** Gives each point that has only an ellipsoidal height its height above sea level, by the reference model. */
export function withSeaLevelHeights(
  inputs: Inputs,
  name: string,
  points: readonly FieldPoint[],
  { normal, potentialExcess, wholeModel }: Reference,
): readonly FieldPoint[] {
  const needsOne = (point: FieldPoint): boolean =>
    point.height === null && point.ellipsoidalHeight !== undefined;
  const lacking = points.filter(needsOne);
  if (lacking.length === 0) return points;
  const model = wholeModel();
  const degree = Math.min(
    model.degree,
    Math.max(USUAL_DEGREE, Math.floor(Math.sqrt(MOST_WORK / lacking.length))),
  );
  const { sites } = placesOf(name, 'points', lacking);
  sites.height.set(lacking.map(({ ellipsoidalHeight }) => ellipsoidalHeight!));
  const separations = heightAnomalies(
    disturbingHarmonics(model, normal, { lowestDegree: 0, degree }),
    normal,
    sites,
  );
  inputs.warn(
    `The ellipsoidal heights of ${counted(lacking.length, 'point')} of ${name} were turned into heights above sea level with ${model.name} to degree ${degree}.`,
  );
  let next = 0;
  return points.map((point) => {
    if (!needsOne(point)) return point;
    const separation = separations[next++] - potentialExcess / normalGravity(normal, point.latitude, 0);
    return { ...point, height: point.ellipsoidalHeight! - separation };
  });
}

export const haveEllipsoidalHeights = (points: readonly FieldPoint[]): boolean =>
  points.every(({ ellipsoidalHeight }) => ellipsoidalHeight !== undefined);

/** For a method that wants `height` to count from the ellipsoid. */
export const atEllipsoidalHeights = (points: readonly FieldPoint[]): FieldPoint[] =>
  points.map((point) => ({ ...point, height: point.ellipsoidalHeight ?? null }));
