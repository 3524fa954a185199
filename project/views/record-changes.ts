import { CODECS } from '../store/codecs.ts';
import { listDatasets } from '../store/datasets.ts';
import { inTransaction, type Project } from '../store/project-file.ts';

/** The records in which one revision of a data set differs from another. */
export interface RecordChange {
  readonly dataset: number;
  readonly added: string;
  readonly from: number;
  readonly to: number;
  readonly records: readonly number[];
}

/** These tables hold the kinds that grow long. In their views, each row depends on its own record alone. */
const WATCHED = [CODECS.points.table, CODECS.doppler.table];
/** For more, reading the whole data set again is quicker. */
const MOST_RECORDS = 50_000;
const EVENTS = { INSERT: 'new', UPDATE: 'new', DELETE: 'old' };

/** Does `work` in a transaction, and finds which points and passes it touched. The triggers end with the connection. */
export function watchingRecords<Result>(
  project: Project,
  work: () => Result,
): { result: Result; changes: RecordChange[] } {
  return inTransaction(project, () => {
    project.exec('CREATE TEMP TABLE touched (dataset_id INTEGER, id INTEGER)');
    for (const table of WATCHED)
      for (const [event, row] of Object.entries(EVENTS))
        project.exec(
          `CREATE TEMP TRIGGER watch_${table}_${event} AFTER ${event} ON main.${table}
          BEGIN INSERT INTO touched VALUES (${row}.dataset_id, ${row}.id); END`,
        );
    const before = new Map(listDatasets(project).map(({ id, revision }) => [id, revision]));
    const result = work();
    const touched = project.prepare('SELECT DISTINCT id FROM touched WHERE dataset_id = ?').pluck();
    const changes = listDatasets(project).flatMap(({ id, added, revision }) => {
      const from = before.get(id);
      const records = from === undefined ? [] : (touched.all(id) as number[]);
      return records.length > 0 && records.length <= MOST_RECORDS
        ? [{ dataset: id, added, from: from!, to: revision, records }]
        : [];
    });
    return { result, changes };
  });
}
