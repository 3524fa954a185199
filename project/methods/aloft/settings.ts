import { z } from 'zod';
import { ALOFT_METHODS } from '../../../core/geoid/aloft/kernels.ts';
import { cellSetting, gravitySettings, griddingSettings } from '../../framework/cells/settings.ts';
import { POINT_SOURCES } from '../../framework/field/places.ts';
import { targetSettings } from '../../framework/field/targets.ts';
import { inGroup, nameSetting, restated, setting } from '../../framework/settings.ts';

export const USUAL_HEIGHT: number = 10_000;

export const aloftSettings = z.object({
  ...gravitySettings.shape,
  observations: restated(gravitySettings.shape.observations, {
    help: 'Data sets of gravity, anomalies or disturbances; or none, for the model alone.',
    automatic: 'all but the path',
    suggestions: ['none'],
  }),
  at: nameSetting({
    label: 'Path or points',
    help: 'A data set, whose order is that of the flight. Its own values, if any, are compared with the result.',
    automatic: 'the bare points imported last, unless a grid is given',
    source: POINT_SOURCES,
  }),
  grid: restated(targetSettings.shape.grid, { automatic: 'over the data, if there are no points' }),
  height: setting(z.number().min(-500).max(5e7).optional(), {
    label: 'Height',
    unit: 'm',
    help: "The height of the grid's nodes, and of points that have none.",
    automatic: `${USUAL_HEIGHT} m for a grid, the terrain's for points`,
  }),
  heights: setting(z.enum(['sea-level', 'ellipsoid']).default('sea-level'), {
    label: 'Heights count from',
    help: 'For the path or the grid. GNSS gives heights above the ellipsoid. A path that was imported with ellipsoidal heights needs no choice.',
  }),
  quantity: setting(z.enum(['disturbance', 'anomaly', 'gravity']).default('disturbance'), {
    label: 'Quantity',
    help: 'What the map and the column value hold. The whole vector is given in any case.',
  }),
  ...inGroup('Integral', {
    integral: setting(z.enum(ALOFT_METHODS).default('poisson'), {
      label: 'Method',
      help: "direct: from anomalies alone. coating: with geoid heights too. poisson: Poisson's integral for the vertical, the coating for the rest.",
    }),
    cap: setting(z.number().positive().max(180).optional(), {
      label: 'Cap',
      unit: '°',
      help: 'The radius of the integrals. A point whose cap leaves the data is masked.',
      automatic: "from the heights, the model's degree and the data's extent",
    }),
    taper: setting(z.number().min(0).max(1).optional(), {
      label: 'Taper',
      help: "The share of the cap's radius over which the kernels fade. 0 is a sharp rim.",
      automatic: 'what gives the least truncation error',
    }),
    geoid: nameSetting({
      label: 'Geoid',
      help: 'A grid of geoid heights or height anomalies, for the coating and Poisson methods.',
      automatic: "by Stokes's integral of the observations",
      source: ['grid'],
    }),
    continuation: setting(z.boolean().optional(), {
      label: 'Continue to a level first',
      help: 'Brings the cells down to the lowest of them. Otherwise the ground beneath each point is taken as level.',
      automatic: 'where that is stable',
    }),
  }),
  cell: cellSetting,
  ...griddingSettings.shape,
});

export type AloftSettings = z.output<typeof aloftSettings>;
