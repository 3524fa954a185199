import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { join, normalize, relative, resolve, sep } from 'node:path';
import { counted, InputError, listSome, UsageError } from '../../core/input-error.ts';
import { withFlags } from '../../presentation/mentions.ts';
import { onDisk, writeWhole } from '../disk.ts';
import { VERSION } from '../installation.ts';
import { methodNamed } from '../methods/index.ts';
import type { Inputs } from '../framework/inputs.ts';
import type { Plan } from '../framework/method.ts';
import type { JobContext } from '../operations/context.ts';
import { runMethod, type RunRequest } from '../operations/run.ts';
import { freeName, withProject, type Project } from '../store/project-file.ts';
import type { Run } from '../store/runs.ts';
import { loadJob, saveJob, type ClusterJob } from './job-file.ts';
import { parseSlurmOptions } from './options.ts';
import { replay, Unanswered } from './replay.ts';
import { FAILURE_FILE, slurmScripts } from './scripts.ts';
import { failedArcs, taskCount, writeTasks, type FailedArcs } from './tasks.ts';
import { WorkFolder } from './work-folder.ts';

// A run on a cluster is the ordinary run, stopped whenever it needs its arcs swept. Each sweep is a round: a job array, then a job that goes on.

export interface WrittenJob {
  readonly folder: string;
  readonly tasks: number;
  readonly size: string;
  readonly warnings: readonly string[];
}

/** A job may go on with other values of these, since no task's result depends on them. */
const FREE_SETTINGS = ['iterations', 'acceptUnconverged'];

function checksumsOf({ records }: Inputs, { method, settings }: RunRequest): ClusterJob['inputs'] {
  const names = Object.keys(settings).filter((name) => !FREE_SETTINGS.includes(name));
  const text = method + JSON.stringify(settings, names.sort());
  return {
    ...Object.fromEntries(records.map(({ kind, name, checksum }) => [`${kind} ${name}`, checksum])),
    'the settings in job.json': createHash('sha256').update(text).digest('hex'),
  };
}

/** Goes on as far as the answers reach. `inspect` sees the plan first, and gives the job. */
async function advance(
  project: Project,
  folder: string,
  request: RunRequest,
  context: JobContext,
  inspect: (inputs: Inputs, plan: Plan) => ClusterJob,
): Promise<{ job: ClusterJob; run?: Run }> {
  const began = performance.now();
  const work = new WorkFolder(folder);
  let job!: ClusterJob;
  let stage = '';
  const progress: JobContext['progress'] = (name, fraction) => context.progress((stage = name), fraction);
  try {
    const run = await runMethod(project, request, { ...context, progress }, (inputs, plan) => {
      job = inspect(inputs, plan);
      const value = `On a cluster, in ${counted(job.round, 'round')} of a job array. The times that this run states are those of the combining jobs alone.`;
      return { ...replay(work), earlierSeconds: job.seconds, conventions: [{ label: 'Computed', value }] };
    });
    saveJob(folder, (job = { ...job, run: run.name }));
    work.remove();
    return { job, run };
  } catch (error) {
    if (!(error instanceof Unanswered)) throw error;
    const tasks = taskCount(error.calls, job.options);
    const seconds = job.seconds + (performance.now() - began) / 1000;
    // First, so that any task that is written belongs to the round on record.
    saveJob(folder, (job = { ...job, round: job.round + 1, stage, tasks, seconds }));
    writeTasks(folder, error.calls, tasks);
    return { job };
  }
}

/** Writes the scripts and the first round's tasks into a new or empty folder. The project is not changed. */
export async function writeJob(
  project: Project,
  { method, name, settings }: RunRequest,
  givenFolder: string,
  givenOptions: unknown,
  context: JobContext,
): Promise<WrittenJob> {
  if (!methodNamed(method).hasArcs) throw new UsageError(`${method} has no arcs for a cluster to share.`);
  const options = parseSlurmOptions(givenOptions);
  // The system finds nothing at absent/../job, but the files would go into job.
  const folder = normalize(givenFolder);
  const existed = existsSync(folder);
  if (existed && onDisk('read', folder, () => readdirSync(folder)).length > 0)
    throw new InputError(`${folder} is not empty. Choose a new folder for the job.`);
  const request = { method, name, settings };
  let planned!: { inputs: Inputs; plan: Plan };
  try {
    const { job } = await advance(project, folder, request, context, (inputs, plan) => {
      planned = { inputs, plan };
      onDisk('create', folder, () => mkdirSync(folder, { recursive: true }));
      const path = relative(realpathSync(folder), realpathSync(project.name)).replaceAll(sep, '/');
      const start = { round: 0, stage: '', tasks: 0, seconds: 0 };
      return {
        version: VERSION,
        project: path,
        request,
        options,
        inputs: checksumsOf(inputs, request),
        ...start,
      };
    });
    const { inputs, plan } = planned;
    for (const [file, text] of Object.entries(
      slurmScripts(options, job.tasks, (workers) => plan.estimate(workers)),
    ))
      writeWhole(join(folder, file), text);
    onDisk('write', folder, () => chmodSync(join(folder, 'submit.sh'), 0o755));
    context.signal.throwIfAborted();
    return { folder, tasks: job.tasks, size: plan.estimate(1).size, warnings: inputs.warnings };
  } catch (error) {
    if (existsSync(folder))
      for (const path of existed ? readdirSync(folder).map((entry) => join(folder, entry)) : [folder])
        rmSync(path, { recursive: true, force: true });
    throw error;
  }
}

function requireSameInputs(job: ClusterJob, inputs: Inputs): void {
  const now = checksumsOf(inputs, job.request);
  const changed = Object.keys({ ...job.inputs, ...now }).filter((key) => job.inputs[key] !== now[key]);
  if (changed.length > 0)
    throw new InputError(
      `The run's inputs have changed since the job was written: ${listSome(changed)}. Undo that and start submit.sh again, or write a new job.`,
    );
}

function describeFailures({ round, stage }: ClusterJob, failures: readonly FailedArcs[]): string {
  return [
    `${counted(failures.flatMap(({ arcs }) => arcs).length, 'arc')} failed in round ${round} (${stage}).`,
    ...failures.flatMap(({ task, arcs, cause }) => [
      `Task ${task}: ${cause}`,
      ...arcs.map((arc) => `  ${arc}`),
    ]),
    'Start submit.sh again to repeat these alone.',
  ].join('\n');
}

/** What the job after an array does: it writes the next round, or stores the run. Why it could not is kept in a file. */
export async function combineRound(
  folder: string,
  context: JobContext,
): Promise<{ job: ClusterJob; run?: Run }> {
  const job = loadJob(folder);
  const work = new WorkFolder(folder);
  if (job.run !== undefined) {
    // The last job may have been stopped while it removed these files.
    work.remove();
    throw new InputError(`This job has finished. Its run is ${job.run}.`);
  }
  try {
    const failures = failedArcs(folder);
    if (failures.length > 0) throw new InputError(describeFailures(job, failures));
    // A task may have been stopped between its last answer and removing its file.
    for (const name of work.names()) if (name.endsWith('.task')) work.remove(name);
    rmSync(join(folder, FAILURE_FILE), { force: true });
    return await withProject(resolve(realpathSync(folder), job.project), (project) => {
      const name = job.request.name && freeName(project, job.request.name.trim());
      return advance(project, folder, { ...job.request, name }, context, (inputs) => {
        requireSameInputs(job, inputs);
        return job;
      });
    });
  } catch (error) {
    if (error instanceof InputError) writeWhole(join(folder, FAILURE_FILE), `${withFlags(error.message)}\n`);
    throw error;
  }
}
