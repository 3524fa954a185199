import { blocksOfLayout } from '../../core/formats/tables/block-table.ts';
import type { DataKind, Records } from '../../core/formats/contents.ts';
import { counted, InputError } from '../../core/input-error.ts';
import { CODECS } from '../store/codecs.ts';
import {
  addDataset,
  datasetById,
  deleteRecords,
  insertRecords,
  nextId,
  readRecord,
  setPassExcluded,
  updateRecord,
  type Dataset,
} from '../store/datasets.ts';
import { draftOf, setDraft } from '../store/drafts.ts';
import { recordChange } from '../store/history.ts';
import { freeName, inTransaction, type Project } from '../store/project-file.ts';
import { recordScopes, wholeDataset } from '../store/snapshots.ts';
import { readWithDrafts, type Target } from '../views/dataset-view.ts';
import { lacking } from '../views/editing.ts';
import { VIEWS } from '../views/index.ts';

function refusing<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Not changed: ${error.message}`) : error;
  }
}

export interface TypedCell {
  readonly record: number;
  readonly column: string;
  readonly text: string;
}

/** A row with the texts written into it, not yet checked or stored. */
function rewritten<Kind extends DataKind>(
  project: Project,
  dataset: Target<Kind>,
  id: number,
  cells: readonly TypedCell[],
): { record: Records[Kind]; draft: string[] | undefined; isChanged: boolean } {
  const before = readRecord(project, dataset, id);
  if (!before) throw new InputError('this row is no longer there.');
  let record: Records[Kind] = before;
  let draft = draftOf(project, dataset.kind, id);
  let isChanged = false;
  for (const { column: name, text } of cells) {
    const column = VIEWS[dataset.kind].editing?.columns.find((candidate) => candidate.name === name);
    if (!column?.write) throw new InputError(`${name} cannot be edited.`);
    record = { ...record, ...column.write(record, text, () => othersOf(project, dataset, id)) };
    const cell = column.read(record, 0) ?? null;
    isChanged ||=
      cell !== (column.read(before, 0) ?? null) || (cell !== null && draft?.includes(name) === false);
    draft &&= [...draft.filter((typed) => typed !== name), ...(cell === null ? [] : [name])];
  }
  return { record, draft, isChanged };
}

function othersOf<Kind extends DataKind>(
  project: Project,
  dataset: Target<Kind>,
  id: number,
): Records[Kind][] {
  return readWithDrafts(project, dataset).records.filter((other) => other.id !== id);
}

/**
 * Stores what was typed or pasted, all or nothing, as one step of undo, and returns any warnings.
 * Texts that change nothing make no step.
 */
export function editCells<Kind extends DataKind>(
  project: Project,
  dataset: Target<Kind>,
  cells: readonly TypedCell[],
): string[] {
  const notes: string[] = [];
  const { check, doubt, needs, onceFilled } = VIEWS[dataset.kind].editing ?? {};
  const store = (id: number, own: readonly TypedCell[]): void => {
    const { record, draft } = rewritten(project, dataset, id, own);
    const isWhole = !draft || lacking(needs!, draft).length === 0;
    const checked = (isWhole && check?.(record, () => othersOf(project, dataset, id))) || record;
    updateRecord(
      project,
      dataset.kind,
      id,
      draft && isWhole ? { ...checked, ...onceFilled?.(draft) } : checked,
    );
    if (draft) setDraft(project, dataset.kind, id, isWhole ? null : draft);
    doubt?.(checked, (note) => notes.push(note));
  };
  refusing(() => {
    const rows = [...Map.groupBy(cells, ({ record }) => record)].filter(
      ([id, own]) => rewritten(project, dataset, id, own).isChanged,
    );
    if (rows.length === 0) return;
    const what = cells.length === 1 ? cells[0].column : counted(cells.length, 'cell');
    const scopes = recordScopes(
      dataset,
      rows.map(([id]) => id),
    );
    recordChange(project, `edit ${what} in ${datasetById(project, dataset.id).name}`, scopes, () =>
      rows.forEach(([id, own]) => store(id, own)),
    );
  });
  return notes;
}

/** Returns the id of the new row. */
export function addBlankRecord<Kind extends DataKind>(project: Project, dataset: Target<Kind>): number {
  return inTransaction(project, () => {
    const { kind } = dataset;
    const { name, count } = datasetById(project, dataset.id);
    const { blank, needs } = VIEWS[kind].editing ?? {};
    if (!blank) throw new InputError('Not changed: rows of this kind can only be imported.');
    const id = nextId(project, CODECS[kind].table);
    const record = refusing(() => blank(count, () => othersOf(project, dataset, id)));
    recordChange(project, `add a row to ${name}`, recordScopes(dataset, [id]), () => {
      insertRecords(project, kind, dataset.id, [record]);
      if (needs) setDraft(project, kind, id, []);
    });
    return id;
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
