import { z } from 'zod';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Method } from '../method.ts';
import { degreeSetting, modelSetting } from '../tracking/force-settings.ts';
import { referenceField } from '../tracking/forces.ts';
import { splitAtManoeuvres, type Planner } from '../tracking/manoeuvres.ts';
import { estimateAdjustment, planAdjustment, runAdjustment } from '../tracking/plan.ts';
import { presetOf } from '../tracking/presets.ts';
import { adjustmentResult } from '../tracking/results.ts';
import { adjustmentSettings, arcHoursSetting } from '../tracking/settings.ts';

const USUAL_ARC_HOURS = 24;

const orbitSettings = z.object({
  model: modelSetting,
  degree: degreeSetting('Degree', '70 (quick 30, Witte 7)'),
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
    const gravity = referenceField(inputs, settings, presetOf(settings).degree).used;
    const arcHours = settings.arcHours ?? USUAL_ARC_HOURS;
    const planWith: Planner = (detected) =>
      planAdjustment(inputs, settings, gravity, () => arcHours, null, detected);
    const first = planWith([]);
    return {
      estimate: (workers) => estimateAdjustment(first, workers),
      chosen: { model: gravity.name, degree: gravity.degree, arcHours },
      async run(context) {
        const plan = await splitAtManoeuvres(first, planWith, context);
        return adjustmentResult(plan, await runAdjustment(plan, new Workspace(), context));
      },
    };
  },
};
