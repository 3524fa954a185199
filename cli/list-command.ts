import type { Command } from 'commander';
import { counted } from '../core/input-error.ts';
import { describeStanding } from '../presentation/staleness.ts';
import { listDatasets, type Dataset } from '../project/store/datasets.ts';
import { listStandings } from '../project/store/freshness.ts';
import { checkIfSmall, withProject, type Project } from '../project/store/project-file.ts';
import { listParts } from '../project/store/runs.ts';
import { VIEWS } from '../project/views/index.ts';
import { printAligned, printJson } from './terminal.ts';

export function describeDataset({ name, kind, count, format, simulated }: Dataset): string[] {
  return [name, kind, counted(count, VIEWS[kind].noun), simulated ? 'simulated' : format];
}

function list(project: Project, asJson: boolean): void {
  checkIfSmall(project);
  const datasets = listDatasets(project).filter(({ runId }) => runId === null);
  const runs = listStandings(project);
  if (asJson) {
    const contents = {
      datasets: datasets.map(({ name, kind, count, source, format, simulated, notes }) => ({
        name,
        kind,
        count,
        source,
        format,
        simulated,
        notes,
      })),
      runs: runs.map(
        ({
          id,
          name,
          method,
          finished,
          simulated,
          settings,
          asked,
          summary,
          warnings,
          stale,
          replacedBy,
        }) => ({
          name,
          method,
          finished,
          simulated,
          settings,
          asked,
          summary,
          warnings,
          outOfDate: stale.length > 0,
          staleInputs: stale,
          replacedBy,
          tables: listParts(project, id).map((part) => part.name),
        }),
      ),
    };
    printJson(contents);
    return;
  }
  console.log(datasets.length > 0 ? 'Data' : 'No data yet.');
  printAligned(datasets.map(describeDataset), '  ');
  console.log(runs.length > 0 ? 'Runs' : 'No runs yet.');
  printAligned(
    runs.map(({ name, method, headline: [lead], ...standing }) => [
      name,
      method,
      `${lead.label} ${lead.value}`,
      describeStanding(standing),
    ]),
    '  ',
  );
}

export function addListCommand(program: Command): void {
  program
    .command('list')
    .description("list a project's data sets and runs")
    .argument('<project>')
    .option('--json', 'print JSON')
    .action((path: string, { json = false }: { json?: boolean }) =>
      withProject(path, (project) => list(project, json)),
    );
}
