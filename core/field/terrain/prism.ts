import type { FieldSum } from './field-sum.ts';

/** Faces, in metres from the site. A top below the bottom makes the mass negative. */
export interface Prism {
  readonly west: number;
  readonly east: number;
  readonly south: number;
  readonly north: number;
  readonly bottom: number;
  readonly top: number;
}

/** ln(along + distance), without cancellation. On an edge's own line, the infinite part is left out. */
function edgeTerm(along: number, acrossSquared: number, distance: number): number {
  if (along >= 0) return distance > 0 ? Math.log(along + distance) : 0;
  return Math.log((acrossSquared || 1) / (distance - along));
}

/** In a face's own plane, the limit from above, from the north or from the east. */
function faceTerm(normal: number, product: number, distance: number): number {
  return normal === 0 ? (-Math.PI / 2) * Math.sign(product) : Math.atan(product / (normal * distance));
}

/** Adds the field of a prism whose density times G is `strength`. Nagy, Papp and Benedek 2000. */
export function addPrism(sum: FieldSum, prism: Prism, strength: number): void {
  for (let corner = 0; corner < 8; corner++) {
    const x = corner & 1 ? prism.east : prism.west;
    const y = corner & 2 ? prism.north : prism.south;
    const z = corner & 4 ? prism.top : prism.bottom;
    const weight = (corner ^ (corner >> 1) ^ (corner >> 2)) & 1 ? strength : -strength;
    const distance = Math.sqrt(x * x + y * y + z * z);
    const edgeX = weight * edgeTerm(x, y * y + z * z, distance);
    const edgeY = weight * edgeTerm(y, z * z + x * x, distance);
    const edgeZ = weight * edgeTerm(z, x * x + y * y, distance);
    const faceX = weight * faceTerm(x, y * z, distance);
    const faceY = weight * faceTerm(y, z * x, distance);
    const faceZ = weight * faceTerm(z, x * y, distance);
    sum.potential +=
      y * z * edgeX + z * x * edgeY + x * y * edgeZ - (x * x * faceX + y * y * faceY + z * z * faceZ) / 2;
    sum.east += x * faceX - y * edgeZ - z * edgeY;
    sum.north += y * faceY - z * edgeX - x * edgeZ;
    sum.up += z * faceZ - x * edgeY - y * edgeX;
    sum.eastEast -= faceX;
    sum.northNorth -= faceY;
    sum.upUp -= faceZ;
    sum.northEast += edgeZ;
    sum.northUp += edgeX;
    sum.eastUp += edgeY;
  }
}
