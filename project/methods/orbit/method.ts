import { z } from 'zod';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Method } from '../method.ts';
import { degreeSetting, modelSetting, referenceField } from '../tracking/forces.ts';
import { estimateAdjustment, planAdjustment, runAdjustment } from '../tracking/plan.ts';
import { adjustmentResult } from '../tracking/results.ts';
import { adjustmentSettings, arcHoursSetting } from '../tracking/settings.ts';

const USUAL_DEGREE = 70;
const USUAL_ARC_HOURS = 24;

const orbitSettings = z.object({
  model: modelSetting,
  degree: degreeSetting('Degree', USUAL_DEGREE),
  arcHours: arcHoursSetting(String(USUAL_ARC_HOURS)),
  ...adjustmentSettings.shape,
});

export const orbit: Method<typeof orbitSettings> = {
  name: 'orbit',
  title: 'Orbit adjustment',
  description:
    'Fits orbits, and stations if they are not fixed, to Doppler passes or satellite positions in a known gravity field.',
  settings: orbitSettings,
  plan(inputs, settings) {
    const gravity = referenceField(inputs, settings, USUAL_DEGREE).used;
    const arcHours = settings.arcHours ?? USUAL_ARC_HOURS;
    const plan = planAdjustment(inputs, settings, gravity, () => arcHours, null);
    return {
      estimate: (workers) => estimateAdjustment(plan, workers),
      chosen: { model: gravity.name, degree: gravity.degree, arcHours },
      run: async (context) => adjustmentResult(plan, await runAdjustment(plan, new Workspace(), context)),
    };
  },
};
