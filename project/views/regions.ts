import { DEGREE } from '../../core/earth/constants.ts';
import { POINT_KINDS, type PointKind, type Unit } from '../../core/field/field-points.ts';
import type { CompactGrid } from '../../core/field/geographic-grid.ts';
import { coveringLayout, joinGrids, nestedGrids } from '../../core/field/nested-grids.ts';
import { joinTiles } from '../../core/field/raster/join.ts';
import { wholeGrid, type TerrainGrid } from '../../core/field/raster/raster.ts';
import { readCells } from '../../core/field/terrain/cells.ts';
import { describeGrid } from '../../core/formats/grids/grid-file.ts';
import type { Contents } from '../../core/formats/contents.ts';
import { displayGrid } from '../../presentation/display-grid.ts';
import type { RegionLayer, RegionMap } from '../../presentation/figures.ts';
import { pickRows, rowsWhere } from '../../presentation/sample.ts';
import { columnOf, type Grid, type Table } from '../../presentation/table.ts';
import { KIND_TITLES } from './points.ts';

/** The regional maps of a data set, and what they draw besides its own table. */
export interface Regions {
  readonly maps: readonly RegionMap[];
  readonly parts: readonly (Table | Grid)[];
}

const MAPPED_NODES = 250_000;
/** Each level has a quarter of the cells of the one before. */
const MOST_TERRAIN_NODES = 400_000;
const NONE: Regions = { maps: [], parts: [] };

/** Each map's title, and the column that colours it. */
function coloursOf(kind: PointKind, points: Table): [string, string | undefined][] {
  if (kind === 'deflection')
    return [
      ['North component ξ', 'xi'],
      ['East component η', 'eta'],
    ];
  if (kind !== 'points') return [['Map', 'value']];
  return [
    ['Map', columnOf(points, 'height').values.some((height) => height !== null) ? 'height' : undefined],
  ];
}

export function pointMaps(kind: PointKind, points: Table): Regions {
  const [latitudes, longitudes] = ['lat', 'lon'].map((name) => columnOf(points, name).values);
  if (!latitudes.some((latitude, row) => latitude !== null && longitudes[row] !== null)) return NONE;
  const table = points.name;
  const unused = pickRows(
    {
      name: 'unused',
      title: 'Not used',
      columns: ['id', 'lat', 'lon'].map((name) => columnOf(points, name)),
    },
    rowsWhere(columnOf(points, 'use').values, (use) => use === 'no'),
  );
  const marks: RegionLayer = { kind: 'points', table: unused.name };
  return {
    maps: coloursOf(kind, points).map(([title, value]) => ({
      kind: 'region',
      title,
      layers: [{ kind: 'points', table, value }, marks],
    })),
    parts: [unused],
  };
}

function gridMap(grid: CompactGrid, title: string, heading: string, { symbol, size }: Unit): Regions {
  const { south, west, latitudeStep, longitudeStep, columns, values } = grid;
  const layout = {
    name: 'nodes',
    title,
    unit: symbol,
    south: south / DEGREE,
    west: west / DEGREE,
    step: longitudeStep / DEGREE,
    latitudeStep: latitudeStep / DEGREE,
    columns,
  };
  return {
    maps: [
      {
        kind: 'region',
        title: heading,
        layers: [{ kind: 'grid', grid: layout.name }],
      },
    ],
    parts: [
      displayGrid(layout, values.length, (index) =>
        Number.isNaN(values[index]) ? null : values[index] / size,
      ),
    ],
  };
}

export function isPointKind(kind: string): kind is PointKind {
  return POINT_KINDS.some((known) => known === kind);
}

/** The finest grids, which would be lost in the wide ones, from a coarse level. */
function terrainMap(tiles: readonly TerrainGrid[]): Regions {
  const all = joinTiles(tiles);
  const shown = all.filter(({ latitudeStep }) => latitudeStep < 1.01 * all[0].latitudeStep);
  const layout = coveringLayout(shown, MAPPED_NODES);
  const grid =
    shown.length === 1
      ? wholeGrid(shown[0], MOST_TERRAIN_NODES)
      : { ...layout, values: readCells(shown, layout).ground };
  const heading = shown.length < all.length ? 'Map of grid 1' : 'Map';
  return gridMap(grid, 'Height', heading, describeGrid(grid));
}

/** `table` is the data set's own. */
export function regionsOf(contents: Contents, table: Table): Regions {
  if (isPointKind(contents.kind)) return pointMaps(contents.kind, table);
  if (contents.records.length === 0) return NONE;
  if (contents.kind === 'terrain') return terrainMap(contents.records);
  if (contents.kind !== 'grid') return NONE;
  const { records } = contents;
  const { holds = 'Value', ...unit } = describeGrid(records[0]);
  const shown = nestedGrids(records);
  return gridMap(
    joinGrids(shown, MAPPED_NODES),
    isPointKind(holds) ? KIND_TITLES[holds] : holds,
    shown.length === 1 && records.length > 1 ? 'Map of grid 1' : 'Map',
    unit,
  );
}
