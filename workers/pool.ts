import { Piscina } from 'piscina';
import type { Executor } from '../core/collocation/tasks.ts';
import { threadFile, unwrap, type TaskOutcome } from './outcome.ts';
import { TASKS } from './task-list.ts';
import { useWideVectors } from './wide-vectors.ts';

// The thread that lends a pool solves with what it sums, and runs kernels already while it plans.
useWideVectors();

export type Pool = Executor<typeof TASKS>;

/**
 * Starting threads and warming their code is much of a short run, so they stay a while for the next one.
 * Those of a long run do not, because they never give memory back. Both times are heuristics.
 */
const SHORT_MILLISECONDS = 5000;
const KEPT_MILLISECONDS = 30_000;

/** Idle pools by their size. They keep no process alive. */
const spares = new Map<number, { threads: Piscina; expiry: NodeJS.Timeout }>();

function takeSpare(workers: number): Piscina | undefined {
  const spare = spares.get(workers);
  spares.delete(workers);
  clearTimeout(spare?.expiry);
  return spare?.threads;
}

function keepSpare(workers: number, threads: Piscina): void {
  const discard = (): void => void takeSpare(workers)?.destroy();
  discard();
  spares.set(workers, { threads, expiry: setTimeout(discard, KEPT_MILLISECONDS).unref() });
}

function takeOrStart(workers: number): Piscina {
  const filename = threadFile('tasks', import.meta.url);
  return (
    takeSpare(workers) ?? new Piscina({ filename, minThreads: workers, maxThreads: workers, execArgv: [] })
  );
}

/** Lets the threads of the next pool load their code while this one does something else. */
export function startPool(workers: number): void {
  keepSpare(workers, takeOrStart(workers));
}

/** Lends a pool to `work`. Aborting `signal` stops the workers at once, and rejects with its reason. */
export async function withPool<Result>(
  workers: number,
  signal: AbortSignal,
  work: (pool: Pool) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  const began = performance.now();
  let isReusable = false;
  const threads = takeOrStart(workers);
  // Piscina replaces the threads that are still stopping if it is destroyed a second time.
  let stopped: Promise<void> | undefined;
  const stop = (): Promise<void> => (stopped ??= threads.destroy());
  const onAbort = (): void => void stop();
  signal.addEventListener('abort', onAbort);
  const task =
    (name: string) =>
    async (input: unknown): Promise<unknown> => {
      signal.throwIfAborted();
      return unwrap((await threads.run({ name, input })) as TaskOutcome<unknown>);
    };
  try {
    const result = await work(
      Object.fromEntries(Object.keys(TASKS).map((name) => [name, task(name)])) as Pool,
    );
    isReusable = !signal.aborted && performance.now() - began < SHORT_MILLISECONDS;
    return result;
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    signal.removeEventListener('abort', onAbort);
    if (isReusable) keepSpare(workers, threads);
    else await stop();
  }
}
