// AssemblyScript. `contract.ts` describes the kernel. It is a matrix product whose packed panels are made in place.
import { at } from './lanes.as';
import { advance } from './legendre.as';
import { multiplyTile, multiplyWideTile, wide } from './tiles.as';

/** A panel for each two layers: the first's factor times both weights, then the second's. */
function packWeights(panels: usize, terms: usize, count: i32, factors: usize, layers: i32): void {
  for (let layer = 0; layer < layers; layer += 2) {
    let factor = at(factors, layer);
    let term = terms;
    const end = at(panels, 4 * count);
    for (; panels < end; panels += 32, term += 24, factor = at(factor, layers)) {
      const weights = v128.load(term, 8);
      v128.store(panels, f64x2.mul(weights, v128.load64_splat(factor)));
      v128.store(panels, f64x2.mul(weights, v128.load64_splat(factor, 8)), 16);
    }
  }
}

/** A row of all eight lanes for each term. The skipped terms are written over. */
function packFunctions(panels: usize, term: usize, skipped: i32, count: i32, lanes: usize): void {
  const x0 = v128.load(lanes);
  const x1 = v128.load(lanes, 16);
  const x2 = v128.load(lanes, 32);
  const x3 = v128.load(lanes, 48);
  const y0 = f64x2.neg(v128.load(lanes, 64));
  const y1 = f64x2.neg(v128.load(lanes, 80));
  const y2 = f64x2.neg(v128.load(lanes, 96));
  const y3 = f64x2.neg(v128.load(lanes, 112));
  let current0 = v128.load(lanes, 128);
  let current1 = v128.load(lanes, 144);
  let current2 = v128.load(lanes, 160);
  let current3 = v128.load(lanes, 176);
  let previous0 = f64x2.splat(0);
  let previous1 = previous0;
  let previous2 = previous0;
  let previous3 = previous0;
  const first = at(term, 3 * skipped);
  const end = at(first, 3 * count);
  do {
    const next0 = advance(term, x0, y0, current0, previous0);
    const next1 = advance(term, x1, y1, current1, previous1);
    const next2 = advance(term, x2, y2, current2, previous2);
    const next3 = advance(term, x3, y3, current3, previous3);
    v128.store(panels, current0);
    v128.store(panels, current1, 16);
    v128.store(panels, current2, 32);
    v128.store(panels, current3, 48);
    previous0 = current0;
    previous1 = current1;
    previous2 = current2;
    previous3 = current3;
    current0 = next0;
    current1 = next1;
    current2 = next2;
    current3 = next3;
    panels += (<usize>(term >= first)) << 6;
    term += 24;
  } while (term < end);
}

export function sumLayers(
  terms: usize,
  skipped: i32,
  count: i32,
  factors: usize,
  layers: i32,
  lanes: usize,
  groups: i32,
  sums: usize,
  stride: i32,
  scratch: usize,
): void {
  const functions = scratch;
  const weights = at(functions, 8 * count);
  packWeights(weights, at(terms, 3 * skipped), count, factors, layers);
  for (let group = 0; group < groups; group++) {
    packFunctions(functions, terms, skipped, count, at(lanes, 24 * group));
    for (let layer = 0; layer < layers; layer += 2) {
      const panel = at(weights, 2 * layer * count);
      const tile = at(sums, group * stride + 16 * layer);
      if (wide) {
        multiplyWideTile(panel, 4, functions, at(functions, 4), 8, count, 1, tile, 8);
      } else {
        multiplyTile(panel, 4, functions, 8, count, 1, tile, 8);
        multiplyTile(panel, 4, at(functions, 4), 8, count, 1, at(tile, 4), 8);
      }
    }
  }
}
