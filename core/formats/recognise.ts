import type { StoredNormals } from '../adjustment/stored-normals.ts';
import type { OrientationDay } from '../earth/orientation.ts';
import type { WeatherDay } from '../earth/space-weather.ts';
import type { Block } from '../field/blocks.ts';
import { OBSERVED_KINDS, POINT_KINDS, type FieldPoint, type PointKind } from '../field/field-points.ts';
import type { GeographicGrid } from '../field/geographic-grid.ts';
import type { GravityModel } from '../field/harmonics.ts';
import type { TideWave } from '../field/ocean-tides.ts';
import { InputError } from '../input-error.ts';
import type { Ephemeris } from '../orbit/ephemeris.ts';
import type { Manoeuvre } from '../orbit/manoeuvres.ts';
import type { ElementSet } from '../orbit/two-line.ts';
import type { Pass } from '../tracking/pass.ts';
import type { Station, Tie } from '../tracking/station.ts';
import { readBlockTable } from './block-table.ts';
import { isMessage } from './ccsds.ts';
import { isCoefficientTable, readCoefficientTable, type ModelOptions } from './coefficient-table.ts';
import { isTableWithStates, readDopplerTable } from './doppler-table.ts';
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
import { isManoeuvreList, readManoeuvreList, readManoeuvreTable } from './manoeuvres.ts';
import { isNetcdf, readNetcdf } from './netcdf.ts';
import { isOceanTides, readOceanTides } from './ocean-tides.ts';
import { readOem } from './oem.ts';
import { readPointTable } from './point-table.ts';
import { isSinex, readSinex } from './sinex.ts';
import { isSp3, readSp3 } from './sp3.ts';
import { isSpaceWeather, readSpaceWeather } from './space-weather.ts';
import { readStationTable, readTieTable } from './station-table.ts';
import { isStrfCurve, isStrfSites, readStrfCurves, readStrfSites } from './strf.ts';
import type { TableOptions } from './table-options.ts';
import { readTdm } from './tdm.ts';
import { readLines, unpack, type Note } from './text.ts';
import { isTle, readTle } from './tle.ts';
import { isZip, readSheet, type Sheet } from './xlsx.ts';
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
  weather: WeatherDay;
  tides: TideWave;
  manoeuvres: Manoeuvre;
  /** Only ever the product of a run. */
  normals: StoredNormals;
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
  /** Of a text file, in place of a guess. */
  readonly encoding?: string;
  /** Of a workbook, in place of the first. */
  readonly sheet?: string;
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
    only(contents.records.map((set) => set.catalogueNumber));
    return { ...contents, records: contents.records.map((set) => ({ ...set, name: satellite })) };
  }
  return contents;
}

export interface FileContents {
  readonly format: string;
  readonly contents: Contents;
  readonly notes: string[];
  /** Which sheet was read, and for a table of points, which of its columns gave the positions and values. */
  readonly sourceColumns?: string;
}

type TextFormat =
  | 'DORIS RINEX'
  | 'SP3'
  | 'CCSDS TDM'
  | 'CCSDS OEM'
  | 'SINEX'
  | 'TLE'
  | 'ISG'
  | 'ICGEM grid'
  | 'ICGEM'
  | 'IERS finals'
  | 'IERS C04'
  | 'space weather'
  | 'ocean tides'
  | 'IDS manoeuvres'
  | 'STRF curve'
  | 'STRF sites'
  | 'coefficient table'
  | 'GRAVSOFT grid';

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
    case 'manoeuvres':
      return ['table', { kind: 'manoeuvres', records: readManoeuvreTable(lines, options, note) }];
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
      if (isTableWithStates(lines)) return readPlainTable(lines, { ...options, as: 'doppler' }, note);
      throw new InputError(
        `this is not DORIS RINEX, SP3, CCSDS, SINEX, TLE, STRF, DopTrack, ICGEM or IERS data, CelesTrak space weather, FES ocean tides or an IDS list of manoeuvres, nor a grid in a known format. If it is a plain table, import it as ${TABLE_KINDS.join(', ')} (--as).`,
      );
    default: {
      const { points, columns } = readPointTable(lines, options.as, options, note);
      return ['table', { kind: options.as, records: points }, columns];
    }
  }
}

