import { EventEmitter, once } from 'node:events';
import { basename } from 'node:path';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { messageOf } from '../../core/input-error.ts';
import { threadFile, unwrap, type TaskOutcome } from '../../workers/outcome.ts';
import type { Holdings } from '../operations/holdings.ts';
import type { Preview, PreviewRequest } from '../operations/preview.ts';
import type { estimateRun, RunRequest } from '../operations/run.ts';
import type { JobRequest, JobResult } from './job-request.ts';

export interface Job {
  readonly id: number;
  readonly kind: JobRequest['kind'];
  readonly title: string;
  readonly project: string | null;
  /** That of a run, whose settings the message may mention. */
  readonly method?: string;
  readonly state: 'running' | 'done' | 'failed' | 'cancelled';
  /** The stage while it runs; then its result or its error. */
  readonly message: string;
  readonly fraction: number;
  readonly result?: JobResult;
}

const KEPT_JOBS = 20;

function titleOf(request: JobRequest): string {
  switch (request.kind) {
    case 'import':
      return `Import ${request.paths.map((path) => basename(path)).join(', ')}`;
    case 'download':
      return `Download ${request.source}`;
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

/** Runs long operations in their own threads, and tells any watchers how they stand. */
export class Jobs {
  // A job's own pool needs its thread's event loop, so idle threads must not block on atomics.
  readonly #threads = new Piscina({
    filename: threadFile('job-thread', import.meta.url),
    minThreads: 0,
    maxThreads: 4,
    idleTimeout: 60_000,
    atomics: 'disabled',
    execArgv: [],
    // The GeoTIFF library cannot be loaded in a thread that has none.
    workerData: {},
  });
  readonly #jobs = new Map<number, Job>();
  readonly #running = new Map<number, { port: MessagePort; isCancelled: boolean; finished: Promise<void> }>();
  readonly #events = new EventEmitter().setMaxListeners(0);
  #lastId = 0;
  #version = 0;

  #update(id: number, change: Partial<Job>): void {
    this.#jobs.set(id, { ...this.#jobs.get(id)!, ...change });
    this.#version++;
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
      state: 'running',
      message: 'Starting',
      fraction: 0,
    });
    const { port1: port, port2: threadPort } = new MessageChannel();
    port.on('message', ({ stage, fraction }: { stage: string; fraction: number }) => {
      if (this.#running.has(id)) this.#update(id, { message: stage, fraction });
    });
    const finished = this.#threads
      .run({ request, port: threadPort }, { transferList: [threadPort] as never })
      .then(unwrap<JobResult>)
      .then(
        (result): Partial<Job> => ({
          state: result.repeat ? 'cancelled' : 'done',
          message: result.message,
          result,
        }),
        (error: unknown): Partial<Job> =>
          this.#running.get(id)!.isCancelled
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
    this.#running.set(id, { port, isCancelled: false, finished });
    return id;
  }

  get isBusy(): boolean {
    return this.#running.size > 0;
  }

  cancel(id: number): void {
    const job = this.#running.get(id);
    if (!job) return;
    job.isCancelled = true;
    job.port.postMessage('cancel');
  }

  async estimate(request: RunRequest & { project: string }): Promise<ReturnType<typeof estimateRun>> {
    return unwrap(
      (await this.#threads.run(request, { name: 'estimate' })) as TaskOutcome<ReturnType<typeof estimateRun>>,
    );
  }

  async preview(request: PreviewRequest): Promise<Preview> {
    return unwrap((await this.#threads.run(request, { name: 'preview' })) as TaskOutcome<Preview>);
  }

  async holdings(project: string): Promise<Holdings> {
    return unwrap((await this.#threads.run(project, { name: 'holdings' })) as TaskOutcome<Holdings>);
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
    await this.#threads.destroy();
  }
}
