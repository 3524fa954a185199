import type { Linearisation } from './arc-system.ts';
import type { EditingCounts } from './editing-schedule.ts';
import type { Components } from './global-solution.ts';
import type { ActiveArcs, IterationLog } from './iteration.ts';
import type { Arc } from './problem.ts';

export interface Iteration extends IterationLog {
  readonly seconds: number;
}

/** All that the next iteration needs beside the problem, as plain data and without the observations. */
export interface Checkpoint {
  readonly state: Linearisation;
  /** For each arc of the problem: why it was set aside, or null. */
  readonly failures: readonly (string | null)[];
  /** For each of the others. */
  readonly arcs: readonly {
    readonly parameters: Float64Array;
    readonly masks: readonly (readonly boolean[] | undefined)[];
  }[];
  readonly components: Omit<Components, 'varianceScale'>;
  readonly editing?: EditingCounts;
  readonly iterations: readonly Iteration[];
}

export function rememberArcs(active: ActiveArcs): Checkpoint['arcs'] {
  return active.map(({ arc, parameters }) => ({
    parameters,
    masks: arc.groups.map(({ visible }) => visible),
  }));
}

export function recallArcs(all: readonly Arc[], { failures, arcs }: Checkpoint): ActiveArcs {
  return all
    .filter((_, index) => failures[index] === null)
    .map((arc, index) => {
      const { parameters, masks } = arcs[index];
      const groups = arc.groups.map((group, place) => ({ ...group, visible: masks[place] }));
      return { arc: { ...arc, groups }, parameters };
    });
}
