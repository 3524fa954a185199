import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../core/input-error.ts';
import { readInputFile, writeWhole } from '../disk.ts';
import { VERSION } from '../installation.ts';
import { slurmOptions } from './options.ts';

const jobFile = z.object({
  version: z.string(),
  /** From the job's folder, so that both can be moved together. */
  project: z.string(),
  request: z.object({
    method: z.string(),
    name: z.string().optional(),
    settings: z.record(z.string(), z.unknown()),
  }),
  options: slurmOptions,
  /** The checksum of each input, by its kind and name. */
  inputs: z.record(z.string(), z.string().nullable()),
  /** The arrays written so far. */
  round: z.int(),
  /** What the last of them works on, and its number of tasks. */
  stage: z.string(),
  tasks: z.int(),
  /** The time that the combining jobs have taken. */
  seconds: z.number(),
  /** The run's name, once it is stored. */
  run: z.string().optional(),
});

/** A run on a cluster, and how far it has come. Tasks only read it. */
export type ClusterJob = z.output<typeof jobFile>;

export function saveJob(folder: string, job: ClusterJob): void {
  writeWhole(join(folder, 'job.json'), `${JSON.stringify(job, null, 2)}\n`);
}

export function loadJob(folder: string): ClusterJob {
  const path = join(folder, 'job.json');
  if (!existsSync(path))
    throw new InputError(
      `${folder} holds no job. Write one with: plumbline run PROJECT METHOD --slurm FOLDER`,
    );
  const text = new TextDecoder().decode(readInputFile(path));
  let job: ClusterJob;
  try {
    job = jobFile.parse(JSON.parse(text));
  } catch {
    throw new InputError(`${path} is damaged. Write the job again.`);
  }
  if (job.version !== VERSION && job.run === undefined)
    throw new InputError(
      `${path} is from Plumbline ${job.version}, and this is ${VERSION}. Use that version, or write the job again.`,
    );
  return job;
}
