// AssemblyScript. `contract.ts` describes the kernel.
import { addLanes, at, fused } from './lanes.as';

/** Cells whose attractions wait in the scratch. */
const CHUNK = 128;

/** Stores the attraction of each point, in fours: of x, of y and of z. With no branch, many roots are under way at once. */
function attract(point: usize, fours: i32, x: f64, y: f64, z: f64, parts: usize): void {
  const xs = f64x2.splat(x);
  const ys = f64x2.splat(y);
  const zs = f64x2.splat(z);
  const end = at(point, 16 * fours);
  do {
    const toLeftX = f64x2.sub(v128.load(point), xs);
    const toRightX = f64x2.sub(v128.load(point, 16), xs);
    const toLeftY = f64x2.sub(v128.load(point, 32), ys);
    const toRightY = f64x2.sub(v128.load(point, 48), ys);
    const toLeftZ = f64x2.sub(v128.load(point, 64), zs);
    const toRightZ = f64x2.sub(v128.load(point, 80), zs);
    const leftSquare = fused(toLeftX, toLeftX, fused(toLeftY, toLeftY, f64x2.mul(toLeftZ, toLeftZ)));
    const rightSquare = fused(toRightX, toRightX, fused(toRightY, toRightY, f64x2.mul(toRightZ, toRightZ)));
    const left = f64x2.div(v128.load(point, 96), f64x2.mul(leftSquare, f64x2.sqrt(leftSquare)));
    const right = f64x2.div(v128.load(point, 112), f64x2.mul(rightSquare, f64x2.sqrt(rightSquare)));
    v128.store(parts, f64x2.mul(left, toLeftX));
    v128.store(parts, f64x2.mul(right, toRightX), 16);
    v128.store(parts, f64x2.mul(left, toLeftY), 32);
    v128.store(parts, f64x2.mul(right, toRightY), 48);
    v128.store(parts, f64x2.mul(left, toLeftZ), 64);
    v128.store(parts, f64x2.mul(right, toRightZ), 80);
    point += 128;
    parts += 96;
  } while (point < end);
}

export function addAttractions(
  x: f64,
  y: f64,
  z: f64,
  cells: usize,
  cellCount: i32,
  far: usize,
  farFours: i32,
  near: usize,
  nearFours: i32,
  nearDistance: f64,
  target: usize,
  stride: i32,
  scratch: usize,
): void {
  const nearParts = at(scratch, 12 * CHUNK * farFours);
  for (let first = 0; first < cellCount; first += CHUNK) {
    const count = min(CHUNK, cellCount - first);
    attract(at(far, 16 * first * farFours), count * farFours, x, y, z, scratch);
    for (let cell = 0; cell < count; cell++) {
      const record = at(cells, 4 * (first + cell));
      const towardsX = load<f64>(record) - x;
      const towardsY = load<f64>(record, 8) - y;
      const towardsZ = load<f64>(record, 16) - z;
      let parts = at(scratch, 12 * cell * farFours);
      let end = at(parts, 12 * farFours);
      if (towardsX * towardsX + towardsY * towardsY + towardsZ * towardsZ < nearDistance * nearDistance) {
        attract(at(near, 16 * (first + cell) * nearFours), nearFours, x, y, z, nearParts);
        parts = nearParts;
        end = at(parts, 12 * nearFours);
      }
      let sumX = f64x2.splat(0);
      let sumY = sumX;
      let sumZ = sumX;
      do {
        sumX = f64x2.add(sumX, f64x2.add(v128.load(parts), v128.load(parts, 16)));
        sumY = f64x2.add(sumY, f64x2.add(v128.load(parts, 32), v128.load(parts, 48)));
        sumZ = f64x2.add(sumZ, f64x2.add(v128.load(parts, 64), v128.load(parts, 80)));
        parts += 96;
      } while (parts < end);
      const block = at(target, <i32>load<f64>(record, 24));
      addLanes(block, sumX);
      addLanes(at(block, stride), sumY);
      addLanes(at(block, 2 * stride), sumZ);
    }
  }
}
