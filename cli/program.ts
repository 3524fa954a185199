import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { TABLE_KINDS } from '../core/formats/format.ts';
import { describeFormats } from '../core/formats/formats.ts';
import { TIDE_SYSTEMS } from '../core/formats/models/icgem.ts';
import { counted } from '../core/input-error.ts';
import { VERSION } from '../project/installation.ts';
import type { JobContext } from '../project/operations/context.ts';
import { excludePasses } from '../project/operations/edit.ts';
import { buildExample, listExamples } from '../project/operations/example.ts';
import { EXPORT_FORMATS, exportSource, type ExportRequest } from '../project/operations/export.ts';
import { REMEDIES, type Remedy } from '../project/operations/import-overlap.ts';
import { IMPORT_VERBS, importFiles } from '../project/operations/import.ts';
import { describeWriting, type Destination } from '../project/operations/output.ts';
import type { ImportOptions } from '../project/operations/read-files.ts';
import { createProject, withProject, type Project } from '../project/store/project-file.ts';
import { requireRun } from '../project/store/runs.ts';
import { numberArgument } from './arguments.ts';
import { addDataCommand } from './data-command.ts';
import { addKeepingCommands } from './keeping-commands.ts';
import { addListCommand, describeDataset } from './list-command.ts';
import type { OpenOptions } from './open.ts';
import { tableFlags } from './table-flags.ts';
import { clearProgress, printAligned, printMessage, printRun } from './terminal.ts';

const REMEDY_HELP: Record<Remedy, string> = {
  replace: 'replace the data set of which the file is a new version, keeping your edits and exclusions',
  add: 'add only the new rows to that data set',
  separate: 'make a data set of its own, though another has most of its rows',
};
const FORCE = 'also write over a file that was imported';

const anyNumber = numberArgument(-Number.MAX_VALUE, Number.MAX_VALUE, false);

function tideSystemArgument(text: string): ImportOptions['tideSystem'] {
  const system = TIDE_SYSTEMS.find((candidate) => candidate === text.replace('-', '_'));
  if (!system) throw new InvalidArgumentError(`It must be ${TIDE_SYSTEMS.join(', ')}.`);
  return system;
}

/** `write` returns its notes. */
async function announce(output: string, write: () => Promise<string[]>): Promise<void> {
  const wrote = describeWriting(output);
  const notes = await write();
  clearProgress();
  for (const note of notes) printMessage('Note', note);
  console.log(wrote);
}

/** The report's libraries are slow to load, so other commands go without them. */
async function report(
  project: Project,
  run: string,
  { output, force }: Destination,
  context: JobContext,
): Promise<void> {
  const { writeReport } = await import('../project/operations/report.ts');
  await announce(output, () => writeReport(project, run, output, context, force));
}

function addProjectCommands(program: Command, context: JobContext): void {
  program
    .command('open')
    .description('open the window')
    .argument('[project]')
    .option('--example <name>', 'open an example, building it on first use')
    .option('--browser', 'use the browser host even where Electron is available')
    .option(
      '--port <number>',
      "the browser host's port (default: any free one)",
      numberArgument(0, 65535, true),
    )
    .option('--no-launch', "print the browser host's address without starting a browser")
    .action(async (path: string | undefined, options: OpenOptions) =>
      (await import('./open.ts')).openWindow(path, options, context.signal),
    );

  program
    .command('example')
    .description('build a simulated example project, run it and write its report')
    .argument(
      '<name>',
      listExamples()
        .map(({ name }) => name)
        .join(', '),
    )
    .option('--out <folder>', 'where to put the project and report.pdf (default: NAME-example)')
    .action(async (name: string, { out = `${name}-example` }: { out?: string }) => {
      const path = await buildExample(name, out, context);
      await withProject(path, async (project) => {
        printRun(requireRun(project, 'last'), false);
        console.log(`Wrote ${path}`);
        await report(project, 'last', { output: join(out, 'report.pdf') }, context);
      });
    });

  program
    .command('new')
    .description('create an empty project')
    .argument('<project>')
    .action((path: string) => {
      createProject(path);
      console.log(`Created ${path}`);
    });
}

