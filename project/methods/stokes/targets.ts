import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { nodeAt } from '../../../core/geoid/lattice.ts';
import { InputError } from '../../../core/input-error.ts';
import { max } from '../../../core/numeric/statistics.ts';
import type { Dataset } from '../../store/datasets.ts';
import { namedControls } from '../../framework/field/controls.ts';
import { toReferenceSystem } from '../../framework/field/conversion.ts';
import { readObservations } from '../../framework/field/observations.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { joinSites, type Places } from '../../framework/field/places.ts';
import { isHeight } from '../../framework/field/quantities.ts';
import { gridAround, planTargets, targetSet } from '../../framework/field/targets.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { IntegralPlan } from './plan.ts';
import type { StokesSettings } from './settings.ts';

const USUAL_NODES = 10_000;
const CONTROL_KINDS = ['height-anomaly', 'geoid-height', 'deflection'] as const;
/** In cells. The residual field is brought to a target's height to first order, which fails further up. */
const HIGHEST_LIFT = 1;

/** The data's own nodes if they are a grid of square cells, else a round grid over them. */
export function usualGrid({ gridding, layout, observed }: IntegralPlan): string {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = layout;
  if (gridding !== 'given' || Math.abs(latitudeStep / longitudeStep - 1) > 1e-4)
    return gridAround(joinSites(observed), USUAL_NODES);
  const edges = [
    south,
    south + (rows - 1) * latitudeStep,
    west,
    west + (columns - 1) * latitudeStep,
    latitudeStep,
  ];
  return edges.map(inDegrees).join(',');
}

export function planStokesTargets(inputs: Inputs, settings: StokesSettings, plan: IntegralPlan): Places {
  const { layout, cells, gaps } = plan;
  const targets = toReferenceSystem(
    inputs,
    planTargets(inputs, settings, plan.reference, plan.terrain.model),
    settings,
    plan.reference,
  );
  const lifts = targets.points.flatMap(({ latitude, longitude, height }) => {
    const node = nodeAt(layout, latitude, longitude);
    return node < 0 || gaps[node] ? [] : [Math.abs(height! - cells.sites.height[node])];
  });
  if (lifts.length === 0)
    throw new InputError(
      `No point of ${targets.name} lies among the observations. Check both for swapped latitude and longitude, or a lost sign.`,
    );
  if (max(lifts) > HIGHEST_LIFT * MEAN_RADIUS * largestCellArc(layout))
    inputs.warn(
      `Points of ${targets.name} are up to ${Math.round(max(lifts))} m above or below the observations' surface. The integral is brought there to first order only; collocation is exact in height.`,
    );
  return targets;
}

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
