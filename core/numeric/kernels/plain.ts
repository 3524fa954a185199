import type { Kernels } from './contract.ts';
import { plainLegendreKernels } from './legendre.ts';
import { plainCovarianceKernels } from './covariance.ts';
import { plainOrderKernels } from './orders.ts';

/** The kernels written the obvious way: the reference that the SIMD versions are tested against. */
export function plainKernels(memory: WebAssembly.Memory): Kernels {
  const from = (pointer: number): Float64Array => new Float64Array(memory.buffer, pointer);
  const kernels: Kernels = {
    ...plainLegendreKernels(from),
    ...plainOrderKernels(from),
    ...plainCovarianceKernels(from),
    multiplyAdd(
      rows,
      columns,
      depth,
      alpha,
      a,
      aRow,
      aDepth,
      b,
      bDepth,
      bColumn,
      c,
      cStride,
      upperOnly,
    ): void {
      const [left, right, target] = [from(a), from(b), from(c)];
      for (let row = 0; row < rows; row++) {
        for (let column = upperOnly ? row : 0; column < columns; column++) {
          let sum = 0;
          for (let step = 0; step < depth; step++) {
            sum += left[row * aRow + step * aDepth] * right[step * bDepth + column * bColumn];
          }
          target[row * cStride + column] += alpha * sum;
        }
      }
    },
    addScaled(target, length, source, weight): void {
      const [sums, values] = [from(target), from(source)];
      for (let index = 0; index < length; index++) sums[index] += weight * values[index];
    },
    addRows(target, length, source, stride, count, weights): void {
      for (let row = 0; row < count; row++) {
        kernels.addScaled(target, length, source + 8 * row * stride, from(weights)[row]);
      }
    },
    addDots(target, count, source, stride, length, vector): void {
      const [sums, values, weights] = [from(target), from(source), from(vector)];
      for (let row = 0; row < count; row++)
        for (let column = 0; column < length; column++)
          sums[row] += values[row * stride + column] * weights[column];
    },
    widen(target, source, length): void {
      from(target).set(new Float32Array(memory.buffer, source, length));
    },
    narrow(target, source, length): void {
      new Float32Array(memory.buffer, target, length).set(from(source).subarray(0, length));
    },
    addAttractions(
      x,
      y,
      z,
      cells,
      cellCount,
      far,
      farFours,
      near,
      nearFours,
      nearDistance,
      target,
      stride,
    ): void {
      const [centres, sums] = [from(cells), from(target)];
      for (let cell = 0; cell < cellCount; cell++) {
        const [centreX, centreY, centreZ, block] = centres.subarray(4 * cell, 4 * cell + 4);
        const isNear = Math.hypot(centreX - x, centreY - y, centreZ - z) < nearDistance;
        const fours = isNear ? nearFours : farFours;
        const points = from((isNear ? near : far) + 128 * fours * cell);
        for (let point = 0; point < 4 * fours; point++) {
          const index = 16 * (point >> 2) + (point & 3);
          const offset = [points[index] - x, points[index + 4] - y, points[index + 8] - z];
          const scale = points[index + 12] / Math.hypot(...offset) ** 3;
          for (let axis = 0; axis < 3; axis++) sums[axis * stride + block] += scale * offset[axis];
        }
      }
    },
  };
  return kernels;
}
