import { POINT_KINDS } from '../field/field-points.ts';
import { InputError, mention } from '../input-error.ts';
import { gatherElements } from '../orbit/element-histories.ts';
import type { SheetText } from './containers/xlsx.ts';
import { isZip } from './containers/zip.ts';
import type { Contents } from './contents.ts';
import {
  TABLE_KINDS,
  type BinaryFile,
  type BinaryFormat,
  type FileReading,
  type Format,
  type LongText,
  type ReadOptions,
  type TextFile,
  type TextFormat,
  type TextToRead,
} from './format.ts';
import { describeFormats, FORMATS } from './formats.ts';
import { gridContents } from './grids/grid-contents.ts';
import { holdingNamed } from './grids/quantity-names.ts';
import { statedKindOf } from './tables/guess-kind.ts';
import { readPlainTable, type PlainKind } from './tables/plain-table.ts';
import { TABLE_OPTIONS } from './tables/table-options.ts';
import { readLines } from './containers/lines.ts';
import type { Note } from './text.ts';

export interface FileContents {
  readonly format: string;
  readonly contents: Contents;
  readonly notes: string[];
}

export type OpenedText = LongText & { readonly sheet?: SheetText };
export type OpenedFile = (BinaryFile & { readonly format: BinaryFormat }) | OpenedText;

/** A format must show itself within these. */
const OPENING_LINES = 10_000;
const PLAIN_TABLE = { name: 'table', takes: TABLE_OPTIONS };

export function binaryFormatOf(file: BinaryFile, options: ReadOptions): BinaryFormat | undefined {
  return FORMATS.find(
    (format): format is BinaryFormat => !!format.isBinary && format.recognises(file, options),
  );
}

function openingOf({ name, lines }: LongText): TextToRead {
  return { name, lines: lines.slice(0, OPENING_LINES), lazyLines: lines };
}

function textToRead({ name, lines }: LongText): TextToRead {
  let made: readonly string[] | undefined;
  return {
    name,
    lazyLines: lines,
    get lines() {
      return (made ??= lines.slice());
    },
  };
}

/** Undefined for a plain table. */
export function textFormatOf(text: LongText, options: ReadOptions): TextFormat | undefined {
  const file = openingOf(text);
  return FORMATS.find((format): format is TextFormat => !format.isBinary && format.recognises(file, options));
}

/** A file's bytes if they are in a binary format, and otherwise its lines or those of its sheet. */
export async function openFile(file: BinaryFile, options: ReadOptions, note: Note): Promise<OpenedFile> {
  const { name, bytes } = file;
  const format = binaryFormatOf(file, options);
  if (format) return { ...file, format };
  if (!isZip(bytes)) return { name, lines: await readLines(bytes, note, options.encoding) };
  const { readSheet } = await import('./containers/xlsx.ts');
  const sheet = await readSheet(bytes, options.sheet, note);
  return { name, lines: sheet.lines, sheet };
}

function checkOptions({ as, sigma = 1, carrier }: ReadOptions): void {
  const mayBeZero = POINT_KINDS.some((kind) => kind === as);
  if (!(sigma > 0 || (sigma === 0 && mayBeZero)))
    throw new InputError(
      `the sigma given for it is ${sigma}; it must ${mayBeZero ? 'not be negative' : 'be greater than zero'}.`,
    );
  if (carrier !== undefined && !(carrier >= 1e6))
    throw new InputError(`the carrier given for it is ${carrier}, below 1 MHz. It must be in Hz.`);
}

function renameSatellite(contents: Contents, satellite: string): Contents {
  const only = (names: readonly string[]): void => {
    if (new Set(names).size > 1)
      throw new InputError('the file holds several satellites, so one name cannot be given to it.');
  };
  if (contents.kind === 'doppler')
    return { ...contents, records: contents.records.map((pass) => ({ ...pass, satellite })) };
  if (contents.kind === 'manoeuvres')
    return { ...contents, records: contents.records.map((manoeuvre) => ({ ...manoeuvre, satellite })) };
  if (contents.kind === 'orbit') {
    only(contents.records.map((ephemeris) => ephemeris.satellite));
    return { ...contents, records: contents.records.map((ephemeris) => ({ ...ephemeris, satellite })) };
  }
  if (contents.kind === 'elements') {
    only(gatherElements(contents.records).map(({ name }) => name));
    return { ...contents, records: contents.records.map((set) => ({ ...set, name: satellite })) };
  }
  return contents;
}

