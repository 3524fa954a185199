import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { finestFirst } from '../../core/field/raster/join.ts';
import type { TerrainRecord } from '../../core/field/raster/tiled-grid.ts';
import { holdsData, readMember } from '../../core/formats/containers/unpack.ts';
import { isZip, listZip } from '../../core/formats/containers/zip.ts';
import type { BinaryFile, ReadOptions } from '../../core/formats/format.ts';
import { FORMATS } from '../../core/formats/formats.ts';
import type { Note } from '../../core/formats/text.ts';
import { counted, InputError, listSome, mention } from '../../core/input-error.ts';
import { sum } from '../../core/numeric/statistics.ts';
import { onDisk, readInputFile } from '../disk.ts';
import type { ReadFile } from './read-files.ts';
import { projectionFileOf } from './systems.ts';

// The tiles of a terrain model: finding them in a folder or an archive, and making one data set of them.

const GRID_EXTENSIONS = FORMATS.flatMap(({ subject, extensions }) => (subject === 'Grids' ? extensions : []));
const GRID_NAME = new RegExp(`\\.(?:${GRID_EXTENSIONS.join('|')})(?:\\.gz)?$|\\.zip$`, 'i');
/** The masks, error maps and previews that come with Copernicus, ASTER and ALOS tiles. */
const COMPANION = /_(?:EDM|FLM|HEM|WBM|QL(?:_\w+)?|num|MSK|STK)\.tiff?$/i;
const SRTM_NAME = /\.hgt(?:\.gz|\.zip)?$/i;
const GAP_NOTE = /^The grid has ([\d,]+) gaps?\.$/;

/** A file on disk or in an archive. */
export interface Entry {
  readonly path: string;
  read(): BinaryFile | Promise<BinaryFile>;
}

/** `others` are the paths that came with it. */
export function entryOnDisk(path: string, others?: readonly string[]): Entry {
  return {
    path,
    read: () => ({
      name: basename(path),
      bytes: readInputFile(path),
      projectionFile: projectionFileOf(path, others),
    }),
  };
}

/** Those of the paths that are tiles. Only SRTM's are known to be terrain without being told. */
function chooseTiles(paths: readonly string[], { as }: ReadOptions): string[] {
  const tiles = paths.filter((path) => holdsData(path) && GRID_NAME.test(path) && !COMPANION.test(path));
  return as === 'terrain' || (!as && tiles.every((path) => SRTM_NAME.test(path))) ? tiles.sort() : [];
}

/** The paths of the tiles in a folder and those within it. Null for a file. */
export function tilesInFolder(path: string, options: ReadOptions): string[] | null {
  return onDisk('read', path, () => {
    if (!statSync(path).isDirectory()) return null;
    const names = readdirSync(path, { recursive: true, encoding: 'utf8' });
    const tiles = chooseTiles(
      names.map((name) => name.replaceAll('\\', '/')),
      options,
    );
    if (tiles.length > 0) return tiles.map((name) => join(path, name));
    throw new InputError(
      `Cannot read ${path}: it is a folder${options.as === 'terrain' ? ' without grid files.' : `. If it holds the tiles of a terrain model, import it as terrain (${mention('import.as')}).`}`,
    );
  });
}

/** The tiles in a zip archive of several files. Null for any other file. */
export async function tilesInArchive(bytes: Uint8Array, options: ReadOptions): Promise<Entry[] | null> {
  const members = isZip(bytes) ? await listZip(bytes) : [];
  const paths = members.map(({ path }) => path).filter(holdsData);
  const tiles = paths.length > 1 ? chooseTiles(paths, options) : [];
  const read = (tile: string): Promise<BinaryFile> =>
    readMember(
      members.find(({ path }) => path === tile)!,
      members,
    );
  return tiles.length > 0 ? tiles.map((path) => ({ path, read: () => read(path) })) : null;
}

/** What a preview shows. */
export async function firstTileOrFile(
  path: string,
  others: readonly string[] | undefined,
  options: ReadOptions,
  note: Note,
): Promise<BinaryFile> {
  const inFolder = tilesInFolder(path, options);
  const file = await entryOnDisk(inFolder?.[0] ?? path, others).read();
  const members = await tilesInArchive(file.bytes, options);
  const count = (inFolder ?? members)?.length ?? 1;
  if (count > 1) note(`This is the first of ${counted(count, 'tile')}, which become one terrain model.`);
  return members?.[0].read() ?? file;
}

/** A note that holds for all is given once, and the gaps are added up. */
function joinNotes(files: readonly ReadFile[]): string[] {
  const all = files.flatMap(({ notes, source }) => notes.map((note) => ({ note, source })));
  const gaps = sum(all, ({ note }) => Number(GAP_NOTE.exec(note)?.[1].replaceAll(',', '') ?? 0));
  const others = all.filter(({ note }) => !GAP_NOTE.test(note));
  const notes = Array.from(
    Map.groupBy(others, ({ note }) => note),
    ([note, own]) =>
      own.length === files.length ? note : `${listSome(own.map(({ source }) => source))}: ${note}`,
  );
  return gaps > 0 ? [...notes, `The tiles have ${counted(gaps, 'gap')}.`] : notes;
}

/** One data set of files of terrain. `origin` is their folder or archive, if they share one. */
export function joinTerrainFiles(
  files: readonly ReadFile[],
  origin?: Pick<ReadFile, 'source' | 'stem'>,
): ReadFile {
  const [first] = files;
  if (files.length === 1) return { ...first, ...origin };
  const records = files.flatMap(({ contents }) => contents.records as readonly TerrainRecord[]);
  if (records.length === 0) throw new InputError(`${origin?.source ?? first.source}: every node is a gap.`);
  return {
    ...first,
    source: `${first.source} and ${counted(files.length - 1, 'other file')}`,
    ...origin,
    format: [...new Set(files.map(({ format }) => format))].filter(Boolean).join(', '),
    contents: { kind: 'terrain', records: records.sort(finestFirst) },
    notes: joinNotes(files),
  };
}
