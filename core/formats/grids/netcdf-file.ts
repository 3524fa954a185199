import type { Dataset, Group, Metadata, OutputData } from 'h5wasm';
import { NetCDFReader, type Attribute } from 'netcdfjs';
import { InputError } from '../../input-error.ts';
import { viewOf } from './binary.ts';

// The classic and the HDF5 form of NetCDF, behind one face.

export type NumberType = `${'int' | 'uint' | 'float'}${number}`;

/** Text, or numbers with their type. */
export type Attributes = Partial<Record<string, string | { type: NumberType; values: readonly number[] }>>;

export interface Variable {
  readonly name: string;
  readonly type: NumberType;
  /** The slowest first. */
  readonly dimensions: readonly { readonly name: string; readonly size: number }[];
  readonly attributes: Attributes;
  read(): ArrayLike<number>;
}

/** Variables of text are left out. */
export interface NetcdfFile {
  readonly variables: readonly Variable[];
  readonly attributes: Attributes;
  /** Those of any variable, since GDAL puts the reference system in one of text. */
  attributesOf(name: string): Attributes;
}

type Classic = readonly [type: NumberType, width: number, read: (view: DataView, offset: number) => number];

const CLASSIC_TYPES: Partial<Record<string, Classic>> = {
  byte: ['int8', 1, (view, offset) => view.getInt8(offset)],
  short: ['int16', 2, (view, offset) => view.getInt16(offset)],
  int: ['int32', 4, (view, offset) => view.getInt32(offset)],
  float: ['float32', 4, (view, offset) => view.getFloat32(offset)],
  double: ['float64', 8, (view, offset) => view.getFloat64(offset)],
};

function classicAttributes(list: readonly Attribute[]): Attributes {
  return Object.fromEntries(
    list.map(({ name, type, value }) => {
      const [numberType] = CLASSIC_TYPES[type] ?? [];
      // The library reads bytes as unsigned.
      const values = [value].flat().map((one) => (type === 'byte' ? (Number(one) << 24) >> 24 : Number(one)));
      return [name, numberType ? { type: numberType, values } : String(value)];
    }),
  );
}

/** The library reads the header. It would take seconds over the values of a large grid. */
export function openClassic(bytes: Uint8Array): NetcdfFile {
  const reader = new NetCDFReader(bytes);
  const { id: recordId, length: records, recordStep = 0 } = reader.recordDimension;
  const isPadded = reader.variables.filter(({ record }) => record).length > 1;
  const variables = reader.variables.flatMap((variable): Variable[] => {
    const [type, width, readAt] = CLASSIC_TYPES[variable.type] ?? [];
    if (!type || !width || !readAt) return [];
    const dimensions = variable.dimensions.map((id) => ({
      name: reader.dimensions[id].name,
      size: id === recordId ? records : reader.dimensions[id].size,
    }));
    const read = (): Float64Array => {
      const view = viewOf(bytes);
      const values = new Float64Array(dimensions.reduce((count, { size }) => count * size, 1));
      const run = variable.record && isPadded ? values.length / records : values.length;
      for (let index = 0; index < values.length; index++)
        values[index] = readAt(
          view,
          variable.offset + Math.floor(index / run) * recordStep + (index % run) * width,
        );
      return values;
    };
    const attributes = classicAttributes(variable.attributes);
    return [{ name: variable.name, type, dimensions, attributes, read }];
  });
  const attributesOf = (name: string): Attributes =>
    classicAttributes(reader.variables.find((variable) => variable.name === name)?.attributes ?? []);
  return { variables, attributes: classicAttributes(reader.globalAttributes), attributesOf };
}

/** HDF5's classes of types begin with integers and floats, and have text in the fourth place. */
const [INTEGER, FLOAT, TEXT] = [0, 1, 3];
/** Deflate, shuffle, Fletcher's checksum, SZIP, N-bit and scale-offset. The others are plug-ins. */
const LAST_BUILT_IN_FILTER = 6;

function numberTypeOf({ type, signed, size }: Metadata): NumberType | undefined {
  if (type === FLOAT) return `float${8 * size}`;
  return type === INTEGER ? `${signed ? 'int' : 'uint'}${8 * size}` : undefined;
}

function numbersOf(data: OutputData | null): ArrayLike<number> {
  if (data instanceof BigInt64Array || data instanceof BigUint64Array) return Float64Array.from(data, Number);
  return typeof data === 'object' ? ((data ?? []) as ArrayLike<number>) : [Number(data)];
}

function hdf5Attributes({ attrs }: Group | Dataset): Attributes {
  const attributes: Attributes = {};
  for (const [name, attribute] of Object.entries(attrs)) {
    const type = numberTypeOf(attribute.metadata);
    if (type) attributes[name] = { type, values: Array.from(numbersOf(attribute.value)) };
    else if (attribute.metadata.type === TEXT) attributes[name] = String(attribute.json_value ?? '');
  }
  return attributes;
}

const lastPart = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

function hdf5Variable(dataset: Dataset): Variable[] {
  const [name, type] = [lastPart(dataset.path), numberTypeOf(dataset.metadata)];
  if (!type || dataset.get_scale_name()?.startsWith('This is a netCDF dimension but not')) return [];
  // A coordinate variable is its own dimension.
  const dimensions = (dataset.shape ?? []).map((size, axis) => ({
    name: lastPart(dataset.get_attached_scales(axis)[0] ?? name),
    size,
  }));
  const read = (): ArrayLike<number> => {
    const plugIn = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (plugIn)
      throw new InputError(
        `${name} is compressed with a plug-in of HDF5 (${plugIn.name || plugIn.id}). Convert it, for example with nccopy -F none.`,
      );
    return numbersOf(dataset.value);
  };
  return [{ name, type, dimensions, attributes: hdf5Attributes(dataset), read }];
}

/** The variables can be read only within `use`. The library is 4 MB, and has a file system of its own, in memory. */
export async function withHdf5<Result>(
  bytes: Uint8Array,
  use: (file: NetcdfFile) => Result,
): Promise<Result> {
  const { default: hdf5 } = await import('h5wasm');
  const library = await hdf5.ready;
  // Otherwise a damaged block is only printed, and its values are left as they happen to be.
  library.activate_throwing_error_handler();
  const path = '/grid.nc';
  library.FS.writeFile(path, bytes);
  let file: InstanceType<typeof hdf5.File> | undefined;
  try {
    const root = (file = new hdf5.File(path, 'r'));
    const datasets = root
      .paths()
      .map((inner) => root.get(inner))
      .filter((entity) => entity instanceof hdf5.Dataset);
    const attributesOf = (name: string): Attributes => {
      const dataset = datasets.find((one) => lastPart(one.path) === name);
      return dataset ? hdf5Attributes(dataset) : {};
    };
    return use({ variables: datasets.flatMap(hdf5Variable), attributes: hdf5Attributes(root), attributesOf });
  } finally {
    file?.close();
    library.FS.unlink(path);
  }
}
