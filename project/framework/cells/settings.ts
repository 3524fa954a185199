import { z } from 'zod';
import { covarianceSettings } from '../covariance/choice.ts';
import { conversionSettings } from '../field/conversion.ts';
import { conventionSettings, modelSettings } from '../field/reference.ts';
import { AUTOMATIC_TERRAIN, terrainSetting, terrainSettings } from '../field/terrain.ts';
import { nameSetting, setting } from '../settings.ts';

export const GRAVITY_KINDS = ['gravity', 'anomaly', 'disturbance'] as const;
export const GRAVITY_SOURCES = [...GRAVITY_KINDS, 'grid'] as const;

const group = 'Gridding';

/** What a form shows first. */
export const gravitySettings = z.object({
  observations: nameSetting({
    label: 'Observations',
    help: 'Data sets of gravity, anomalies or disturbances: points, block means or grids.',
    automatic: 'all of them',
    source: GRAVITY_SOURCES,
    isList: true,
  }),
  ...modelSettings.shape,
  terrain: terrainSetting(AUTOMATIC_TERRAIN),
});

export const cellSetting = setting(z.number().min(1e-4).max(10).optional(), {
  label: 'Cell size',
  unit: '°',
  help: 'The step of the grid that the observations are brought to.',
  automatic: "the data's own grid, else from their spacing",
  group,
});

/** What a form folds away. */
export const griddingSettings = z.object({
  gridding: setting(z.enum(['collocation', 'surface']).optional(), {
    label: 'Gridding by',
    help: "collocation: from the nearest few hundred points. surface: Merry and Vaníček's biquadratic in each block, or a mean where points are few.",
    automatic: 'collocation, unless the data are a grid already',
    group,
  }),
  nodes: setting(z.enum(['points', 'means']).optional(), {
    label: 'A given grid holds',
    help: 'points: the values at its nodes. means: those of the blocks about them.',
    automatic: 'points, unless the data state a size',
    group,
  }),
  gap: setting(z.number().positive().max(2000).optional(), {
    label: 'Gaps begin at',
    unit: 'km',
    help: 'A cell that is further from every observation stays empty.',
    automatic: "three times the data's spacing",
    group,
  }),
  ...covarianceSettings.shape,
  ...terrainSettings.shape,
  ...conventionSettings.shape,
  ...conversionSettings.shape,
});

export type CellSettings = z.output<typeof gravitySettings> &
  z.output<typeof griddingSettings> & { readonly cell?: number };
