import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../../core/input-error.ts';
import { withPool } from '../../workers/pool.ts';
import { onDisk } from '../disk.ts';
import type { JobContext } from '../operations/context.ts';
import { loadJob } from './job-file.ts';
import type { SlurmOptions } from './options.ts';
import type { Call } from './replay.ts';
import { WorkFolder } from './work-folder.ts';

// A task is a file with its own arcs and the models. It is removed once all its calls are answered.

export interface FailedArcs {
  readonly task: number;
  readonly arcs: readonly string[];
  readonly cause: string;
}

const taskFile = (task: number): string => `${task}.task`;
const causeFile = ({ result }: Call): string => `${result}.cause`;
const logOf = (folder: string, task: number): string => join(folder, 'logs', `task-${task}.log`);

export function taskCount(calls: readonly Call[], { tasks, cores }: SlurmOptions): number {
  return Math.min(tasks, Math.ceil(calls.length / cores));
}

export function writeTasks(folder: string, calls: readonly Call[], count: number): void {
  const work = new WorkFolder(folder);
  const firstOf = (task: number): number => Math.floor(((task - 1) * calls.length) / count);
  for (let task = 1; task <= count; task++) {
    onDisk('remove', logOf(folder, task), () => rmSync(logOf(folder, task), { force: true }));
    work.write(taskFile(task), calls.slice(firstOf(task), firstOf(task + 1)));
  }
}

export function unfinishedTasks(folder: string): number[] {
  return new WorkFolder(folder)
    .names()
    .flatMap((name) => (/^\d+\.task$/.test(name) ? parseInt(name) : []))
    .sort((a, b) => a - b);
}

/** Answers those of a task's calls that have no answer yet. One that fails does not stop the others. */
export async function runTask(folder: string, task: number, context: JobContext): Promise<void> {
  const { options, stage } = loadJob(folder);
  const work = new WorkFolder(folder);
  const calls = work.read<Call[]>(taskFile(task))?.filter(({ result }) => !work.has(result));
  if (!calls) throw new InputError(`${folder} has no task ${task} that is still to be done.`);
  context.progress(stage, 0);
  for (const call of calls) work.remove(causeFile(call));
  const outcomes = await withPool(options.cores, context.signal, (pool) =>
    Promise.allSettled(
      calls.map(async (call) => {
        try {
          work.write(call.result, await pool[call.task](call.input as never));
        } catch (error) {
          if (!context.signal.aborted) work.write(causeFile(call), messageOf(error));
          throw error;
        }
      }),
    ),
  );
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  work.remove(taskFile(task));
}

/** A task that was killed could record nothing, but Slurm and the script write why into its log. */
function causeInLog(path: string): string {
  if (!existsSync(path)) return 'It left no log, so it was cancelled before it began, or its node failed.';
  const lines = onDisk('read', path, () => readFileSync(path, 'utf8'))
    .split('\n')
    .filter(Boolean);
  const telling = lines.filter((line) => /error|killed|not found|status/i.test(line));
  return telling.slice(-3).join('; ') || 'It stopped, and its log gives no reason. Ask sacct.';
}

/** What the tasks have left undone. Only when none is running or queued does that mean failure. */
export function failedArcs(folder: string): FailedArcs[] {
  const work = new WorkFolder(folder);
  return unfinishedTasks(folder).flatMap((task) => {
    const calls = work.read<Call[]>(taskFile(task))?.filter(({ result }) => !work.has(result)) ?? [];
    const logged = causeInLog(logOf(folder, task));
    const byCause = Map.groupBy(calls, (call) => work.read<string>(causeFile(call)) ?? logged);
    return Array.from(byCause, ([cause, own]) => ({
      task,
      cause,
      arcs: own.flatMap(({ input }) => input.arcs.map(({ arc }) => arc.name)),
    }));
  });
}
