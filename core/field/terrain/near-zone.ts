import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { Box } from './box.ts';
import type { FieldSum } from './field-sum.ts';
import { addPrism } from './prism.ts';
import type { TerrainStation } from './station.ts';

/** Rings shrink until the prism under the site is at most twice this wide (m). */
const CORE = 20;

/** The masses between a floor and the terrain, as one site sees them. */
export interface Masses {
  readonly station: TerrainStation;
  /** The floor's height at offsets in latitude and longitude from the site. */
  readonly floor: (north: number, east: number) => number;
  /** G times the density. */
  readonly strength: number;
  /** The share that counts of a piece `size` across at `distance` (both m). */
  readonly share: (distance: number, size: number) => number;
}

/** One prism, lowered by the Earth's curvature. Boxes in this file are offsets from the site. */
function addPatch(sum: FieldSum, { station, floor, strength, share }: Masses, box: Box): void {
  if (!(box.south < box.north && box.west < box.east)) return;
  const north = (box.south + box.north) / 2;
  const east = (box.west + box.east) / 2;
  const top = station.surface(north, east);
  const bottom = floor(north, east);
  if (top === bottom || Number.isNaN(top - bottom)) return;
  const radius = MEAN_RADIUS + (top + bottom) / 2;
  const parallel = radius * Math.cos(station.latitude + north);
  const x = parallel * east;
  const y = radius * north + (x * east * station.sine) / 2;
  const halfWidth = (parallel * (box.east - box.west)) / 2;
  const halfLength = (radius * (box.north - box.south)) / 2;
  const distanceSquared = x * x + y * y;
  const level = station.height + distanceSquared / (2 * radius);
  const prism = {
    west: x - halfWidth,
    east: x + halfWidth,
    south: y - halfLength,
    north: y + halfLength,
    bottom: bottom - level,
    top: top - level,
  };
  addPrism(sum, prism, strength * share(Math.sqrt(distanceSquared), 2 * halfLength));
}

/** The square about the site: rings of 32 prisms, each a third the size of the last, so that no step lies at its feet. */
export function addInnerZone(sum: FieldSum, masses: Masses): void {
  const { innerArc, cosine } = masses.station;
  let length = innerArc;
  do {
    length /= 3;
    const width = length / cosine;
    for (let row = -3; row < 3; row++) {
      for (let column = -3; column < 3; column++) {
        if (Math.abs(row + 0.5) < 1 && Math.abs(column + 0.5) < 1) continue;
        const [south, west] = [row * length, column * width];
        addPatch(sum, masses, { south, north: south + length, west, east: west + width });
      }
    }
  } while (length * MEAN_RADIUS > CORE);
  addPatch(sum, masses, { south: -length, north: length, west: -length / cosine, east: length / cosine });
}

/** The part of a cell that lies outside the inner zone. */
export function addNearCell(sum: FieldSum, masses: Masses, cell: Box): void {
  const length = masses.station.innerArc;
  const width = length / masses.station.cosine;
  const { west, east } = cell;
  if (west >= width || east <= -width) return addPatch(sum, masses, cell);
  const south = Math.max(cell.south, -length);
  const north = Math.min(cell.north, length);
  addPatch(sum, masses, { south: cell.south, north: Math.min(cell.north, -length), west, east });
  addPatch(sum, masses, { south: Math.max(cell.south, length), north: cell.north, west, east });
  addPatch(sum, masses, { south, north, west, east: -width });
  addPatch(sum, masses, { south, north, west: width, east });
}
