import { basename, parse, resolve } from 'node:path';
import type { CompactGrid } from '../../core/field/geographic-grid.ts';
import { EmptyGridError } from '../../core/formats/grids/grid-contents.ts';
import { readDoptrack } from '../../core/formats/tracking/doptrack.ts';
import { openFile, readOpenedFile, type FileContents } from '../../core/formats/read-file.ts';
import type { BinaryFile, ReadOptions } from '../../core/formats/format.ts';
import { siteListsAlone } from '../../core/formats/stations/sinex.ts';
import { FORMATS } from '../../core/formats/formats.ts';
import { unpackFile } from '../../core/formats/containers/unpack.ts';
import { InputError, UsageError } from '../../core/input-error.ts';
import type { TileSpool } from '../store/terrain-tiles.ts';
import { checkpoint, type JobContext } from './context.ts';
import { doptrackDatasets, type DoptrackSource } from './import-doptrack.ts';
import type { Remedy } from './import-overlap.ts';
import { applySiteLists, type ListSource } from './import-sinex.ts';
import { entryOnDisk, joinTerrainFiles, tilesInArchive, tilesInFolder, type Entry } from './import-tiles.ts';
import { isProjectionFile, openSystems, type SystemChoice } from './systems.ts';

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

interface Reading {
  readonly options: ImportOptions;
  readonly spool: TileSpool;
  /** Other files make one data set with this one, so it may be empty. */
  readonly isTile: boolean;
  readonly context: JobContext;
}

const LARGE_BYTES = 4e6;

const isTerrain = (file: Source): file is ReadFile => 'contents' in file && file.contents.kind === 'terrain';

/** Frees a large file's bytes at once. The collector might keep them until its text and its records have joined them. */
function release({ buffer, length }: Uint8Array): void {
  if (length > LARGE_BYTES) (buffer as ArrayBuffer).transfer(0);
}

async function readSource(packed: BinaryFile, { options, spool }: Reading): Promise<Source> {
  const systems = await openSystems(options);
  const source = packed.name;
  const origin = { source, options };
  const unpacked = await unpackFile(packed);
  const notes: string[] = [];
  const note = (message: string): void => void notes.push(message);
  const files = options.columns ? null : await readDoptrack(unpacked, note, options.encoding);
  if (files) return { ...origin, files, notes };
  const file = await openFile(unpacked, options, note);
  if ('lines' in file) [packed, unpacked].forEach(({ bytes }) => release(bytes));
  const lines = 'lines' in file ? file.lines : [];
  const lists = siteListsAlone(lines);
  if (lists) return { ...origin, lists, notes };
  const projectionFile = unpacked.projectionFile ?? packed.projectionFile;
  const read = await readOpenedFile(file, { ...options, ...systems, projectionFile }, notes);
  return {
    ...origin,
    ...read,
    stem: nameOfFile(unpacked.name),
    ...(read.format === 'SINEX' && { sinexLines: lines.slice() }),
    ...(read.contents.kind === 'terrain' && {
      contents: {
        kind: 'terrain',
        records: read.contents.records.map((grid) => spool.add(grid as CompactGrid)),
      },
    }),
  };
}

/** The tiles of a folder or an archive, as one data set. */
async function readBundle(path: string, tiles: readonly Entry[], reading: Reading): Promise<ReadFile> {
  const [source, files]: [string, ReadFile[]] = [basename(resolve(path)), []];
  for (const tile of tiles) {
    reading.context.progress(`Reading ${basename(tile.path)}`, files.length / tiles.length);
    const file = await readNamingFile(tile, { ...reading, isTile: tiles.length > 1 });
    if (!isTerrain(file)) throw new InputError(`${tile.path} holds no terrain.`);
    files.push(file);
    await checkpoint(reading.context);
  }
  return joinTerrainFiles(files, { source, stem: nameOfFile(source) });
}

async function readNamingFile(entry: Entry, reading: Reading): Promise<Source> {
  const [{ path }, { options, isTile }] = [entry, reading];
  const [source, packed] = [basename(path), await entry.read()];
  try {
    const tiles = await tilesInArchive(packed.bytes, options);
    return await (tiles ? readBundle(path, tiles, reading) : readSource(packed, reading));
  } catch (error) {
    if (error instanceof EmptyGridError && isTile) {
      const contents = { kind: 'terrain', records: [] } as const;
      return { source, options, stem: source, format: '', contents, notes: ['Every node is a gap.'] };
    }
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${path}${error.message.startsWith('line ') ? ',' : ':'} ${error.message}`);
  }
}

/** Files of terrain that are given one name are the tiles of one data set. */
function joinNamesakes(files: readonly ReadFile[]): ReadFile[] {
  const groups = Map.groupBy(files, (file) => (isTerrain(file) ? (file.options.name ?? file) : file));
  return Array.from(groups.values(), (own) => (own.length > 1 ? joinTerrainFiles(own) : own[0]));
}

const EXTENSIONS = ['csv', 'tsv', 'txt', 'dat', 'xlsx', ...FORMATS.flatMap(({ extensions }) => extensions)];

export function nameOfFile(source: string): string {
  const unpacked = source.replace(/\.(?:gz|z|zip)$/i, '');
  const { name, ext } = parse(unpacked);
  return (EXTENSIONS.includes(ext.slice(1).toLowerCase()) ? name : unpacked).replaceAll(',', ' ');
}

/** Reads every file, and stores nothing but in `spool`. `options` are for all of them, or a list with an entry for each. */
export async function readFiles(
  paths: readonly string[],
  options: ImportOptions | readonly ImportOptions[],
  spool: TileSpool,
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
    const own = each[index];
    const isTile =
      own.as === 'terrain' &&
      own.name !== undefined &&
      each.filter(({ name }) => name === own.name).length > 1;
    const [reading, tiles] = [{ options: own, spool, isTile, context }, tilesInFolder(path, own)];
    files.push(
      await (tiles
        ? readBundle(
            path,
            tiles.map((tile) => entryOnDisk(tile)),
            reading,
          )
        : readNamingFile(entryOnDisk(path, paths), reading)),
    );
    const named = sharesName ? files.filter((entry) => !('lists' in entry)) : [];
    if (named.length > 1 && named.some((entry) => 'contents' in entry) && !named.every(isTerrain))
      throw new UsageError('A name can be given to one file at a time, or to the tiles of a terrain model.');
    await checkpoint(context);
  }
  return [
    ...applySiteLists(
      joinNamesakes(files.filter((file) => 'contents' in file)),
      files.filter((file) => 'lists' in file),
    ),
    ...doptrackDatasets(files.filter((file) => 'files' in file)),
  ];
}
