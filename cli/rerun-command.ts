import type { Command } from 'commander';
import { InputError } from '../core/input-error.ts';
import type { JobContext } from '../project/operations/context.ts';
import { rerun, type Rerun } from '../project/operations/rerun.ts';
import { withProject, type Project } from '../project/store/project-file.ts';
import { workersFlag } from './arguments.ts';
import { printHeadline, printJson, printMessage, printWarnings, runAsJson } from './terminal.ts';

function printRerun({ run, ...outcome }: Rerun, asJson: boolean): void {
  if ('failure' in outcome) return printMessage(`Not rerun: ${run.name}`, outcome.failure);
  if (!asJson) {
    printHeadline(run);
    if (outcome.previous !== null) console.log(`The earlier run is kept as ${outcome.previous}`);
  }
  for (const note of outcome.notes) printMessage(`Note on ${run.name}`, note);
  printWarnings(run.warnings);
}

async function rerunAndPrint(
  project: Project,
  name: string | undefined,
  asJson: boolean,
  context: JobContext,
): Promise<void> {
  const runs: object[] = [];
  const failures: { run: string; error: string }[] = [];
  for await (const outcome of rerun(project, name, context)) {
    printRerun(outcome, asJson);
    if ('failure' in outcome) failures.push({ run: outcome.run.name, error: outcome.failure });
    else runs.push({ ...runAsJson(outcome.run), previous: outcome.previous });
  }
  if (asJson) printJson({ runs, failures });
  else if (runs.length + failures.length === 0) console.log('No run needs a rerun.');
  if (failures.length > 0)
    throw new InputError(
      `Could not rerun ${failures.map(({ run }) => run).join(', ')}. Mend the cause, or remove the run.`,
    );
}

export function addRerunCommand(program: Command, context: JobContext): void {
  program
    .command('rerun')
    .summary("run again on today's data")
    .description(
      "Repeats a run on today's data, after any run that it builds on and that is out of date. The new run takes the name, and the earlier one is kept as NAME-old.",
    )
    .argument('<project>')
    .argument('[run]', "the run's name (default: all that are out of date)")
    .addOption(workersFlag())
    .option('--json', 'print the results as JSON')
    .action(
      (
        path: string,
        name: string | undefined,
        { json = false, workers = context.workers }: { json?: boolean; workers?: number },
      ) => withProject(path, (project) => rerunAndPrint(project, name, json, { ...context, workers })),
    );
}
