import { InputError } from '../../core/input-error.ts';
import { displayGrid } from '../../presentation/display-grid.ts';
import { rowCount, type Grid, type Table } from '../../presentation/table.ts';
import { datasetById } from '../store/datasets.ts';
import type { Project } from '../store/project-file.ts';
import { listRuns, readPart } from '../store/runs.ts';
import { patchView, readView, type WholeView } from './dataset-view.ts';
import type { RecordChange } from './record-changes.ts';

type Entry = { readonly cells: number } & (
  | { readonly part: Table | Grid }
  /** With the records in `unread` read again, the view is that of this revision. */
  | { readonly view: WholeView; revision: number; readonly unread: Set<number> }
);

/** Some 15 bytes each. The newest entry stays whatever its size. */
const MOST_CELLS = 25e6;
const MOST_ENTRIES = 40;

const cellsOf = (part: Table | Grid): number =>
  'values' in part ? part.values.length : part.columns.length * rowCount(part);

/** The tables read last. Each use checks the file: a run never changes, and a data set has a revision. */
export class TableCache {
  /** The one unused for longest comes first. */
  readonly #entries = new Map<string, Entry>();

  #keep(key: string, entry: Entry): void {
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    let cells = [...this.#entries.values()].reduce((sum, kept) => sum + kept.cells, 0);
    for (const [oldest, kept] of this.#entries) {
      if (kept === entry || (cells <= MOST_CELLS && this.#entries.size <= MOST_ENTRIES)) break;
      this.#entries.delete(oldest);
      cells -= kept.cells;
    }
  }

  /** A grid comes thinned for display. */
  part(project: Project, runId: number, name: string): Table | Grid {
    const run = listRuns(project).find(({ id }) => id === runId);
    if (!run) throw new InputError('This run is no longer in the project.');
    const key = JSON.stringify([project.name, 'run', runId, run.finished, name]);
    const kept = this.#entries.get(key);
    let part = kept && 'part' in kept ? kept.part : undefined;
    if (!part) {
      const read = readPart(project, runId, name);
      part = 'values' in read ? displayGrid(read, read.values.length, (index) => read.values[index]) : read;
    }
    this.#keep(key, { part, cells: cellsOf(part) });
    return part;
  }

  view(project: Project, id: number): WholeView {
    for (;;) {
      const dataset = datasetById(project, id);
      const { revision } = dataset;
      const key = viewKey(project.name, id, dataset.added);
      const kept = this.#entries.get(key);
      const isCurrent = kept && 'view' in kept && kept.revision === revision;
      const view = !isCurrent
        ? readView(project, dataset)
        : kept.unread.size > 0
          ? patchView(project, dataset, kept.view, kept.unread)
          : kept.view;
      // It was edited while it was being read.
      if (datasetById(project, id).revision !== revision) continue;
      const parts = [view.table, ...view.regions.parts];
      const cells = parts.reduce((sum, part) => sum + cellsOf(part), 0);
      this.#keep(key, { view, revision, unread: new Set(), cells });
      return view;
    }
  }

  /** Spares the reading of all other records. A change that is not announced shows in the revision. */
  announce(path: string, { dataset, added, from, to, records }: RecordChange): void {
    const kept = this.#entries.get(viewKey(path, dataset, added));
    if (!kept || !('view' in kept) || kept.revision !== from) return;
    kept.revision = to;
    for (const record of records) kept.unread.add(record);
  }

  clear(): void {
    this.#entries.clear();
  }
}

function viewKey(path: string, id: number, added: string): string {
  return JSON.stringify([path, 'dataset', id, added]);
}