function noteUnusedOptions(
  { name, takes = [] }: Pick<Format, 'name' | 'takes'>,
  contents: Contents,
  options: ReadOptions,
  note: Note,
): void {
  const { as, carrier } = options;
  const ignores = (...keys: (keyof ReadOptions)[]): boolean =>
    keys.some((key) => options[key] !== undefined && !takes.includes(key));
  if (as && as !== contents.kind) note(`The file is ${name}, so it was read as that and not as ${as}.`);
  if (ignores('gm', 'radius', 'tideSystem'))
    note('A GM, radius or tide system is taken only for a plain table of coefficients, and was not used.');
  if (
    carrier !== undefined &&
    !(contents.kind === 'doppler' && contents.records.some((pass) => pass.nominalFrequency === carrier))
  )
    note(
      'A carrier is taken only for a TDM, an STRF curve or a Doppler table that states none, and was not used.',
    );
  const hasPositions = takes.includes('units') && [...POINT_KINDS, 'stations'].includes(contents.kind);
  if (options.system && !hasPositions)
    note(
      'A coordinate system is taken only for grids and for tables of points or stations, and was not used.',
    );
  if (ignores('band')) note('The file has no bands or variables to choose from, so the choice was not used.');
  if (ignores(...TABLE_OPTIONS))
    note('Units, an order of dates and leaving out bad rows apply only to plain tables, and were not used.');
}

/** What is done to every reading, whatever its format. */
function finish(
  format: Pick<Format, 'name' | 'takes'>,
  reading: FileReading,
  options: ReadOptions,
  notes: string[],
): FileContents {
  const note: Note = (message) => void notes.push(message);
  const { as, units } = options;
  const isGrid = 'grids' in reading;
  const wanted = as === 'grid' ? as : holdingNamed(as);
  // A table has converted its columns already.
  const unit = format.takes?.includes('units') ? undefined : (units?.value ?? units?.height);
  const contents = isGrid
    ? gridContents({ ...reading, unit: unit ?? reading.unit }, wanted, options, note)
    : reading;
  const obeyed = isGrid
    ? { system: undefined, ...(wanted && { as: undefined }), ...(unit && { units: undefined }) }
    : {};
  noteUnusedOptions(format, contents, { ...options, ...obeyed }, note);
  return {
    format: format.name,
    contents: options.satellite ? renameSatellite(contents, options.satellite) : contents,
    notes,
  };
}

function plainKindOf({ lines }: TextFile, { as }: ReadOptions): PlainKind {
  const kind = as ?? statedKindOf(lines);
  // Grids and models are always recognised when they are asked for.
  if (kind) return kind as PlainKind;
  throw new InputError(
    `its format is not recognised. If it is a plain table, import it as ${TABLE_KINDS.join(', ')} (${mention('import.as')}). These need no such help. ${describeFormats()}`,
  );
}

/** Reads all of a text, or throws. It adds to `notes`, which hold those from opening the file. */
export function readText(file: LongText, options: ReadOptions, notes: string[]): FileContents {
  checkOptions(options);
  const note: Note = (message) => void notes.push(message);
  const { lines } = file;
  const format = textFormatOf(file, options);
  const reading = format
    ? format.read(textToRead(file), options, note)
    : readPlainTable(textToRead(file), plainKindOf(openingOf(file), options), options, note);
  if (lines.at(-1)!.trim() !== '' && !format?.hasEndMark)
    note(`Line ${lines.length} has no line end. Check that the file was not cut short there.`);
  return finish(format ?? PLAIN_TABLE, reading, options, notes);
}

/** As `readText`, for a file of any format. */
export async function readOpenedFile(
  file: OpenedFile,
  options: ReadOptions,
  notes: string[],
): Promise<FileContents> {
  if ('lines' in file) return readText(file, { ...options, isSheet: file.sheet !== undefined }, notes);
  checkOptions(options);
  const reading = await file.format.read(file, options, (message) => void notes.push(message));
  return finish(file.format, reading, options, notes);
}