function addDataCommands(program: Command, context: JobContext): void {
  const importing = program
    .command('import')
    .description('import files: all of them, or none')
    .argument('<project>')
    .argument(
      '<files...>',
      `Tables as text or xlsx. ${describeFormats()} Any may be packed as .gz or .Z. Tiles of terrain may come in a folder or a zip archive.`,
    )
    .addOption(new Option('--as <kind>', 'what a plain table or a grid holds').choices(TABLE_KINDS))
    .option(
      '--name <name>',
      'the name of the data set (default: that of the file); tiles of terrain that share it become one model',
    )
    .option('--columns <a,b,...>', "a table's columns, in place of its header; skip leaves one out", (text) =>
      text.split(',').map((name) => name.trim()),
    )
    .option(
      '--sigma <number>',
      'the error of values that have none, in their default unit (m/s for DORIS, Hz for STRF and DopTrack)',
      anyNumber,
    )
    .option('--carrier <number>', 'the transmitted frequency of Doppler data that state none (Hz)', anyNumber)
    .option('--gm <number>', 'GM of a table of coefficients (m³/s²)', anyNumber)
    .option('--radius <number>', 'the reference radius of a table of coefficients (m)', anyNumber)
    .option(
      '--tide-system <system>',
      `that of a table of coefficients: ${TIDE_SYSTEMS.join(', ')}`,
      tideSystemArgument,
    )
    .option('--satellite <name>', "the satellite's name, in place of the file's own")
    .action(async (path: string, files: string[], flags: ImportOptions & Partial<Record<Remedy, true>>) => {
      const options = { ...flags, remedy: REMEDIES.find((remedy) => flags[remedy]) };
      const datasets = await withProject(path, (project) => importFiles(project, files, options, context));
      clearProgress();
      for (const { file } of datasets)
        for (const note of file.notes) printMessage(`Note on ${file.source}`, note);
      for (const [action, own] of Map.groupBy(datasets, (dataset) => dataset.action)) {
        printAligned(own.map(describeDataset), `${IMPORT_VERBS[action]} `);
        for (const { name, remarks } of own)
          if (remarks.length > 0) console.log(`${name}: ${remarks.join(' ')}`);
      }
    });
  for (const remedy of REMEDIES)
    importing.addOption(
      new Option(`--${remedy}`, REMEDY_HELP[remedy]).conflicts(REMEDIES.filter((other) => other !== remedy)),
    );
  for (const flag of tableFlags()) importing.addOption(flag);
  addDataCommand(program, context);

  program
    .command('exclude')
    .description('leave passes out of later runs')
    .argument('<project>')
    .argument(
      '<passes...>',
      'their numbers, as in the tables of passes and residuals',
      (text, earlier: number[] = []) => [...earlier, numberArgument(1, Number.MAX_SAFE_INTEGER, true)(text)],
    )
    .option('--undo', 'include them again')
    .action(async (path: string, passes: number[], { undo = false }: { undo?: boolean }) => {
      await withProject(path, (project) => excludePasses(project, passes, !undo));
      console.log(`${undo ? 'Included' : 'Excluded'} ${counted(passes.length, 'pass')}`);
    });
}

function addOutputCommands(program: Command, context: JobContext): void {
  program
    .command('export')
    .description('write a data set or a result to a file')
    .argument('<project>')
    .argument('<source>', 'a data set, a run, or "last"')
    .argument('<output>', `a file whose name ends in ${EXPORT_FORMATS.join(', ')}`)
    .option('--table <name>', 'which table or grid to write (default: the first); list --json names them')
    .option('--figure <name>', 'for .svg and .png, the title or the number of a figure (default: the first)')
    .option('--force', FORCE)
    .option('--crs <system>', 'add eastings and northings to a table, or resample a grid: as on import')
    .option('--datum-grid <file>', "an NTv2 or GeoTIFF grid that shifts the system's datum")
    .option('--reference-frame <name>', 'for .tif and .isg: the frame, such as ITRF2020 or EPSG:9990')
    .option('--vertical-datum <name>', 'for .tif and .isg: the datum of heights, such as NAVD88 or EPSG:5703')
    .action((path: string, source: string, output: string, flags: Omit<ExportRequest, 'source' | 'output'>) =>
      withProject(path, (project) =>
        announce(output, () => exportSource(project, { source, output, ...flags })),
      ),
    );

  program
    .command('report')
    .description("write a run's report")
    .argument('<project>')
    .argument('[run]', "the run's name", 'last')
    .requiredOption('--output <file>', 'a .pdf, .html or .xlsx file')
    .option('--force', FORCE)
    .action((path: string, run: string, destination: Destination) =>
      withProject(path, (project) => report(project, run, destination, context)),
    );
}

export async function createProgram(commandLine: readonly string[], context: JobContext): Promise<Command> {
  const program = new Command('plumbline')
    .description(
      'Geodetic adjustment: Doppler passes to orbits, stations and a gravity layer; gravity to a geoid.',
    )
    .version(VERSION)
    .exitOverride();
  addProjectCommands(program, context);
  addListCommand(program);
  addDataCommands(program, context);
  addKeepingCommands(program);
  addOutputCommands(program, context);
  // Loading the methods would double the time of a small job that runs none.
  if (program.commands.some((command) => command.name() === commandLine[0])) return program;
  (await import('../workers/engine.ts')).tuneEngine();
  (await import('./run-command.ts')).addRunCommand(program, commandLine, context);
  (await import('./rerun-command.ts')).addRerunCommand(program, context);
  (await import('./cluster-command.ts')).addClusterCommand(program, context);
  return program;
}
