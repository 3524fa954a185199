// AssemblyScript. `contract.ts` describes the kernel.
import { at, fused } from './lanes.as';
import { addRows } from './rows.as';

// As in `contract.ts`.
const ROWS = 32;
const COLUMNS = 16;
const POWERS = 16;

function addWeights(weights: usize, count: i32, table: usize, offset: f64, powers: usize): void {
  for (let power = 0, value = 1.0; power < POWERS; power++, value *= offset)
    store<f64>(at(powers, power), value);
  addRows(weights, count, table, count, POWERS, powers);
}

/** Chebyshev's polynomials, and then each of their derivatives up to `order`. */
function storePolynomials(values: usize, layers: i32, order: i32, t: f64): void {
  for (let times = 0; times <= order; times++) {
    let previous: f64 = times == 0 ? 1 : 0;
    let current: f64 = times == 0 ? t : times == 1 ? 1 : 0;
    for (let k = 0; k < layers; k++, values += 8) {
      store<f64>(values, previous);
      const lower = times > 0 ? times * load<f64>(at(values, 1 - layers)) : 0;
      const next = 2 * (t * current + lower) - previous;
      previous = current;
      current = next;
    }
  }
}

export function weighWindow(
  partials: usize,
  order: i32,
  ring: usize,
  stride: i32,
  oldest: i32,
  layers: i32,
  rowOffset: f64,
  columnOffset: f64,
  t: f64,
  tables: usize,
  scratch: usize,
): void {
  const rowSets = min(order, 1) + 1;
  const width = COLUMNS * layers;
  const rowWeights = scratch;
  const columnWeights = at(rowWeights, rowSets * ROWS);
  const lines = at(columnWeights, (order + 1) * COLUMNS);
  const powers = at(lines, rowSets * width);
  const polynomials = at(powers, POWERS);
  memory.fill(scratch, 0, powers - scratch);
  addWeights(rowWeights, rowSets * ROWS, tables, rowOffset, powers);
  addWeights(columnWeights, (order + 1) * COLUMNS, at(tables, POWERS * rowSets * ROWS), columnOffset, powers);
  storePolynomials(polynomials, layers, order, t);
  for (let north = 0; north < rowSets; north++) {
    const line = at(lines, north * width);
    const weights = at(rowWeights, north * ROWS);
    addRows(line, width, at(ring, oldest * stride), stride, ROWS - oldest, weights);
    addRows(line, width, ring, stride, oldest, at(weights, ROWS - oldest));
    for (let east = 0; north + east <= order; east++) {
      let value = f64x2.splat(0);
      let slope = value;
      let bend = value;
      for (let layer = 0; layer < layers; layer += 2) {
        let pair = f64x2.splat(0);
        for (let column = 0; column < COLUMNS; column++) {
          const weight = v128.load64_splat(at(columnWeights, east * COLUMNS + column));
          pair = fused(weight, v128.load(at(line, column * layers + layer)), pair);
        }
        value = fused(pair, v128.load(at(polynomials, layer)), value);
        if (order > 0) slope = fused(pair, v128.load(at(polynomials, layers + layer)), slope);
        if (order > 1) bend = fused(pair, v128.load(at(polynomials, 2 * layers + layer)), bend);
      }
      const target = at(partials, 9 * north + 3 * east);
      store<f64>(target, f64x2.extract_lane(value, 0) + f64x2.extract_lane(value, 1));
      store<f64>(target, f64x2.extract_lane(slope, 0) + f64x2.extract_lane(slope, 1), 8);
      store<f64>(target, f64x2.extract_lane(bend, 0) + f64x2.extract_lane(bend, 1), 16);
    }
  }
}
