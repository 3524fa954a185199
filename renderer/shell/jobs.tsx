import { createContext, use, useEffect, useState, type ReactNode } from 'react';
import type { JobRequest } from '../../project/api/job-request.ts';
import type { Job } from '../../project/api/jobs.ts';
import { api, refresh } from '../api.ts';

const RETRY_MILLISECONDS = 2000;

const ended = new Map<number, Job>();
const waiting = new Map<number, (job: Job) => void>();

/** Starts a job, and resolves when it has ended in any way and the window shows its effects. The signal cancels it. */
export async function runJob(request: JobRequest, signal?: AbortSignal): Promise<Job> {
  const id = await api.jobs.start.mutate(request);
  const cancel = (): void => void api.jobs.cancel.mutate(id);
  if (signal?.aborted) cancel();
  else signal?.addEventListener('abort', cancel);
  const job = ended.get(id) ?? (await new Promise<Job>((resolve) => waiting.set(id, resolve)));
  await refresh();
  return job;
}

function noteEnded(jobs: readonly Job[]): void {
  for (const job of jobs) {
    if (job.state === 'running' || ended.has(job.id)) continue;
    ended.set(job.id, job);
    // After a reload, nobody is waiting for a job that was started before it.
    if (waiting.has(job.id)) waiting.get(job.id)!(job);
    else void refresh();
    waiting.delete(job.id);
  }
}

/** Null while the host does not answer. */
const JobsContext = createContext<readonly Job[] | null>([]);

export function useJobs(): readonly Job[] | null {
  return use(JobsContext);
}

export function JobsProvider({ children }: { children: ReactNode }): ReactNode {
  const [jobs, setJobs] = useState<readonly Job[] | null>([]);
  useEffect(() => {
    const leaving = new AbortController();
    void (async () => {
      while (!leaving.signal.aborted) {
        try {
          for await (const current of await api.jobs.watch.query(undefined, { signal: leaving.signal })) {
            setJobs(current);
            noteEnded(current);
          }
        } catch {
          setJobs(null);
        }
        await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
      }
    })();
    return () => leaving.abort();
  }, []);
  return <JobsContext value={jobs}>{children}</JobsContext>;
}
