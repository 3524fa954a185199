import { z } from 'zod';
import { editingSettings, offsetSettings } from '../collocation/settings.ts';
import { covarianceSettings } from '../covariance/choice.ts';
import { conversionSettings } from '../field/conversion.ts';
import { nodesSetting } from '../field/grid-nodes.ts';
import { conventionSettings, modelSettings } from '../field/reference.ts';
import { GRID_HELP } from '../field/targets.ts';
import { AUTOMATIC_TERRAIN, terrainSetting, terrainSettings } from '../field/terrain.ts';
import { lineSettings } from '../lines/settings.ts';
import { inGroup, nameSetting, setting } from '../settings.ts';

export const GRAVITY_KINDS = ['gravity', 'anomaly', 'disturbance'] as const;

/** What a form shows first. */
export const gravitySettings = z.object({
  observations: nameSetting({
    label: 'Observations',
    help: 'Data sets of gravity, anomalies or disturbances: points, block means or grids.',
    automatic: 'all of them',
    source: [...GRAVITY_KINDS, 'grid'],
    isList: true,
  }),
  ...modelSettings.shape,
  terrain: terrainSetting(AUTOMATIC_TERRAIN),
});

/** For a method whose result lies on the cells. */
export const centresSetting = nameSetting({
  label: 'Centres of the cells',
  help: GRID_HELP,
  automatic: 'cells over the observations',
});

export const cellSetting = setting(z.number().min(1e-4).max(10).optional(), {
  label: 'Cell size',
  unit: '°',
  help: 'The step of the grid that the observations are brought to.',
  automatic: "the data's own grid, else from their spacing",
  group: 'Gridding',
});

/** What a form folds away. */
export const griddingSettings = z.object({
  ...inGroup('Gridding', {
    gridding: setting(z.enum(['collocation', 'surface']).optional(), {
      label: 'Gridding by',
      help: "collocation: from the nearest few hundred points. surface: Merry and Vaníček's biquadratic in each block, or a mean where points are few.",
      automatic: 'collocation, unless the data are a grid already',
    }),
    gap: setting(z.number().positive().max(2000).optional(), {
      label: 'Gaps begin at',
      unit: 'km',
      help: 'A cell that is further from every observation stays empty.',
      automatic: "three times the data's spacing",
    }),
  }),
  ...covarianceSettings.shape,
  ...offsetSettings.shape,
  ...lineSettings.shape,
  ...editingSettings.shape,
  ...terrainSettings.shape,
  ...conventionSettings.shape,
  ...conversionSettings.shape,
  nodes: nodesSetting,
});

export type CellSettings = z.output<typeof gravitySettings> &
  z.output<typeof griddingSettings> & { readonly cell?: number };
