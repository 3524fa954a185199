import { usualSpacing } from '../../../core/collocation/neighbours.ts';
import { signalsAt } from '../../../core/collocation/signals.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { counted, mention } from '../../../core/input-error.ts';
import { max, mean } from '../../../core/numeric/statistics.ts';
import { formatNumber } from '../../../presentation/table.ts';
import type { CollocationPlan } from '../collocation/plan.ts';
import { joinSites } from '../../framework/field/places.ts';
import type { Inputs } from '../../framework/inputs.ts';

/** A target is far beyond this many spacings of the data, and as many times their height above the kernel's sphere. */
const FAR = 3;

/** Warns of far targets that the mask leaves. Distances in metres. */
export function checkCoverage(
  inputs: Inputs,
  { steps }: CollocationPlan,
  depth: number,
  distances: Float64Array,
  mask: number,
): { masked: number; far: number } {
  const sites = joinSites(steps.flat());
  const spacing = MEAN_RADIUS * usualSpacing(signalsAt('potential', sites)) || 0;
  const reach = FAR * Math.max(spacing, depth + mean(sites.height));
  const kept = distances.filter((distance) => distance <= mask);
  const far = kept.filter((distance) => distance > reach);
  const kilometres = (metres: number): string => `${formatNumber(metres / 1000, 3)} km`;
  if (far.length > 0)
    inputs.warn(
      `${counted(far.length, 'target')} ${far.length > 1 ? 'are' : 'is'} more than ${kilometres(reach)} from every observation, and up to ${kilometres(max(far))}. The spline only extrapolates there. A mask (${mention('mask')}) leaves such places blank.`,
    );
  return { masked: distances.length - kept.length, far: far.length };
}
