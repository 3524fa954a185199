// What runs in a side process. The host's own process only serves the window, so nothing that a job does can end it.
import { messageOf } from '../../core/input-error.ts';
import { attempt, type TaskOutcome } from '../../workers/outcome.ts';
import type { JobContext } from '../operations/context.ts';
import { DEFAULT_WORKERS } from '../../workers/worker-count.ts';

/** A process loads only the part that it is asked for. */
const PARTS = { jobs: () => import('./job-work.ts'), reader: () => import('./reader-work.ts') };

export type SideParts = { [Part in keyof typeof PARTS]: Awaited<ReturnType<(typeof PARTS)[Part]>> };

export type SideRequest =
  { readonly part: keyof SideParts; readonly name: string; readonly input: unknown } | 'cancel';

export type SideReply =
  | { readonly stage: string; readonly fraction: number }
  | { readonly outcome: TaskOutcome<unknown> }
  | { readonly failure: string; readonly isOutOfMemory: boolean };

type Call = (input: unknown, context: JobContext) => unknown;

/** Returns the listener for the host's requests, which it answers in order. */
export function serveCalls(reply: (message: SideReply) => void): (request: SideRequest) => void {
  let last = Promise.resolve();
  let cancellation = new AbortController();
  return (request) => {
    if (request === 'cancel') return cancellation.abort();
    const context: JobContext = {
      signal: (cancellation = new AbortController()).signal,
      progress: (stage, fraction) => reply({ stage, fraction }),
      workers: DEFAULT_WORKERS,
    };
    last = last.then(async () => {
      try {
        const calls = (await PARTS[request.part]()) as unknown as Record<string, Call>;
        reply({ outcome: await attempt(() => calls[request.name](request.input, context)) });
      } catch (error) {
        const failure = messageOf(error);
        reply({
          failure,
          isOutOfMemory: /out of memory|allocation failed|could not allocate/i.test(failure),
        });
      }
    });
  };
}
