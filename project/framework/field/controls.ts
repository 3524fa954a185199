import type { FieldPoint } from '../../../core/field/field-points.ts';
import { InputError } from '../../../core/input-error.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { Inputs } from '../inputs.ts';
import { isNone } from '../settings.ts';
import { observationSet } from './observations.ts';
import { namesOf, type Places } from './places.ts';

export function namedControls(inputs: Inputs, list: string | undefined): Dataset[] {
  return inputs.namesIn(isNone(list) ? '' : list).map((name) => observationSet(inputs, name));
}

export function requireWithheld(controls: readonly Dataset[], isSeen: (dataset: Dataset) => boolean): void {
  const seen = controls.find(isSeen);
  if (seen)
    throw new InputError(
      `${seen.name} is used in the fit, so it cannot be a control. Withhold it, or rely on the leave-one-out residuals.`,
    );
}

export function warnOfSharedPoints(
  inputs: Inputs,
  controls: readonly Places[],
  fitted: readonly Places[],
): void {
  // About 10 m.
  const placeOf = ({ latitude, longitude }: FieldPoint): string =>
    [latitude, Math.cos(longitude), Math.sin(longitude)].map((part) => Math.round(5e5 * part)).join();
  const family = ({ kind }: Places): string => (kind === 'geoid-height' ? 'height-anomaly' : kind);
  for (const control of controls) {
    const taken = new Set(
      fitted.filter((set) => family(set) === family(control)).flatMap(({ points }) => points.map(placeOf)),
    );
    const shared = control.points.filter((point) => taken.has(placeOf(point)));
    if (shared.length > 0)
      inputs.warn(
        `The fit has the same quantity at points of ${namesOf(control.name, shared)}, so they are no independent control.`,
      );
  }
}
