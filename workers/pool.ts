import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import type { Executor } from '../core/collocation/tasks.ts';
import { threadFile, unwrap, type Outcome } from './outcome.ts';
import { TASKS } from './task-list.ts';
import { useWideVectors } from './wide-vectors.ts';

// The thread that lends a pool solves with what it sums, and runs kernels already while it plans.
useWideVectors();

export type Pool = Executor<typeof TASKS>;

/** One for each core, but no more than there are batches of arcs to share. */
export const DEFAULT_WORKERS: number = Math.min(16, availableParallelism());

/** Lends a pool to `work`. Aborting `signal` stops the workers at once, and rejects with its reason. */
export async function withPool<Result>(
  workers: number,
  signal: AbortSignal,
  work: (pool: Pool) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  const threads = new Piscina({
    filename: threadFile('tasks', import.meta.url),
    minThreads: workers,
    maxThreads: workers,
    execArgv: [],
  });
  const stop = (): void => void threads.destroy();
  signal.addEventListener('abort', stop);
  const task =
    (name: string) =>
    async (input: unknown): Promise<unknown> => {
      signal.throwIfAborted();
      return unwrap((await threads.run({ name, input })) as Outcome<unknown>);
    };
  try {
    return await work(Object.fromEntries(Object.keys(TASKS).map((name) => [name, task(name)])) as Pool);
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    signal.removeEventListener('abort', stop);
    await threads.destroy();
  }
}
