import { isDeepStrictEqual } from 'node:util';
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

/** An input, and what has become of it. */
export interface Trace {
  readonly input: InputRecord;
  /** Its data set or run today: the same one under any name, or else the one that has taken its name. */
  readonly entry: Dataset | Run | undefined;
  /** The run that it is, or whose product it is. */
  readonly maker: Run | undefined;
  /** The latest rerun of that run. There is none for a reader that chose a run which had been replaced already. */
  readonly successor: Run | undefined;
}

/** A run, and how it stands to today's data. */
export interface RunStanding extends Run {
  /** Empty if the run is current. */
  readonly stale: readonly StaleInput[];
  /** The name of its latest rerun. */
  readonly replacedBy: string | null;
}

type Reader = Pick<Run, 'id' | 'inputs'>;

interface Entries {
  readonly datasets: readonly Dataset[];
  readonly runs: readonly Run[];
}

const entriesOf = (project: Project): Entries => ({
  datasets: listDatasets(project),
  runs: listRuns(project),
});

/** Oldest first. */
function rerunsOf({ id, original }: Run, runs: readonly Run[]): Run[] {
  return runs.filter((later) => later.id > id && later.original === (original ?? id));
}

/** Their checksums would also depend on the order of the settings. */
function givesSame(first: Run, second: Run): boolean {
  return isDeepStrictEqual([first.settings, first.summary], [second.settings, second.summary]);
}

/** An earlier run is known by its checksum. */
function traceRun(runs: readonly Run[], reader: Reader, { name, checksum }: InputRecord): Run | undefined {
  const same = runs.filter((run) => runChecksum(run) === checksum);
  const namesake = (same.length > 0 ? same : runs).find((run) => run.name === name);
  return namesake ?? same.findLast(({ id }) => id < reader.id) ?? same.at(0);
}

/** The inputs that came from the project, and not with the program. */
export function traceInputs(
  project: Project,
  reader: Reader,
  { datasets, runs }: Entries = entriesOf(project),
): Trace[] {
  const link = project
    .prepare('SELECT dataset_id FROM run_inputs WHERE run_id = ? AND name = ? AND kind = ?')
    .pluck();
  return reader.inputs
    .filter(({ checksum }) => checksum !== null)
    .map((input) => {
      const linked = link.get(reader.id, input.name, input.kind);
      const dataset = datasets.find(({ id }) => id === linked) ?? named(datasets, input);
      const maker =
        input.kind === 'run' ? traceRun(runs, reader, input) : runs.find(({ id }) => id === dataset?.runId);
      const reruns = maker ? rerunsOf(maker, runs) : [];
      const successor = reruns.every(({ id }) => id > reader.id) ? reruns.at(-1) : undefined;
      return { input, entry: dataset ?? maker, maker, successor };
    });
}

/** Null where it would take long to find. */
function checksumToday(project: Project, entry: Dataset | Run): string | null {
  if ('method' in entry) return runChecksum(entry);
  return entry.checksum ?? (entry.count <= MOST_RECORDS_TO_REREAD ? contentChecksum(project, entry) : null);
}

/** Empty if the run is current. A run that builds on one that is out of date is so too. */
export function staleInputs(
  project: Project,
  run: Reader,
  entries: Entries = entriesOf(project),
): StaleInput[] {
  const changeOf = (
    { input, entry, maker, successor }: Trace,
    chain: readonly number[],
  ): StaleInput | null => {
    if (!entry) return { name: input.name, state: 'removed' };
    const hasOtherRole = 'kind' in entry && entry.kind !== input.kind;
    if (hasOtherRole || checksumToday(project, entry) !== input.checksum)
      return { name: entry.name, state: 'changed' };
    // A run that has taken the name of its own input may close a circle.
    if (!maker || chain.includes(maker.id)) return null;
    // An old result that was chosen although it had been replaced is meant to be old.
    if (!successor && rerunsOf(maker, entries.runs).length > 0) return null;
    if (successor && !givesSame(successor, maker)) return { name: successor.name, state: 'replaced' };
    const standIn = successor ?? maker;
    const causes = changesOf(standIn, [...chain, maker.id]);
    return causes.length > 0 ? { name: standIn.name, state: 'outdated', causes } : null;
  };
  const changesOf = (reader: Reader, chain: readonly number[]): StaleInput[] => {
    const changes = traceInputs(project, reader, entries).flatMap((trace) => changeOf(trace, chain) ?? []);
    // The products of a run share its name.
    return [...new Map(changes.map((change) => [change.name, change])).values()];
  };
  return changesOf(run, [run.id]);
}

/** Oldest first. */
export function listStandings(project: Project): RunStanding[] {
  const entries = entriesOf(project);
  return entries.runs.map((run) => ({
    ...run,
    stale: staleInputs(project, run, entries),
    replacedBy: rerunsOf(run, entries.runs).at(-1)?.name ?? null,
  }));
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
