import { InputError } from '../../input-error.ts';
import { DEGREES, METRES, unitSpelt } from '../units.ts';
import { axisBetween, type Axis } from './grid-file.ts';
import type { NetcdfFile, Variable } from './netcdf-file.ts';
import { asMeant, packingOf, textOf } from './netcdf-values.ts';
import { isOffNode } from './node-list.ts';

export type AxisDirection = 'north' | 'east';

/** CF's units, standard names and axes, and then the names that older files go by. The first sign that a variable shows counts. */
const SIGNS: readonly (readonly [attribute: string, north: RegExp, east: RegExp])[] = [
  ['units', /^degrees?[_ ]?n(?:orth)?$/i, /^degrees?[_ ]?e(?:ast)?$/i],
  ['standard_name', /latitude$|^projection_y/, /longitude$|^projection_x/],
  ['axis', /^y$/i, /^x$/i],
  ['', /^(?:lat(?:itude)?s?|y|northing)$/i, /^(?:lon(?:g|gitude)?s?|x|easting)$/i],
];

export function axisDirectionOf({ name, attributes }: Variable): AxisDirection | undefined {
  for (const [attribute, north, east] of SIGNS) {
    const text = attribute ? textOf(attributes, attribute) : name;
    if (north.test(text)) return 'north';
    if (east.test(text)) return 'east';
  }
  return undefined;
}

/** The variable that gives the latitudes, or the longitudes, along one of a grid's dimensions. */
export function coordinateOf(
  file: NetcdfFile,
  grid: Variable,
  direction: AxisDirection,
): Variable | undefined {
  const along = file.variables.filter(
    (variable) =>
      variable.dimensions.length === 1 &&
      grid.dimensions.some(({ name }) => name === variable.dimensions[0].name) &&
      axisDirectionOf(variable) === direction,
  );
  return along.find(({ name }) => /^l/i.test(name)) ?? along[0];
}

/** GMT puts the unit in brackets after a name, and has words of its own for none. */
export function unitOfVariable({ attributes }: Variable): string {
  const [unit, title] = [textOf(attributes, 'units'), textOf(attributes, 'long_name')];
  const stated = /\[(.*)\]$/.exec(unit || title)?.[1] ?? unit;
  return /^(?:user_[xyz]_unit|[xyz]|1|none|unknown|l(?:ong|at)itude)$/i.test(stated) ? '' : stated;
}

/** The size of a coordinate's unit in metres, if it is one of length. */
export function planeUnitOf(coordinate: Variable): number | undefined {
  return unitSpelt(METRES, unitOfVariable(coordinate).replaceAll('_', ' '))?.size;
}

/** The size of a coordinate's unit in degrees. A length is left as it is. */
export function angleUnitOf(coordinate: Variable): number {
  const unit = unitOfVariable(coordinate);
  const size = /^(?:$|deg)/i.test(unit) || planeUnitOf(coordinate) ? 1 : unitSpelt(DEGREES, unit)?.size;
  if (!size) throw new InputError(`its coordinate ${coordinate.name} is in ${unit}, which is not read.`);
  if (textOf(coordinate.attributes, 'standard_name').startsWith('grid_'))
    throw new InputError(
      `by its coordinate ${coordinate.name}, it has a rotated pole. Resample it, for example with gdalwarp.`,
    );
  return size;
}

export function readAxis(coordinate: Variable): Axis {
  const { name } = coordinate;
  const [unit, { scale, offset }] = [angleUnitOf(coordinate), packingOf(coordinate)];
  const given = Array.from(coordinate.read(), (value) => (asMeant(value) * scale + offset) * unit);
  if (given.length < 2)
    throw new InputError(`its coordinate ${name} has one value, so the spacing is unknown.`);
  // Longitudes may jump at 180° or at 0°. Larger numbers are no angles.
  const areAngles = given.every((value) => Math.abs(value) <= 360);
  const values = [given[0]];
  for (const value of given.slice(1)) {
    const jump = areAngles ? value - values[values.length - 1] : 0;
    values.push(Math.abs(jump) > 270 ? value - 360 * Math.sign(jump) : value);
  }
  const axis = axisBetween(values[0], values[values.length - 1], values.length, NaN);
  if (values.some((value, index) => isOffNode(axis, value, index)))
    throw new InputError(`its coordinate ${name} is not evenly spaced. Resample it to a regular grid.`);
  return axis;
}
