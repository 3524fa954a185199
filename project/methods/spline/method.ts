import { z } from 'zod';
import { depthOfRatio } from '../../../core/collocation/covariance-model.ts';
import { usualSpacing } from '../../../core/collocation/neighbours.ts';
import { signalsAt, spreadOf } from '../../../core/collocation/signals.ts';
import { DEEPEST_KERNEL, deepestFrom } from '../../../core/collocation/spline-fit.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { MAXIMUM_DEGREE } from '../../../core/field/harmonics.ts';
import { mention, UsageError } from '../../../core/input-error.ts';
import { mean } from '../../../core/numeric/statistics.ts';
import { solverSettings } from '../../framework/collocation/settings.ts';
import { planCollocation } from '../../framework/collocation/solver.ts';
import { planCovariance } from '../../framework/covariance/choice.ts';
import { kernelFindings } from '../../framework/covariance/kernel-results.ts';
import { holdsHeights } from '../../framework/field/observations.ts';
import { joinSites } from '../../framework/field/places.ts';
import { isHeight, type Quantity } from '../../framework/field/quantities.ts';
import { fieldMethod } from '../../framework/frame/field-method.ts';
import type { FieldJob } from '../../framework/frame/job.ts';
import {
  datumSettings,
  errorsSetting,
  finishingSettings,
  maskSetting,
  observationsSetting,
  taskSettings,
} from '../../framework/frame/settings.ts';
import type { SolverPlan } from '../../framework/frame/solver.ts';
import type { Method } from '../../framework/method.ts';
import { nameSetting, refuseBoth, setting } from '../../framework/settings.ts';

const group = 'Kernel';

const settings = z.object({
  observations: observationsSetting(
    'Data sets of any quantities, with commas between them.',
    'all but those named as targets, control or hybrid',
  ),
  kernel: setting(z.enum(['singularity', 'abel-poisson']).default('singularity'), {
    label: 'Kernel',
    help: 'singularity falls off as 1/distance. abel-poisson is narrower, and holds less of the long waves.',
  }),
  smoothing: setting(z.number().min(0).max(1000).optional(), {
    label: 'Smoothing',
    help: "The noise's variance as a share of the signal's. Zero interpolates.",
    automatic: 'from the data',
  }),
  ...taskSettings.shape,
  depth: setting(z.number().min(100).max(DEEPEST_KERNEL).optional(), {
    label: 'Depth',
    unit: 'm',
    help: 'The spline is harmonic down to a sphere at this depth. A deeper one makes a wider kernel.',
    automatic: 'the most likely',
    group,
  }),
  h: setting(z.number().min(0.25).max(0.99996).optional(), {
    label: 'h',
    help: 'In place of the depth: (1 - depth / 6371 km)².',
    automatic: 'from the depth',
    group,
  }),
  lowestDegree: setting(
    z
      .int()
      .min(0)
      .max(MAXIMUM_DEGREE + 1)
      .optional(),
    {
      label: 'Lowest degree',
      help: 'The kernel leaves the degrees below this to the reference model.',
      automatic: 'that of a wave as long as the region, or 0 if the depth is given',
      group,
    },
  ),
  noise: nameSetting({
    label: 'Noise',
    help: 'In place of the smoothing: the standard error of observations that state none, in their own unit. A number, or NAME=number for each data set.',
    automatic: 'fitted for each data set',
    group,
  }),
  ...datumSettings.shape,
  mask: maskSetting,
  errors: errorsSetting,
  ...solverSettings.shape,
  ...finishingSettings.shape,
});

/** A heuristic: a target is far beyond this many spacings of the data, and as many times their height above the kernel's sphere. */
const FAR = 3;
/** As a chord of the unit sphere. Wider data count as global. */
const WIDEST_REGION = 1;

/**
 * The kernels have far more power in the longest waves than the residuals have, and would make such waves up from the
 * region's edge. So those that do not fit into the region stay the model's, unless observed heights show them.
 */
function usualLowestDegree({ observed, reference }: FieldJob): number {
  const spread = spreadOf([signalsAt('potential', joinSites(observed))]);
  if (!reference.model || spread > WIDEST_REGION || observed.some(holdsHeights)) return 0;
  return Math.min(reference.degree + 1, Math.floor((2 * Math.PI) / spread));
}

/** A spline is collocation with its kernel as the covariance. */
function plan(job: FieldJob<z.output<typeof settings>>): SolverPlan {
  const { inputs, reference, observed } = job;
  const { kernel, h, smoothing, noise, hybrid } = job.settings;
  refuseBoth(job.settings, { depth: 'the depth', h: 'h' });
  refuseBoth(job.settings, { smoothing: 'the smoothing', noise: 'the noise' });
  const depth = h === undefined ? job.settings.depth : depthOfRatio(h);
  const lowestDegree = job.settings.lowestDegree ?? (depth === undefined ? usualLowestDegree(job) : 0);
  if (depth !== undefined && depth > deepestFrom(lowestDegree))
    throw new UsageError(
      `A kernel ${Math.round(depth / 1000)} km deep holds next to nothing from degree ${lowestDegree} on. Lower ${mention('lowestDegree')}, or keep the depth within ${Math.floor(deepestFrom(lowestDegree))} m.`,
    );
  if (lowestDegree > reference.degree + 1)
    inputs.warn(
      `The kernel begins at degree ${lowestDegree} and the model ends at ${reference.degree}, so the result lacks the degrees between them.`,
    );
  const usual = planCovariance(
    inputs,
    { ...job.settings, depth, lowDegrees: 'zero' },
    reference,
    observed,
    job.asked,
  );
  const sites = joinSites(observed);
  const spacing = (): number => MEAN_RADIUS * usualSpacing(signalsAt('potential', sites)) || 0;
  const trueCovariance = planCovariance(inputs.aside(), { noise, hybrid }, reference, observed, job.asked);
  // A kernel fits what the observations see. It misses the long waves, and the short ones between and below lines.
  const isJudged = (quantity: Quantity): boolean => isHeight(quantity) || job.lines !== null;
  const solver = planCollocation(job, {
    covariance: {
      ...usual,
      shape: { form: kernel, b: 0, lowDegrees: new Float64Array(lowestDegree) },
      smoothing,
    },
    trueCovarianceOf: (component) => (isJudged(component) ? trueCovariance : undefined),
    steps: 'joint',
    shareOf: () => ['spline', 'Spline'],
    reachOf: ({ fit }) => FAR * Math.max(spacing(), fit.model.depth + mean(sites.height)),
    describe: ([stage]) => ({
      text: [
        `The sum of the reference model${job.terrain.hasEffects ? ', the terrain' : ''} and the spline.`,
      ],
      errors: isJudged(job.settings.quantity)
        ? "Standard errors join those of collocation, which include the model's, with the spline's distance from it."
        : 'Standard errors take the kernel for the covariance of the field.',
      findings: kernelFindings(stage),
    }),
  });
  return { ...solver, chosen: { ...solver.chosen, lowestDegree } };
}

const description =
  'Interpolates or smooths observations at their own heights, in a region or over the globe, and continues them upwards.';

export const spline: Method<typeof settings> = fieldMethod(
  { name: 'spline', title: 'Harmonic spline', description, settings },
  { plan },
);
