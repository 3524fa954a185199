// The entry point of each worker in the pool.
import { Workspace } from '../core/numeric/workspace.ts';
import { attempt, type TaskOutcome } from './outcome.ts';
import { TASKS } from './task-list.ts';
import { useWideVectors } from './wide-vectors.ts';

useWideVectors();
const workspace = new Workspace();

export default function runTask({
  name,
  input,
}: {
  name: keyof typeof TASKS;
  input: never;
}): Promise<TaskOutcome<unknown>> {
  return attempt(() => TASKS[name](workspace, input));
}
