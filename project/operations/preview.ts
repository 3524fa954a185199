import { readDoptrack, type DoptrackFile } from '../../core/formats/tracking/doptrack.ts';
import { guessKind } from '../../core/formats/tables/guess-kind.ts';
import { isNoteOfBadRows } from '../../core/formats/tables/omissions.ts';
import {
  binaryFormatOf,
  openFile,
  readOpenedFile,
  textFormatOf,
  type OpenedFile,
} from '../../core/formats/read-file.ts';
import type { ReadOptions } from '../../core/formats/format.ts';
import { siteListsAlone } from '../../core/formats/stations/sinex.ts';
import type { TableReading, TableWatcher } from '../../core/formats/tables/table-options.ts';
import { unpackFile } from '../../core/formats/containers/unpack.ts';
import type { Lines, Note } from '../../core/formats/text.ts';
import { isZip } from '../../core/formats/containers/zip.ts';
import { InputError } from '../../core/input-error.ts';
import { sum } from '../../core/numeric/statistics.ts';
import { listDatasets } from '../store/datasets.ts';
import { HeldRecords } from '../store/held-records.ts';
import { withProject, type Project } from '../store/project-file.ts';
import { doptrackPreview } from './import-doptrack.ts';
import { standingOf, type Candidate, type Overlap } from './import-overlap.ts';
import { firstTileOrFile } from './import-tiles.ts';
import { sketchOf, type Sketch } from './preview-sketch.ts';
import { nameOfFile } from './read-files.ts';
import { isProjectionFile, openSystems, type SystemChoice } from './systems.ts';

const QUICK_BYTES = 4e6;
const QUICK_LINES = 5000;
const QUICK_RECORDS = 100_000;
const LISTED_LINES = 20_000;

export interface PreviewRequest {
  /** The path of the project, with whose data sets the file is compared. */
  readonly project?: string;
  readonly path: string;
  /** The other files of the import, among which its .prj may be. */
  readonly others?: readonly string[];
  readonly options: ReadOptions & SystemChoice;
  /** Otherwise only the start of a large text file is read. */
  readonly isWhole: boolean;
}

export interface OmittedLine {
  readonly line: number;
  readonly text: string;
  readonly reason: string;
  readonly isBad: boolean;
}

/** What an import would do. It is filled as far as the file could be read. */
export interface Preview {
  format?: string;
  /** For a plain table of which no kind was stated. */
  guess?: ReadOptions['as'];
  /** Set if only so many lines were looked at. */
  linesRead?: number;
  sheets: readonly string[];
  /** It is of a format that is no text. */
  isBinary?: boolean;
  takesBand?: boolean;
  reading?: TableReading;
  sketch?: Sketch;
  /** Where that is quick to find. The import itself always looks. */
  overlap?: Overlap;
  notes: string[];
  /** In the order of the file. */
  omitted: OmittedLine[];
  omittedCount: number;
  badCount: number;
  /** What stops the import even without the bad rows. */
  fault?: string;
}

/** Text has no two zero bytes in a row, even in UTF-16. */
const isBinary = (bytes: Uint8Array): boolean =>
  isZip(bytes) || bytes.subarray(0, 1024).some((byte, place) => byte === 0 && bytes[place + 1] === 0);

/** Cuts between characters: after a line end, and in UTF-16 after both its bytes. */
function startOf(bytes: Uint8Array): Uint8Array {
  const start = bytes.subarray(0, QUICK_BYTES);
  const end = start.findLastIndex((byte) => byte === 10 || byte === 13) + 1;
  return end === 0 ? start : bytes.subarray(0, bytes[end] === 0 ? end + (end % 2) : end);
}

async function open(
  { path, others, options, isWhole }: PreviewRequest,
  note: Note,
): Promise<{ file: OpenedFile; isCut: boolean; projectionFile?: string } | DoptrackFile[]> {
  const packed = await firstTileOrFile(path, others, options, note);
  const {
    name,
    bytes,
    projectionFile = packed.projectionFile,
  } = await unpackFile(packed, isWhole ? Infinity : QUICK_BYTES);
  const isLarge = !isWhole && bytes.length > QUICK_BYTES;
  const isCut = isLarge && !isBinary(bytes) && !binaryFormatOf({ name, bytes }, options);
  const shown =
    isLarge && !isCut ? await unpackFile(packed) : { name, bytes: isCut ? startOf(bytes) : bytes };
  const doptrack = options.columns ? null : await readDoptrack(shown, note, options.encoding);
  return doptrack ?? { file: await openFile(shown, options, note), isCut, projectionFile };
}

