import { ARCSECOND, DEGREE } from '../../earth/constants.ts';
import { inDoubles } from '../../field/geographic-grid.ts';
import { InputError } from '../../input-error.ts';
import type { CoordinateSystem } from '../../systems/coordinate-system.ts';
import { toGeographicGrid } from '../../systems/plane-grids.ts';
import {
  chooseSystem,
  GIVE_SYSTEM,
  requireHeightUnit,
  noteSystem,
  type SystemOptions,
} from '../stated-system.ts';
import type { Note } from '../text.ts';
import { lengthUnitOf } from '../units.ts';
import {
  MAXIMUM_GRID_NODES,
  MAXIMUM_TERRAIN_NODES,
  unitOfHolding,
  type GridFile,
  type StoredGrid,
} from './grid-file.ts';
import type { GridHolding } from './quantity-names.ts';

// Readers take a grid's coordinates for degrees. Here they are checked, or converted from what they really are.

/** A grid file whose system is settled. */
export interface PlacedFile extends GridFile {
  /** Undefined if the coordinates are plain latitudes and longitudes. */
  readonly foreign?: CoordinateSystem;
}

const SLACK = 1e-4;

function limitsOf({ south, west, latitudeStep, longitudeStep, rows, columns }: StoredGrid): number[][] {
  return [
    [south, south + (rows - 1) * latitudeStep],
    [west, west + (columns - 1) * longitudeStep],
  ].map((ends) => ends.map((end) => Number((end / DEGREE).toPrecision(9))));
}

function checkDegrees(grid: StoredGrid, isPlane: boolean): void {
  const [[south, north], [west, east]] = limitsOf(grid);
  if (isPlane || Math.max(-south, north, -west, east) > 1000)
    throw new InputError(
      `the grid runs from ${west} to ${east} eastwards and from ${south} to ${north} northwards, so it is in a map projection, and it does not say which. ${GIVE_SYSTEM}`,
    );
  if (!(south >= -90 - SLACK && north <= 90 + SLACK))
    throw new InputError(
      `the grid's latitudes run from ${south} to ${north}, beyond 90°. They may be swapped with the longitudes, or in a map projection.`,
    );
  if (!(Math.abs(west) <= 360 && east - west <= 360 + (2 * grid.longitudeStep) / DEGREE + SLACK))
    throw new InputError(`the grid's longitudes run from ${west} to ${east}, which cannot be degrees.`);
}

/** Settles the system, and takes from it the unit and the direction of heights where the file gives none. */
export function withSystem(
  file: GridFile,
  holding: GridHolding | undefined,
  options: SystemOptions,
  note: Note,
): PlacedFile {
  const chosen = chooseSystem(file.system ?? options.projectionFile, options, note);
  const isSmall = limitsOf(file.grids[0]).every((ends) => ends.every((end) => Math.abs(end) <= 360));
  const isNeedless =
    chosen?.isProjected && !file.system && !options.projectionFile && !file.planeUnit && isSmall;
  if (isNeedless) note(`The grid's coordinates were taken as degrees, so ${chosen.title} was not used.`);
  const system = isNeedless ? undefined : chosen;
  if (!system || system.isPlain)
    for (const grid of file.grids) checkDegrees(grid, file.planeUnit !== undefined);
  if (!system) return file;
  if (system.isPlain && system.datum.code !== 6326) noteSystem(system, [], note);
  const isHeight = !holding || unitOfHolding(holding).symbol === 'm';
  const vertical = isHeight ? system.definition.vertical : undefined;
  if (holding && isHeight && !file.unit) requireHeightUnit(system, false);
  return {
    ...file,
    foreign: system.isPlain ? undefined : system,
    // Programs state a system in metres even for grids that are no heights.
    unit: file.unit || (vertical && vertical.unit !== 1 ? lengthUnitOf(vertical.unit) : undefined),
    isDownwards: file.isDownwards ?? (vertical?.isDepth || undefined),
  };
}

/** Its gaps must be NaN by now. */
export function inLatitudeAndLongitude(
  grid: StoredGrid,
  file: PlacedFile,
  holding: GridHolding | undefined,
  note: Note,
): StoredGrid {
  const { foreign: system, planeUnit } = file;
  if (!system) return grid;
  if (!system.isProjected && system.datum.isGeocentric) {
    const { unit } = system.definition;
    const [south, west, latitudeStep, longitudeStep] = [
      grid.south,
      grid.west,
      grid.latitudeStep,
      grid.longitudeStep,
    ].map((angle) => angle * unit);
    return { ...grid, south, west: west + system.datum.meridian * DEGREE, latitudeStep, longitudeStep };
  }
  const size = (planeUnit && system.isProjected ? system.inOwnUnit(planeUnit) : 1) / DEGREE;
  const [x, y, xStep, yStep] = [grid.west, grid.south, grid.longitudeStep, grid.latitudeStep].map(
    (coordinate) => coordinate * size,
  );
  const isTerrain = holding === 'terrain';
  const limit = isTerrain ? MAXIMUM_TERRAIN_NODES : MAXIMUM_GRID_NODES;
  const convert = (values: StoredGrid['values']): ReturnType<typeof toGeographicGrid> => {
    const plane = {
      x,
      y,
      xStep,
      yStep,
      rows: grid.rows,
      columns: grid.columns,
      values,
      keepsSign: isTerrain,
    };
    // Single precision keeps heights to half a millimetre, and packs far smaller.
    return toGeographicGrid(plane, system, limit, isTerrain ? Float32Array : Float64Array);
  };
  const { grid: converted, places, coarseness } = convert(grid.values);
  const steps = [converted.latitudeStep, converted.longitudeStep].map(
    (step) => `${Number((step / ARCSECOND).toPrecision(6))}″`,
  );
  noteSystem(system, places, note);
  note(
    `The grid was resampled to ${steps[0]} in latitude and ${steps[1]} in longitude, by cubic convolution.${coarseness > 1 ? ` That is ${coarseness} times its own spacing, to stay within ${limit / 1e6} million nodes. Import it in smaller tiles to lose nothing.` : ''}`,
  );
  return {
    ...grid,
    ...converted,
    ...(grid.heights && { heights: inDoubles(convert(grid.heights).grid).values }),
  };
}
