import { InputError } from '../../input-error.ts';
import type { BinaryFormat, ReadOptions } from '../format.ts';
import type { Note } from '../text.ts';
import { chooseBand } from './bands.ts';
import { opensWith, unlessDamaged } from './binary.ts';
import { statementOfFunctional } from './gdf.ts';
import { axisBetween, buildGrid, checkNodeCount, type Axis, type GridFile } from './grid-file.ts';
import {
  angleUnitOf,
  axisDirectionOf,
  coordinateOf,
  planeUnitOf,
  readAxis,
  unitOfVariable,
} from './netcdf-axes.ts';
import { openClassic, withHdf5, type Attributes, type NetcdfFile, type Variable } from './netcdf-file.ts';
import { systemOfMapping } from './netcdf-mapping.ts';
import { numbersOf, packingOf, storedValues, textOf } from './netcdf-values.ts';
import { statementOf, type Statement } from './quantity-names.ts';

/** How a variable's values lie on a grid. */
interface Placement {
  readonly variable: Variable;
  readonly latitudes: Axis;
  readonly longitudes: Axis;
  readonly isByRows: boolean;
  readonly planeUnit: number | undefined;
}

/** The name may add what the standard name leaves out, such as that these are errors. */
function statementOfVariable({ name, attributes }: Variable): Statement | undefined {
  const names = [textOf(attributes, 'standard_name'), name, textOf(attributes, 'long_name')];
  const statements = names.flatMap((text) => statementOf(text.replace(/\s*[[(].*/, '')) ?? []);
  const byName = statementOf(name);
  return byName?.quantities.length === 0 ? byName : statements[0];
}

function mappingOf(file: NetcdfFile, { attributes }: Variable): Attributes {
  // The name may be followed by a colon and the coordinates that it holds for.
  return file.attributesOf(textOf(attributes, 'grid_mapping').split(':')[0]);
}

/** The unit and the direction of the values: by the variable's attributes, or else by its vertical system in OGC's WKT. */
function verticalOf(file: NetcdfFile, variable: Variable): Pick<GridFile, 'unit' | 'isDownwards'> {
  const { attributes } = variable;
  const system = /VERT(?:_CS|CRS)\[.*/s.exec(textOf(mappingOf(file, variable), 'crs_wkt'))?.[0] ?? '';
  const positive =
    textOf(attributes, 'positive') || /positive\W+(up|down)/i.exec(textOf(attributes, 'long_name'))?.[1];
  return {
    unit:
      unitOfVariable(variable) ||
      textOf(file.attributes, 'unit') ||
      // Programs state a system in metres even for grids that are no heights.
      /UNIT\["(?!met)([^"]+)/.exec(system)?.[1],
    isDownwards: positive
      ? positive.toLowerCase() === 'down'
      : /,\s*down\b/i.test(system) || statementOf(textOf(attributes, 'standard_name'))?.isDepth,
  };
}

/** GMT names every grid z, and may say only in the title that it holds Bouguer anomalies. */
function statementOfTitle({ attributes }: NetcdfFile, { name }: Variable): Statement | undefined {
  return name === 'z' && /bouguer/i.test(textOf(attributes, 'title')) ? statementOf('Bouguer') : undefined;
}

/** GMT before version 4.1: the limits and counts in variables, and the values in one list from the north-west. */
function placeOldGmt({ variables }: NetcdfFile): Placement | undefined {
  const [x, y, counts, variable] = ['x_range', 'y_range', 'dimension', 'z'].map((wanted) =>
    variables.find(({ name }) => name === wanted),
  );
  if (!x || !y || !counts || !variable) return undefined;
  const [columns, rows] = Array.from(counts.read());
  checkNodeCount(rows, columns);
  if (variable.dimensions[0].size !== rows * columns)
    throw new InputError(`this GMT grid promises ${rows} rows of ${columns} values, and has another number.`);
  const areCells = numbersOf(variable.attributes, 'node_offset')[0] === 1;
  const axis = (range: Variable, count: number, isDownwards: boolean): Axis => {
    const limits = Array.from(range.read(), (limit) => limit * angleUnitOf(range));
    const [first, last] = isDownwards ? limits.reverse() : limits;
    const step = (last - first) / count;
    return areCells ? { first: first + step / 2, step, count } : axisBetween(first, last, count, NaN);
  };
  return {
    variable,
    latitudes: axis(y, rows, true),
    longitudes: axis(x, columns, false),
    isByRows: true,
    planeUnit: planeUnitOf(x),
  };
}

/** The variables over latitude and longitude, less those that only describe others. */
function listGrids(file: NetcdfFile): Variable[] {
  const describing = file.variables.flatMap(({ attributes }) =>
    ['coordinates', 'bounds'].flatMap((name) => textOf(attributes, name).split(/\s+/)),
  );
  const planes = file.variables.filter(({ dimensions }) => dimensions.length > 1);
  const grids = planes.filter(
    (variable) =>
      !describing.includes(variable.name) &&
      coordinateOf(file, variable, 'north') &&
      coordinateOf(file, variable, 'east'),
  );
  if (grids.length > 0) return grids;
  throw new InputError(
    planes.some(axisDirectionOf)
      ? 'each node has a latitude and longitude of its own, and there are no axes, so it is a swath. Resample it, for example with gdalwarp.'
      : 'this NetCDF or HDF5 file has no variable over coordinates of latitude and longitude.',
  );
}

function placeByCoordinates(file: NetcdfFile, options: ReadOptions, note: Note): Placement {
  const bands = listGrids(file).map((variable) => ({
    variable,
    name: variable.name,
    statement: statementOfVariable(variable),
  }));
  const { variable } = chooseBand(bands, options, note);
  const { name, dimensions } = variable;
  const coordinates = (['north', 'east'] as const).map((direction) =>
    coordinateOf(file, variable, direction)!,
  );
  const [up, across] = coordinates.map((coordinate) =>
    dimensions.findIndex((dimension) => dimension.name === coordinate.dimensions[0].name),
  );
  const further = dimensions.find(({ size }, place) => place !== up && place !== across && size !== 1);
  if (further) throw new InputError(`${name} also varies with ${further.name}. Cut out one layer.`);
  checkNodeCount(dimensions[up].size, dimensions[across].size);
  const [latitudes, longitudes] = coordinates.map(readAxis);
  return { variable, latitudes, longitudes, isByRows: up < across, planeUnit: planeUnitOf(coordinates[1]) };
}

/** A copy of an ICGEM grid keeps that header in the file's own attributes. */
function readGrid(file: NetcdfFile, options: ReadOptions, note: Note): GridFile {
  const { variable, latitudes, longitudes, isByRows, planeUnit } =
    placeOldGmt(file) ?? placeByCoordinates(file, options, note);
  const valueAt = storedValues(variable, numbersOf(file.attributes, 'gapvalue'));
  const grid = buildGrid(latitudes, longitudes, (row, column) =>
    valueAt(isByRows ? row * longitudes.count + column : column * latitudes.count + row),
  );
  const statement =
    statementOfFunctional(textOf(file.attributes, 'functional')) ??
    statementOfVariable(variable) ??
    statementOfTitle(file, variable);
  const standardName = textOf(variable.attributes, 'standard_name');
  const [ellipsoidalHeight] = numbersOf(file.attributes, 'height_over_ell');
  return {
    grids: [{ ...grid, ...packingOf(variable), ellipsoidalHeight }],
    statement,
    system: systemOfMapping(mappingOf(file, variable), planeUnit),
    planeUnit,
    ...verticalOf(file, variable),
    // Some of GEBCO's releases give this name to heights above sea level.
    isEllipsoidal:
      standardName === 'height_above_reference_ellipsoid' && !/gebco/i.test(textOf(file.attributes, 'title')),
  };
}

function readNetcdf(bytes: Uint8Array, options: ReadOptions, note: Note): GridFile | Promise<GridFile> {
  if (opensWith(bytes, 'CDF\x05'))
    throw new InputError(
      'this is NetCDF with 64-bit data (CDF-5), which is not read. Convert it, for example with nccopy -k nc4.',
    );
  const read = (file: NetcdfFile): GridFile => readGrid(file, options, note);
  return opensWith(bytes, 'CDF') ? read(openClassic(bytes)) : withHdf5(bytes, read);
}

export const netcdf: BinaryFormat = {
  name: 'NetCDF',
  subject: 'Grids',
  extensions: ['nc', 'nc4', 'grd'],
  takes: ['band'],
  isBinary: true,
  recognises: ({ bytes }) =>
    ['CDF\x01', 'CDF\x02', 'CDF\x05', '\x89HDF'].some((start) => opensWith(bytes, start)),
  read: ({ bytes }, options, note) => unlessDamaged('NetCDF', () => readNetcdf(bytes, options, note)),
};
