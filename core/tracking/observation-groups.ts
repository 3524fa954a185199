import { sum } from '../numeric/statistics.ts';
import { DOPPLER, type DopplerGroup } from './doppler.ts';
import type { ObservationType } from './observation-type.ts';
import { POSITIONS, type PositionGroup } from './positions.ts';

export type TrackingGroup = DopplerGroup | PositionGroup;
export type ObservationKind = TrackingGroup['kind'];
export type GroupOfKind<Kind extends ObservationKind> = Extract<TrackingGroup, { readonly kind: Kind }>;

const OBSERVATION_TYPES: { readonly [Kind in ObservationKind]: ObservationType<GroupOfKind<Kind>> } = {
  doppler: DOPPLER,
  positions: POSITIONS,
};

export function typeOf({ kind }: TrackingGroup): ObservationType<TrackingGroup> {
  return OBSERVATION_TYPES[kind];
}

export function observationCount({ observed }: TrackingGroup): number {
  return observed.times.length;
}

/** The number of observation equations that these groups give if none is masked or rejected. */
export function equationCount(groups: readonly TrackingGroup[]): number {
  return sum(groups, (group) => typeOf(group).width * observationCount(group));
}
