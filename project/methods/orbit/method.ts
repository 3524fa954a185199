import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Method } from '../../framework/method.ts';
import { merge } from '../../framework/results/findings.ts';
import { compareStations, fitAnswer, predictFrom } from '../../framework/tracking/answer.ts';
import { referenceField } from '../../framework/tracking/forces.ts';
import { splitAtManoeuvres } from '../../framework/tracking/manoeuvres.ts';
import {
  estimateAdjustment,
  planAdjustment,
  runAdjustment,
  type AdjustmentPlan,
} from '../../framework/tracking/plan.ts';
import { presetOf } from '../../framework/tracking/presets.ts';
import { adjustmentFindings } from '../../framework/tracking/results.ts';
import { selectObservations, type Tracked } from '../../framework/tracking/selection.ts';
import { areCoarse, automaticArcHours, chooseDrift } from './automatic.ts';
import { elementFindings } from './element-comparison.ts';
import { completeSettings, orbitSettings } from './settings.ts';

export const orbit: Method<typeof orbitSettings> = {
  name: 'orbit',
  title: 'Orbit adjustment',
  description:
    'Fits orbits, and stations if they are not fixed, to Doppler passes or satellite positions in a known gravity field.',
  settings: orbitSettings,
  answer: (outcome) => fitAnswer(outcome.summary.arcs === 1 ? 'The orbit fits' : 'The orbits fit', outcome),
  nextSteps: (outcome) => [predictFrom(outcome), compareStations(outcome)],
  hasArcs: true,
  plan(inputs, given) {
    const selection = selectObservations(inputs, completeSettings(given, false));
    const isCoarse = areCoarse(selection.satellites);
    const settings = completeSettings(given, isCoarse);
    const gravity = referenceField(inputs, given, presetOf(settings).degree).used;
    const hoursOf = (tracked: Tracked): number => given.arcHours ?? automaticArcHours(tracked);
    const planWith = (drift: boolean): AdjustmentPlan =>
      planAdjustment(inputs, { ...settings, drift }, gravity, hoursOf, null, selection);
    const first = planWith(settings.drift);
    const triesDrift = isCoarse && given.drift === undefined;
    const { preset, minElevation, zenithSigma } = settings;
    return {
      estimate: (workers) => estimateAdjustment(first, workers),
      chosen: {
        ...first.choices.used,
        preset,
        minElevation,
        zenithSigma,
        drift: triesDrift ? undefined : settings.drift,
      },
      async run(context) {
        const whole = triesDrift ? await chooseDrift([first, planWith(true)], context) : first;
        const plan = await splitAtManoeuvres(whole, context);
        const workspace = new Workspace();
        const adjustment = await runAdjustment(plan, workspace, context);
        const own = elementFindings(workspace, plan, adjustment, selection.satellites);
        return merge(adjustmentFindings(plan, adjustment, own), { used: { drift: plan.settings.drift } });
      },
    };
  },
};
