import { z } from 'zod';
import { COARSE_SIGMA } from '../../../core/tracking/pass.ts';
import { leftToMethod } from '../../framework/settings.ts';
import { degreeSetting, modelSetting } from '../../framework/tracking/force-settings.ts';
import {
  adjustmentSettings,
  arcHoursSetting,
  type AdjustmentSettings,
} from '../../framework/tracking/settings.ts';
import { USUAL_ARC_HOURS } from './automatic.ts';

const { preset, ...others } = adjustmentSettings.shape;
const { minElevation, drift, zenithSigma } = others;
const COARSE = `coarse passes (σ of ${COARSE_SIGMA} m/s or more)`;

export const orbitSettings = z.object({
  preset: leftToMethod(preset, `${preset.parse(undefined)}; quick for ${COARSE}`),
  model: modelSetting,
  degree: degreeSetting('Degree', '70 (quick 30, Witte 7)'),
  arcHours: arcHoursSetting(`${USUAL_ARC_HOURS}; up to a week for one station or coarse passes`),
  ...others,
  minElevation: leftToMethod(minElevation, `${minElevation.parse(undefined)}; 0 for ${COARSE}`),
  drift: leftToMethod(drift, `no; for ${COARSE}, yes if a trial fit needs it`),
  zenithSigma: leftToMethod(zenithSigma, `${zenithSigma.parse(undefined)}; 0 for ${COARSE}`),
});

/** Coarse passes see neither refraction nor small forces, and need their low ends. One bad pass could look like a manoeuvre. */
const FOR_COARSE = { preset: 'quick', minElevation: 0, zenithSigma: 0, manoeuvres: 'listed' };

export function completeSettings(
  given: z.output<typeof orbitSettings>,
  isCoarse: boolean,
): AdjustmentSettings {
  return adjustmentSettings.parse({ ...(isCoarse && FOR_COARSE), ...given });
}
