import { range } from 'd3-array';
import type { Sites } from '../field/derivatives.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { longitudeNear } from '../field/terrain/box.ts';
import { directionOf, SpatialIndex } from '../numeric/spatial-index.ts';
import { nodeAt } from './lattice.ts';

/** Cells that are predicted together, and the sites that they are predicted from. */
export interface Tile {
  readonly nodes: readonly number[];
  readonly sites: readonly number[];
  /** Those of the sites that lie in its own cells. */
  readonly own: ReadonlySet<number>;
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

  function tileOf(window: Window, inside: readonly number[], nodes: readonly number[]): Tile {
    const [firstRow, endRow, firstColumn, endColumn] = window;
    const middle = south + ((firstRow + endRow - 1) * latitudeStep) / 2;
    const meridian = west + ((firstColumn + endColumn - 1) * longitudeStep) / 2;
    const [height, width] = [(endRow - firstRow) * latitudeStep, (endColumn - firstColumn) * longitudeStep];
    const distanceOf = (site: number): number =>
      Math.hypot(
        Math.max(0, Math.abs(latitude[site] - middle) - height / 2),
        Math.max(0, Math.abs(longitudeNear(longitude[site], meridian) - meridian) - width / 2) *
          Math.cos((latitude[site] + middle) / 2),
      );
    const all = new Set(inside);
    let around: { site: number; distance: number }[] = [];
    for (let margin = height / 2; around.length < TILE_NEIGHBOURS && margin < 4 * Math.PI; margin *= 2) {
      // A chord is never longer than the distance in the plane, so this ball holds all that are wanted.
      around = index
        .within(directionOf(middle, meridian), (Math.hypot(height, width) / 2 + margin) ** 2)
        .map((site) => ({ site, distance: distanceOf(site) }))
        .filter(({ site, distance }) => distance <= margin && !all.has(site));
    }
    const near = around
      .sort(
        (one, other) =>
          one.distance - other.distance || latitude[one.site] - latitude[other.site] || one.site - other.site,
      )
      .slice(0, TILE_NEIGHBOURS);
    const every = Math.ceil(inside.length / MOST_IN_A_CELL);
    const own = inside.filter((_, rank) => rank % every === 0);
    return {
      nodes,
      sites: [...own, ...near.map(({ site }) => site)],
      own: new Set(own),
      span: height + width + 2.2 * (near.at(-1)?.distance ?? 0),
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
