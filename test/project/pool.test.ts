import { setImmediate as settle } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { withPool } from '../../workers/pool.ts';

// No other test asks for this many, so none has left such a pool behind.
const WORKERS = 3;

async function threadsStartedFor(work) {
  const started = vi.fn();
  const cancellation = new AbortController();
  process.on('worker', started);
  await withPool(WORKERS, cancellation.signal, async () => work(cancellation)).catch(() => undefined);
  await settle();
  process.off('worker', started);
  return started.mock.calls.length;
}

it('lends the threads of a short run again, but not those of a run that failed or was cancelled', async () => {
  const succeed = () => undefined;
  const fail = () => Promise.reject(new Error('It failed.'));
  const cancel = (cancellation) => cancellation.abort();
  const counts = [];
  for (const work of [succeed, fail, cancel, fail]) counts.push(await threadsStartedFor(work));
  expect(counts).toEqual([WORKERS, 0, WORKERS, WORKERS]);
});
