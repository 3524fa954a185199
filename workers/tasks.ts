// The entry point of each worker in the pool.
import { finishArcs } from '../core/adjustment/arc-results.ts';
import { formNormals, startArcs } from '../core/adjustment/arc-tasks.ts';
import { Workspace } from '../core/numeric/workspace.ts';
import { simulateSatellite } from '../core/tracking/simulation.ts';
import { attempt, type Outcome } from './outcome.ts';

const TASKS = { startArcs, formNormals, finishArcs, simulateSatellite };
export type Tasks = typeof TASKS;

const workspace = new Workspace();

export default function runTask({
  name,
  input,
}: {
  name: keyof Tasks;
  input: never;
}): Promise<Outcome<unknown>> {
  return attempt(() => TASKS[name](workspace, input));
}
