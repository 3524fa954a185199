import { z } from 'zod';
import { setting } from '../settings.ts';

const group = 'Statistics';

export const significanceSetting: z.ZodDefault<z.ZodNumber> = setting(
  z.number().min(1e-8).max(0.2).default(0.001),
  {
    label: 'Significance',
    help: 'The chance that a test fails although nothing is wrong.',
    group,
  },
);

export const statisticsSettings = z.object({
  varianceGroups: setting(z.enum(['satellite', 'station', 'none']).default('satellite'), {
    label: 'Variance components',
    help: 'Each type of observation is weighted by its own noise for each satellite, or Doppler for each station. none: one factor for all tracking.',
    group,
  }),
  robust: setting(z.enum(['none', 'huber']).default('none'), {
    label: 'Robust weights',
    help: 'huber: large residuals that editing leaves get less weight.',
    group,
  }),
  huberThreshold: setting(z.number().min(1).max(10).default(1.5), {
    label: "Huber's threshold",
    help: 'In robust standard deviations. Beyond it, weights fall as one over the residual.',
    group,
  }),
  significance: significanceSetting,
  power: setting(z.number().min(0.5).max(0.9999).default(0.8), {
    label: 'Power',
    help: 'The chance of finding an error of the smallest detectable size.',
    group,
  }),
});
