// A prism's field, written the obvious way, as the reference for the kernel.

export function zeroField() {
  const gradients = { northNorth: 0, eastEast: 0, upUp: 0, northEast: 0, northUp: 0, eastUp: 0 };
  return { potential: 0, north: 0, east: 0, up: 0, ...gradients };
}

/** The distances of the corners. Bit 0 of an index is east, bit 1 north and bit 2 up. */
const distances = new Float64Array(8);

/** along + distance, without cancellation. On an edge's own line, the infinite part of its logarithm is left out. */
function edgeSum(along, acrossSquared, distance) {
  if (along >= 0) return distance > 0 ? along + distance : 1;
  return (acrossSquared || 1) / (distance - along);
}

/** ln(along + distance) between the ends of the edge that runs from one corner by `step`. */
function edgeTerm(from, to, acrossSquared, corner, step) {
  return Math.log(
    edgeSum(to, acrossSquared, distances[corner + step]) / edgeSum(from, acrossSquared, distances[corner]),
  );
}

/** In a face's own plane, the limit from above, from the north or from the east. */
function cornerTerm(normal, product, corner) {
  return normal === 0
    ? (-Math.PI / 2) * Math.sign(product)
    : Math.atan(product / (normal * distances[corner]));
}

/** The signed solid angle of a face, whose sides run from `corner` by `across` and by `along`. */
function faceTerm(normal, left, right, near, far, corner, across, along) {
  const opposite = corner + across + along;
  if (normal === 0 || (left * right <= 0 && near * far <= 0))
    return (
      cornerTerm(normal, left * near, corner) -
      cornerTerm(normal, right * near, corner + across) -
      cornerTerm(normal, left * far, corner + along) +
      cornerTerm(normal, right * far, opposite)
    );
  // Seen from beside the face the angle is under π, so the four arctangents are the argument of one complex product.
  const square = normal * normal;
  const nearReal = square * distances[corner] * distances[corner + across] + left * right * near * near;
  const nearImaginary = normal * near * (left * distances[corner + across] - right * distances[corner]);
  const farReal = square * distances[opposite] * distances[corner + along] + left * right * far * far;
  const farImaginary = normal * far * (right * distances[corner + along] - left * distances[opposite]);
  const real = nearReal * farReal - nearImaginary * farImaginary;
  const imaginary = nearReal * farImaginary + nearImaginary * farReal;
  if (real > 0) return Math.atan(imaginary / real);
  return Math.sign(normal * (right - left) * (far - near)) * Math.abs(Math.atan2(imaginary, real));
}

/** Adds the field of a prism whose density times G is `strength`. Nagy, Papp and Benedek 2000, by edges and faces. */
export function addPrism(sum, { west, east, south, north, bottom, top }, strength) {
  for (let corner = 0; corner < 8; corner++)
    distances[corner] = Math.sqrt(
      (corner & 1 ? east : west) ** 2 + (corner & 2 ? north : south) ** 2 + (corner & 4 ? top : bottom) ** 2,
    );
  for (let first = 0; first < 2; first++) {
    const x = first ? east : west;
    const y = first ? north : south;
    const z = first ? top : bottom;
    const weight = first ? strength : -strength;
    const faceX = weight * faceTerm(x, south, north, bottom, top, first, 2, 4);
    const faceY = weight * faceTerm(y, bottom, top, west, east, 2 * first, 4, 1);
    const faceZ = weight * faceTerm(z, west, east, south, north, 4 * first, 1, 2);
    sum.potential -= (x * x * faceX + y * y * faceY + z * z * faceZ) / 2;
    sum.east += x * faceX;
    sum.north += y * faceY;
    sum.up += z * faceZ;
    sum.eastEast -= faceX;
    sum.northNorth -= faceY;
    sum.upUp -= faceZ;
    for (let second = 0; second < 2; second++) {
      const nextX = second ? east : west;
      const nextY = second ? north : south;
      const nextZ = second ? top : bottom;
      const signed = second ? weight : -weight;
      const edgeX = signed * edgeTerm(west, east, y * y + nextZ * nextZ, 2 * first + 4 * second, 1);
      const edgeY = signed * edgeTerm(south, north, z * z + nextX * nextX, 4 * first + second, 2);
      const edgeZ = signed * edgeTerm(bottom, top, x * x + nextY * nextY, first + 2 * second, 4);
      sum.potential += y * nextZ * edgeX + z * nextX * edgeY + x * nextY * edgeZ;
      sum.east -= nextY * edgeZ + z * edgeY;
      sum.north -= nextZ * edgeX + x * edgeZ;
      sum.up -= nextX * edgeY + y * edgeX;
      sum.northEast += edgeZ;
      sum.northUp += edgeX;
      sum.eastUp += edgeY;
    }
  }
}
