// What parses, computes and writes for the window, in a side process.
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { counted, InputError } from '../../core/input-error.ts';
import { writeJob } from '../cluster/rounds.ts';
import type { JobContext } from '../operations/context.ts';
import { download } from '../operations/download.ts';
import { buildExample, exampleNamed } from '../operations/example.ts';
import { exportSource } from '../operations/export.ts';
import { listHoldings, type Holdings } from '../operations/holdings.ts';
import { RepeatError } from '../operations/import-overlap.ts';
import { IMPORT_VERBS, importFiles, type Imported } from '../operations/import.ts';
import { describeWriting } from '../operations/output.ts';
import { rerun, type Rerun } from '../operations/rerun.ts';
import { changeRole } from '../operations/role.ts';
import { wordingOf } from '../operations/run-in-words.ts';
import { estimateRun, runMethod, type RunRequest } from '../operations/run.ts';
import { saveCopy, withProject, type Project } from '../store/project-file.ts';
import type { Run } from '../store/runs.ts';
import { VIEWS } from '../views/index.ts';
import type { JobRequest, JobResult } from './job-request.ts';
import { userFolder } from './user-files.ts';

export { previewFile } from '../operations/preview.ts';

function resultOfImport(datasets: readonly Imported[]): JobResult {
  const describe = ({ action, name, kind, count, remarks }: Imported): string =>
    [
      `${action === 'import' ? '' : `${IMPORT_VERBS[action]} `}${name}: ${counted(count, VIEWS[kind].noun)}`,
      remarks.join(' '),
    ]
      .filter(Boolean)
      .join('. ');
  return { message: datasets.map(describe).join('; '), dataset: datasets[0].id };
}

const leadOf = ({ name, headline: [lead] }: Run): string => `${name}: ${lead.label} ${lead.value}`;

async function resultOfRerun(
  project: Project,
  name: string | undefined,
  context: JobContext,
): Promise<JobResult> {
  const reruns: Rerun[] = [];
  for await (const outcome of rerun(project, name, context)) reruns.push(outcome);
  const sentences = reruns.flatMap(({ run, ...outcome }) =>
    'failure' in outcome
      ? `${run.name} was not rerun. ${wordingOf(run.method)(outcome.failure)}`
      : [`${leadOf(run)}.`, ...outcome.notes],
  );
  const message = sentences.join(' ') || 'No run is out of date.';
  if (reruns.some((outcome) => 'failure' in outcome)) throw new InputError(message);
  return { message, run: reruns.at(-1)?.run.name };
}

async function performOn(
  project: Project,
  request: Exclude<JobRequest, { kind: 'example' }>,
  context: JobContext,
): Promise<JobResult> {
  switch (request.kind) {
    case 'import':
      return importFiles(project, request.paths, request.options, context).then(
        resultOfImport,
        (error: unknown) => {
          if (!(error instanceof RepeatError)) throw error;
          const { source, overlap } = error;
          return { message: `${overlap.finding} Nothing was imported.`, repeat: { source, overlap } };
        },
      );
    case 'download':
      return { message: `Imported ${(await download(project, request.source, context)).name}` };
    case 'role': {
      const { dataset } = changeRole(project, request.name, request.role);
      return { message: `${dataset.name} now has the role ${request.role}`, dataset: dataset.id };
    }
    case 'run': {
      const run = await runMethod(project, request, context);
      return { message: leadOf(run), run: run.name };
    }
    case 'rerun':
      return resultOfRerun(project, request.run, context);
    case 'slurm': {
      // The window has no working folder that its user would know.
      const output = resolve(dirname(project.name), request.output);
      const { folder } = await writeJob(project, request, output, request.options, context);
      return { message: `Wrote ${folder}. On the cluster, start submit.sh in it.` };
    }
    case 'export':
      return {
        message: [describeWriting(request.output), ...(await exportSource(project, request))].join('. '),
      };
    case 'copy':
      saveCopy(project, request.output);
      return { message: `Wrote ${request.output}` };
    case 'report': {
      const { writeReport } = await import('../operations/report.ts');
      const wrote = describeWriting(request.output);
      const notes = await writeReport(project, request.run, request.output, context, request.force);
      return { message: [wrote, ...notes].join('. ') };
    }
  }
}

export async function perform(request: JobRequest, context: JobContext): Promise<JobResult> {
  if (request.kind !== 'example')
    return withProject(request.project, (project) => performOn(project, request, context));
  // An example is built once, and kept with whatever the user does to it.
  const kept = join(userFolder('examples'), `${exampleNamed(request.name).name}.plumb`);
  const project = existsSync(kept) ? kept : await buildExample(request.name, userFolder('examples'), context);
  return { message: `The example is in ${project}`, project };
}

export function estimate(
  request: RunRequest & { project: string },
  { workers }: JobContext,
): Promise<ReturnType<typeof estimateRun>> {
  return withProject(request.project, (project) => estimateRun(project, request, workers));
}

export function holdings(project: string): Promise<Holdings> {
  return withProject(project, listHoldings);
}
