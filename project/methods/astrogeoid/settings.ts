import { z } from 'zod';
import { griddingSettings } from '../../framework/cells/settings.ts';
import { offsetSettings } from '../../framework/collocation/settings.ts';
import { covarianceSettings } from '../../framework/covariance/choice.ts';
import { HEIGHT_KINDS, SURFACE_KINDS } from '../../framework/field/observations.ts';
import {
  errorsSetting,
  finishingSettings,
  observationsSetting,
  surfaceQuantity,
  taskSettings,
} from '../../framework/frame/settings.ts';
import { integralSettings } from '../../framework/integral/settings.ts';
import { inGroup, nameSetting, restated, setting } from '../../framework/settings.ts';

/** Its terms come to just under the most that a fit may have. */
const HIGHEST_DEGREE = 30;

export const FIXED_HELP: string =
  'A data set of heights, or latitude and longitude in degrees and a height in m, with commas between them.';

export const astrogeoidSettings = z.object({
  observations: observationsSetting(
    'Data sets of deflections, and of any gravity to densify them, with commas between them.',
    'all deflections and gravity but those named as targets or control',
  ),
  ...taskSettings.shape,
  grid: restated(taskSettings.shape.grid, { automatic: 'one over the deflections' }),
  quantity: surfaceQuantity,
  control: restated(taskSettings.shape.control, { source: SURFACE_KINDS }),
  fixed: nameSetting({
    source: HEIGHT_KINDS,
    label: 'Fixed height',
    help: `It gives the surface its constant. ${FIXED_HELP}`,
    automatic: 'none: the constant is the reference model’s',
  }),
  ...inGroup('Surface', {
    datum: setting(z.enum(['model', 'deflections']).optional(), {
      label: 'Results in the datum of',
      help: 'model: an offset of the deflections is taken out. deflections: it is kept, and tilts the surface.',
      automatic: 'the model, if that or gravity gives the mean slope',
    }),
    polynomial: setting(z.int().min(1).max(HIGHEST_DEGREE).optional(), {
      label: 'Degree of the polynomial',
      help: 'In each coordinate.',
      automatic: 'the one that best predicts a station from the others',
    }),
    smoothing: setting(z.boolean().default(true), {
      label: 'Smoothing',
      help: 'Damps the bending of the polynomial as much as the data call for, which keeps it calm in gaps.',
    }),
    correction: setting(z.enum(['polynomial', 'biquadratic']).default('polynomial'), {
      label: 'Correction to gravity',
      help: 'What is fitted to astronomical less gravimetric deflections: the slopes of a polynomial, or a biquadratic for each component.',
    }),
    margin: setting(z.number().min(0).max(500).optional(), {
      label: 'Margin',
      unit: 'km',
      help: 'Results reach this far beyond the outermost stations, and are masked further out.',
      automatic: 'the mean spacing of the stations',
    }),
  }),
  ...integralSettings.pick({
    kernel: true,
    modification: true,
    modificationDegree: true,
    cap: true,
    cell: true,
  }).shape,
  ...griddingSettings.pick({ gridding: true, gap: true }).shape,
  gravityNoise: setting(z.number().min(0).optional(), {
    label: 'Noise of gravity',
    unit: 'mGal',
    help: 'The standard error of gravity that states none. The covariance and its noise are the deflections’.',
    automatic: 'fitted',
    group: 'Gridding',
  }),
  ...covarianceSettings.shape,
  ...offsetSettings.shape,
  errors: errorsSetting,
  ...finishingSettings.shape,
});

export type AstrogeoidSettings = z.output<typeof astrogeoidSettings>;
