import task from '../../workers/tasks.ts';

/** Stands in for piscina. Tasks give the same results in this thread, and no pool has to start for each run. */
export class Piscina {
  run = task;
  destroy() {}
}