/** The self-describing format that the first lines show, or null for a plain table. */
export function textFormatOf(lines: readonly string[], options: ReadOptions): TextFormat | null {
  if (isRinex(lines)) return 'DORIS RINEX';
  if (isSp3(lines)) return 'SP3';
  if (isMessage(lines, 'TDM')) return 'CCSDS TDM';
  if (isMessage(lines, 'OEM')) return 'CCSDS OEM';
  if (isSinex(lines)) return 'SINEX';
  if (isTle(lines)) return 'TLE';
  if (isSpaceWeather(lines)) return 'space weather';
  if (isOceanTides(lines)) return 'ocean tides';
  if (isManoeuvreList(lines)) return 'IDS manoeuvres';
  if (!options.columns && isStrfCurve(lines, options.as !== undefined)) return 'STRF curve';
  if (!options.columns && isStrfSites(lines, options.as !== undefined)) return 'STRF sites';
  // These two have heads like that of an ICGEM model.
  if (isIsg(lines)) return 'ISG';
  if (isGdf(lines)) return 'ICGEM grid';
  if (isIcgem(lines)) return 'ICGEM';
  if (!options.as && isFinals(lines)) return 'IERS finals';
  if (!options.as && isC04(lines)) return 'IERS C04';
  if (options.as ? options.as === 'model' : isCoefficientTable(lines)) return 'coefficient table';
  return !options.columns && isGravsoftGrid(lines) ? 'GRAVSOFT grid' : null;
}

function readText(lines: readonly string[], options: ReadOptions, note: Note): Reading {
  const format = textFormatOf(lines, options);
  switch (format) {
    case 'DORIS RINEX':
      return [format, { kind: 'doppler', records: readDorisRinex(lines, options.sigma, note) }];
    case 'SP3':
      return [format, { kind: 'orbit', records: readSp3(lines, note) }];
    case 'CCSDS TDM':
      return [format, { kind: 'doppler', records: readTdm(lines, options, note) }];
    case 'CCSDS OEM':
      return [format, { kind: 'orbit', records: readOem(lines, note) }];
    case 'SINEX':
      return [format, { kind: 'stations', records: readSinex(lines, note) }];
    case 'TLE':
      return [format, { kind: 'elements', records: readTle(lines) }];
    case 'ISG': {
      const rows = options.columns && pointKindOf(options) && sparseIsgRows(lines);
      return rows
        ? readPlainTable(rows, options, note)
        : gridReading(format, readIsg(lines, note), options, note);
    }
    case 'ICGEM grid':
      return gridReading(format, readGdf(lines, note), options, note);
    case 'ICGEM':
      return [format, { kind: 'model', records: [readIcgem(lines, note)] }];
    case 'IERS finals':
      return [format, { kind: 'orientation', records: readFinals(lines, note) }];
    case 'IERS C04':
      return [format, { kind: 'orientation', records: readC04(lines, note) }];
    case 'space weather':
      return [format, { kind: 'weather', records: readSpaceWeather(lines, options, note) }];
    case 'ocean tides':
      return [format, { kind: 'tides', records: readOceanTides(lines, note) }];
    case 'IDS manoeuvres':
      return [format, { kind: 'manoeuvres', records: readManoeuvreList(lines) }];
    case 'STRF curve':
      return [format, { kind: 'doppler', records: readStrfCurves(lines, options, note) }];
    case 'STRF sites':
      return [format, { kind: 'stations', records: readStrfSites(lines, note) }];
    case 'coefficient table':
      return readPlainTable(lines, { ...options, as: 'model' }, note);
    case 'GRAVSOFT grid':
      return gridReading(format, readGravsoftGrids(lines, note), options, note);
    case null:
      return readPlainTable(lines, options, note);
  }
}

