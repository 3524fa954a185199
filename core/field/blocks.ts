import { DEGREE } from '../earth/constants.ts';
import { geocentricLatitude, GRS80, zoneArea, type Ellipsoid } from '../earth/ellipsoid.ts';
import { InputError } from '../input-error.ts';
import { sum } from '../numeric/statistics.ts';

/** A piece of the simple layer, between geodetic parallels and meridians (radians; west < east). */
export interface Block {
  readonly south: number;
  readonly north: number;
  readonly west: number;
  readonly east: number;
  /** Added to the ellipsoid's radius, in metres. */
  readonly height: number;
  /** In kg/m². */
  readonly density: number;
}

/** A part of a block, small enough for one quadrature rule. Its latitudes are geocentric. */
export interface BlockCell extends Omit<Block, 'density'> {
  readonly block: number;
}

/** The normal matrix, its factor and the covariance must fit in one WebAssembly memory. */
export const MAXIMUM_BLOCKS: number = 7000;

/** Blocks in each zone, from the equator to a pole. Morrison 1977, tables 1 and 3. */
const MORRISON_ZONES: Record<number, readonly number[]> = {
  410: [36, 34, 32, 30, 25, 21, 15, 9, 3],
  1640: [72, 72, 68, 68, 64, 64, 60, 60, 52, 52, 40, 40, 28, 28, 20, 16, 12, 4],
};

/** Witte 1971 does not list his 104 blocks. These zones, from pole to pole, fit his description. */
const WITTE_ZONES = [3, 9, 14, 17, 18, 17, 14, 9, 3];

/** Solves Morrison 1977, (28), by Newton's method. `share` runs from -1 at the south pole to 1 at the north. */
function parallelOfShare(share: number, ellipsoid: Ellipsoid): number {
  const { semimajorAxis, eccentricitySquared } = ellipsoid;
  const target = share * zoneArea(Math.PI / 2, ellipsoid);
  let sine = share;
  for (let round = 0; round < 6 && Math.abs(share) < 1; round++) {
    const slope =
      (2 * Math.PI * semimajorAxis ** 2 * (1 - eccentricitySquared)) /
      (1 - eccentricitySquared * sine * sine) ** 2;
    sine -= (zoneArea(Math.asin(sine), ellipsoid) - target) / slope;
  }
  return Math.asin(sine);
}

/** Blocks run from north to south, and east from Greenwich. */
function blocksOfZones(zones: readonly number[], ellipsoid: Ellipsoid): Block[] {
  const total = sum(zones);
  return zones.flatMap((count, zone) => {
    const before = sum(zones.slice(0, zone));
    const north = parallelOfShare(1 - (2 * before) / total, ellipsoid);
    const south = parallelOfShare(1 - (2 * (before + count)) / total, ellipsoid);
    const width = (2 * Math.PI) / count;
    return Array.from({ length: count }, (_, index) => ({
      south,
      north,
      west: index * width,
      east: (index + 1) * width,
      height: 0,
      density: 0,
    }));
  });
}

export function standardBlocks(count: 104 | 410 | 1640, ellipsoid: Ellipsoid = GRS80): Block[] {
  return blocksOfZones(
    count === 104 ? WITTE_ZONES : [...MORRISON_ZONES[count].toReversed(), ...MORRISON_ZONES[count]],
    ellipsoid,
  );
}

/** Nearly square blocks of equal area, about `size` radians across. */
export function equalAreaBlocks(size: number): Block[] {
  if (!(size >= 2.5 * DEGREE && size <= 60 * DEGREE)) {
    throw new InputError(
      `The block size must lie between 2.5° and 60°, not ${Number((size / DEGREE).toPrecision(6))}°.`,
    );
  }
  const zoneCount = Math.round(Math.PI / size);
  const zones = Array.from({ length: zoneCount }, (_, zone) =>
    Math.round(2 * zoneCount * Math.sin((Math.PI * (zone + 0.5)) / zoneCount)),
  );
  return blocksOfZones(zones, GRS80);
}

export function blockArea({ south, north, west, east }: Block, ellipsoid: Ellipsoid = GRS80): number {
  return ((zoneArea(north, ellipsoid) - zoneArea(south, ellipsoid)) * (east - west)) / (2 * Math.PI);
}

/** The share of the Earth's surface that the blocks cover. */
export function coverageOf(blocks: readonly Block[]): number {
  const [own, all] = [blocks, standardBlocks(104)].map((some) => sum(some, (block) => blockArea(block)));
  return own / all;
}

/** Cuts blocks into cells about 5° wide. The 1640 blocks give Morrison's 2552 sub-blocks. */
export function cellsOf(blocks: readonly Block[], ellipsoid: Ellipsoid): BlockCell[] {
  return blocks.flatMap(({ south, north, west, east, height }, block) => {
    const rows = Math.max(1, Math.round((north - south) / (5 * DEGREE)));
    // Morrison leaves a block of 6° whole and halves one of 6.9°.
    const columns = Math.max(
      east - west > 6.5 * DEGREE ? 2 : 1,
      Math.floor((east - west) / (5 * DEGREE) + 1e-9),
    );
    const parallel = (row: number): number =>
      geocentricLatitude(south + ((north - south) * row) / rows, ellipsoid);
    const meridian = (column: number): number => west + ((east - west) * column) / columns;
    return Array.from({ length: rows * columns }, (_, index) => {
      const [row, column] = [Math.floor(index / columns), index % columns];
      return {
        block,
        height,
        south: parallel(row),
        north: parallel(row + 1),
        west: meridian(column),
        east: meridian(column + 1),
      };
    });
  });
}
