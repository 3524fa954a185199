import { z } from 'zod';
import { gravitySettings, griddingSettings } from '../../framework/cells/settings.ts';
import { OBSERVATION_SOURCES } from '../../framework/field/observations.ts';
import { targetSettings } from '../../framework/field/targets.ts';
import { integralSettings } from '../../framework/integral/settings.ts';
import { nameSetting, setting } from '../../framework/settings.ts';

const INTEGRAL_QUANTITIES = ['height-anomaly', 'geoid-height', 'deflection', 'xi', 'eta'] as const;

export const stokesSettings = z.object({
  ...gravitySettings.shape,
  ...targetSettings('one over the observations'),
  quantity: setting(z.enum(INTEGRAL_QUANTITIES).default('height-anomaly'), {
    label: 'Quantity',
    help: 'height-anomaly is the quasigeoid. Deflections are by the formula of Vening Meinesz.',
  }),
  control: nameSetting({
    label: 'Control points',
    help: 'Heights or deflections to compare with the result; or none.',
    automatic: "the targets if they have such values, else the project's data of that quantity",
    source: OBSERVATION_SOURCES,
    isList: true,
    suggestions: ['none'],
  }),
  sweep: setting(z.boolean().default(false), {
    label: 'Sweep cap and degree',
    help: 'Shows the fit at the control points for other caps and degrees of modification. It does not change the result.',
  }),
  ...integralSettings.shape,
  ...griddingSettings.shape,
});

export type StokesSettings = z.output<typeof stokesSettings>;
