import { z } from 'zod';
import { editingSettings, offsetSettings } from '../collocation/settings.ts';
import { conversionSettings } from '../field/conversion.ts';
import { nodesSetting } from '../field/grid-nodes.ts';
import { OBSERVATION_SOURCES } from '../field/observations.ts';
import { RECEIVER_SOURCES } from '../field/places.ts';
import { QUANTITY_NAMES } from '../field/quantities.ts';
import { conventionSettings, modelSettings } from '../field/reference.ts';
import { targetSettings } from '../field/targets.ts';
import { AUTOMATIC_TERRAIN, terrainSetting, terrainSettings } from '../field/terrain.ts';
import { lineSettings, type LineSettings } from '../lines/settings.ts';
import { nameSetting, restated, setting } from '../settings.ts';

const sets = { source: OBSERVATION_SOURCES, isList: true };
const parameters = 'Steps and parameters';
const levelling = 'GNSS and levelling';

export function observationsSetting(help: string, automatic: string): z.ZodOptional<z.ZodString> {
  return nameSetting({ ...sets, label: 'Observations', help, automatic });
}

const quantityInfo = {
  label: 'Quantity',
  help: 'height-anomaly is the quasigeoid; geoid-height adds its separation from the geoid.',
  automatic: "the levelling's for a hybrid surface or a conversion, else height-anomaly",
};

/** What a form shows first, after the observations. */
export const taskSettings = z.object({
  ...modelSettings.shape,
  terrain: terrainSetting(AUTOMATIC_TERRAIN),
  ...targetSettings.shape,
  quantity: setting(z.enum(QUANTITY_NAMES).optional(), quantityInfo),
  height: restated(targetSettings.shape.height, {
    automatic: "the terrain's; for heights, else the stations'; else 0",
  }),
  control: nameSetting({
    ...sets,
    label: 'Control points',
    help: 'Data sets that the fit does not see, to be compared with it; or none.',
    automatic: 'the targets, if they have values and are not observed',
    suggestions: ['none'],
  }),
});

/** For a solver that gives only the surface and its slopes. */
export const surfaceQuantity = setting(
  z.enum(['height-anomaly', 'geoid-height', 'deflection', 'xi', 'eta']).optional(),
  quantityInfo,
);

/** For a solver that estimates the parameters itself. */
export const datumSettings = z.object({
  ...offsetSettings.shape,
  bias: restated(offsetSettings.shape.bias, {
    automatic:
      'heights, deflections if the model or other data give their mean, and those that are clearly offset',
  }),
  shift: nameSetting({
    ...sets,
    label: 'Unknown datum shift in',
    help: 'Heights and deflections that share a datum whose centre is unknown.',
    automatic: 'none',
    group: parameters,
  }),
  datum: nameSetting({
    label: 'Results in the datum of',
    help: "A data set whose parameters are added to the results; none for the model's own datum.",
    automatic: 'the first heights or deflections observed, for that quantity',
    source: OBSERVATION_SOURCES,
    suggestions: ['none'],
    group: parameters,
  }),
  ...lineSettings.shape,
});

export const errorsSetting = setting(z.boolean().default(true), {
  label: 'Standard errors',
  help: 'They take most of the time on a large grid.',
  group: 'Check',
});

export const maskSetting = setting(z.number().positive().optional(), {
  label: 'Mask beyond',
  unit: 'km',
  help: 'Targets further than this from every observation get no value.',
  automatic: '300 km, or more for sparse or high data',
  group: 'Check',
});

/** What a form folds away last. */
export const finishingSettings = z.object({
  ...editingSettings.shape,
  hybrid: nameSetting({
    label: 'Fit a hybrid surface to',
    help: 'GNSS/levelling. A smooth correction then brings the predicted heights to it.',
    automatic: 'none',
    source: ['height-anomaly', 'geoid-height'],
    leadsWith: ['height-anomaly', 'geoid-height'],
    group: levelling,
  }),
  convert: nameSetting({
    label: 'Convert GNSS heights of',
    help: 'Points with ellipsoidal heights, stations, or GNSS/levelling. They get heights above the predicted surface.',
    automatic: 'none',
    source: RECEIVER_SOURCES,
    leadsWith: ['points'],
    group: levelling,
  }),
  ...terrainSettings.shape,
  ...conventionSettings.shape,
  ...conversionSettings.shape,
  nodes: nodesSetting,
});

export type FrameSettings = z.output<typeof taskSettings> &
  z.output<typeof offsetSettings> &
  LineSettings &
  z.output<typeof finishingSettings> & {
    readonly observations?: string;
    readonly noise?: string;
    readonly errors?: boolean;
    readonly mask?: number;
  };
