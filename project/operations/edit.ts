import { blocksOfLayout } from '../../core/field/blocks.ts';
import type { DataKind } from '../../core/formats/contents.ts';
import { counted, InputError } from '../../core/input-error.ts';
import type { Cell } from '../../presentation/table.ts';
import { CODECS } from '../store/codecs.ts';
import {
  addDataset,
  datasetById,
  deleteRecords,
  insertRecords,
  readRecord,
  readRecords,
  setPassExcluded,
  updateRecord,
  type Dataset,
  type Stored,
} from '../store/datasets.ts';
import { recordChange } from '../store/history.ts';
import { freeName, inTransaction, type Project } from '../store/project-file.ts';
import { recordScopes, wholeDataset } from '../store/snapshots.ts';
import { VIEWS } from '../views/index.ts';

/** The id that the table's next row will get. */
function nextId(project: Project, table: string): number {
  return (
    1 + Number(project.prepare('SELECT seq FROM sqlite_sequence WHERE name = ?').pluck().get(table) ?? 0)
  );
}

function refusing<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Not changed: ${error.message}`) : error;
  }
}

export function editCell<Kind extends DataKind>(
  project: Project,
  dataset: { kind: Kind; id: number },
  recordId: number,
  column: string,
  cell: Cell,
): void {
  const label = `edit ${column} in ${datasetById(project, dataset.id).name}`;
  recordChange(project, label, recordScopes(dataset, [recordId]), () =>
    refusing(() => {
      const record = readRecord(project, dataset, recordId);
      const view = VIEWS[dataset.kind];
      if (!record || !view.edit) throw new InputError('this row cannot be edited.');
      const others = (): Stored<Kind>[] =>
        readRecords(project, dataset.kind, dataset.id).filter(({ id }) => id !== recordId);
      updateRecord(project, dataset.kind, recordId, view.edit(record, column, cell, others));
    }),
  );
}

export function addBlankRecord<Kind extends DataKind>(
  project: Project,
  { kind, id }: { kind: Kind; id: number },
): void {
  inTransaction(project, () => {
    const record = VIEWS[kind].blank?.(readRecords(project, kind, id));
    if (!record) throw new InputError('Not changed: rows of this kind can only be imported.');
    const scopes = recordScopes({ kind, id }, [nextId(project, CODECS[kind].table)]);
    recordChange(project, `add a row to ${datasetById(project, id).name}`, scopes, () =>
      insertRecords(project, kind, id, [record]),
    );
  });
}

export function deleteRows(project: Project, dataset: Dataset, ids: readonly number[]): void {
  const label = `delete ${counted(ids.length, VIEWS[dataset.kind].noun)} from ${dataset.name}`;
  recordChange(project, label, recordScopes(dataset, ids), () => deleteRecords(project, dataset, ids));
}

export function excludePasses(project: Project, ids: readonly number[], excluded: boolean): void {
  const label = `${excluded ? 'exclude' : 'include'} ${ids.length === 1 ? `pass ${ids[0]}` : counted(ids.length, 'pass')}`;
  const owners = project
    .prepare('SELECT DISTINCT dataset_id FROM passes WHERE id IN (SELECT value FROM json_each(?))')
    .pluck()
    .all(JSON.stringify(ids)) as number[];
  const scopes = [
    { table: 'datasets', column: 'id', ids: owners },
    { table: 'passes', column: 'id', ids },
  ];
  recordChange(project, label, scopes, () => ids.forEach((id) => setPassExcluded(project, id, excluded)));
}

/** An empty table to type into, or the blocks of a layout. */
export function createDataset(
  project: Project,
  kind: 'stations' | 'ties' | 'blocks',
  layout?: string,
): Dataset {
  const blocks = kind === 'blocks' ? blocksOfLayout(layout?.trim() ?? '') : [];
  if (!blocks)
    throw new InputError(`The blocks must be 104, 410 or 1640, or a size such as 7.5deg; not ${layout}.`);
  return inTransaction(project, () => {
    const name = freeName(project, kind === 'blocks' ? `blocks-${blocks.length}` : kind);
    const id = nextId(project, 'datasets');
    recordChange(project, `add ${name}`, wholeDataset({ kind, id }), () =>
      addDataset(
        project,
        { name, source: 'made in the project', format: 'table' },
        kind === 'blocks' ? { kind, records: blocks } : { kind, records: [] },
      ),
    );
    return datasetById(project, id);
  });
}
