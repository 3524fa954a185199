import type { Linearisation } from './arc-system.ts';
import { probeRoot } from './cofactors.ts';
import { reviseBends } from './huber.ts';
import type { Step, Sweep } from './iteration.ts';
import { reviseGroupSigmas } from './variance-groups.ts';

/** Residuals tell of the noise once the corrections remove less than this share of the weighted squares. */
const NEARLY_SETTLED = 0.1;
/** Sigmas and bends that change by less than this share are not worth another iteration. */
export const TOLERANCE: number = 0.025;
export const MOST_REVISIONS: number = 12;

export interface Reweighting {
  readonly weights: Pick<Linearisation, 'groupSigmas' | 'probes' | 'huber' | 'weightRevisions'>;
  /** Whether another iteration would weigh the observations nearly the same. */
  readonly isStable: boolean;
}

export function holds(
  next: ReadonlyMap<string, number>,
  last: ReadonlyMap<string, number>,
  absent: number,
  tolerance: number = TOLERANCE,
): boolean {
  return [...next].every(([name, value]) => Math.abs(value / (last.get(name) ?? absent) - 1) < tolerance);
}

/** Decides after each iteration how the next weighs the groups against each other, and large residuals against small. */
export function reweigh(sweep: Sweep, { change, groups, solution }: Step): Reweighting {
  const { groupSigmas, huber, offsets, weightRevisions = 0 } = sweep.state;
  if ((!groupSigmas && !huber) || weightRevisions >= MOST_REVISIONS) return { weights: {}, isStable: true };
  const probes = groupSigmas && probeRoot(solution.root, offsets.length);
  if (change >= NEARLY_SETTLED)
    return {
      weights: { probes, weightRevisions: weightRevisions + (sweep.scales ? 1 : 0) },
      isStable: false,
    };
  // Groups that are kept apart have been balanced already.
  const sigmas =
    groupSigmas && (sweep.parts ? groupSigmas : reviseGroupSigmas(groupSigmas, groups, solution.redundancy));
  const bends = huber && reviseBends(sweep, huber.threshold);
  return {
    weights: {
      probes,
      groupSigmas: sigmas,
      huber: huber && { ...huber, bends: bends! },
      weightRevisions: weightRevisions + 1,
    },
    isStable:
      !sweep.scales &&
      (!sigmas || holds(sigmas, groupSigmas, 1)) &&
      (!bends || holds(bends, huber.bends, Infinity)),
  };
}
