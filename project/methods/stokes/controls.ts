import { InputError } from '../../../core/input-error.ts';
import { namedControls } from '../../framework/field/controls.ts';
import { readObservations } from '../../framework/field/observations.ts';
import type { Places } from '../../framework/field/places.ts';
import { isHeight } from '../../framework/field/quantities.ts';
import { targetSet } from '../../framework/field/targets.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { IntegralPlan } from '../../framework/integral/plan.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { StokesSettings } from './settings.ts';

const CONTROL_KINDS = ['height-anomaly', 'geoid-height', 'deflection'] as const;

export function planControls(inputs: Inputs, settings: StokesSettings, plan: IntegralPlan): Places[] {
  const { control, quantity } = settings;
  const isControl = ({ kind }: { kind: string }): boolean => CONTROL_KINDS.some((known) => known === kind);
  const unasked = (): Dataset[] => {
    const own = targetSet(inputs, settings);
    if (own && isControl(own)) return [own];
    const others = quantity === 'geoid-height' ? 'height-anomaly' : 'geoid-height';
    return isHeight(quantity)
      ? [...inputs.list(quantity as typeof others), ...inputs.list(others)]
      : inputs.list('deflection');
  };
  const datasets = control === undefined ? unasked() : namedControls(inputs, control);
  const controls = readObservations(inputs, datasets, settings, plan.reference, plan.terrain.model);
  const other = controls.find((places) => !isControl(places));
  if (other)
    throw new InputError(
      `${other.name} holds the quantity ${other.kind}. Control points have heights or deflections.`,
    );
  if (settings.sweep && controls.length === 0)
    throw new InputError(
      'A sweep needs control points. Import GNSS/levelling as geoid heights or height anomalies, or name them.',
    );
  return controls;
}
