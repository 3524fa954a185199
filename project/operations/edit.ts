import { blocksOfLayout } from '../../core/field/blocks.ts';
import type { DataKind } from '../../core/formats/recognise.ts';
import { InputError } from '../../core/input-error.ts';
import type { Cell } from '../../presentation/table.ts';
import {
  addDataset,
  insertRecords,
  readRecord,
  readRecords,
  updateRecord,
  type Dataset,
  type Stored,
} from '../store/datasets.ts';
import { freeName, inTransaction, type Project } from '../store/project-file.ts';
import { VIEWS } from '../views/index.ts';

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
  inTransaction(project, () =>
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
  inTransaction(project, () =>
    refusing(() => {
      const record = VIEWS[kind].blank?.(readRecords(project, kind, id));
      if (!record) throw new InputError('rows of this kind can only be imported.');
      insertRecords(project, kind, id, [record]);
    }),
  );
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
    return addDataset(
      project,
      { name, source: 'made in the project', format: 'table' },
      kind === 'blocks' ? { kind, records: blocks } : { kind, records: [] },
    );
  });
}
