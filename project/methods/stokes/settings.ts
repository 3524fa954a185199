import { z } from 'zod';
import { gravitySettings, griddingSettings } from '../../framework/cells/settings.ts';
import { finishingSettings, surfaceQuantity, taskSettings } from '../../framework/frame/settings.ts';
import { integralSettings } from '../../framework/integral/settings.ts';
import { restated, setting } from '../../framework/settings.ts';

export const stokesSettings = z.object({
  ...gravitySettings.shape,
  ...taskSettings.shape,
  quantity: surfaceQuantity,
  control: restated(taskSettings.shape.control, {
    help: 'Heights or deflections to compare with the result; or none.',
    automatic: "the targets if they have such values, else the project's data of that quantity",
  }),
  sweep: setting(z.boolean().default(false), {
    label: 'Sweep cap and degree',
    help: 'Shows the fit at the control points for other caps and degrees of modification. It does not change the result.',
  }),
  ...integralSettings.shape,
  ...griddingSettings.shape,
  ...finishingSettings.shape,
});

export type StokesSettings = z.output<typeof stokesSettings>;
