import { Option, type Command } from 'commander';
import { decode } from '../core/formats/containers/encoding.ts';
import { InputError, messageOf } from '../core/input-error.ts';
import { writeJob } from '../project/cluster/rounds.ts';
import { readInputFile } from '../project/disk.ts';
import { METHOD_GROUPS, METHODS } from '../project/methods/index.ts';
import type { Method } from '../project/framework/method.ts';
import { fieldsOf, type Field } from '../project/framework/settings.ts';
import type { JobContext } from '../project/operations/context.ts';
import { estimateRun, runMethod } from '../project/operations/run.ts';
import { withProject } from '../project/store/project-file.ts';
import { formatEstimate } from '../presentation/estimate.ts';
import { flagOf } from '../presentation/mentions.ts';
import { workersFlag } from './arguments.ts';
import { printWritten, slurmFlags, slurmOptionsOf, type SlurmFlags } from './cluster-command.ts';
import { printJson, printRun } from './terminal.ts';

interface RunOptions extends SlurmFlags, Record<string, unknown> {
  readonly name?: string;
  readonly settings?: string;
  readonly json?: boolean;
  readonly estimate?: boolean;
  readonly workers?: number;
}

/** In characters. A longer list beside its flag leaves no room to wrap the help of any flag. */
const LONGEST_CHOICES = 14;

function optionsOf({
  name,
  type,
  choices,
  label,
  unit,
  help,
  automatic,
  group,
  default: usual,
}: Field): Option[] {
  const flag = flagOf(name);
  const listed = choices?.join('|');
  const isLong = listed !== undefined && listed.length > LONGEST_CHOICES;
  const value =
    type === 'boolean'
      ? '[yes|no]'
      : `<${isLong ? 'choice' : (listed ?? (type === 'number' ? 'number' : 'text'))}>`;
  const option = new Option(
    `--${flag} ${value}`,
    `${label}${unit ? ` (${unit})` : ''}. ${isLong ? `One of ${choices!.join(', ')}. ` : ''}${help} Default: ${automatic ?? usual}.`,
  ).helpGroup(`${group ?? 'Settings'}:`);
  return type === 'boolean' ? [option, new Option(`--no-${flag}`).hideHelp()] : [option];
}

async function readSettingsFile(path: string): Promise<Record<string, unknown>> {
  const bytes = readInputFile(path);
  let settings: unknown;
  try {
    settings = JSON.parse(await decode(bytes, console.error));
  } catch (error) {
    throw new InputError(`${path} is not JSON: ${messageOf(error)}`);
  }
  if (typeof settings !== 'object' || settings === null || Array.isArray(settings))
    throw new InputError(`${path} must hold one JSON object of settings.`);
  return settings as Record<string, unknown>;
}

/** The method whose flags a command line may use. */
function methodIn(commandLine: readonly string[]): Method | undefined {
  const names = commandLine.filter((_, index) => !['--name', '--settings'].includes(commandLine[index - 1]));
  return names.map((word) => METHODS.find(({ name }) => name === word)).find(Boolean);
}

function listMethods(): string {
  return Object.entries(METHOD_GROUPS)
    .map(([group, methods]) =>
      [group.toUpperCase(), ...methods.map(({ name, description }) => `${name}: ${description}`)].join('\n'),
    )
    .join('\n\n');
}

export function addRunCommand(program: Command, commandLine: readonly string[], context: JobContext): void {
  const method = methodIn(commandLine);
  const command = program
    .command('run')
    .summary('run a method and store its result')
    .description(
      method?.description ??
        `Runs a method. For its settings: plumbline run METHOD --help\n\n${listMethods()}`,
    )
    .argument('<project>')
    .argument('<method>', METHODS.map(({ name }) => name).join(', '))
    .option('--name <name>', 'the name of the run')
    .option('--settings <file>', 'a JSON file of settings; flags override it')
    .addOption(workersFlag())
    .option('--estimate', 'print the expected time and memory, and do not run')
    .option('--json', 'print the result as JSON')
    // Without a known method its flags are unknown too, and the method is the thing to complain of.
    .allowUnknownOption(!method)
    .allowExcessArguments(!method);
  for (const option of method ? fieldsOf(method.settings).flatMap(optionsOf) : []) command.addOption(option);
  for (const option of method?.hasArcs ? slurmFlags() : []) command.addOption(option);

  command.action(
    async (
      path: string,
      methodName: string,
      { name, settings: file, json = false, estimate, ...rest }: RunOptions,
    ) => {
      const { slurm, slurmTasks, slurmPartition, slurmAccount, workers = context.workers, ...flags } = rest;
      const options = slurmOptionsOf({ slurm, slurmTasks, slurmPartition, slurmAccount }, rest.workers);
      const request = {
        method: methodName,
        name,
        settings: { ...(file === undefined ? {} : await readSettingsFile(file)), ...flags },
      };
      return withProject(path, async (project) => {
        if (!estimate && slurm !== undefined)
          return printWritten(await writeJob(project, request, slurm, options, context), json);
        if (!estimate) return printRun(await runMethod(project, request, { ...context, workers }), json);
        const expected = estimateRun(project, request, workers);
        if (json) printJson(expected);
        else console.log(`${expected.size} ${formatEstimate(expected)}`);
      });
    },
  );
}
