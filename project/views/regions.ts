import { DEGREE } from '../../core/earth/constants.ts';
import { POINT_KINDS, type PointKind, type Unit } from '../../core/field/field-points.ts';
import type { GeographicGrid } from '../../core/field/geographic-grid.ts';
import { joinGrids, nestedGrids } from '../../core/field/nested-grids.ts';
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

function gridMap(grid: GeographicGrid, title: string, heading: string, { symbol, size }: Unit): Regions {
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

/** `table` is the data set's own. */
export function regionsOf(contents: Contents, table: Table): Regions {
  if (isPointKind(contents.kind)) return pointMaps(contents.kind, table);
  if (contents.records.length === 0) return NONE;
  if (contents.kind !== 'terrain' && contents.kind !== 'grid') return NONE;
  const { records } = contents;
  const { holds = 'Value', ...unit } = describeGrid(records[0]);
  // A terrain model shows its finest grid, which would be lost in the wide ones.
  const shown = holds === 'terrain' ? [records[0]] : nestedGrids(records);
  return gridMap(
    joinGrids(shown, MAPPED_NODES),
    holds === 'terrain' ? 'Height' : isPointKind(holds) ? KIND_TITLES[holds] : holds,
    shown.length === 1 && records.length > 1 ? 'Map of grid 1' : 'Map',
    unit,
  );
}
