import { GRAVITATIONAL_CONSTANT } from '../earth/constants.ts';
import { GRS80, type Ellipsoid } from '../earth/ellipsoid.ts';
import { cellsOf, type Block } from './blocks.ts';
import { harmonicCount, harmonicIndex, type Harmonics } from './harmonics.ts';
import { cubatureRingsOf } from './layer.ts';
import { legendreFunctions, legendreRecursion } from './legendre.ts';

/**
 * The harmonic coefficients of each block at 1 kg/m²: Witte 1971, (10-9) and (10-10), exact in longitude.
 * The result has a column for each block, and a row for each cosine coefficient followed by one for each sine.
 */
export function blockHarmonics(
  blocks: readonly Block[],
  degree: number,
  { gm, radius }: Pick<Harmonics, 'gm' | 'radius'>,
  ellipsoid: Ellipsoid = GRS80,
): Float64Array {
  const count = harmonicCount(degree);
  const recursion = legendreRecursion(degree);
  const result = new Float64Array(2 * count * blocks.length);
  let zone = { key: '', integrals: new Float64Array(count) };
  for (const cell of cellsOf(blocks, ellipsoid)) {
    const key = `${cell.south} ${cell.north} ${cell.height}`;
    if (key !== zone.key) {
      zone = { key, integrals: new Float64Array(count) };
      for (const ring of cubatureRingsOf(
        cell,
        5 + Math.ceil((degree * (cell.north - cell.south)) / 2),
        ellipsoid,
      )) {
        const legendre = legendreFunctions(recursion, ring.latitude);
        for (let n = 0; n <= degree; n++) {
          const factor =
            (GRAVITATIONAL_CONSTANT * ring.weight * (ring.radius / radius) ** n) / ((2 * n + 1) * gm);
          for (let index = harmonicIndex(n, 0); index < harmonicCount(n); index++)
            zone.integrals[index] += factor * legendre[index];
        }
      }
    }
    const [middle, width] = [(cell.west + cell.east) / 2, cell.east - cell.west];
    for (let m = 0; m <= degree; m++) {
      const length = m === 0 ? width : (2 * Math.sin((m * width) / 2)) / m;
      const [cosine, sine] = [length * Math.cos(m * middle), length * Math.sin(m * middle)];
      for (let n = m; n <= degree; n++) {
        const index = harmonicIndex(n, m);
        result[index * blocks.length + cell.block] += cosine * zone.integrals[index];
        result[(count + index) * blocks.length + cell.block] += sine * zone.integrals[index];
      }
    }
  }
  return result;
}
