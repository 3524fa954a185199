import type { Estimate, Plan } from './method.ts';

// Rough sizes of the program itself, and of each thread of its pool.
const PROGRAM_BYTES = 2e8;
const THREAD_BYTES = 1.2e8;

/** For so many independent `tasks`. `work` holds their seconds on one core, and the bytes of their data. */
export function pooledEstimate(tasks: number, work: Estimate): Plan['estimate'] {
  return (workers) => {
    const threads = Math.min(workers, tasks);
    const bytes = PROGRAM_BYTES + THREAD_BYTES * threads + work.bytes;
    return { ...work, seconds: 1 + work.seconds / threads, bytes };
  };
}
