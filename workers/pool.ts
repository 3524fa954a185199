import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import type { ArcExecutor } from '../core/adjustment/adjust.ts';
import { threadFile, unwrap, type Outcome } from './outcome.ts';
import type { Tasks } from './tasks.ts';

export type Pool = ArcExecutor & {
  readonly [Name in keyof Tasks]: (input: Parameters<Tasks[Name]>[1]) => Promise<ReturnType<Tasks[Name]>>;
};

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
    <Name extends keyof Tasks>(name: Name) =>
    async (input: Parameters<Tasks[Name]>[1]): Promise<ReturnType<Tasks[Name]>> => {
      signal.throwIfAborted();
      return unwrap((await threads.run({ name, input })) as Outcome<ReturnType<Tasks[Name]>>);
    };
  try {
    return await work({
      startArcs: task('startArcs'),
      formNormals: task('formNormals'),
      finishArcs: task('finishArcs'),
      simulateSatellite: task('simulateSatellite'),
    });
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    signal.removeEventListener('abort', stop);
    await threads.destroy();
  }
}
