import { z } from 'zod';
import { solverSettings } from '../../framework/collocation/settings.ts';
import { covarianceSettings } from '../../framework/covariance/choice.ts';
import {
  datumSettings,
  errorsSetting,
  finishingSettings,
  observationsSetting,
  taskSettings,
} from '../../framework/frame/settings.ts';
import { nameSetting, setting } from '../../framework/settings.ts';

export const collocationSettings = z.object({
  observations: observationsSetting(
    'Data sets in the order of their steps, with commas between them. A+B puts two in one step.',
    'all but those named as targets, control or hybrid',
  ),
  ...taskSettings.shape,
  covariance: nameSetting({
    label: 'Covariance run',
    help: 'Its model stands for each setting here that is not given. The noise is fitted again.',
    automatic: 'none: it is fitted anew',
    runsOf: 'covariance',
    group: 'Covariance',
  }),
  ...covarianceSettings.shape,
  steps: setting(z.enum(['rigorous', 'refitted']).default('rigorous'), {
    label: 'Steps',
    help: 'rigorous: one covariance, and the joint solution. refitted: a new covariance for what the steps before leave.',
    group: 'Steps and parameters',
  }),
  ...datumSettings.shape,
  errors: errorsSetting,
  ...solverSettings.shape,
  ...finishingSettings.shape,
});

export type CollocationSettings = z.output<typeof collocationSettings>;
