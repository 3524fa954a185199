import { depthOfRatio } from '../../../core/collocation/covariance-model.ts';
import { distancesToData } from '../../../core/collocation/neighbours.ts';
import { signalsAt } from '../../../core/collocation/signals.ts';
import { deepestFrom } from '../../../core/collocation/spline-fit.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { planCollocation, type CollocationPlan } from '../collocation/plan.ts';
import { joinSites } from '../../framework/field/places.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { UsageError } from '../../framework/settings.ts';
import type { SplineSettings } from './settings.ts';

/** A spline is collocation with its kernel as the covariance. */
export function planSpline(inputs: Inputs, settings: SplineSettings): CollocationPlan {
  const { kernel, h, smoothing, lowestDegree } = settings;
  if (h !== undefined && settings.depth !== undefined)
    throw new UsageError(`Give the depth (${mention('depth')}) or h (${mention('h')}), not both.`);
  if (smoothing !== undefined && settings.noise !== undefined)
    throw new UsageError(
      `Give the smoothing (${mention('smoothing')}) or the noise (${mention('noise')}), not both.`,
    );
  const depth = h === undefined ? settings.depth : depthOfRatio(h);
  if (depth !== undefined && depth > deepestFrom(lowestDegree))
    throw new UsageError(
      `A kernel ${Math.round(depth / 1000)} km deep holds next to nothing from degree ${lowestDegree} on. Lower ${mention('lowestDegree')}, or keep the depth within ${Math.floor(deepestFrom(lowestDegree))} m.`,
    );
  const plan = planCollocation(inputs, { ...settings, depth, steps: 'rigorous', lowDegrees: 'zero' });
  if (lowestDegree > plan.reference.degree + 1)
    inputs.warn(
      `The kernel begins at degree ${lowestDegree} and the model ends at ${plan.reference.degree}, so the result lacks the degrees between them.`,
    );
  const shape = { form: kernel, b: 0, lowDegrees: new Float64Array(lowestDegree) };
  return { ...plan, steps: [plan.steps.flat()], covariance: { ...plan.covariance, shape, smoothing } };
}

/** From each target to the nearest observation, in metres along the mean sphere. */
export function targetDistances({ steps, targets }: CollocationPlan, mask: number | undefined): Float64Array {
  const distances = distancesToData(
    signalsAt('potential', joinSites(steps.flat())),
    signalsAt('potential', targets.sites),
  ).map((angle) => angle * MEAN_RADIUS);
  if (mask !== undefined && distances.every((distance) => distance > 1000 * mask))
    throw new InputError(
      `No target is within ${mask} km of an observation. Widen the mask, or move the targets.`,
    );
  return distances;
}
