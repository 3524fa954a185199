import { Option, type Command } from 'commander';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { counted, UsageError } from '../core/input-error.ts';
import { loadJob, type ClusterJob } from '../project/cluster/job-file.ts';
import type { SlurmOptions } from '../project/cluster/options.ts';
import { combineRound, type WrittenJob } from '../project/cluster/rounds.ts';
import { FAILURE_FILE, shellQuoted, SUBMITTED_FILE } from '../project/cluster/scripts.ts';
import { runTask, unfinishedTasks } from '../project/cluster/tasks.ts';
import { onDisk } from '../project/disk.ts';
import type { JobContext } from '../project/operations/context.ts';
import { numberArgument } from './arguments.ts';
import { clearProgress, printJson, printRun, printWarnings } from './terminal.ts';

export interface SlurmFlags {
  readonly slurm?: string;
  readonly slurmTasks?: number;
  readonly slurmPartition?: string;
  readonly slurmAccount?: string;
}

const taskNumber = numberArgument(1, 1000, true);

export function slurmFlags(): Option[] {
  return [
    new Option(
      '--slurm <folder>',
      'Write a Slurm job there, and do not run. --workers gives the cores of a task. Default: 1.',
    ),
    new Option('--slurm-tasks <count>', 'The most tasks in an array. Default: 64.').argParser(taskNumber),
    new Option('--slurm-partition <name>', "Default: the cluster's own."),
    new Option('--slurm-account <name>', "Default: the user's own."),
  ].map((option) => option.helpGroup('Cluster:'));
}

export function slurmOptionsOf(flags: SlurmFlags, cores: number | undefined): Partial<SlurmOptions> {
  const { slurm, slurmTasks: tasks, slurmPartition: partition, slurmAccount: account } = flags;
  if (slurm === undefined && (tasks ?? partition ?? account) !== undefined)
    throw new UsageError('The flags for Slurm need --slurm FOLDER.');
  return { tasks, cores, partition, account };
}

export function printWritten(written: WrittenJob, asJson: boolean): void {
  const { folder, size, warnings } = written;
  printWarnings(warnings);
  if (asJson) printJson(written);
  else console.log(`${size}\nWrote ${folder}. Submit it with: sh ${shellQuoted(join(folder, 'submit.sh'))}`);
}

function printRound(folder: string, { round, stage, tasks }: ClusterJob): void {
  const done = tasks - unfinishedTasks(folder).length;
  console.log(`Round ${round} (${stage}): ${done} of ${counted(tasks, 'task')} done.`);
}

function textOf(path: string): string | undefined {
  return existsSync(path) ? onDisk('read', path, () => readFileSync(path, 'utf8')).trimEnd() : undefined;
}

export function addClusterCommand(program: Command, context: JobContext): void {
  const cluster = program.command('cluster').description('follow a job that run --slurm wrote');
  cluster
    .command('status')
    .description('say how far the job is, and list its failed arcs')
    .argument('<folder>')
    .action((folder: string) => {
      const job = loadJob(folder);
      if (job.run !== undefined) return console.log(`Finished. The run is ${job.run}.`);
      printRound(folder, job);
      const [failure, submitted] = [FAILURE_FILE, SUBMITTED_FILE].map((file) => textOf(join(folder, file)));
      console.log(
        failure ??
          (submitted
            ? `Its latest Slurm jobs: ${submitted}.`
            : 'It has not been submitted. Start submit.sh.'),
      );
      if (failure !== undefined) process.exitCode = 1;
    });
  cluster
    .command('task')
    .description("compute one task's arcs, as arcs.sbatch does")
    .argument('<folder>')
    .argument('<task>', 'its number', taskNumber)
    .action((folder: string, task: number) => runTask(folder, task, context).then(clearProgress));
  cluster
    .command('combine')
    .description("solve from the tasks' results, as combine.sbatch does")
    .argument('<folder>')
    .action(async (folder: string) => {
      const { job, run } = await combineRound(folder, context);
      clearProgress();
      if (run) printRun(run, false);
      else printRound(folder, job);
    });
}
