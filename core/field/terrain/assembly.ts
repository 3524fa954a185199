import { least, sum } from '../../numeric/statistics.ts';
import { cellSize, type GridLayout } from '../geographic-grid.ts';
import { finestFirst, joinTiles } from '../raster/join.ts';
import type { TerrainGrid } from '../raster/raster.ts';
import { columnAt } from './cubic.ts';
import type { Sea } from './flood.ts';
import { floodTerrain, overviewOf } from './sea.ts';

/** One data set. */
export interface TerrainPart {
  readonly tiles: readonly TerrainGrid[];
}

export interface Assembly<Part> {
  /** Finest first. */
  readonly grids: readonly TerrainGrid[];
  /** The parts that give the heights, and those that give depths where these have none. */
  readonly land: readonly Part[];
  readonly floor: readonly Part[];
  /** It has sea, and no depths there. */
  readonly hasFlatSea: boolean;
}

interface Traits<Part> {
  readonly part: Part;
  readonly finest: GridLayout;
  readonly hasLand: boolean;
  readonly hasDepths: boolean;
  readonly isFlat: boolean;
  /** It holds the sea alone, and zeros in place of the land. */
  readonly hidesLand: boolean;
}

/** More zeros than this are no chance. */
const ZERO_SHARE = 0.01;
/** Where a grid is tried for lying within others, as shares of its sides. */
const PROBES = [0, 0.25, 0.5, 0.75, 1];

function traitsOf<Part extends TerrainPart>(part: Part, sea: Sea): Traits<Part> {
  const grids = joinTiles(part.tiles);
  const overviews = grids.map(overviewOf);
  const { sounded, unsounded, hasDepths } = floodTerrain(grids, sea);
  const isFlat = unsounded > sounded;
  const hasLand = overviews.some(({ values, sunken }) =>
    values.some((height, cell) => height + (sunken?.[cell] ?? 0) > 0.01),
  );
  const hasZeros = overviews.some(
    ({ values, zeros }) =>
      sum(zeros ?? values.map((height) => Number(height === 0))) > ZERO_SHARE * values.length,
  );
  const finest = least(grids, cellSize)!;
  return {
    part,
    finest,
    hasLand,
    isFlat,
    hasDepths: hasDepths && !isFlat,
    hidesLand: hasDepths && !hasLand && hasZeros,
  };
}

function holds(grid: GridLayout, latitude: number, longitude: number): boolean {
  const [y, x] = [(latitude - grid.south) / grid.latitudeStep, columnAt(grid, longitude)];
  return y > -0.51 && y < grid.rows - 0.49 && x > -0.51 && x < grid.columns - 0.49;
}

function probesOf({ south, west, latitudeStep, longitudeStep, rows, columns }: GridLayout): number[][] {
  return PROBES.flatMap((up) =>
    PROBES.map((across) => [
      south + up * (rows - 1) * latitudeStep,
      west + across * (columns - 1) * longitudeStep,
    ]),
  );
}

/** Finest first, without those that lie wholly under better ones. A part without land hides none that has some. */
function needed<Part extends TerrainPart>(candidates: readonly Traits<Part>[]): Traits<Part>[] {
  const kept: Traits<Part>[] = [];
  for (const own of candidates.toSorted((one, other) => finestFirst(one.finest, other.finest))) {
    const above = kept.flatMap(({ part, hasLand }) => (hasLand || !own.hasLand ? part.tiles : []));
    const isHidden = own.part.tiles.every((tile) => {
      const better = above.filter((other) => finestFirst(other, tile) <= 0);
      return probesOf(tile).every(([latitude, longitude]) =>
        better.some((other) => holds(other, latitude, longitude)),
      );
    });
    if (!isHidden) kept.push(own);
  }
  return kept;
}

/**
 * One model of several parts, in which the finest counts, and of equal ones the first. If some lack depths, they take
 * them from those of `bathymetry` that have any.
 */
export function assembleTerrain<Part extends TerrainPart>(
  terrain: readonly Part[],
  bathymetry: readonly Part[],
  sea: Sea,
): Assembly<Part> {
  const known = new Map<Part, Traits<Part>>();
  const traits = (part: Part): Traits<Part> =>
    known.get(part) ?? known.set(part, traitsOf(part, sea)).get(part)!;
  const partsOf = (list: readonly Traits<Part>[]): Part[] => list.map(({ part }) => part);
  const gridsOf = (list: readonly Traits<Part>[]): TerrainGrid[] =>
    joinTiles(list.flatMap(({ part }) => part.tiles));
  const candidates = terrain.map(traits);
  const usable = candidates.filter(({ hidesLand }) => !hidesLand);
  const members = needed(usable.length > 0 ? usable : candidates);
  const flat = members.find(({ isFlat }) => isFlat);
  const floors = flat ? needed(bathymetry.map(traits).filter(({ hasDepths }) => hasDepths)) : [];
  const isCoarser = (own: GridLayout): boolean => finestFirst(own, flat!.finest) >= 0;
  const land = members.filter((own) => !floors.includes(own) || (own.hasLand && !isCoarser(own.finest)));
  const floor = floodTerrain(gridsOf(floors), sea);
  const paired = floors.length > 0 ? floodTerrain(gridsOf(land), sea, floor.grids) : null;
  if (paired && paired.sounded > 0) {
    // Coarser grids go on beyond the land's. A finer one would replace its heights.
    const wide = floors.filter((own) => !own.hidesLand && !land.includes(own));
    const beyond = wide.length === floors.length ? floor.grids : floodTerrain(gridsOf(wide), sea).grids;
    const grids = [...paired.grids, ...beyond.filter(isCoarser)].sort(finestFirst);
    return { grids, land: partsOf(land), floor: partsOf(floors), hasFlatSea: false };
  }
  const { grids, sounded, unsounded } = floodTerrain(gridsOf(members), sea);
  return { grids, land: partsOf(members), floor: [], hasFlatSea: unsounded > sounded };
}
