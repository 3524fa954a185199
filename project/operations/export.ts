import { extname } from 'node:path';
import { epochOfStamp, formatEpoch } from '../../core/earth/time.ts';
import { writeIcgem } from '../../core/formats/icgem.ts';
import type { DataKind } from '../../core/formats/recognise.ts';
import { writeSp3 } from '../../core/formats/sp3.ts';
import { writeCsv } from '../../core/formats/csv.ts';
import { InputError, listSome } from '../../core/input-error.ts';
import { gridAsTable, type Table } from '../../presentation/table.ts';
import { writeWhole } from '../disk.ts';
import { VERSION } from '../installation.ts';
import { UsageError } from '../methods/settings.ts';
import { listDatasets, readRecords, type Dataset } from '../store/datasets.ts';
import type { Project } from '../store/project-file.ts';
import { findRun, listParts, listRuns, readPart, type Run } from '../store/runs.ts';
import { staticModel, VIEWS } from '../views/index.ts';

export interface ExportRequest {
  /** A data set, a run, or `last`. */
  readonly source: string;
  readonly output: string;
  readonly table?: string;
}

function csvOf({ columns }: Table): string {
  const rows = columns[0].values.map((_, row) =>
    columns.map(({ type, values }) =>
      type === 'time' && values[row] !== null
        ? formatEpoch(epochOfStamp(values[row] as number), 6)
        : values[row],
    ),
  );
  return writeCsv(
    columns.map(({ name }) => name),
    rows,
  );
}

function datasetTable<Kind extends DataKind>(
  project: Project,
  kind: Kind,
  id: number,
  name: string | undefined,
): Table {
  const records = readRecords(project, kind, id);
  const brief = VIEWS[kind].table(records);
  const table = name === brief.name ? brief : (VIEWS[kind].fullTable?.(records) ?? brief);
  if (name !== undefined && name !== table.name)
    throw new InputError(
      `This data set has no table ${name}. It has: ${listSome([table.name, brief.name])}.`,
    );
  return table;
}

function runTable(project: Project, run: Run, name: string | undefined): Table {
  const part = readPart(project, run.id, name ?? listParts(project, run.id)[0].name);
  return 'values' in part ? gridAsTable(part) : part;
}

function render(project: Project, { source, output, table }: ExportRequest): string {
  const format = extname(output).toLowerCase();
  if (!['.csv', '.sp3', '.gfc'].includes(format))
    throw new UsageError(`Cannot export to ${output}: its name must end in .csv, .sp3 or .gfc.`);
  if (table !== undefined && format !== '.csv') throw new UsageError('A table is exported as .csv.');
  const run = findRun(project, source);
  const all = listDatasets(project);
  const datasets = all.filter(({ runId, name }) =>
    run ? runId === run.id : runId === null && name.toLowerCase() === source.toLowerCase(),
  );
  if (!run && datasets.length === 0) {
    const names = [...all, ...listRuns(project)].map(({ name }) => name);
    throw new InputError(
      source === 'last'
        ? 'The project has no runs yet.'
        : `The project has no data set or run ${source}. It has: ${listSome(names, 20) || 'nothing yet'}.`,
    );
  }
  if (format === '.csv')
    return csvOf(
      run ? runTable(project, run, table) : datasetTable(project, datasets[0].kind, datasets[0].id, table),
    );

  const holding = (kind: DataKind, what: string): Dataset => {
    const dataset = datasets.find((candidate) => candidate.kind === kind);
    if (!dataset)
      throw new InputError(`${run?.name ?? source} holds no ${what}, so it cannot be exported as ${format}.`);
    return dataset;
  };
  const credit = ({ name, simulated }: Dataset): string =>
    `${simulated ? 'Simulated. ' : ''}Plumbline ${VERSION}: ${name}`;
  if (format === '.sp3') {
    const dataset = holding('orbit', 'orbit');
    return writeSp3(readRecords(project, 'orbit', dataset.id), credit(dataset));
  }
  const dataset = holding('model', 'gravity model');
  const model = staticModel(readRecords(project, 'model', dataset.id)[0]);
  if (!run) return writeIcgem(model, [credit(dataset)]);
  return writeIcgem({ ...model, name: run.name }, [
    credit(dataset),
    `${run.settings.model} to degree ${run.settings.degree}, plus the adjusted simple layer.`,
  ]);
}

/** The format follows from the output's extension. */
export function exportSource(project: Project, request: ExportRequest): void {
  writeWhole(request.output, render(project, request));
}
