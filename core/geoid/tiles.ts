import { quickselect, range } from 'd3-array';
import type { Sites } from '../field/derivatives.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { longitudeNear } from '../field/terrain/box.ts';
import { directionOf, SpatialIndex } from '../numeric/spatial-index.ts';
import { max } from '../numeric/statistics.ts';
import { nodeAt } from './lattice.ts';

/** Cells that are predicted together, and the sites that they are predicted from. */
export interface Tile {
  readonly nodes: readonly number[];
  /** The sites that lie in its own cells, and the nearest others. Each list rises. */
  readonly own: Int32Array;
  readonly around: Int32Array;
  /** No two of its sites and cells are further apart than this arc. */
  readonly span: number;
}

/** Rows and columns, each from the first up to the end. */
type Window = readonly [firstRow: number, endRow: number, firstColumn: number, endColumn: number];

const MOST_INSIDE = 80;
const MOST_CELLS = 1024;
const TILE_NEIGHBOURS = 240;
/** In one cell. More would add nothing to its mean but time. */
const MOST_IN_A_CELL = 1000;

/** Splits a grid until each tile holds few sites, and gives each the nearest sites around it as well. */
export function planTiles(layout: GridLayout, sites: Sites, isWanted: (node: number) => boolean): Tile[] {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = layout;
  const { latitude, longitude } = sites;
  const homes = Int32Array.from(latitude, (value, site) => nodeAt(layout, value, longitude[site]));
  const index = SpatialIndex.ofPositions(sites);
  /** From the tile that is being made. */
  const distances = new Float64Array(homes.length);

  function tileOf(window: Window, inside: readonly number[], nodes: readonly number[]): Tile {
    const [firstRow, endRow, firstColumn, endColumn] = window;
    const middle = south + ((firstRow + endRow - 1) * latitudeStep) / 2;
    const meridian = west + ((firstColumn + endColumn - 1) * longitudeStep) / 2;
    const [height, width] = [(endRow - firstRow) * latitudeStep, (endColumn - firstColumn) * longitudeStep];
    const distanceOf = (site: number): number => {
      const north = Math.max(0, Math.abs(latitude[site] - middle) - height / 2);
      const east = Math.max(0, Math.abs(longitudeNear(longitude[site], meridian) - meridian) - width / 2);
      return Math.sqrt(north ** 2 + (east * Math.cos((latitude[site] + middle) / 2)) ** 2);
    };
    const isOutside = (site: number): boolean => {
      const row = Math.floor(homes[site] / columns);
      const column = homes[site] - row * columns;
      return row < firstRow || row >= endRow || column < firstColumn || column >= endColumn;
    };
    let around: number[] = [];
    for (let margin = height / 2; around.length < TILE_NEIGHBOURS && margin < 4 * Math.PI; margin *= 1.5) {
      // A chord is never longer than the distance in the plane, so this ball holds all that are wanted.
      around = index
        .within(directionOf(middle, meridian), (Math.hypot(height, width) / 2 + margin) ** 2)
        .filter((site) => isOutside(site) && (distances[site] = distanceOf(site)) <= margin);
    }
    const nearer = (one: number, other: number): number =>
      distances[one] - distances[other] || latitude[one] - latitude[other] || one - other;
    if (around.length > TILE_NEIGHBOURS)
      quickselect(
        around,
        TILE_NEIGHBOURS,
        0,
        around.length - 1,
        nearer as (one: unknown, other: unknown) => number,
      );
    const near = around.slice(0, TILE_NEIGHBOURS);
    const every = Math.ceil(inside.length / MOST_IN_A_CELL);
    return {
      nodes,
      own: new Int32Array(inside.filter((_, rank) => rank % every === 0)),
      around: new Int32Array(near).sort(),
      span: height + width + 2.2 * (max(near, (site) => distances[site]) || 0),
    };
  }

  function split(window: Window, inside: readonly number[]): Tile[] {
    const [firstRow, endRow, firstColumn, endColumn] = window;
    const [tall, wide] = [endRow - firstRow, endColumn - firstColumn];
    if (tall * wide === 1 || (inside.length <= MOST_INSIDE && tall * wide <= MOST_CELLS)) {
      const nodes = range(firstRow, endRow)
        .flatMap((row) => range(row * columns + firstColumn, row * columns + endColumn))
        .filter(isWanted);
      return nodes.length > 0 ? [tileOf(window, inside, nodes)] : [];
    }
    const cosine = Math.cos(south + ((firstRow + endRow - 1) * latitudeStep) / 2);
    const byRows = wide === 1 || (tall > 1 && tall * latitudeStep > wide * longitudeStep * cosine);
    const cut = byRows ? firstRow + (tall >> 1) : firstColumn + (wide >> 1);
    const isBefore = (site: number): boolean =>
      (byRows ? Math.floor(homes[site] / columns) : homes[site] % columns) < cut;
    return [
      ...split(
        byRows ? [firstRow, cut, firstColumn, endColumn] : [firstRow, endRow, firstColumn, cut],
        inside.filter(isBefore),
      ),
      ...split(
        byRows ? [cut, endRow, firstColumn, endColumn] : [firstRow, endRow, cut, endColumn],
        inside.filter((site) => !isBefore(site)),
      ),
    ];
  }
  return split(
    [0, rows, 0, columns],
    range(latitude.length).filter((site) => homes[site] >= 0),
  );
}
