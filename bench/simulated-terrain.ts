// Simulated mountains at 3″, as rough as the Alps: noise at every scale from 90 m to 95 km, which depends on the place alone.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const CELLS_A_DEGREE: number = 1200;
const MEAN_HEIGHT = 2200;
/** The standard deviation (m) that each scale adds, from the cells' own upwards by factors of two. */
const ROUGHNESS = [7, 17, 35, 65, 115, 190, 260, 280, 260, 240, 240];

/** Whole degrees, in the northern and eastern hemispheres. */
export interface TerrainExtent {
  readonly south: number;
  readonly north: number;
  readonly west: number;
  readonly east: number;
}

/** Mean 0, variance 1. The mixing is that of MurmurHash3. */
function noise(scale: number, row: number, column: number): number {
  let bits = Math.imul(row, 0x9e3779b1) ^ Math.imul(column + 1_000_003 * scale, 0x27d4eb2f);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (Math.sqrt(3) * (bits ^ (bits >>> 16))) / 2 ** 31;
}

/** The cubic through four nodes that lie `stride` apart: at the second of them, or halfway to the third. */
function refined(values: Float32Array, first: number, stride: number, isHalfway: number): number {
  const second = values[first + stride];
  if (!isHalfway) return second;
  return (9 * (second + values[first + 2 * stride]) - values[first] - values[first + 3 * stride]) / 16;
}

function relief(scale: number, south: number, west: number, rows: number, columns: number): Float32Array {
  const values = new Float32Array(rows * columns);
  if (scale === ROUGHNESS.length) return values;
  const [coarseSouth, coarseWest, width] = [(south >> 1) - 1, (west >> 1) - 1, (columns >> 1) + 5];
  const coarse = relief(scale + 1, coarseSouth, coarseWest, (rows >> 1) + 5, width);
  const line = new Float32Array(width);
  for (let row = south, node = 0; row < south + rows; row++) {
    const below = ((row >> 1) - 1 - coarseSouth) * width;
    for (let column = 0; column < width; column++)
      line[column] = refined(coarse, below + column, width, row & 1);
    for (let column = west; column < west + columns; column++) {
      const smooth = refined(line, (column >> 1) - 1 - coarseWest, 1, column & 1);
      values[node++] = smooth + ROUGHNESS[scale] * noise(scale, row, column);
    }
  }
  return values;
}

/** Whole metres above the sea, row by row northwards. Nodes count from the equator and from Greenwich. */
export function simulatedHeights(south: number, west: number, rows: number, columns: number): Float32Array {
  const heights = relief(0, south, west, rows, columns);
  for (let node = 0; node < heights.length; node++)
    heights[node] = 1 + Math.round(Math.abs(MEAN_HEIGHT + heights[node]));
  return heights;
}

/** The ground at a place (degrees), bilinear between the nodes. */
export function simulatedGround(latitude: number, longitude: number): number {
  const [y, x] = [latitude * CELLS_A_DEGREE, longitude * CELLS_A_DEGREE];
  const [a, b, c, d] = simulatedHeights(Math.floor(y), Math.floor(x), 2, 2);
  const [north, east] = [y % 1, x % 1];
  return (1 - north) * (a + east * (b - a)) + north * (c + east * (d - c));
}

/** Compressed GeoTIFF tiles of 1° that share their edges, as SRTM's do. GDAL writes them. Returns their paths. */
export function writeSimulatedTiles(folder: string, { south, north, west, east }: TerrainExtent): string[] {
  const side = CELLS_A_DEGREE + 1;
  const paths: string[] = [];
  for (let latitude = south; latitude < north; latitude++) {
    for (let longitude = west; longitude < east; longitude++) {
      const heights = simulatedHeights(latitude * CELLS_A_DEGREE, longitude * CELLS_A_DEGREE, side, side);
      const samples = new Int16Array(side * side);
      for (let row = 0; row < side; row++)
        samples.set(heights.subarray(row * side, (row + 1) * side), (side - 1 - row) * side);
      const stem = join(
        folder,
        `N${String(latitude).padStart(2, '0')}E${String(longitude).padStart(3, '0')}`,
      );
      writeFileSync(`${stem}.hgt`, Buffer.from(samples.buffer).swap16());
      const options = ['COMPRESS=DEFLATE', 'ZLEVEL=1', 'PREDICTOR=2', 'TILED=YES'].flatMap((text) => [
        '-co',
        text,
      ]);
      execFileSync('gdal_translate', ['-q', ...options, `${stem}.hgt`, `${stem}.tif`]);
      rmSync(`${stem}.hgt`);
      paths.push(`${stem}.tif`);
    }
  }
  return paths;
}
