import { DEGREE } from '../earth/constants.ts';
import { toCartesian, toGeodetic } from '../earth/ellipsoid.ts';
import { OBSERVED_KINDS, UNITS, type FieldPoint } from '../field/field-points.ts';
import { joinTiles } from '../field/raster/join.ts';
import { layoutOf, wholeGrid } from '../field/raster/raster.ts';
import type { TerrainRecord } from '../field/raster/tiled-grid.ts';
import { InputError, listSome } from '../input-error.ts';
import { norm } from '../numeric/vector.ts';
import { plainStation, stationKey, type Station } from '../tracking/station.ts';
import { DEPTHS_NOTE, ELLIPSOIDAL_NOTE } from './grids/grid-contents.ts';
import { checkTotalNodes, describeGrid, type GridFile, type QuantityGrid } from './grids/grid-file.ts';
import { inUnit, type Note } from './text.ts';

// What a data set serves as, and how its records pass from one role to another.

export const ROLES = ['terrain', 'grid', ...OBSERVED_KINDS, 'stations', 'points'] as const;
export type Role = (typeof ROLES)[number];

/** The roles that a data set of this kind could have had on import, its own among them. */
export function rolesOfKind(kind: string): Role[] {
  if (kind === 'terrain') return ['terrain', 'grid'];
  if (kind === 'grid') return ['terrain', 'grid', ...OBSERVED_KINDS];
  if (kind === 'stations' || kind === 'points') return ['stations', 'points'];
  const own = OBSERVED_KINDS.find((observed) => observed === kind);
  return own ? OBSERVED_KINDS.filter((other) => UNITS[other].symbol === UNITS[own].symbol) : [];
}

export function pointOfStation({ code, position }: Station): FieldPoint {
  const { latitude, longitude, height } = toGeodetic(position);
  // Rounding to a micrometre undoes the noise of the way through x, y and z, and gives the file's own numbers.
  const rounded = (angle: number): number => Number((angle / DEGREE).toFixed(11)) * DEGREE;
  return {
    name: code,
    latitude: rounded(latitude),
    longitude: rounded(longitude),
    height: null,
    ellipsoidalHeight: Number(height.toFixed(6)),
    value: null,
    eta: null,
    sigma: null,
    blockSize: null,
    excluded: false,
  };
}

export function stationOfPoint({
  name,
  latitude,
  longitude,
  height,
  ellipsoidalHeight,
}: FieldPoint): Station {
  return plainStation(
    name,
    '',
    toCartesian({ latitude, longitude, height: ellipsoidalHeight ?? height ?? 0 }),
  );
}

export function noteLossesOfStations(stations: readonly Station[], note: Note): void {
  const properties: Record<string, (station: Station) => unknown> = {
    descriptions: ({ name }) => name,
    statuses: ({ status }) => status !== 'fixed',
    errors: ({ sigma }) => sigma,
    velocities: ({ velocity }) => norm(velocity),
    dates: ({ referenceDay, firstDay, lastDay }) => referenceDay ?? firstDay ?? lastDay,
    'antenna offsets': ({ antennaHeight, eccentricities }) => antennaHeight || eccentricities,
  };
  const lost = Object.keys(properties).filter((name) => stations.some(properties[name]));
  if (lost.length > 0)
    note(`Points have no place for the stations' ${lost.join(', ')}, which were left out.`);
}

/** Refuses points that would not be the same as stations. */
export function checkFitForStations(points: readonly FieldPoint[], note: Note): void {
  const refuse = (unfit: readonly FieldPoint[], reason: string): void => {
    if (unfit.length > 0) throw new InputError(`${reason}: ${listSome(unfit.map(({ name }) => name))}.`);
  };
  const areBare = points.every(({ ellipsoidalHeight }) => ellipsoidalHeight === undefined);
  refuse(
    points.filter(
      ({ height, ellipsoidalHeight }) => (areBare ? height : (ellipsoidalHeight ?? null)) === null,
    ),
    'a station needs a height above the ellipsoid, and these have none',
  );
  refuse(
    points.filter(({ excluded }) => excluded),
    'a station cannot be out of use, so first delete or use these points',
  );
  refuse(
    [...Map.groupBy(points, ({ name }) => stationKey(name)).values()].flatMap((own) => own[1] ?? []),
    'each station needs a code of its own, and these occur twice',
  );
  if (areBare) note('The heights were taken to count from the ellipsoid, as those of stations do.');
  else if (points.some(({ height }) => height !== null)) note('The heights above sea level were left out.');
}

/** Tiles that are neighbours become one grid. */
export function fileOfTerrain(tiles: readonly TerrainRecord[]): GridFile {
  const joined = joinTiles(tiles);
  checkTotalNodes(joined.map(({ rows, columns }) => rows * columns));
  return { grids: joined.map((grid) => wholeGrid(grid)), unit: 'm' };
}

/** Stored grids as a reader would give them, with what the import's `notes` have kept of their file's words. */
export function fileOfGrids(grids: readonly QuantityGrid[], notes: readonly string[]): GridFile {
  const { symbol, size } = describeGrid(grids[0]);
  const [{ label }] = grids;
  return {
    grids: grids.map((grid) => ({
      ...layoutOf(grid),
      values: size === 1 ? grid.values : grid.values.map((value) => inUnit(value, size)),
      heights: grid.heights,
      ellipsoidalHeight: grid.ellipsoidalHeight,
    })),
    unit: symbol,
    statement: label === undefined ? undefined : { label, quantities: [] },
    isDownwards: notes.includes(DEPTHS_NOTE),
    isEllipsoidal: notes.includes(ELLIPSOIDAL_NOTE),
  };
}
