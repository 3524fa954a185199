import { LEGENDRE_LANES, SUMS_AN_ORDER, TERM_LENGTH } from '../../core/numeric/kernels/contract.ts';
import {
  DISTANCE_TERMS,
  distanceCoordinate,
  firstPatchOf,
  LEVEL_TERMS,
  SIGNAL_LENGTH,
  SLOPE_AT_BOTH,
  SLOPE_AT_COLUMN,
  SLOPE_AT_ROW,
} from '../../core/numeric/kernels/covariance.ts';
import { dot } from '../../core/numeric/vector.ts';
import { Workspace } from '../../core/numeric/workspace.ts';

/** Its kernels are written the obvious way, as the reference for those in WebAssembly. */
export function plainWorkspace() {
  const workspace = new Workspace();
  const memory = () => workspace.vector(0).buffer;
  const from = (pointer) => new Float64Array(memory(), pointer);
  const kernels = {
    fillTerms(terms, width, m, degree, cosines, sines, stride) {
      for (let n = m, g = 1; n <= degree; n++) {
        const pair = (column, factor) =>
          [cosines, sines].map((rows) => factor * from(rows)[n * stride + column]);
        const slope = g * Math.sqrt(((n - m + 1) * (n + m)) / (m === 1 ? 2 : 1));
        const weights = [pair(1, g), pair(1, g * (n + 1)), pair(0, slope)];
        weights.push(pair(1, g * (n + 1) * (n + 2)), pair(0, slope * (n + 2)));
        from(terms).set([g * g, ...weights.flat().slice(0, width)], (n - m) * (width + 1));
        g = Math.sqrt(((2 * n + 1) * (2 * n + 3)) / ((n + 1 - m) * (n + 1 + m))) / g;
      }
    },
    sumLegendre(terms, count, width, lanes, sums) {
      const [records, places] = [from(terms), from(lanes)];
      const target = from(sums).fill(0, 0, width * LEGENDRE_LANES);
      for (let lane = 0; lane < LEGENDRE_LANES; lane++) {
        const [x, y, seed] = [0, 1, 2].map((row) => places[row * LEGENDRE_LANES + lane]);
        let [previous, current] = [0, seed];
        for (let record = 0; record < count * (width + 1); record += width + 1) {
          for (let sum = 0; sum < width; sum++)
            target[sum * LEGENDRE_LANES + lane] += records[record + 1 + sum] * current;
          [previous, current] = [current, records[record] * x * current - y * previous];
        }
      }
    },
    sumOrders(terms, degree, sine, seeds, weights, sums) {
      const [records, factors, totals] = [from(terms), from(weights), from(sums)];
      totals.fill(0, 0, SUMS_AN_ORDER * (degree + 1));
      for (let order = degree, at = 0; order >= 0; order--) {
        let [previous, current] = [0, from(seeds)[order]];
        for (let n = order; n <= degree; n++, at += TERM_LENGTH) {
          for (let sum = 0; sum < SUMS_AN_ORDER; sum++)
            totals[SUMS_AN_ORDER * order + sum] +=
              records[at + (sum % 8)] * current * factors[2 * n + (sum >> 3)];
          [previous, current] = [current, records[at + 8] * sine * current + records[at + 9] * previous];
        }
      }
    },
    addCovariances(target, stride, rows, rowCount, columns, columnCount, table, slopes) {
      const [softness, nearRate, farRate, cells, bands] = from(table);
      const edges = from(table).subarray(5, 6 + bands);
      const patches = from(table).subarray(firstPatchOf(bands));
      for (let row = 0; row < rowCount; row++) {
        for (let column = 0; column < columnCount; column++) {
          const [p, q] = [from(rows + 8 * SIGNAL_LENGTH * row), from(columns + 8 * SIGNAL_LENGTH * column)];
          const chord = Math.hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]);
          const place = distanceCoordinate({ softness, nearRate, farRate }, chord * chord);
          const cell = Math.max(0, Math.min(cells - 1, Math.floor(place)));
          const level = p[6] + q[6];
          const band = edges.subarray(1, bands).filter((edge) => edge < level).length;
          const x = 2 * (place - cell) - 1;
          const y = (2 * (level - edges[band])) / (edges[band + 1] - edges[band]) - 1;
          let value = 0;
          for (let term = 0; term < DISTANCE_TERMS * LEVEL_TERMS; term++) {
            value +=
              patches[(band * cells + cell) * DISTANCE_TERMS * LEVEL_TERMS + term] *
              x ** Math.floor(term / LEVEL_TERMS) *
              y ** (term % LEVEL_TERMS);
          }
          if (slopes & SLOPE_AT_ROW) value *= dot(p.subarray(3), q);
          if (slopes & SLOPE_AT_COLUMN) value *= dot(q.subarray(3), p);
          if (slopes & SLOPE_AT_BOTH) value *= dot(p.subarray(3), q.subarray(3));
          from(target)[row * stride + column] += p[7] * q[7] * value;
        }
      }
    },
    multiplyAdd(rows, columns, depth, alpha, a, aRow, aDepth, b, bDepth, bColumn, c, cStride, upperOnly) {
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
    factorTriangle(matrix, stride, size, leastPivots, mayDrop) {
      const values = from(matrix);
      for (let row = 0; row < size; row++) {
        const diagonal = row * stride + row;
        for (let column = row; column < size; column++)
          for (let above = 0; above < row; above++)
            values[row * stride + column] -= values[above * stride + row] * values[above * stride + column];
        const isSound = values[diagonal] > from(leastPivots)[row];
        if (!isSound && (!mayDrop || Number.isNaN(values[diagonal]))) return row;
        values[diagonal] = isSound ? Math.sqrt(values[diagonal]) : Infinity;
        for (let column = row + 1; column < size; column++) values[row * stride + column] /= values[diagonal];
      }
      return -1;
    },
    solveTriangle(factor, factorStride, size, target, stride, columns) {
      const [upper, values] = [from(factor), from(target)];
      for (let row = 0; row < size; row++) {
        for (let column = 0; column < columns; column++) {
          for (let above = 0; above < row; above++)
            values[row * stride + column] -=
              upper[above * factorStride + row] * values[above * stride + column];
          values[row * stride + column] /= upper[row * factorStride + row];
        }
      }
    },
    addScaled(target, length, source, weight) {
      const [sums, values] = [from(target), from(source)];
      for (let index = 0; index < length; index++) sums[index] += weight * values[index];
    },
    addRows(target, length, source, stride, count, weights) {
      for (let row = 0; row < count; row++) {
        kernels.addScaled(target, length, source + 8 * row * stride, from(weights)[row]);
      }
    },
    addDots(target, count, source, stride, length, vector) {
      const [sums, values, weights] = [from(target), from(source), from(vector)];
      for (let row = 0; row < count; row++)
        for (let column = 0; column < length; column++)
          sums[row] += values[row * stride + column] * weights[column];
    },
    widen(target, source, length) {
      from(target).set(new Float32Array(memory(), source, length));
    },
    narrow(target, source, length) {
      new Float32Array(memory(), target, length).set(from(source).subarray(0, length));
    },
    addAttractions(x, y, z, cells, cellCount, far, farFours, near, nearFours, nearDistance, target, stride) {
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
  return Object.assign(workspace, { kernels });
}
