import type { FieldPoint } from '../../../core/field/field-points.ts';
import type { GravityModel } from '../../../core/field/harmonics.ts';
import { disturbingHarmonics, normalGravity } from '../../../core/field/normal-field.ts';
import { planSynthesis, synthesiseHere, type SynthesisPlan } from '../../../core/field/synthesis-plan.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Inputs } from '../inputs.ts';
import { placesOf } from './places.ts';
import type { Reference } from './reference.ts';

/** On one core. Points that would take longer at the model's own degree get `USUAL_DEGREE`. */
const MOST_SECONDS = 3;
const USUAL_DEGREE = 360;
/** In metres: well above what a local datum and the model's errors add to the geoid. */
const CLEAR_SEPARATION = 8;

/** For points that have ellipsoidal heights. */
function planPotential(
  points: readonly FieldPoint[],
  model: GravityModel,
  degree: number,
  { normal }: Reference,
): SynthesisPlan {
  const { sites } = placesOf('', 'points', atEllipsoidalHeights(points));
  const harmonics = disturbingHarmonics(model, normal, {
    lowestDegree: 0,
    degree: Math.min(degree, model.degree),
  });
  return planSynthesis({ harmonics, ellipsoid: normal, order: 0, frame: 'geodetic', sites });
}

/** In metres: the model's height anomaly at each of the plan's sites. */
function separationsBy(plan: SynthesisPlan, { normal, potentialExcess }: Reference): Float64Array {
  const { latitude, height } = plan.synthesis.sites;
  return synthesiseHere(new Workspace(), plan).potential.map(
    (value, site) => (value - potentialExcess) / normalGravity(normal, latitude[site], height[site]),
  );
}

/** Headings such as h and H are used both ways round, but the sign of the geoid tells. */
function checkOrderOfHeights(name: string, points: readonly FieldPoint[], reference: Reference): void {
  const point = points.find(
    ({ height, ellipsoidalHeight }) => height !== null && ellipsoidalHeight !== undefined,
  );
  if (!point) return;
  const model = reference.wholeModel();
  const [separation] = separationsBy(planPotential([point], model, USUAL_DEGREE, reference), reference);
  const difference = point.ellipsoidalHeight! - point.height!;
  if (Math.abs(separation) > CLEAR_SEPARATION && Math.abs(difference / separation + 1) < 0.25)
    throw new InputError(
      `The two kinds of height of ${name} are exchanged: at ${point.name}, ellipsoidal less sea level is ${difference.toFixed(1)} m, where the geoid lies at ${separation.toFixed(1)} m. Import it again with its columns listed (${mention('import.columns')}, ${mention('import.replace')}).`,
    );
}

/** Gives each point that has only an ellipsoidal height its height above sea level, by the reference model. */
export function withSeaLevelHeights(
  inputs: Inputs,
  name: string,
  points: readonly FieldPoint[],
  reference: Reference,
): readonly FieldPoint[] {
  checkOrderOfHeights(name, points, reference);
  const needsOne = (point: FieldPoint): boolean =>
    point.height === null && point.ellipsoidalHeight !== undefined;
  const lacking = points.filter(needsOne);
  if (lacking.length === 0) return points;
  const model = reference.wholeModel();
  const whole = planPotential(lacking, model, model.degree, reference);
  const plan = whole.seconds <= MOST_SECONDS ? whole : planPotential(lacking, model, USUAL_DEGREE, reference);
  const separations = separationsBy(plan, reference);
  inputs.warn(
    `The ellipsoidal heights of ${counted(lacking.length, 'point')} of ${name} were turned into heights above sea level with ${model.name} to degree ${plan.synthesis.harmonics.degree}.`,
  );
  let next = 0;
  return points.map((point) =>
    needsOne(point) ? { ...point, height: point.ellipsoidalHeight! - separations[next++] } : point,
  );
}

export const haveEllipsoidalHeights = (points: readonly FieldPoint[]): boolean =>
  points.every(({ ellipsoidalHeight }) => ellipsoidalHeight !== undefined);

/** For a method that wants `height` to count from the ellipsoid. */
export const atEllipsoidalHeights = (points: readonly FieldPoint[]): FieldPoint[] =>
  points.map((point) => ({ ...point, height: point.ellipsoidalHeight ?? null }));