function watcherOf(preview: Preview, lines: Lines): TableWatcher {
  return {
    understood: (reading) => (preview.reading = reading),
    omitted(index, reason, isBad) {
      preview.omittedCount++;
      if (isBad) preview.badCount++;
      // Bad rows have room of their own, so that empty lines cannot crowd them out.
      if ((isBad ? preview.badCount : preview.omittedCount - preview.badCount) <= LISTED_LINES)
        preview.omitted.push({ line: index + 1, text: lines.at(index)!.slice(0, 200), reason, isBad });
    },
  };
}

function quickOverlap(project: Project, file: Candidate): Overlap | undefined {
  const own = listDatasets(project).filter(({ kind }) => kind === file.contents.kind);
  if (sum(own.map(({ count }) => count)) > QUICK_RECORDS) return undefined;
  return standingOf(project, new HeldRecords(project), file).overlap;
}

async function fill(preview: Preview, request: PreviewRequest): Promise<void> {
  if (isProjectionFile(request.path)) {
    preview.format = 'A coordinate system';
    preview.notes.push('It applies to the grid that has its name, which must be in this import.');
    return;
  }
  const opened = await open(request, (message) => void preview.notes.push(message));
  if (Array.isArray(opened)) {
    Object.assign(preview, doptrackPreview(opened, preview.notes));
    return;
  }
  let { file } = opened;
  let options = {
    ...request.options,
    ...(await openSystems(request.options)),
    projectionFile: opened.projectionFile,
  };
  if ('lines' in file) {
    const format = textFormatOf(file, options);
    const isTable = !format || format.takes?.includes('units');
    preview.format = format?.name ?? 'table';
    preview.sheets = file.sheet?.choices ?? [];
    if (!isTable && opened.isCut) {
      // These formats can be read only as a whole.
      preview.linesRead = 0;
      return;
    }
    if (siteListsAlone(file.lines)) {
      preview.format = 'SINEX, with discontinuities, eccentricities or post-seismic motion';
      preview.notes.push('They apply to the SINEX file with the positions, which must be in this import.');
      return;
    }
    if (isTable && !request.isWhole && (opened.isCut || file.lines.length > QUICK_LINES + 1)) {
      file = {
        name: file.name,
        lines: [...file.lines.slice(0, Math.min(QUICK_LINES, file.lines.length - 1)), ''],
      };
      preview.linesRead = file.lines.length - 1;
    }
    if (!format && !options.as) preview.guess = guessKind(file.lines);
    const watcher = watcherOf(preview, file.lines);
    const skipBad = !format || format.takes?.includes('skipBad') || options.skipBad;
    options = { ...options, as: options.as ?? preview.guess, skipBad, watcher };
  } else {
    const { name, takes } = file.format;
    Object.assign(preview, { format: name, isBinary: true, takesBand: takes?.includes('band') });
  }
  const { format, contents } = await readOpenedFile(file, options, preview.notes);
  preview.format = format;
  preview.sketch = sketchOf(contents);
  if (request.project === undefined || preview.linesRead !== undefined) return;
  const candidate = { contents, source: file.name, stem: nameOfFile(file.name), options };
  preview.overlap = await withProject(request.project, (project) => quickOverlap(project, candidate));
}

/** Reads a file as an import would, and stores nothing. */
export async function previewFile(request: PreviewRequest): Promise<Preview> {
  const preview: Preview = { sheets: [], notes: [], omitted: [], omittedCount: 0, badCount: 0 };
  try {
    await fill(preview, request);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    preview.fault = error.message;
  }
  preview.omitted.sort((first, second) => first.line - second.line);
  preview.notes = preview.notes.filter((note) => !isNoteOfBadRows(note));
  return preview;
}
