import { max } from '../numeric/statistics.ts';
import type { Linearisation } from './arc-system.ts';
import { editingLimit } from './editing.ts';
import type { ActiveArcs, Step, Sweep } from './iteration.ts';
import { editingClass } from './problem.ts';

/** The fit has settled when the corrections remove less than this share of the remaining weighted squares. */
const SETTLED = 0.02;
// Borderline cases could come and go for ever. So in time the masks, the limits and the rejected arcs all stay as they are.
const MOST_UNFROZEN_ITERATIONS = 10;
const MOST_FINAL_REVISIONS = 6;
const MOST_RETURN_ITERATIONS = 15;

/**
 * A blunder drags good observations with it, and rejecting those too could lock a station into a wrong place.
 * So no limit falls below this share of the largest residual in use.
 */
const STEEPEST_CUT = 1 / 3;

interface Revision {
  readonly limits: Linearisation['limits'];
  /** How many observations the new limits would judge differently from the old. */
  readonly changes: number;
  /** False while blunders still hold a limit above the robust one. */
  readonly isFinal: boolean;
}

function reviseLimits({ state, active, normals }: Sweep, threshold: number): Revision {
  const groups = active.flatMap(({ arc }, index) =>
    arc.groups.map((group, place) => ({ name: editingClass(arc, group), ...normals[index].groups[place] })),
  );
  const limits = new Map<string, number>();
  let [changes, isFinal] = [0, true];
  for (const [name, members] of Map.groupBy(groups, (group) => group.name)) {
    const sizes = members.flatMap((member) => [...member.sizes]);
    if (sizes.length === 0) continue;
    const robust = editingLimit(sizes, threshold);
    const limit = Math.max(robust, STEEPEST_CUT * max(members, ({ largestUsed }) => largestUsed));
    const oldLimit = state.limits.get(name) ?? Infinity;
    limits.set(name, limit);
    changes += sizes.filter((size) => size > limit !== size > oldLimit).length;
    isFinal &&= limit === robust;
  }
  return { limits, changes, isFinal };
}

/** The arcs with each group's mask fixed as it was in `sweep`. */
function freezeMasks(active: ActiveArcs, { normals }: Sweep): ActiveArcs {
  return active.map(({ arc, parameters }, index) => ({
    arc: {
      ...arc,
      groups: arc.groups.map((group, place) => ({ ...group, visible: normals[index].groups[place].visible })),
    },
    parameters,
  }));
}

export interface EditingState extends Pick<Linearisation, 'limits' | 'refitsRejected'> {
  readonly active: ActiveArcs;
  /** Whether another iteration would use the same observations, or nearly. */
  readonly isStable: boolean;
}

/** All that a schedule remembers. */
export type EditingCounts = Record<'iterations' | 'sinceSettled' | 'finalRevisions', number>;

/** Decides after each iteration which observations the next may use. Nothing is edited before the fit has settled. */
export class EditingSchedule {
  readonly #threshold: number | null;
  readonly counts: EditingCounts;

  constructor(
    threshold: number | null,
    counts: EditingCounts = { iterations: 0, sinceSettled: 0, finalRevisions: 0 },
  ) {
    this.#threshold = threshold;
    this.counts = counts;
  }

  after(sweep: Sweep, step: Step): EditingState {
    const { counts } = this;
    const isSettled = step.change < SETTLED;
    counts.iterations++;
    if (isSettled || counts.sinceSettled > 0) counts.sinceSettled++;
    const freezes = counts.sinceSettled === 1 || counts.iterations === MOST_UNFROZEN_ITERATIONS;
    const next = {
      active: freezes ? freezeMasks(step.active, sweep) : step.active,
      refitsRejected: counts.sinceSettled < MOST_RETURN_ITERATIONS,
    };
    if (
      this.#threshold === null ||
      counts.sinceSettled === 0 ||
      counts.finalRevisions >= MOST_FINAL_REVISIONS
    ) {
      return { ...next, limits: sweep.state.limits, isStable: true };
    }
    const { limits, changes, isFinal } = reviseLimits(sweep, this.#threshold);
    // The first outliers always count. Later, a few borderline cases are not worth another iteration.
    const isStable = isFinal && changes <= (counts.finalRevisions > 0 ? 0.0005 * step.log.used : 0);
    if (isFinal && isSettled) counts.finalRevisions++;
    return { ...next, limits, isStable };
  }
}
