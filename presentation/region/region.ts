import { range } from 'd3-array';
import { DEGREE } from '../../core/earth/constants.ts';
import { interpolateGrid, type GeographicGrid } from '../../core/field/geographic-grid.ts';
import type { Parts, RegionMap } from '../figures.ts';
import {
  columnOf,
  findColumn,
  geographicGrid,
  heading,
  rowCount,
  type Column,
  type Grid,
  type Table,
} from '../table.ts';
import type { Pair } from './marks.ts';
import { aspectOf, projectionOf, type Aspect } from './projection.ts';
import { shadingOf, type Shading } from './shading.ts';

export interface MapSurface {
  readonly grid: Grid;
  readonly nodes: GeographicGrid;
  /** Interpolated; NaN outside the grid and in its gaps. */
  readonly valueAt: (position: Pair) => number;
}

export interface PointSet {
  readonly table: Table;
  readonly column: Column | undefined;
  /** In the unit shown, if this is the coloured layer. NaN where a row has none. */
  readonly values: Float64Array | null;
  /** Both are null for a row without a position. */
  readonly positions: readonly (Pair | null)[];
  readonly plane: readonly (Pair | null)[];
  readonly ringed: readonly number[];
}

/** All of a regional map that does not change with its size or zoom. */
export interface Region {
  readonly aspect: Aspect;
  readonly surface: MapSurface | null;
  readonly pointSets: readonly PointSet[];
  readonly lines: readonly (readonly Pair[])[];
  readonly shading: Shading | null;
}

const RINGED = new Set<unknown>(['flagged', 'rejected']);
const OUTLINE_STEPS = 48;
/** A node stands for its cell, so colour reaches half way to a gap. */
const GAP_SHARE = 1;

/** Positions all over the grid's cells, out to their edges. */
function coverOf({ south, west, step, latitudeStep = step, columns, values }: Grid): Pair[] {
  const spread = (count: number): number[] =>
    range(OUTLINE_STEPS + 1).map((index) => (count * index) / OUTLINE_STEPS - 0.5);
  return spread(values.length / columns).flatMap((row) =>
    spread(columns).map((column): Pair => [
      west + column * step,
      Math.max(-90, Math.min(90, south + row * latitudeStep)),
    ]),
  );
}

function positionsOf(table: Table): (Pair | null)[] {
  const longitudes = columnOf(table, 'lon').values;
  return columnOf(table, 'lat').values.map((latitude, row) => {
    const longitude = longitudes[row];
    return typeof latitude === 'number' && typeof longitude === 'number' ? [longitude, latitude] : null;
  });
}

function shownValues({ values, display }: Column): Float64Array {
  return new Float64Array(
    values.map((value) => (typeof value === 'number' ? value * (display?.factor ?? 1) : NaN)),
  );
}

export function regionOf({ layers }: RegionMap, parts: Parts): Region {
  const grid = layers
    .flatMap((layer) => (layer.kind === 'grid' ? (parts.get(layer.grid) as Grid) : []))
    .at(0);
  const sets = layers
    .filter((layer) => layer.kind === 'points')
    .map((layer) => {
      const table = parts.get(layer.table) as Table;
      const statuses = findColumn(table, 'status')?.values ?? [];
      return {
        table,
        column: layer.value === undefined ? undefined : columnOf(table, layer.value),
        reach: layer.reach,
        positions: positionsOf(table),
        ringed: range(rowCount(table)).filter((row) => RINGED.has(statuses[row])),
      };
    });
  const lines = layers
    .filter((layer) => layer.kind === 'line')
    .map(({ table }) => positionsOf(parts.get(table) as Table).filter((position) => position !== null));
  const aspect = aspectOf(
    (grid ? coverOf(grid) : []).concat(
      ...sets.map(({ positions }) => positions.filter((position) => position !== null)),
      ...lines,
    ),
  );
  const projection = projectionOf(aspect);
  const coloured = grid ? undefined : sets.find(({ column }) => column);
  const values = coloured?.column ? shownValues(coloured.column) : null;
  const pointSets = sets.map((set) => ({
    ...set,
    values: set === coloured ? values : null,
    plane: set.positions.map((position) => position && projection(position)),
  }));
  if (!grid)
    return {
      aspect,
      pointSets,
      lines,
      surface: null,
      shading:
        values &&
        shadingOf(
          coloured!.reach ? Float64Array.of(-coloured!.reach, coloured!.reach) : values,
          heading(coloured!.column!),
        ),
    };
  const nodes = geographicGrid(grid);
  return {
    aspect,
    pointSets,
    lines,
    surface: {
      grid,
      nodes,
      valueAt: ([longitude, latitude]) =>
        interpolateGrid(nodes, latitude * DEGREE, longitude * DEGREE, GAP_SHARE),
    },
    shading: shadingOf(nodes.values, grid.unit ? `${grid.title} (${grid.unit})` : grid.title),
  };
}
