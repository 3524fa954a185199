import { sum } from './numeric/statistics.ts';

/** Told the share of some work that is done, from 0 to 1. */
export type Progress = (fraction: number) => void;

/** Awaits tasks, whose costs may differ, and reports as each ends. */
export function gather<Result>(
  tasks: readonly Promise<Result>[],
  progress: Progress | undefined,
  cost: (index: number) => number = () => 1,
): Promise<Result[]> {
  const total = sum(tasks.map((_, index) => cost(index)));
  let done = 0;
  progress?.(0);
  return Promise.all(
    tasks.map(async (task, index) => {
      const result = await task;
      done += cost(index);
      progress?.(done / total);
      return result;
    }),
  );
}

/** Starts each only when the one before has ended, so that its progress and its memory stand alone. */
export async function mapInTurn<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}

/** Enough to keep the largest pool busy. */
const AT_A_TIME = 20;

/** For tasks whose inputs are too large to make all at once. The first failure ends it. */
export async function fewAtATime<Item>(
  items: readonly Item[],
  progress: Progress | undefined,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const waiting = (function* () {
    yield* items;
  })();
  let done = 0;
  const takeTurns = async (): Promise<void> => {
    for (const item of waiting) {
      await work(item);
      progress?.(++done / items.length);
    }
  };
  progress?.(0);
  await Promise.all(Array.from({ length: AT_A_TIME }, takeTurns));
}
