import { POINT_KINDS } from '../field/field-points.ts';
import type { Contents, DataKind, Records } from './contents.ts';
import type { GridFile } from './grids/grid-file.ts';
import type { GridToWrite } from './grids/grid-writing.ts';
import type { ModelOptions } from './models/coefficient-table.ts';
import type { TableOptions } from './tables/table-options.ts';
import type { Lines, Note } from './text.ts';

// What a format must say about itself to stand in the table of `formats.ts`.

export const TABLE_KINDS = [
  'stations',
  'doppler',
  'blocks',
  'ties',
  'manoeuvres',
  ...POINT_KINDS,
  'terrain',
  'grid',
  'model',
] as const;

export interface ReadOptions extends TableOptions, ModelOptions {
  /** What a plain table or a grid holds. Self-describing formats do not need it. */
  readonly as?: (typeof TABLE_KINDS)[number];
  /** The satellite's name, in place of the file's own. */
  readonly satellite?: string;
  /** The transmitted frequency in Hz, for Doppler data that do not state it. */
  readonly carrier?: number;
  /** The code page of a text file, in place of a guess. */
  readonly encoding?: string;
  /** A workbook's sheet, in place of the first visible one with a table. */
  readonly sheet?: string;
  /** A grid file's band or variable, by name or number. */
  readonly band?: string;
}

/** An unpacked file. Its name has no folder. */
export interface BinaryFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** The text of a .prj file that was packed with it. */
  readonly projectionFile?: string;
}

/** If the file ends with a line end, its last line is empty. */
export interface TextFile {
  readonly name: string;
  readonly lines: readonly string[];
}

/** A text that may be too long to hold each line apart. */
export interface LongText {
  readonly name: string;
  readonly lines: Lines;
}

export interface TextToRead extends TextFile {
  /** A reader of long files takes these, and leaves `lines` unmade. */
  readonly lazyLines: Lines;
}

/** A reader leaves grids as it found them: units, gaps and plausibility are seen to in one place. */
export type FileReading = Contents | GridFile;

/** Where a written file comes from. */
export interface Provenance {
  readonly name: string;
  /** One line that names the program and the source. */
  readonly credit: string;
  /** Further lines, for formats that have room. */
  readonly remarks: readonly string[];
  readonly software: string;
  readonly created: Date;
}

/** A long file comes in pieces, each made when it is asked for. */
export type FileBody = string | Uint8Array | Generator<string | Uint8Array>;
export type Written = FileBody | Promise<FileBody>;

export type RecordWriter = {
  [Kind in DataKind]: {
    readonly kind: Kind;
    /** Inertial orbits must be turned before they are handed over. */
    readonly isEarthFixed?: boolean;
    write(records: readonly Records[Kind][], provenance: Provenance, note: Note): Written;
  };
}[Exclude<DataKind, 'grid'>];

export interface GridWriter {
  readonly kind: 'grid';
  /** Without this, `write` gets exactly one grid. */
  readonly takesSeveral?: boolean;
  /** It can hold eastings and northings, with or without the name of their system. */
  readonly projection?: 'stated' | 'unstated';
  write(grids: readonly GridToWrite[], note: Note): Written;
}

/** The headings under which the wizard and the command's help list the formats. */
export type Subject = 'Doppler' | 'Orbits' | 'Stations' | 'Earth data' | 'Models' | 'Points' | 'Grids';

interface Description {
  /** Data sets store it. */
  readonly name: string;
  readonly subject: Subject;
  /** Without the dot. A data set is named after its file less these, and an export is given the first. */
  readonly extensions: readonly string[];
  /** Which of the options for tables and coefficients it obeys. The user is told of any others. */
  readonly takes?: readonly (keyof ReadOptions)[];
  readonly writer?: RecordWriter | GridWriter;
}

export interface BinaryFormat extends Description {
  readonly isBinary: true;
  recognises(file: BinaryFile, options: ReadOptions): boolean;
  read(file: BinaryFile, options: ReadOptions, note: Note): FileReading | Promise<FileReading>;
}

export interface TextFormat extends Description {
  readonly isBinary?: false;
  /** The reader can tell a cut file, by an end mark or a checksum. */
  readonly hasEndMark?: boolean;
  /** Its `lines` are only the first of a long file, and in a preview its `lazyLines` too. */
  recognises(file: TextToRead, options: ReadOptions): boolean;
  read(file: TextToRead, options: ReadOptions, note: Note): FileReading;
}

export type Format = BinaryFormat | TextFormat;
