import type { StaleInput } from '../../presentation/staleness.ts';
import { contentChecksum, listDatasets, rememberChecksum, type Dataset } from './datasets.ts';
import type { Project } from './project-file.ts';
import { listRuns, runChecksum, type InputRecord, type Run } from './runs.ts';

// Whether the inputs of a run are still as it read them.

/** A data set with more records is not read after an edit: it counts as changed until that is undone, or a run reads it. */
export const MOST_RECORDS_TO_REREAD: number = 30_000;

const named = (datasets: readonly Dataset[], { name, kind }: InputRecord): Dataset | undefined =>
  datasets.find((dataset) => dataset.name === name && dataset.kind === kind);

/** Ties a new run to its inputs. `datasets` are as they were when it read them. */
export function linkInputs(project: Project, run: Run, datasets: readonly Dataset[]): void {
  const insert = project.prepare(
    'INSERT INTO run_inputs (run_id, name, kind, dataset_id) VALUES (?, ?, ?, ?)',
  );
  for (const input of run.inputs) {
    const dataset = named(datasets, input);
    if (input.checksum === null || !dataset) continue;
    insert.run(run.id, input.name, input.kind, dataset.id);
    rememberChecksum(project, dataset, input.checksum);
  }
}

/** An earlier run is known by its checksum. */
function traceRun(project: Project, { name, checksum }: InputRecord): Run | undefined {
  const runs = listRuns(project);
  const same = runs.filter((run) => runChecksum(run) === checksum);
  return (same.length > 0 ? same : runs).find((run) => run.name === name) ?? same.at(0);
}

/** Each input from the project, with its data set or run today: the same one under any name, or else the one that has taken its name. */
export function traceInputs(
  project: Project,
  run: Pick<Run, 'id' | 'inputs'>,
): { input: InputRecord; entry: Dataset | Run | undefined }[] {
  const datasets = listDatasets(project);
  const link = project
    .prepare('SELECT dataset_id FROM run_inputs WHERE run_id = ? AND name = ? AND kind = ?')
    .pluck();
  return run.inputs
    .filter(({ checksum }) => checksum !== null)
    .map((input) => {
      if (input.kind === 'run') return { input, entry: traceRun(project, input) };
      const linked = link.get(run.id, input.name, input.kind);
      return { input, entry: datasets.find(({ id }) => id === linked) ?? named(datasets, input) };
    });
}

/** Null where it would take long to find. */
function checksumToday(project: Project, entry: Dataset | Run): string | null {
  if ('method' in entry) return runChecksum(entry);
  return entry.checksum ?? (entry.count <= MOST_RECORDS_TO_REREAD ? contentChecksum(project, entry) : null);
}

/** Empty if the run is current. */
export function staleInputs(project: Project, run: Pick<Run, 'id' | 'inputs'>): StaleInput[] {
  return traceInputs(project, run).flatMap(({ input, entry }): StaleInput[] => {
    if (!entry) return [{ name: input.name, state: 'removed' }];
    return checksumToday(project, entry) === input.checksum ? [] : [{ name: entry.name, state: 'changed' }];
  });
}

/** Works out the missing checksums of runs' inputs, so that opening the project need not. */
export function rememberInputChecksums(project: Project, mostRecords: number = MOST_RECORDS_TO_REREAD): void {
  const isInput = project.prepare('SELECT 1 FROM run_inputs WHERE dataset_id = ? OR (name = ? AND kind = ?)');
  for (const dataset of listDatasets(project)) {
    const { id, name, kind, checksum, count } = dataset;
    if (checksum === null && count <= mostRecords && isInput.get(id, name, kind))
      rememberChecksum(project, dataset);
  }
}
