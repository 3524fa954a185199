import type { FittedGroup } from '../../../core/adjustment/fitted-arcs.ts';
import type { Arc } from '../../../core/adjustment/problem.ts';
import type { Epoch } from '../../../core/earth/time.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { TimedItem } from '../../../core/orbit/arc-cutting.ts';
import {
  observationCount,
  type GroupOfKind,
  type ObservationKind,
  type TrackingGroup,
} from '../../../core/tracking/observation-groups.ts';
import type { Inputs } from '../inputs.ts';
import type { Findings } from '../results/findings.ts';
import type { DraftArc } from './arcs.ts';
import { DOPPLER_WIRING } from './doppler.ts';
import type { AdjustmentPlan } from './plan.ts';
import { POSITION_WIRING } from './positions.ts';
import type { StoredPass } from './repeated-passes.ts';
import type { Tracked } from './selection.ts';

/** A pass, one position, or the like. */
export interface ArcItem extends TimedItem {
  readonly kind: ObservationKind;
  /** Its place among the satellite's observations of that kind. */
  readonly index: number;
  /** The instant that `first` stamps. */
  readonly epoch: Epoch;
  /** An item with a pass brings its station into the network. */
  readonly pass?: StoredPass;
}

/** The groups of one type, after the adjustment. */
export interface TypeOutcome<Group> {
  readonly fitted: readonly FittedGroup<Group>[];
  /** Those of arcs that could not be started. */
  readonly lost: readonly Group[];
  /** The first type in use takes the plain names: the table `residuals`, and `rms` in the summary. */
  readonly isFirst: boolean;
}

/** How a type of observation gets from the project into arcs, and from the adjustment into the results. */
export interface ObservationWiring<Group> {
  /** What one observation is called. */
  readonly noun: string;
  /** A run stores each table as one text, and V8 ends a text at 2²⁹ characters. That limits the rows of residuals. */
  readonly mostResiduals: { readonly safe: number; readonly possible: number };
  /** The usual length of an arc under a layer. A long one aliases what the blocks cannot represent. */
  readonly layerArcHours: number;
  isIn(tracked: Tracked): boolean;
  items(tracked: Tracked): ArcItem[];
  /** The arc comes with at least one item, and only with those of this type. */
  groups(arc: DraftArc, plan: Pick<AdjustmentPlan, 'inputs' | 'settings' | 'setup' | 'network'>): Group[];
  /** It is asked only if some observation of this type is in use. */
  findings(plan: AdjustmentPlan, outcome: TypeOutcome<Group>): Findings;
}

const WIRINGS: { readonly [Kind in ObservationKind]: ObservationWiring<GroupOfKind<Kind>> } = {
  doppler: DOPPLER_WIRING,
  positions: POSITION_WIRING,
};

/** In the order that groups have in an arc, and sections in the results. */
export const OBSERVATION_WIRINGS: readonly (ObservationWiring<TrackingGroup> & {
  readonly kind: string;
})[] = Object.entries(WIRINGS).map(([kind, wiring]) => ({ kind, ...wiring }));

export function wiringsOf(tracked: Tracked): typeof OBSERVATION_WIRINGS {
  return OBSERVATION_WIRINGS.filter((wiring) => wiring.isIn(tracked));
}

/** Refuses at the start what would otherwise fail once all the work is done. */
export function checkResidualCount(inputs: Pick<Inputs, 'warn'>, arcs: readonly Arc[]): void {
  const remedy = `Adjust the data in parts (${mention('data')}, ${mention('satellites')}) with ${mention('keepNormals')}, and combine those runs.`;
  const groups = arcs.flatMap((arc) => arc.groups);
  for (const { kind, noun, mostResiduals } of OBSERVATION_WIRINGS) {
    const rows = sum(groups, (group) => (group.kind === kind ? observationCount(group) : 0));
    const count = `The residuals of ${counted(rows, noun)}`;
    if (rows > mostResiduals.possible)
      throw new InputError(`${count} are more than one run can store. ${remedy}`);
    if (rows > mostResiduals.safe)
      inputs.warn(
        `${count} may be more than one run can store, and it would then fail at its end. ${remedy}`,
      );
  }
}
