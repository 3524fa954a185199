import { z } from 'zod';
import { MILLIGAL } from '../../../core/earth/constants.ts';
import { USUAL_LIMITS } from '../../../core/geoid/continuation/cells.ts';
import {
  cellSetting,
  centresSetting,
  gravitySettings,
  griddingSettings,
} from '../../framework/cells/settings.ts';
import { inGroup, restated, setting } from '../../framework/settings.ts';

const USUAL_TOLERANCE = USUAL_LIMITS.tolerance / MILLIGAL;

export const continuationSettings = z.object({
  ...gravitySettings.shape,
  to: setting(z.enum(['sea-level', 'terrain', 'height']).optional(), {
    label: 'Continue to',
    help: 'Any other surface than sea level is reached by way of it.',
    automatic: 'the height, if one is given, else sea level',
  }),
  height: setting(z.number().min(0).max(1e6).optional(), {
    label: 'Height',
    unit: 'm',
    help: 'The level to continue to, above sea level.',
    automatic: 'none',
  }),
  quantity: setting(z.enum(['anomaly', 'disturbance']).optional(), {
    label: 'Quantity',
    help: 'What the result holds.',
    automatic: 'disturbance if all the data are, else anomaly',
  }),
  ...inGroup('Integral and iteration', {
    cap: setting(z.number().positive().max(90).optional(), {
      label: 'Cap',
      unit: '°',
      help: "Poisson's integral needs data this far, and uses any within twice that. If you give it, a border of this width is masked.",
      automatic: '√(H/R), but at most a quarter of the grid',
    }),
    tolerance: setting(z.number().min(1e-6).max(10).default(USUAL_TOLERANCE), {
      label: 'Tolerance',
      unit: 'mGal',
      help: 'The iteration ends when no cell changes by more.',
    }),
    iterations: setting(z.int().min(1).max(10_000).default(USUAL_LIMITS.iterations), {
      label: 'Most iterations',
      help: 'A run that needs more is refused.',
    }),
  }),
  restoreTerrain: setting(z.boolean().default(true), {
    label: 'Restore the terrain',
    help: "Puts the terrain's effect back before continuing. Without it the result stays reduced for the residual terrain.",
    group: 'Terrain',
  }),
  cell: cellSetting,
  grid: restated(centresSetting, { group: 'Gridding' }),
  ...griddingSettings.shape,
});

export type ContinuationSettings = z.output<typeof continuationSettings>;
