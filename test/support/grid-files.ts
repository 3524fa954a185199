// Writers of small binary grids, made from the specifications and independent of the readers.
import { deflateSync } from 'node:zlib';
import { DEGREE } from '../../core/earth/constants.ts';
import { readAnyFile } from './any-file.ts';

const WIDTHS = { Int8: 1, Uint8: 1, Int16: 2, Uint16: 2, Int32: 4, Uint32: 4, Float32: 4, Float64: 8 };

/** Each part is text, bytes, or a type of DataView followed by numbers. */
export function pack(isLittle, ...parts) {
  return Buffer.concat(
    parts.map((part) => {
      if (!Array.isArray(part)) return Buffer.from(part, 'latin1');
      const [type, ...numbers] = part;
      const view = new DataView(new ArrayBuffer(WIDTHS[type] * numbers.length));
      numbers.forEach((number, index) => view[`set${type}`](index * WIDTHS[type], number, isLittle));
      return Buffer.from(view.buffer);
    }),
  );
}

/** The grids of a file, each with its layout in degrees and its values as a plain list. */
export async function readGrids(bytes, options = {}) {
  const { contents, notes } = await readAnyFile(bytes, options);
  return contents.records.map(
    ({ south, west, latitudeStep, longitudeStep, rows, columns, values, ...rest }) => ({
      ...rest,
      kind: contents.kind,
      notes: notes.join(' '),
      layout: [
        ...[south, west, latitudeStep, longitudeStep].map((angle) => Number((angle / DEGREE).toFixed(9))),
        rows,
        columns,
      ],
      values: Array.from(values, (value) => Number(value.toPrecision(12))),
    }),
  );
}

/** Differences from the left neighbour, as TIFF 6.0 and Adobe's Technical Note 3 define them. */
function predicted(row, width, samples, predictor, isLittle) {
  const words = Array.from({ length: row.length / width }, (_, index) => {
    const word = [...row.subarray(index * width, (index + 1) * width)];
    return isLittle ? word.reverse() : word;
  });
  if (predictor === 3) {
    const planes = words[0].flatMap((_, byte) => words.map((word) => word[byte]));
    return Buffer.from(planes.map((byte, index) => byte - (planes[index - samples] ?? 0)));
  }
  const numbers = words.map((word) => word.reduce((sum, byte) => 256n * sum + BigInt(byte), 0n));
  return Buffer.concat(
    numbers.map((number, index) => {
      const difference = BigInt.asUintN(8 * width, number - (numbers[index - samples] ?? 0n));
      const word = Buffer.from(difference.toString(16).padStart(2 * width, '0'), 'hex');
      return isLittle ? word.reverse() : word;
    }),
  );
}

/**
 * A TIFF with a strip for each row. An image has `rows` from the north, with its bands interleaved; a row may also be
 * ready bytes, or null to leave it out. `place` is the north-west node and the steps, as longitude and latitude.
 */
