import { z } from 'zod';
import { DEEPEST_KERNEL } from '../../../core/collocation/spline-fit.ts';
import { MAXIMUM_DEGREE } from '../../../core/field/harmonics.ts';
import { collocationSettings } from '../collocation/settings.ts';
import { nameSetting, setting } from '../../framework/settings.ts';
import { OBSERVATION_SOURCES } from '../../framework/field/observations.ts';

const group = 'Kernel';
const { model, degree, terrain, quantity, at, grid, control, noise, ...others } = collocationSettings.omit({
  observations: true,
  covariance: true,
  variance: true,
  depth: true,
  factor: true,
  covarianceModel: true,
  b: true,
  lowDegrees: true,
  steps: true,
  hybrid: true,
  convert: true,
}).shape;

export const splineSettings = z.object({
  observations: nameSetting({
    label: 'Observations',
    help: 'Data sets of any quantities, with commas between them.',
    automatic: 'all but those named as targets or control',
    source: OBSERVATION_SOURCES,
    isList: true,
  }),
  kernel: setting(z.enum(['singularity', 'abel-poisson']).default('singularity'), {
    label: 'Kernel',
    help: 'singularity falls off as 1/distance. abel-poisson is narrower, and holds less of the long waves.',
  }),
  smoothing: setting(z.number().min(0).max(1000).optional(), {
    label: 'Smoothing',
    help: "The noise's variance as a share of the signal's. Zero interpolates.",
    automatic: 'from the data',
  }),
  model,
  degree,
  terrain,
  quantity,
  at,
  grid,
  control,
  depth: setting(z.number().min(100).max(DEEPEST_KERNEL).optional(), {
    label: 'Depth',
    unit: 'm',
    help: 'Of the sphere down to which the spline is harmonic. A deeper one makes a wider kernel.',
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
      .default(0),
    {
      label: 'Lowest degree',
      help: 'The kernel leaves the degrees below this to the reference model.',
      group,
    },
  ),
  noise: setting(noise.clone(), {
    label: 'Noise',
    help: 'In place of the smoothing: the standard error of observations that state none, in their own unit. A number, or NAME=number for each data set.',
    automatic: 'fitted for each data set',
    group,
  }),
  mask: setting(z.number().positive().optional(), {
    label: 'Mask beyond',
    unit: 'km',
    help: 'Targets further than this from every observation get no value. Without it, far ones are warned of.',
    automatic: 'none',
    group,
  }),
  ...others,
});

export type SplineSettings = z.output<typeof splineSettings>;
