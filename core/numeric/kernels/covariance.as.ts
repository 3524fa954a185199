// AssemblyScript. `covariance.ts` describes the kernel, and the records whose byte offsets stand here.
import { at, fused } from './lanes.as';

const PATCH_LENGTH = 48;

function dot(left: usize, right: usize): f64 {
  return (
    load<f64>(left) * load<f64>(right) +
    load<f64>(left, 8) * load<f64>(right, 8) +
    load<f64>(left, 16) * load<f64>(right, 16)
  );
}

/** Horner's rule in level, for two neighbouring terms in distance at once. */
function levelSum(terms: usize, y: v128): v128 {
  let sum = fused(v128.load(terms, 336), y, v128.load(terms, 288));
  sum = fused(sum, y, v128.load(terms, 240));
  sum = fused(sum, y, v128.load(terms, 192));
  sum = fused(sum, y, v128.load(terms, 144));
  sum = fused(sum, y, v128.load(terms, 96));
  sum = fused(sum, y, v128.load(terms, 48));
  return fused(sum, y, v128.load(terms));
}

export function addCovariances(
  target: usize,
  stride: i32,
  rows: usize,
  rowCount: i32,
  columns: usize,
  columnCount: i32,
  table: usize,
  slopes: i32,
  scratch: usize,
): void {
  const softness = load<f64>(table);
  const nearRate = load<f64>(table, 8);
  const farRate = load<f64>(table, 16);
  const cells = <i32>load<f64>(table, 24);
  const bands = <i32>load<f64>(table, 32);
  const edges = at(table, 5);
  const patches = at(edges, bands + 1);
  const origin = farRate * (2 - softness) - nearRate * sqrt(softness);
  const softSquare = f64x2.splat(softness * softness);
  for (let row = 0; row < rowCount; row++) {
    const p = at(rows, 8 * row);
    // First each pair's place in the table, two pairs at a time. Apart from the sums, its square roots overlap better.
    for (let column = 0; column < columnCount; column += 2) {
      const q = at(columns, 8 * column);
      const next = at(columns, 8 * min(column + 1, columnCount - 1));
      const dx = f64x2.sub(v128.load64_splat(p), f64x2(load<f64>(q), load<f64>(next)));
      const dy = f64x2.sub(v128.load64_splat(p, 8), f64x2(load<f64>(q, 8), load<f64>(next, 8)));
      const dz = f64x2.sub(v128.load64_splat(p, 16), f64x2(load<f64>(q, 16), load<f64>(next, 16)));
      const square = fused(dx, dx, fused(dy, dy, f64x2.mul(dz, dz)));
      const soft = f64x2.sqrt(f64x2.add(square, softSquare));
      const far = f64x2.sub(soft, f64x2.sqrt(f64x2.abs(f64x2.sub(f64x2.splat(4), square))));
      const place = fused(
        f64x2.splat(nearRate),
        f64x2.sqrt(soft),
        fused(f64x2.splat(farRate), far, f64x2.splat(origin)),
      );
      const cell = f64x2.pmin(f64x2.trunc(place), f64x2.splat(<f64>(cells - 1)));
      v128.store(at(scratch, 2 * column), fused(f64x2.splat(2), f64x2.sub(place, cell), f64x2.splat(-1)));
      v128.store(at(scratch, 2 * column), cell, 16);
    }
    for (let column = 0; column < columnCount; column++) {
      const q = at(columns, 8 * column);
      const level = load<f64>(p, 48) + load<f64>(q, 48);
      let band = 0;
      for (let edge = 1; edge < bands; edge++) band += <i32>(load<f64>(at(edges, edge)) < level);
      const floor = load<f64>(at(edges, band));
      const y = f64x2.splat((2 * (level - floor)) / (load<f64>(at(edges, band), 8) - floor) - 1);
      const found = at(scratch, 2 * column - (column & 1));
      const x = load<f64>(found);
      const patch = at(patches, (band * cells + <i32>load<f64>(found, 16)) * PATCH_LENGTH);
      const xx = f64x2.splat(x * x);
      const pair = fused(fused(levelSum(patch + 32, y), xx, levelSum(patch + 16, y)), xx, levelSum(patch, y));
      let value = f64x2.extract_lane(pair, 0) + x * f64x2.extract_lane(pair, 1);
      if (slopes & 1) value *= dot(p + 24, q);
      if (slopes & 2) value *= dot(q + 24, p);
      if (slopes & 4) value *= dot(p + 24, q + 24);
      const entry = at(target, row * stride + column);
      store<f64>(entry, load<f64>(entry) + load<f64>(p, 56) * load<f64>(q, 56) * value);
    }
  }
}
