import { basename, parse } from 'node:path';
import { readDoptrack } from '../../core/formats/tracking/doptrack.ts';
import { openFile, readOpenedFile, type FileContents } from '../../core/formats/read-file.ts';
import type { ReadOptions } from '../../core/formats/format.ts';
import { siteListsAlone } from '../../core/formats/stations/sinex.ts';
import { FORMATS } from '../../core/formats/formats.ts';
import { unpackFile } from '../../core/formats/containers/unpack.ts';
import { InputError, UsageError } from '../../core/input-error.ts';
import { readInputFile } from '../disk.ts';
import { checkpoint, type JobContext } from './context.ts';
import { doptrackDatasets, type DoptrackSource } from './import-doptrack.ts';
import type { Remedy } from './import-overlap.ts';
import { applySiteLists, type ListSource } from './import-sinex.ts';
import { isProjectionFile, openSystems, projectionFileOf, type SystemChoice } from './systems.ts';

export interface ImportOptions extends ReadOptions, SystemChoice {
  readonly name?: string;
  readonly simulated?: boolean;
  /** What to do if the file is a version of a data set that the project has. */
  readonly remedy?: Remedy;
}

/** A data set that is ready to be stored. Unless the options give a name, it takes `stem`. */
export interface ReadFile extends FileContents {
  readonly source: string;
  readonly stem: string;
  readonly options: ImportOptions;
  /** Kept, because another file of the import may add to them. */
  readonly sinexLines?: readonly string[];
}

type Source = ReadFile | DoptrackSource | ListSource;

async function readNamingFile(
  path: string,
  options: ImportOptions,
  paths: readonly string[],
): Promise<Source> {
  const systems = await openSystems(options);
  const packed = readInputFile(path);
  const source = basename(path);
  const origin = { source, options };
  try {
    const unpacked = await unpackFile({ name: source, bytes: packed });
    const notes: string[] = [];
    const note = (message: string): void => void notes.push(message);
    const files = options.columns ? null : await readDoptrack(unpacked, note, options.encoding);
    if (files) return { ...origin, files, notes };
    const file = await openFile(unpacked, options, note);
    const lines = 'lines' in file ? file.lines : [];
    const lists = siteListsAlone(lines);
    if (lists) return { ...origin, lists, notes };
    const projectionFile = unpacked.projectionFile ?? projectionFileOf(path, paths);
    const read = await readOpenedFile(file, { ...options, ...systems, projectionFile }, notes);
    return {
      ...origin,
      ...read,
      stem: nameOfFile(unpacked.name),
      ...(read.format === 'SINEX' && { sinexLines: lines.slice() }),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${path}${error.message.startsWith('line ') ? ',' : ':'} ${error.message}`);
  }
}

const EXTENSIONS = ['csv', 'tsv', 'txt', 'dat', 'xlsx', ...FORMATS.flatMap(({ extensions }) => extensions)];

export function nameOfFile(source: string): string {
  const unpacked = source.replace(/\.(?:gz|z|zip)$/i, '');
  const { name, ext } = parse(unpacked);
  return (EXTENSIONS.includes(ext.slice(1).toLowerCase()) ? name : unpacked).replaceAll(',', ' ');
}

/** Reads every file, and stores nothing. `options` are for all of them, or a list with an entry for each. */
export async function readFiles(
  paths: readonly string[],
  options: ImportOptions | readonly ImportOptions[],
  context: JobContext,
): Promise<ReadFile[]> {
  const sharesName = !('length' in options) && options.name !== undefined;
  const each = 'length' in options ? options : paths.map(() => options);
  if (each.length !== paths.length) throw new UsageError('Each file needs its options.');
  const files: Source[] = [];
  if (paths.every(isProjectionFile))
    throw new InputError(`${paths[0]}: a .prj file only accompanies the grid that has its name.`);
  for (const [index, path] of paths.entries()) {
    if (isProjectionFile(path)) continue;
    context.progress(`Reading ${basename(path)}`, files.length / paths.length);
    const file = await readNamingFile(path, each[index], paths);
    files.push(file);
    const named = sharesName ? files.filter((entry) => !('lists' in entry)) : [];
    if (named.length > 1 && named.some((entry) => 'contents' in entry))
      throw new UsageError('A name can be given to one file at a time.');
    await checkpoint(context);
  }
  return [
    ...applySiteLists(
      files.filter((file) => 'contents' in file),
      files.filter((file) => 'lists' in file),
    ),
    ...doptrackDatasets(files.filter((file) => 'files' in file)),
  ];
}
