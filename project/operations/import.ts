import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { OBSERVED_KINDS } from '../../core/field/field-points.ts';
import { readDoptrack } from '../../core/formats/doptrack.ts';
import {
  openFile,
  readOpenedFile,
  type FileContents,
  type ReadOptions,
} from '../../core/formats/recognise.ts';
import { siteListsAlone } from '../../core/formats/sinex.ts';
import { unpack } from '../../core/formats/text.ts';
import { InputError } from '../../core/input-error.ts';
import { readInputFile } from '../disk.ts';
import { UsageError } from '../methods/settings.ts';
import { addDataset, listDatasets, type Dataset } from '../store/datasets.ts';
import { claimName, freeName, inTransaction, type Project } from '../store/project-file.ts';
import { checkpoint, type JobContext } from './context.ts';
import { doptrackDatasets, type DoptrackSource } from './import-doptrack.ts';
import { applySiteLists, type ListSource } from './import-sinex.ts';

export interface ImportOptions extends ReadOptions {
  readonly name?: string;
  readonly simulated?: boolean;
}

/** A data set that is ready to be stored. Unless the options give a name, it takes `stem`. */
export interface ReadFile extends FileContents {
  readonly source: string;
  readonly sourceChecksum: string;
  readonly stem: string;
  readonly options: ImportOptions;
  /** Kept, because another file of the import may add to them. */
  readonly sinexLines?: readonly string[];
}

type Source = ReadFile | DoptrackSource | ListSource;

async function readNamingFile(path: string, options: ImportOptions): Promise<Source> {
  const packed = readInputFile(path);
  const source = basename(path);
  const origin = { source, sourceChecksum: createHash('sha256').update(packed).digest('hex'), options };
  try {
    const bytes = unpack(packed);
    const notes: string[] = [];
    const note = (message: string): void => void notes.push(message);
    const files = options.columns ? null : readDoptrack({ name: source, bytes }, note, options.encoding);
    if (files) return { ...origin, files, notes };
    const file = await openFile(unpack(bytes), options, note);
    const lines = 'lines' in file ? file.lines : [];
    const lists = siteListsAlone(lines);
    if (lists) return { ...origin, lists, notes };
    const read = await readOpenedFile(file, options, notes);
    return {
      ...origin,
      ...read,
      stem: nameOfFile(source),
      ...(read.format === 'SINEX' && { sinexLines: lines }),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${path}${error.message.startsWith('line ') ? ',' : ':'} ${error.message}`);
  }
}

function nameOfFile(source: string): string {
  return source
    .replace(/\.(?:gz|z)$/i, '')
    .replace(
      /(?<=.)\.(?:sp3|oem|tdm|snx|gfc|tle|rnx|csv|tsv|txt|dat|gri|isg|gtx|tiff?|xyz|gdf|nc|xlsx)$/i,
      '',
    )
    .replaceAll(',', ' ');
}

/** Imports every file, or none of them. `options` are for all of them, or a list with an entry for each. */
export async function importFiles(
  project: Project,
  paths: readonly string[],
  options: ImportOptions | readonly ImportOptions[],
  context: JobContext,
): Promise<Dataset[]> {
  const sharesName = !('length' in options) && options.name !== undefined;
  const each = 'length' in options ? options : paths.map(() => options);
  if (each.length !== paths.length) throw new UsageError('Each file needs its options.');
  const files: Source[] = [];
  for (const path of paths) {
    context.progress(`Reading ${basename(path)}`, files.length / paths.length);
    const file = await readNamingFile(path, each[files.length]);
    files.push(file);
    const named = sharesName ? files.filter((entry) => !('lists' in entry)) : [];
    if (named.length > 1 && named.some((entry) => 'contents' in entry))
      throw new UsageError('A name can be given to one file at a time.');
    await checkpoint(context);
  }
  const datasets = [
    ...applySiteLists(
      files.filter((file) => 'contents' in file),
      files.filter((file) => 'lists' in file),
    ),
    ...doptrackDatasets(files.filter((file) => 'files' in file)),
  ];
  return inTransaction(project, () =>
    datasets.map(({ contents, stem, options: { name: given, simulated }, ...origin }) => {
      // Observations would count twice. Other data may be wanted twice, say as a copy to edit.
      const twin =
        ['doppler', ...OBSERVED_KINDS].includes(contents.kind) &&
        listDatasets(project).find(
          ({ kind, sourceChecksum, sourceColumns }) =>
            kind === contents.kind &&
            sourceChecksum === origin.sourceChecksum &&
            sourceColumns === (origin.sourceColumns ?? null),
        );
      if (twin)
        throw new InputError(
          `${origin.source} is already in the project, as ${twin.name}. Remove that data set to import it afresh.`,
        );
      const name = given === undefined ? freeName(project, stem) : claimName(project, given);
      return addDataset(project, { ...origin, name, simulated }, contents);
    }),
  );
}