export function tiff(images, isLittle = true) {
  let file = pack(isLittle, isLittle ? 'II' : 'MM', ['Uint16', 42], ['Uint32', 0]);
  let link = 4;
  const append = (bytes) => {
    const { length } = file;
    file = Buffer.concat([file, bytes, Buffer.alloc(bytes.length % 2)]);
    return length;
  };
  for (const image of images) {
    const {
      rows,
      type = 'Float32',
      samples = 1,
      predictor = 1,
      place = [-20, 10.5, 1, 0.5],
      items = [],
    } = image;
    const strips = rows.map((row) => {
      if (!Array.isArray(row)) return row ?? Buffer.alloc(0);
      const bytes = pack(isLittle, [type, ...row]);
      return deflateSync(
        predictor > 1 ? predicted(bytes, WIDTHS[type], samples, predictor, isLittle) : bytes,
      );
    });
    const keys = Object.entries({ 1024: 2, 1025: 2, 2048: 4326, ...image.keys });
    const metadata = items.map(
      ([name, band, value]) =>
        `<Item name="${name}"${band === null ? '' : ` sample="${band}"`}>${value}</Item>`,
    );
    const tags = {
      256: ['Uint16', image.columns ?? rows.find(Array.isArray).length / samples],
      257: ['Uint16', rows.length],
      258: ['Uint16', ...Array(samples).fill(8 * WIDTHS[type])],
      259: ['Uint16', 8],
      262: ['Uint16', 1],
      273: ['Uint32', ...strips.map(append)],
      277: ['Uint16', samples],
      278: ['Uint16', 1],
      279: ['Uint32', ...strips.map(({ length }) => length)],
      317: ['Uint16', predictor],
      339: ['Uint16', ...Array(samples).fill({ U: 1, I: 2, F: 3 }[type[0]])],
      33550: ['Float64', place[2], place[3], 0],
      33922: ['Float64', 0, 0, 0, place[0], place[1], 0],
      34735: ['Uint16', 1, 1, 0, keys.length, ...keys.flatMap(([key, value]) => [key, 0, 1, value])],
      42112: `<GDALMetadata>${metadata.join('')}</GDALMetadata>\0`,
      ...image.tags,
    };
    const entries = Object.entries(tags)
      .filter(([, value]) => value)
      .map(([tag, value]) => {
        const bytes = pack(isLittle, value);
        const [code, count] = Array.isArray(value)
          ? [{ Uint16: 3, Uint32: 4, Float64: 12 }[value[0]], value.length - 1]
          : [2, value.length];
        const field = bytes.length > 4 ? ['Uint32', append(bytes)] : Buffer.concat([bytes], 4);
        return pack(isLittle, ['Uint16', tag, code], ['Uint32', count], field);
      });
    const directory = append(pack(isLittle, ['Uint16', entries.length], ...entries, ['Uint32', 0]));
    pack(isLittle, ['Uint32', directory]).copy(file, link);
    link = file.length - 4;
  }
  return file;
}

/**
 * Classic NetCDF. A variable has the names of its `over` dimensions, `data` as a type and numbers, and attributes
 * that are text or likewise a type and numbers.
 */
export function classicNetcdf(dimensions, variables, globals = {}) {
  const int = (...numbers) => pack(false, ['Int32', ...numbers]);
  const padded = (bytes) => Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));
  const name = (text) => pack(false, int(text.length), padded(Buffer.from(text)));
  const code = (value) =>
    Array.isArray(value) ? { Int8: 1, Int16: 3, Int32: 4, Float32: 5, Float64: 6 }[value[0]] : 2;
  const list = (tag, object, write) => {
    const entries = Object.entries(object);
    const written = entries.map(([key, value], index) => pack(false, name(key), write(value, index)));
    return pack(false, int(entries.length > 0 ? tag : 0, entries.length), ...written);
  };
  const attribute = (value) =>
    pack(false, int(code(value), value.length - Number(Array.isArray(value))), padded(pack(false, value)));
  const blocks = Object.values(variables).map(({ data }) => padded(pack(false, data)));
  const header = (start) =>
    pack(
      false,
      'CDF\x01',
      int(0),
      list(10, dimensions, (size) => int(size)),
      list(12, globals, attribute),
      list(11, variables, ({ over, data, ...attributes }, index) =>
        pack(
          false,
          int(over.length, ...over.map((one) => Object.keys(dimensions).indexOf(one))),
          list(12, attributes, attribute),
          int(code(data), blocks[index].length, start + Buffer.concat(blocks.slice(0, index)).length),
        ),
      ),
    );
  return Buffer.concat([header(header(0).length), ...blocks]);
}

/** The same as NetCDF-4, where each dimension must have a variable of its name. */
export async function hdf5Netcdf(dimensions, variables, globals = {}) {
  const { default: hdf5 } = await import('h5wasm');
  const { FS } = await hdf5.ready;
  const typed = ([type, ...numbers]) => globalThis[`${type}Array`].from(numbers);
  const file = new hdf5.File('made.nc', 'w');
  for (const [key, text] of Object.entries(globals)) file.create_attribute(key, text);
  for (const [name, { over, data, ...attributes }] of Object.entries(variables)) {
    const dataset = file.create_dataset({
      name,
      data: Array.isArray(data) ? typed(data) : data,
      shape: over.map((one) => dimensions[one]),
    });
    for (const [key, value] of Object.entries(attributes))
      dataset.create_attribute(key, Array.isArray(value) ? typed(value) : value);
    if (name in dimensions) dataset.make_scale(name);
    else over.forEach((one, axis) => dataset.attach_scale(axis, `/${one}`));
  }
  file.close();
  return Buffer.from(FS.readFile('made.nc'));
}
