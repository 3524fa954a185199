import { basename } from 'node:path';
import { InputError, listSome } from '../../core/input-error.ts';
import { onDisk } from '../disk.ts';
import { addDataset, datasetById, nextId, type Dataset } from '../store/datasets.ts';
import { HeldRecords } from '../store/held-records.ts';
import { recordStep, type Keep } from '../store/history.ts';
import { marksOf, rememberOriginal } from '../store/originals.ts';
import { claimName, freeName, inTransaction, type Project } from '../store/project-file.ts';
import { wholeDataset } from '../store/snapshots.ts';
import { TileSpool } from '../store/terrain-tiles.ts';
import type { JobContext } from './context.ts';
import { addFreshRecords, replaceRecords } from './import-merge.ts';
import { overlapWithinImport, remarksOnShares, RepeatError, standingOf } from './import-overlap.ts';
import { tilesInFolder } from './import-tiles.ts';
import { readFiles, type ImportOptions, type ReadFile } from './read-files.ts';

export const IMPORT_VERBS = { import: 'Imported', replace: 'Replaced', 'add to': 'Added to' } as const;

/** A data set as an import has left it. */
export interface Imported extends Dataset {
  readonly action: keyof typeof IMPORT_VERBS;
  /** The file that was read, and its notes. A data set that was added to has others too. */
  readonly file: Pick<ReadFile, 'source' | 'notes'>;
  /** What became of records that the project had. */
  readonly remarks: readonly string[];
}

type Stored = Pick<Imported, 'id' | 'action' | 'remarks'>;

/** `earlier` are the other files of the import, as they were stored. */
function storeFile(
  project: Project,
  keep: Keep,
  held: HeldRecords,
  file: ReadFile,
  earlier: readonly Imported[],
): Stored {
  const { contents, source, stem, options } = file;
  const { remedy, name: given, simulated } = options;
  const { comparison, target, overlap } = standingOf(project, held, file);
  const rival = earlier.find(({ id }) => id === target?.id);
  if (rival && (remedy === 'replace' || (remedy === undefined && overlap!.needsChoice)))
    throw new RepeatError(source, overlapWithinImport(overlap!, rival.file.source));
  if (target && (remedy === 'replace' || remedy === 'add')) {
    if (given === undefined || given.trim().toLowerCase() === target.name.toLowerCase()) {
      const [action, merge] =
        remedy === 'add' ? (['add to', addFreshRecords] as const) : (['replace', replaceRecords] as const);
      return {
        id: target.id,
        action,
        remarks: merge(project, keep, { dataset: target, file, comparison: comparison! }),
      };
    }
    if (overlap!.needsChoice)
      throw new InputError(
        `${source}: ${overlap!.finding} To ${overlap!.offers.replace}, give that name, not ${given}.`,
      );
  }
  if (overlap?.needsChoice && remedy !== 'separate') throw new RepeatError(source, overlap);
  const name = given === undefined ? freeName(project, stem) : claimName(project, given);
  keep(wholeDataset({ kind: contents.kind, id: nextId(project, 'datasets') }));
  const { id } = addDataset(project, { ...file, name, simulated }, contents);
  return { id, action: 'import', remarks: remarksOnShares(file, comparison) };
}

function labelOf(datasets: readonly Imported[]): string {
  return Array.from(
    Map.groupBy(datasets, ({ action }) => action),
    ([action, own]) => {
      const names = own.map(({ name }) => name);
      return `${action} ${listSome(names, 3)}`;
    },
  ).join('; ');
}

/** Stores every file or none, as one step of the history. Each is compared with those before it too. */
export function storeFiles(project: Project, files: readonly ReadFile[]): Imported[] {
  const held = new HeldRecords(project);
  const work = (keep: Keep): Imported[] => {
    const datasets: Imported[] = [];
    for (const file of files) {
      const stored = storeFile(project, keep, held, file, datasets);
      datasets.push({
        ...datasetById(project, stored.id),
        ...stored,
        file: { source: file.source, notes: file.notes },
      });
    }
    return datasets;
  };
  return recordStep(project, work, labelOf);
}

/** Imports every file, or none of them. `options` are for all of them, or a list with an entry for each. */
export async function importFiles(
  project: Project,
  paths: readonly string[],
  options: ImportOptions | readonly ImportOptions[],
  context: JobContext,
): Promise<Imported[]> {
  const spool = new TileSpool();
  try {
    const files = await readFiles(paths, options, spool, context);
    const marks = paths.map((path) =>
      (tilesInFolder(path, { as: 'terrain' }) ?? [path]).flatMap((file) =>
        onDisk('read', file, () => marksOf(project, file)),
      ),
    );
    return inTransaction(project, () => {
      spool.copyInto(project);
      const datasets = storeFiles(project, files);
      for (const [index, path] of paths.entries()) {
        // A file that only accompanies others has no data set of its own.
        const owner = datasets.find(({ file }) => file.source === basename(path)) ?? datasets[0];
        rememberOriginal(project, marks[index], owner.id);
      }
      return datasets;
    });
  } finally {
    spool.close();
  }
}
