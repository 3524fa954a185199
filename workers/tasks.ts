// The entry point of each worker in the pool.
import { simdKernels, Workspace } from '../core/numeric/workspace.ts';
import { attempt, type Outcome } from './outcome.ts';
import { TASKS } from './task-list.ts';
import { useWideVectors } from './wide-vectors.ts';

const isWide = useWideVectors();
const workspace = new Workspace((memory) => simdKernels(memory, isWide));

export default function runTask({
  name,
  input,
}: {
  name: keyof typeof TASKS;
  input: never;
}): Promise<Outcome<unknown>> {
  return attempt(() => TASKS[name](workspace, input));
}
