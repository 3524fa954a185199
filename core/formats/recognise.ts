import type { OrientationDay } from '../earth/orientation.ts';
import type { Block } from '../field/blocks.ts';
import { OBSERVED_KINDS, POINT_KINDS, type FieldPoint, type PointKind } from '../field/field-points.ts';
import type { GeographicGrid } from '../field/geographic-grid.ts';
import type { GravityModel } from '../field/harmonics.ts';
import { InputError } from '../input-error.ts';
import type { Ephemeris } from '../orbit/ephemeris.ts';
import type { ElementSet } from '../orbit/two-line.ts';
import type { Pass } from '../tracking/pass.ts';
import type { Station, Tie } from '../tracking/station.ts';
import { readBlockTable } from './block-table.ts';
import { isCoefficientTable, readCoefficientTable, type ModelOptions } from './coefficient-table.ts';
import { readDopplerTable } from './doppler-table.ts';
import { isRinex, readDorisRinex } from './doris-rinex.ts';
import { isGravsoftGrid, readGravsoftGrids } from './gravsoft-grid.ts';
import { gridContents } from './grid-contents.ts';
import type { GridFile, QuantityGrid } from './grid-file.ts';
import { isIcgem, readIcgem } from './icgem.ts';
import { isC04, isFinals, readC04, readFinals } from './iers.ts';
import { readPointTable } from './point-table.ts';
import { isSinex, readSinex } from './sinex.ts';
import { isSp3, readSp3 } from './sp3.ts';
import { readStationTable, readTieTable, type TableOptions } from './station-table.ts';
import { readLines, type Note } from './text.ts';
import { isTle, readTle } from './tle.ts';

/** What each kind of data set is a list of. */
export interface Records extends Record<PointKind, FieldPoint> {
  stations: Station;
  ties: Tie;
  doppler: Pass;
  blocks: Block;
  orbit: Ephemeris;
  elements: ElementSet;
  model: GravityModel;
  orientation: OrientationDay;
  /** Heights in metres, the finest grid first. */
  terrain: GeographicGrid;
  grid: QuantityGrid;
}

export type DataKind = keyof Records;
export type Contents = {
  [Kind in DataKind]: { readonly kind: Kind; readonly records: readonly Records[Kind][] };
}[DataKind];

export function forPointKinds<Entry>(entryOf: (kind: PointKind) => Entry): Record<PointKind, Entry> {
  return Object.fromEntries(POINT_KINDS.map((kind) => [kind, entryOf(kind)])) as Record<PointKind, Entry>;
}

export const TABLE_KINDS = [
  'stations',
  'doppler',
  'blocks',
  'ties',
  ...POINT_KINDS,
  'terrain',
  'grid',
  'model',
] as const;

export interface ReadOptions extends TableOptions, ModelOptions {
  /** What a plain table holds. Self-describing formats do not need it. */
  readonly as?: (typeof TABLE_KINDS)[number];
  /** The satellite's name, in place of the file's own. */
  readonly satellite?: string;
}

function renameSatellite(contents: Contents, satellite: string): Contents {
  const only = (names: readonly string[]): void => {
    if (new Set(names).size > 1)
      throw new InputError('the file holds several satellites, so one name cannot be given to it.');
  };
  if (contents.kind === 'doppler')
    return { ...contents, records: contents.records.map((pass) => ({ ...pass, satellite })) };
  if (contents.kind === 'orbit') {
    only(contents.records.map((ephemeris) => ephemeris.satellite));
    return { ...contents, records: contents.records.map((ephemeris) => ({ ...ephemeris, satellite })) };
  }
  if (contents.kind === 'elements') {
    only(contents.records.map((set) => set.catalogueNumber));
    return { ...contents, records: contents.records.map((set) => ({ ...set, name: satellite })) };
  }
  return contents;
}

function readContents(
  lines: readonly string[],
  options: ReadOptions,
  note: Note,
): [format: string, Contents, columns?: string] {
  const asGrid = (file: GridFile): Contents =>
    gridContents(
      file,
      ([...OBSERVED_KINDS, 'terrain', 'grid'] as const).find((kind) => kind === options.as),
      note,
    );
  if (isRinex(lines))
    return ['DORIS RINEX', { kind: 'doppler', records: readDorisRinex(lines, options.sigma, note) }];
  if (isSp3(lines)) return ['SP3', { kind: 'orbit', records: readSp3(lines, note) }];
  if (isSinex(lines)) return ['SINEX', { kind: 'stations', records: readSinex(lines, note) }];
  if (isTle(lines)) return ['TLE', { kind: 'elements', records: readTle(lines) }];
  if (isIcgem(lines)) return ['ICGEM', { kind: 'model', records: [readIcgem(lines, note)] }];
  if (!options.as && isFinals(lines))
    return ['IERS finals', { kind: 'orientation', records: readFinals(lines, note) }];
  if (!options.as && isC04(lines))
    return ['IERS C04', { kind: 'orientation', records: readC04(lines, note) }];
  if (!options.columns && isGravsoftGrid(lines))
    return ['GRAVSOFT grid', asGrid(readGravsoftGrids(lines, note))];
  if (options.as === 'model' || isCoefficientTable(lines))
    return ['coefficient table', { kind: 'model', records: [readCoefficientTable(lines, options, note)] }];
  switch (options.as) {
    case 'stations':
      return ['table', { kind: 'stations', records: readStationTable(lines, options, note) }];
    case 'ties':
      return ['table', { kind: 'ties', records: readTieTable(lines, options, note) }];
    case 'doppler':
      return ['table', { kind: 'doppler', records: readDopplerTable(lines, options, note) }];
    case 'blocks':
      return ['table', { kind: 'blocks', records: readBlockTable(lines, options, note) }];
    case 'terrain':
    case 'grid':
    case undefined:
      throw new InputError(
        `this is not DORIS RINEX, SP3, SINEX, TLE, ICGEM or IERS data. If it is a plain table, import it as ${TABLE_KINDS.join(', ')} (--as).`,
      );
    default: {
      const { points, columns } = readPointTable(lines, options.as, options, note);
      return ['table', { kind: options.as, records: points }, columns];
    }
  }
}

/** Recognises a file by its content and reads all of it, or throws. */
export function readFile(
  bytes: Uint8Array,
  options: ReadOptions = {},
): { format: string; contents: Contents; notes: string[]; sourceColumns?: string } {
  if (
    options.sigma !== undefined &&
    !(options.sigma > 0 || (options.sigma === 0 && POINT_KINDS.some((kind) => kind === options.as)))
  )
    throw new InputError(`the sigma given for it is ${options.sigma}; it must be greater than zero.`);
  const notes: string[] = [];
  const note: Note = (message) => void notes.push(message);
  const lines = readLines(bytes, note);
  const [format, contents, sourceColumns] = readContents(lines, options, note);
  // The other formats have an end mark or a checksum.
  if (lines[lines.length - 1].trim() !== '' && !['SP3', 'SINEX', 'TLE'].includes(format))
    note(`Line ${lines.length} has no line end. Check that the file was not cut short there.`);
  if (
    options.as &&
    options.as !== contents.kind &&
    !(contents.kind === 'grid' && contents.records[0].quantity === options.as)
  )
    note(`The file is ${format}, so it was read as that and not as ${options.as}.`);
  return {
    format,
    contents: options.satellite ? renameSatellite(contents, options.satellite) : contents,
    notes,
    sourceColumns,
  };
}