/** A file's bytes if they are a binary grid, and otherwise its lines. */
export type OpenedFile =
  | { readonly format: 'GeoTIFF' | 'NetCDF' | 'GTX'; readonly bytes: Uint8Array }
  | { readonly lines: readonly string[]; readonly sheet?: Sheet };

function openBytes(bytes: Uint8Array, { encoding }: ReadOptions, note: Note): OpenedFile {
  if (isNetcdf(bytes)) return { format: 'NetCDF', bytes };
  if (isGtx(bytes)) return { format: 'GTX', bytes };
  return { lines: readLines(bytes, note, encoding) };
}

/** `bytes` are unpacked. */
export async function openFile(bytes: Uint8Array, options: ReadOptions, note: Note): Promise<OpenedFile> {
  if (isTiff(bytes)) return { format: 'GeoTIFF', bytes };
  if (!isZip(bytes)) return openBytes(bytes, options, note);
  const sheet = await readSheet(bytes, options.sheet, note);
  return { lines: sheet.lines, sheet };
}

function readOpened(file: OpenedFile, options: ReadOptions, note: Note): Reading {
  const { sigma = 1 } = options;
  const mayBeZero = pointKindOf(options) !== undefined;
  if (!(sigma > 0 || (sigma === 0 && mayBeZero)))
    throw new InputError(
      `the sigma given for it is ${sigma}; it must ${mayBeZero ? 'not be negative' : 'be greater than zero'}.`,
    );
  if (options.carrier !== undefined && !(options.carrier >= 1e6))
    throw new InputError(`the carrier given for it is ${options.carrier}, below 1 MHz. It must be in Hz.`);
  if ('bytes' in file)
    return gridReading(
      file.format,
      file.format === 'GTX' ? readGtx(file.bytes) : readNetcdf(file.bytes, note),
      options,
      note,
    );
  const { lines, sheet } = file;
  const [format, contents, columns] = readText(lines, options, note);
  // The other formats have an end mark or a checksum.
  if (lines[lines.length - 1].trim() !== '' && !['SP3', 'SINEX', 'TLE', 'CCSDS TDM'].includes(format))
    note(`Line ${lines.length} has no line end. Check that the file was not cut short there.`);
  return [format, contents, sheet ? `${sheet.name}: ${columns ?? ''}` : columns];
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
  if (
    options.carrier !== undefined &&
    !(
      contents.kind === 'doppler' &&
      contents.records.some((pass) => pass.nominalFrequency === options.carrier)
    )
  )
    notes.push(
      'A carrier is taken only for a TDM, an STRF curve or a Doppler table that states none, and was not used.',
    );
  if (!['table', 'XYZ grid'].includes(format) && (options.units ?? options.dateOrder ?? options.skipBad))
    notes.push(
      'Units, an order of dates and leaving out bad rows apply only to plain tables, and were not used.',
    );
  return {
    format,
    contents: satellite ? renameSatellite(contents, satellite) : contents,
    notes,
    sourceColumns,
  };
}

/** Recognises a file by its content and reads all of it, or throws. A GeoTIFF or a workbook needs `openFile`. */
export function readFile(bytes: Uint8Array, options: ReadOptions = {}): FileContents {
  const notes: string[] = [];
  const note: Note = (message) => void notes.push(message);
  return finish(readOpened(openBytes(unpack(bytes), options, note), options, note), options, notes);
}

/** Adds to `notes`, which hold those from opening the file. */
export async function readOpenedFile(
  file: OpenedFile,
  options: ReadOptions,
  notes: string[],
): Promise<FileContents> {
  const note: Note = (message) => void notes.push(message);
  const reading =
    'bytes' in file && file.format === 'GeoTIFF'
      ? gridReading(file.format, await readGeotiff(file.bytes, note), options, note)
      : readOpened(file, options, note);
  return finish(reading, options, notes);
}
