import { InputError } from '../../input-error.ts';
import type { StatedSystem } from '../../systems/catalogue.ts';
import { spheroidOfAxes, type StatedDatum } from '../../systems/definition.ts';
import { isParameter, projectionOf, utmZone } from '../../systems/projection.ts';
import type { Attributes } from './netcdf-file.ts';
import { numbersOf, textOf } from './netcdf-values.ts';

// The grid mappings of the CF conventions, and the texts that programs write beside them.

const DEFINITIONS = [
  'crs_wkt',
  'spatial_ref',
  'esri_pe_string',
  'epsg_code',
  'proj4text',
  'proj4_params',
  'proj4',
];

function datumOf(mapping: Attributes): StatedDatum {
  const [radius, axis = radius, minor = axis, inverseFlattening, meridian] = [
    'earth_radius',
    'semi_major_axis',
    'semi_minor_axis',
    'inverse_flattening',
    'longitude_of_prime_meridian',
  ].map((name) => numbersOf(mapping, name).at(0));
  const shift = numbersOf(mapping, 'towgs84');
  return {
    name: textOf(mapping, 'horizontal_datum_name') || (axis ? undefined : 'WGS84'),
    ...(axis && spheroidOfAxes(axis, minor!)),
    ...(inverseFlattening && { inverseFlattening }),
    ...(meridian && { meridian }),
    toWgs84: shift.length > 0 ? shift : undefined,
  };
}

/** `length` is the unit of the coordinates in metres, which a false origin has too. */
export function systemOfMapping(mapping: Attributes, length: number = 1): StatedSystem | undefined {
  const text = DEFINITIONS.map((name) => textOf(mapping, name)).find((definition) =>
    /\S{4}/.test(definition),
  );
  const name = textOf(mapping, 'grid_mapping_name');
  if (text || !name) return text;
  return () => {
    const common = { name: name.replaceAll('_', ' '), datum: datumOf(mapping) };
    if (name === 'latitude_longitude') return { ...common, unit: 1 };
    if (name.startsWith('rotated')) throw new InputError('it has a rotated pole.');
    const [zone] = numbersOf(mapping, 'utm_zone_number');
    const [, second] = numbersOf(mapping, 'standard_parallel');
    const parameters = Object.keys(mapping)
      .filter(isParameter)
      .map((key) => [key, numbersOf(mapping, key)[0]] as const);
    const projection = zone
      ? utmZone(Math.abs(zone), zone < 0)
      : projectionOf(
          name,
          { ...Object.fromEntries(parameters), ...(second !== undefined && { lat_2: second }) },
          { length },
        );
    return { ...common, projection, unit: 1 };
  };
}
