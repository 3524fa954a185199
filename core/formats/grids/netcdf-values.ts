import type { Attributes, NumberType, Variable } from './netcdf-file.ts';

// What the stored numbers of a variable mean, by the CF conventions (sections 2.5.1 and 8.1) and NetCDF's User Guide.

/** What NetCDF writes where nothing was stored. Bytes have too few values to spare one. */
const DEFAULT_FILLS: Partial<Record<NumberType, number>> = {
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  float32: 9.969209968386869e36,
  float64: 9.969209968386869e36,
};

export function textOf(attributes: Attributes, name: string): string {
  const attribute = attributes[name];
  return typeof attribute === 'string' ? attribute.replaceAll('\0', '').trim() : '';
}

/** Some writers give a number as text. */
export function numbersOf(attributes: Attributes, name: string): readonly number[] {
  const attribute = attributes[name];
  return typeof attribute === 'string'
    ? [parseFloat(attribute)].filter(Number.isFinite)
    : (attribute?.values ?? []);
}

/** The decimal that a single was meant to be: 46.1 and not 46.099998. */
export function asMeant(value: number): number {
  const decimal = Number(value.toPrecision(7));
  return Math.fround(decimal) === value ? decimal : value;
}

export function packingOf({ attributes }: Variable): { scale: number; offset: number } {
  const [[scale = 1], [offset = 0]] = [
    numbersOf(attributes, 'scale_factor'),
    numbersOf(attributes, 'add_offset'),
  ];
  return { scale: asMeant(scale), offset: asMeant(offset) };
}

/** The number that is stored at an index, still packed. It is NaN where the file declares a gap. */
export function storedValues(variable: Variable, furtherGaps: readonly number[]): (index: number) => number {
  const { type, attributes } = variable;
  const isUnsigned = type.startsWith('int') && textOf(attributes, '_Unsigned').toLowerCase() === 'true';
  const turn = isUnsigned ? 2 ** Number(type.slice('int'.length)) : 0;
  const asStored = (value: number): number =>
    type === 'float32' ? Math.fround(value) : value < 0 ? value + turn : value;
  const [fill = isUnsigned ? NaN : (DEFAULT_FILLS[type] ?? NaN)] = numbersOf(attributes, '_FillValue');
  const gaps = [fill, ...numbersOf(attributes, 'missing_value'), ...furtherGaps].map(asStored);
  const { scale, offset } = packingOf(variable);
  const limitsOf = (name: string): number[] => {
    const attribute = attributes[name];
    // Limits in floats, for values in integers, are meant for the unpacked values.
    const isUnpacked =
      typeof attribute === 'object' && attribute.type.startsWith('float') && type.includes('int');
    return numbersOf(attributes, name).map((limit) =>
      isUnpacked ? Math.round((limit - offset) / scale) : asStored(limit),
    );
  };
  const [first = limitsOf('valid_min')[0] ?? -Infinity, second = limitsOf('valid_max')[0] ?? Infinity] =
    limitsOf('valid_range');
  const [least, most] = [Math.min(first, second), Math.max(first, second)];
  const values = variable.read();
  return (index) => {
    const value = values[index] < 0 ? values[index] + turn : values[index];
    if (value < least || value > most) return NaN;
    for (let place = 0; place < gaps.length; place++) if (value === gaps[place]) return NaN;
    return value;
  };
}
