import { DEGREE } from '../../core/earth/constants.ts';
import type { GridWriter } from '../../core/formats/format.ts';
import { keysOfSystem } from '../../core/formats/grids/geotiff-keys.ts';
import { MAXIMUM_GRID_NODES } from '../../core/formats/grids/grid-file.ts';
import type { GridToWrite } from '../../core/formats/grids/grid-writing.ts';
import type { Note } from '../../core/formats/text.ts';
import { counted, InputError, mention } from '../../core/input-error.ts';
import { SpotSample } from '../../core/systems/area.ts';
import type { CoordinateSystem } from '../../core/systems/coordinate-system.ts';
import { toPlaneGrid } from '../../core/systems/plane-grids.ts';
import { findColumn, type Column, type Table } from '../../presentation/table.ts';
import { openSystems, type SystemChoice } from './systems.ts';

/** Undefined if the coordinates stay as they are. */
export async function systemOfExport(
  choice: SystemChoice,
  note: Note,
): Promise<CoordinateSystem | undefined> {
  const { system } = await openSystems(choice);
  if (system?.definition.vertical)
    note(
      `The heights were not converted to another datum or unit. To label a grid's, give ${mention('export.verticalDatum')}.`,
    );
  if (!system?.isPlain) return system;
  note(`The latitudes and longitudes were taken to be in ${system.title} already.`);
  return undefined;
}

/** Adds eastings and northings to a table's pages, or shifts their latitudes and longitudes. */
export function* tableInSystem(
  pages: Iterable<Table>,
  system: CoordinateSystem,
  note: Note,
): Generator<Table> {
  const { isProjected, title, definition } = system;
  // To 0.1 mm.
  const factor = isProjected ? 1e4 : 1e9;
  const places = new SpotSample();
  let outside = 0;
  for (const page of pages) {
    const [latitudes, longitudes] = ['lat', 'lon'].map((name) => findColumn(page, name));
    if (!latitudes || !longitudes)
      throw new InputError(
        `The table ${page.name} has no lat and lon, so it cannot be exported in ${title}.`,
      );
    const rows = latitudes.values.map((latitude, row) => {
      const longitude = longitudes.values[row];
      if (typeof latitude !== 'number' || typeof longitude !== 'number') return [null, null];
      const place = { latitude: latitude * DEGREE, longitude: longitude * DEGREE };
      const coordinates = system.coordinatesOf(place);
      if (Number.isNaN(coordinates[0])) outside++;
      else places.add(place);
      return coordinates.map((value) => (Number.isNaN(value) ? null : Math.round(value * factor) / factor));
    });
    const [across, up] = [0, 1].map((axis) => rows.map((coordinates) => coordinates[axis]));
    const length = { type: 'number', unit: system.unitName } as const;
    const replaced = (column: Column): Column[] => {
      if (column === latitudes) return [isProjected ? column : { ...column, ...length, values: up }];
      if (column !== longitudes) return [column];
      if (!isProjected) return [{ ...column, ...length, values: across }];
      return [
        column,
        { name: 'easting', label: 'Easting', ...length, decimals: 3, values: across },
        { name: 'northing', label: 'Northing', ...length, decimals: 3, values: up },
      ];
    };
    yield { ...page, columns: page.columns.flatMap(replaced) };
  }
  if (outside > 0 && places.all.length === 0)
    throw new InputError(`The places lie far outside the area of ${title}. Check the system and its zone.`);
  const columns = isProjected ? 'easting and northing' : 'lat and lon';
  const signs = definition.directions?.includes('w') ? ', and count westwards and southwards' : '';
  note(
    [
      `The columns ${columns} are in ${title}, in ${system.unitName}${signs}.`,
      ...system.remarksOn(places.all),
    ].join(' '),
  );
  if (outside > 0) note(`They are empty for ${counted(outside, 'row')} far outside the system's area.`);
}

/** Resamples a grid and its errors to square cells of a projected system. */
export function gridInSystem(
  source: GridToWrite,
  writer: GridWriter,
  system: CoordinateSystem,
  note: Note,
): GridToWrite {
  if (!system.isProjected)
    throw new InputError(
      `A grid is exported in a map projection or as it is, and ${system.title} is neither.`,
    );
  if (!writer.projection)
    throw new InputError(
      `This format holds only latitudes and longitudes. Export the grid in ${system.title} as .tif or .xyz, or its nodes as .csv.`,
    );
  const keys = writer.projection === 'stated' ? keysOfSystem(system) : undefined;
  const { places, planeOf } = toPlaneGrid(source.grid, system, MAXIMUM_GRID_NODES);
  const { x, y, xStep, yStep, ...raster } = planeOf(source.grid.values, source.holds === 'terrain');
  const [west, south, longitudeStep, latitudeStep] = [x, y, xStep, yStep].map((length) => length * DEGREE);
  note(
    [
      `The grid was resampled to cells of ${xStep} ${system.unitName} in ${system.title}, by cubic convolution.`,
      ...system.remarksOn(places),
      ...(keys ? [] : ['The format has no place to name the system.']),
    ].join(' '),
  );
  return {
    ...source,
    grid: { ...raster, south, west, latitudeStep, longitudeStep },
    errors: source.errors && planeOf(source.errors, true).values,
    keys,
  };
}
