import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Method } from '../../framework/method.ts';
import { checkResidualCount } from '../../framework/tracking/residual-limit.ts';
import { referenceField } from '../../framework/tracking/forces.ts';
import { splitAtManoeuvres, type Planner } from '../../framework/tracking/manoeuvres.ts';
import { estimateAdjustment, planAdjustment, runAdjustment } from '../../framework/tracking/plan.ts';
import { presetOf } from '../../framework/tracking/presets.ts';
import { adjustmentResult } from '../../framework/tracking/results.ts';
import { selectObservations, type Tracked } from '../../framework/tracking/selection.ts';
import { areCoarse, automaticArcHours } from './automatic.ts';
import { chooseDrift } from './drift-trial.ts';
import { withElementComparison } from './element-comparison.ts';
import { completeSettings, orbitSettings } from './settings.ts';

export const orbit: Method<typeof orbitSettings> = {
  name: 'orbit',
  title: 'Orbit adjustment',
  description:
    'Fits orbits, and stations if they are not fixed, to Doppler passes or satellite positions in a known gravity field.',
  settings: orbitSettings,
  hasArcs: true,
  plan(inputs, given) {
    const { satellites } = selectObservations(inputs, completeSettings(given, false));
    const isCoarse = areCoarse(satellites);
    const settings = completeSettings(given, isCoarse);
    const gravity = referenceField(inputs, given, presetOf(settings).degree).used;
    const hoursOf = (tracked: Tracked): number => given.arcHours ?? automaticArcHours(tracked);
    const lengths = [...new Set(satellites.map(hoursOf))];
    const { preset, minElevation, zenithSigma, manoeuvres } = settings;
    const chosen = {
      model: gravity.name,
      degree: gravity.degree,
      arcHours: lengths.length === 1 ? lengths[0] : undefined,
      minElevation,
      zenithSigma,
      preset,
      manoeuvres,
      // For coarse passes, the run itself fills this in.
      drift: isCoarse ? given.drift : settings.drift,
    };
    const planWith: Planner = (detected) =>
      planAdjustment(inputs, { ...settings, drift: chosen.drift ?? false }, gravity, hoursOf, null, detected);
    const first = planWith([]);
    checkResidualCount(inputs, first.problem);
    return {
      estimate: (workers) => estimateAdjustment(first, workers),
      chosen,
      async run(context) {
        const problem =
          chosen.drift === undefined ? await chooseDrift(first.problem, context) : first.problem;
        chosen.drift = problem.model.doppler.drift;
        const plan = await splitAtManoeuvres({ ...first, problem }, planWith, context);
        const workspace = new Workspace();
        const adjustment = await runAdjustment(plan, workspace, context);
        return withElementComparison(
          adjustmentResult(plan, adjustment),
          workspace,
          plan,
          adjustment,
          satellites,
        );
      },
    };
  },
};
