import { NetCDFReader, type Attribute, type Variable } from 'netcdfjs';
import { InputError, listSome, messageOf } from '../../input-error.ts';
import { holdingOfFunctional } from './gdf.ts';
import { axisBetween, buildGrid, checkNodeCount, type Axis, type GridFile } from './grid-file.ts';
import { isOffNode } from './node-list.ts';
import type { Note } from '../text.ts';
import type { BinaryFormat } from '../format.ts';

const LATITUDE = /^(?:lat|latitude|y)$/i;
const LONGITUDE = /^(?:lon|long|longitude|x)$/i;
/** What the library writes where nothing was stored. */
const DEFAULT_FILLS: Readonly<Record<string, number>> = {
  short: -32767,
  int: -2147483647,
  float: 9.969209968386869e36,
  double: 9.969209968386869e36,
};

const opensWith = (bytes: Uint8Array, signature: string): boolean =>
  [...signature].every((letter, place) => bytes[place] === letter.charCodeAt(0));

function isNetcdf(bytes: Uint8Array): boolean {
  return ['CDF\x01', 'CDF\x02', 'CDF\x05', '\x89HDF'].some((signature) => opensWith(bytes, signature));
}

function attributeOf(variable: Variable, name: string): Attribute['value'] | undefined {
  return (variable.attributes as Attribute[]).find((attribute) => attribute.name === name)?.value;
}

function numbersOf(reader: NetCDFReader, variable: Variable): number[] {
  const data = reader.getDataVariable(variable);
  const numbers = (Array.isArray(data[0]) ? data.flat() : data) as number[];
  // The library reads bytes as unsigned.
  return variable.type === 'byte' ? numbers.map((byte) => (byte << 24) >> 24) : numbers;
}

function sizeOf(reader: NetCDFReader, dimension: number): number {
  return dimension === reader.recordDimension.id
    ? reader.recordDimension.length
    : reader.dimensions[dimension].size;
}

function readAxis(reader: NetCDFReader, dimension: number): Axis {
  const { name } = reader.dimensions[dimension];
  const variable = reader.variables.find((candidate) => candidate.name === name);
  if (!variable) throw new InputError(`this NetCDF file gives no coordinates for its dimension ${name}.`);
  const unit = String(attributeOf(variable, 'units') ?? 'degrees');
  if (!/^deg/i.test(unit))
    throw new InputError(
      `its coordinate ${name} is in ${unit}, so it is in a map projection. Convert it to latitude and longitude.`,
    );
  const given = numbersOf(reader, variable).slice(0, sizeOf(reader, dimension));
  // Longitudes may jump at 180° or at 0°.
  const isRising = given[1] > given[0] && LONGITUDE.test(name);
  const values = given.map((value) => (isRising && value < given[0] ? value + 360 : value));
  if (values.length < 2)
    throw new InputError(`its coordinate ${name} has one value, so the spacing is unknown.`);
  const axis = axisBetween(values[0], values[values.length - 1], values.length, NaN);
  if (values.some((value, index) => isOffNode(axis, value, index)))
    throw new InputError(`its coordinate ${name} is not evenly spaced.`);
  return axis;
}

function readVariable(reader: NetCDFReader, note: Note): GridFile {
  const dimensionOf = ({ dimensions }: Variable, pattern: RegExp): number | undefined =>
    dimensions.find((dimension) => pattern.test(reader.dimensions[dimension].name));
  const [variable, ...others] = reader.variables.filter(
    (candidate) =>
      candidate.type !== 'char' &&
      [LATITUDE, LONGITUDE].every((pattern) => dimensionOf(candidate, pattern) !== undefined),
  );
  if (!variable) throw new InputError('this NetCDF file has no variable over latitude and longitude.');
  if (others.length > 0)
    note(`The variable ${variable.name} was read, and not ${listSome(others.map(({ name }) => name))}.`);
  const [up, across] = [dimensionOf(variable, LATITUDE)!, dimensionOf(variable, LONGITUDE)!];
  const further = variable.dimensions.find(
    (dimension) => dimension !== up && dimension !== across && sizeOf(reader, dimension) !== 1,
  );
  if (further !== undefined)
    throw new InputError(
      `${variable.name} also varies with ${reader.dimensions[further].name}. Cut out one layer.`,
    );
  checkNodeCount(sizeOf(reader, up), sizeOf(reader, across));
  const [latitudes, longitudes] = [readAxis(reader, up), readAxis(reader, across)];
  const isByRows = variable.dimensions.indexOf(up) < variable.dimensions.indexOf(across);
  const gaps = [
    attributeOf(variable, '_FillValue') ?? DEFAULT_FILLS[variable.type],
    attributeOf(variable, 'missing_value'),
    reader.getAttribute('gapvalue') ?? undefined,
  ].map(Number);
  const scale = Number(attributeOf(variable, 'scale_factor') ?? 1);
  const offset = Number(attributeOf(variable, 'add_offset') ?? 0);
  const numbers = numbersOf(reader, variable);
  const grid = buildGrid(latitudes, longitudes, (row, column) => {
    const value = numbers[isByRows ? row * longitudes.count + column : column * latitudes.count + row];
    return gaps.includes(value) ? NaN : value * scale + offset;
  });
  const unit = attributeOf(variable, 'units') ?? reader.getAttribute('unit');
  return {
    grids: [grid],
    holds: holdingOfFunctional(String(reader.getAttribute('functional') ?? variable.name)),
    unit: unit ? String(unit) : undefined,
  };
}

/** The first variable over latitude and longitude, by the CF conventions. */
export function readNetcdf(bytes: Uint8Array, note: Note): GridFile {
  if (bytes[3] > 2) {
    throw new InputError(
      `this is ${bytes[3] === 5 ? 'NetCDF with 64-bit data (CDF-5)' : 'NetCDF-4 or other HDF5'}, and only NetCDF-3 is read. Convert it, for example with nccopy -k classic, or to GeoTIFF.`,
    );
  }
  try {
    return readVariable(new NetCDFReader(bytes), note);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`this NetCDF file is cut short or damaged (${messageOf(error)}).`);
  }
}

export const netcdf: BinaryFormat = {
  name: 'NetCDF',
  subject: 'Grids',
  extensions: ['nc'],
  isBinary: true,
  recognises: ({ bytes }) => isNetcdf(bytes),
  read: ({ bytes }, _, note) => readNetcdf(bytes, note),
};
