import { EventEmitter, once } from 'node:events';
import { basename } from 'node:path';
import { messageOf } from '../../core/input-error.ts';
import type { JobContext } from '../operations/context.ts';
import type { Holdings } from '../operations/holdings.ts';
import type { Preview, PreviewRequest } from '../operations/preview.ts';
import type { estimateRun, RunRequest } from '../operations/run.ts';
import type { JobRequest, JobResult } from './job-request.ts';
import { ProcessLender } from './process-lender.ts';
import type { Fork, SideProcess } from './side-process.ts';

export interface Job {
  readonly id: number;
  readonly kind: JobRequest['kind'];
  readonly title: string;
  readonly project: string | null;
  /** That of a run, whose settings the message may mention. */
  readonly method?: string;
  readonly mark?: RunRequest['mark'];
  readonly state: 'running' | 'done' | 'failed' | 'cancelled';
  /** The stage while it runs; then its result or its error. */
  readonly message: string;
  readonly fraction: number;
  readonly result?: JobResult;
  /** It grows with each change of any job. */
  readonly version: number;
}

const KEPT_JOBS = 20;
/** A cancelled job that reaches no checkpoint in this time is killed. */
const PATIENCE_MILLISECONDS = 10_000;

function titleOf(request: JobRequest): string {
  switch (request.kind) {
    case 'import':
      return `Import ${request.paths.map((path) => basename(path)).join(', ')}`;
    case 'download':
      return `Download ${request.source}`;
    case 'role':
      return `Change the role of ${request.name}`;
    case 'run':
      return `Run ${request.name ?? request.method}`;
    case 'rerun':
      return `Rerun ${request.run ?? 'all that are out of date'}`;
    case 'example':
      return `Example ${request.name}`;
    default:
      return `Write ${basename(request.output)}`;
  }
}

async function perform(
  side: SideProcess,
  request: JobRequest,
  signal: AbortSignal,
  progress: JobContext['progress'],
): Promise<JobResult> {
  signal.throwIfAborted();
  let deadline: NodeJS.Timeout | undefined;
  signal.onabort = () => {
    side.cancel();
    deadline = setTimeout(() => void side.stop(), PATIENCE_MILLISECONDS);
  };
  try {
    return await side.call('jobs', 'perform', request, progress);
  } finally {
    signal.onabort = null;
    clearTimeout(deadline);
  }
}

/** Runs long operations in processes of their own, and tells any watchers how they stand. */
export class Jobs {
  readonly #processes: ProcessLender;
  readonly #jobs = new Map<number, Job>();
  readonly #running = new Map<number, { cancellation: AbortController; finished: Promise<void> }>();
  readonly #events = new EventEmitter().setMaxListeners(0);
  #lastId = 0;
  #version = 0;

  constructor(fork: Fork) {
    this.#processes = new ProcessLender(fork);
  }

  #update(id: number, change: Partial<Job>): void {
    this.#jobs.set(id, { ...this.#jobs.get(id)!, ...change, version: ++this.#version });
    this.#events.emit('change');
  }

  start(request: JobRequest): number {
    // A second window, or a reloaded one, joins the example that is being built.
    const twin =
      request.kind === 'example' &&
      [...this.#jobs.values()].find(({ title, state }) => state === 'running' && title === titleOf(request));
    if (twin) return twin.id;
    const id = ++this.#lastId;
    for (const old of this.#jobs.keys())
      if (old <= id - KEPT_JOBS && !this.#running.has(old)) this.#jobs.delete(old);
    const project = 'project' in request ? request.project : null;
    this.#update(id, {
      id,
      kind: request.kind,
      title: titleOf(request),
      project,
      method: 'method' in request ? request.method : undefined,
      mark: 'mark' in request ? request.mark : undefined,
      state: 'running',
      message: 'Starting',
      fraction: 0,
    });
    const cancellation = new AbortController();
    const finished = this.#processes
      .lend((side) =>
        perform(side, request, cancellation.signal, (message, fraction) =>
          this.#update(id, { message, fraction }),
        ),
      )
      .then(
        (result): Partial<Job> => ({
          state: result.repeat ? 'cancelled' : 'done',
          message: result.message,
          result,
        }),
        (error: unknown): Partial<Job> =>
          cancellation.signal.aborted
            ? {
                state: 'cancelled',
                message: `Cancelled. ${request.kind === 'rerun' ? 'The runs that had ended are kept.' : 'Nothing was changed.'}`,
              }
            : { state: 'failed', message: messageOf(error) },
      )
      .then((outcome) => {
        this.#running.delete(id);
        this.#update(id, outcome);
      });
    this.#running.set(id, { cancellation, finished });
    return id;
  }

  get isBusy(): boolean {
    return this.#running.size > 0;
  }

  cancel(id: number): void {
    this.#running.get(id)?.cancellation.abort();
  }

  estimate(request: RunRequest & { project: string }): Promise<ReturnType<typeof estimateRun>> {
    return this.#processes.lend((side) => side.call('jobs', 'estimate', request));
  }

  preview(request: PreviewRequest): Promise<Preview> {
    return this.#processes.lend((side) => side.call('jobs', 'previewFile', request));
  }

  holdings(project: string): Promise<Holdings> {
    return this.#processes.lend((side) => side.call('jobs', 'holdings', project));
  }

  /** Yields all jobs now, and again after every change. */
  async *watch(signal: AbortSignal | undefined): AsyncGenerator<Job[]> {
    while (!signal?.aborted) {
      const seen = this.#version;
      yield [...this.#jobs.values()];
      // It rejects only when the watcher has left, which ends the loop.
      if (seen === this.#version) await once(this.#events, 'change', { signal }).catch(() => undefined);
    }
  }

  /** Cancels what is running, and waits until it has cleaned up. */
  async close(): Promise<void> {
    for (const id of this.#running.keys()) this.cancel(id);
    await Promise.all([...this.#running.values()].map(({ finished }) => finished));
    await this.#processes.close();
  }
}
