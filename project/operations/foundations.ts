import { InputError } from '../../core/input-error.ts';
import { listChanges, type StaleInput } from '../../presentation/staleness.ts';
import type { Inputs } from '../framework/inputs.ts';
import { listDatasets } from '../store/datasets.ts';
import { staleInputs, traceInputs } from '../store/freshness.ts';
import type { Project } from '../store/project-file.ts';
import type { Run } from '../store/runs.ts';

// What is said to whoever uses the results of a run that is out of date.

const TRACKING_KINDS = ['doppler', 'orbit'];

/**
 * Warns of the earlier runs among the inputs that are out of date. Normals are refused if their observations have
 * changed, because they stand for those observations: a pass that is excluded today would be in the new solution.
 */
export function checkFoundations(project: Project, inputs: Inputs): void {
  const isObserved = ({ name, state }: StaleInput): boolean =>
    state === 'changed' &&
    listDatasets(project).some((dataset) => dataset.name === name && TRACKING_KINDS.includes(dataset.kind));
  for (const { input, maker } of traceInputs(project, { id: Infinity, inputs: inputs.records })) {
    const stale = maker ? staleInputs(project, maker) : [];
    if (stale.length === 0) continue;
    const finding = `${input.name} is out of date: ${listChanges(stale)}.`;
    if (input.kind === 'normals' && stale.some(isObserved))
      throw new InputError(
        `${finding} Its normals hold the observations as they were, with any that are now excluded. Rerun ${input.name}, or undo the change.`,
      );
    inputs.warn(`${finding} This run builds on its results from before that.`);
  }
}

/** For a file that is written from a run. Empty if the run is current. */
export function staleNotes(project: Project, run: Run): string[] {
  const stale = staleInputs(project, run);
  if (stale.length === 0) return [];
  return [`${run.name} is out of date: ${listChanges(stale)}. The file holds its results from before that.`];
}
