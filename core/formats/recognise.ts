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
import { isGdf, readGdf } from './gdf.ts';
import { isTiff, readGeotiff } from './geotiff.ts';
import { isGravsoftGrid, readGravsoftGrids } from './gravsoft-grid.ts';
import { gridContents } from './grid-contents.ts';
import type { GridFile, QuantityGrid } from './grid-file.ts';
import { isGtx, readGtx } from './gtx.ts';
import { isIcgem, readIcgem } from './icgem.ts';
import { isC04, isFinals, readC04, readFinals } from './iers.ts';
import { isIsg, readIsg, sparseIsgRows } from './isg.ts';
import { isNetcdf, readNetcdf } from './netcdf.ts';
import { readPointTable } from './point-table.ts';
import { isSinex, readSinex } from './sinex.ts';
import { isSp3, readSp3 } from './sp3.ts';
import { readStationTable, readTieTable, type TableOptions } from './station-table.ts';
import { readLines, unpack, type Note } from './text.ts';
import { isTle, readTle } from './tle.ts';
import { readXyz } from './xyz.ts';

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
  /** What a plain table or a grid holds. Self-describing formats do not need it. */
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

export interface FileContents {
  readonly format: string;
  readonly contents: Contents;
  readonly notes: string[];
  /** For a table of points: which of its columns gave the positions and values. */
  readonly sourceColumns?: string;
}

type Reading = [format: string, contents: Contents, sourceColumns?: string];

const pointKindOf = ({ as }: ReadOptions): PointKind | undefined => POINT_KINDS.find((kind) => kind === as);

function gridReading(format: string, file: GridFile, { as }: ReadOptions, note: Note): Reading {
  const wanted = ([...OBSERVED_KINDS, 'terrain', 'grid'] as const).find((kind) => kind === as);
  return [format, gridContents(file, wanted, note)];
}

function readPlainTable(lines: readonly string[], options: ReadOptions, note: Note): Reading {
  switch (options.as) {
    case 'stations':
      return ['table', { kind: 'stations', records: readStationTable(lines, options, note) }];
    case 'ties':
      return ['table', { kind: 'ties', records: readTieTable(lines, options, note) }];
    case 'doppler':
      return ['table', { kind: 'doppler', records: readDopplerTable(lines, options, note) }];
    case 'blocks':
      return ['table', { kind: 'blocks', records: readBlockTable(lines, options, note) }];
    case 'model':
      return ['coefficient table', { kind: 'model', records: [readCoefficientTable(lines, options, note)] }];
    case 'terrain':
    case 'grid':
      return gridReading('XYZ grid', readXyz(lines, options.as, options, note), options, note);
    case undefined:
      throw new InputError(
        `this is not DORIS RINEX, SP3, SINEX, TLE, ICGEM or IERS data, nor a grid in a known format. If it is a plain table, import it as ${TABLE_KINDS.join(', ')} (--as).`,
      );
    default: {
      const { points, columns } = readPointTable(lines, options.as, options, note);
      return ['table', { kind: options.as, records: points }, columns];
    }
  }
}

function readText(lines: readonly string[], options: ReadOptions, note: Note): Reading {
  if (isRinex(lines))
    return ['DORIS RINEX', { kind: 'doppler', records: readDorisRinex(lines, options.sigma, note) }];
  if (isSp3(lines)) return ['SP3', { kind: 'orbit', records: readSp3(lines, note) }];
  if (isSinex(lines)) return ['SINEX', { kind: 'stations', records: readSinex(lines, note) }];
  if (isTle(lines)) return ['TLE', { kind: 'elements', records: readTle(lines) }];
  // These two have heads like that of an ICGEM model.
  if (isIsg(lines)) {
    const rows = options.columns && pointKindOf(options) && sparseIsgRows(lines);
    return rows
      ? readPlainTable(rows, options, note)
      : gridReading('ISG', readIsg(lines, note), options, note);
  }
  if (isGdf(lines)) return gridReading('ICGEM grid', readGdf(lines, note), options, note);
  if (isIcgem(lines)) return ['ICGEM', { kind: 'model', records: [readIcgem(lines, note)] }];
  if (!options.as && isFinals(lines))
    return ['IERS finals', { kind: 'orientation', records: readFinals(lines, note) }];
  if (!options.as && isC04(lines))
    return ['IERS C04', { kind: 'orientation', records: readC04(lines, note) }];
  if (!options.as && isCoefficientTable(lines))
    return readPlainTable(lines, { ...options, as: 'model' }, note);
  if (!options.columns && isGravsoftGrid(lines))
    return gridReading('GRAVSOFT grid', readGravsoftGrids(lines, note), options, note);
  return readPlainTable(lines, options, note);
}

function readBytes(bytes: Uint8Array, options: ReadOptions, note: Note): Reading {
  if (isNetcdf(bytes)) return gridReading('NetCDF', readNetcdf(bytes, note), options, note);
  if (isGtx(bytes)) return gridReading('GTX', readGtx(bytes), options, note);
  const lines = readLines(bytes, note);
  const reading = readText(lines, options, note);
  // The other formats have an end mark or a checksum.
  if (lines[lines.length - 1].trim() !== '' && !['SP3', 'SINEX', 'TLE'].includes(reading[0]))
    note(`Line ${lines.length} has no line end. Check that the file was not cut short there.`);
  return reading;
}

function finish(
  [format, contents, sourceColumns]: Reading,
  options: ReadOptions,
  notes: string[],
): FileContents {
  const { as, gm, radius, tideSystem, satellite } = options;
  if (as && as !== contents.kind && !(contents.kind === 'grid' && contents.records[0].quantity === as))
    notes.push(`The file is ${format}, so it was read as that and not as ${as}.`);
  if (format !== 'coefficient table' && (gm ?? radius ?? tideSystem) !== undefined)
    notes.push(
      'A GM, radius or tide system is taken only for a plain table of coefficients, and was not used.',
    );
  return {
    format,
    contents: satellite ? renameSatellite(contents, satellite) : contents,
    notes,
    sourceColumns,
  };
}

/** Recognises a file by its content and reads all of it, or throws. A GeoTIFF needs `readAnyFile`. */
export function readFile(bytes: Uint8Array, options: ReadOptions = {}): FileContents {
  const { sigma = 1 } = options;
  const mayBeZero = pointKindOf(options) !== undefined;
  if (!(sigma > 0 || (sigma === 0 && mayBeZero)))
    throw new InputError(
      `the sigma given for it is ${sigma}; it must ${mayBeZero ? 'not be negative' : 'be greater than zero'}.`,
    );
  const notes: string[] = [];
  return finish(
    readBytes(unpack(bytes), options, (message) => void notes.push(message)),
    options,
    notes,
  );
}

/** As `readFile`, and GeoTIFF too, whose library is asynchronous. */
export async function readAnyFile(packed: Uint8Array, options: ReadOptions = {}): Promise<FileContents> {
  const bytes = unpack(packed);
  if (!isTiff(bytes)) return readFile(bytes, options);
  const notes: string[] = [];
  const note: Note = (message) => void notes.push(message);
  return finish(gridReading('GeoTIFF', await readGeotiff(bytes, note), options, note), options, notes);
}
