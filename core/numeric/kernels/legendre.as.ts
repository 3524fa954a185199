// AssemblyScript. `contract.ts` describes the kernel. Each width has its own loop, so that its sums stay in registers.
import { at, fused } from './lanes.as';

export function advance(term: usize, x: v128, minusY: v128, current: v128, previous: v128): v128 {
  return fused(f64x2.mul(v128.load64_splat(term), x), current, f64x2.mul(minusY, previous));
}

/** All four lanes at once: with so few sums, one recursion alone would wait on itself. */
function sumTwo(term: usize, end: usize, lanes: usize, sums: usize): void {
  const leftX = v128.load(lanes);
  const rightX = v128.load(lanes, 16);
  const leftY = f64x2.neg(v128.load(lanes, 32));
  const rightY = f64x2.neg(v128.load(lanes, 48));
  let left = v128.load(lanes, 64);
  let right = v128.load(lanes, 80);
  let leftPrevious = f64x2.splat(0);
  let rightPrevious = leftPrevious;
  let left0 = leftPrevious;
  let left1 = leftPrevious;
  let right0 = leftPrevious;
  let right1 = leftPrevious;
  do {
    const leftNext = advance(term, leftX, leftY, left, leftPrevious);
    const rightNext = advance(term, rightX, rightY, right, rightPrevious);
    let weight = v128.load64_splat(term, 8);
    left0 = fused(weight, left, left0);
    right0 = fused(weight, right, right0);
    weight = v128.load64_splat(term, 16);
    left1 = fused(weight, left, left1);
    right1 = fused(weight, right, right1);
    leftPrevious = left;
    rightPrevious = right;
    left = leftNext;
    right = rightNext;
    term += 24;
  } while (term < end);
  v128.store(sums, left0);
  v128.store(sums, right0, 16);
  v128.store(sums, left1, 32);
  v128.store(sums, right1, 48);
}

/** Two of the lanes. */
function sumSix(term: usize, end: usize, lanes: usize, sums: usize): void {
  const x = v128.load(lanes);
  const y = f64x2.neg(v128.load(lanes, 32));
  let current = v128.load(lanes, 64);
  let previous = f64x2.splat(0);
  let sum0 = previous;
  let sum1 = previous;
  let sum2 = previous;
  let sum3 = previous;
  let sum4 = previous;
  let sum5 = previous;
  do {
    const next = advance(term, x, y, current, previous);
    sum0 = fused(v128.load64_splat(term, 8), current, sum0);
    sum1 = fused(v128.load64_splat(term, 16), current, sum1);
    sum2 = fused(v128.load64_splat(term, 24), current, sum2);
    sum3 = fused(v128.load64_splat(term, 32), current, sum3);
    sum4 = fused(v128.load64_splat(term, 40), current, sum4);
    sum5 = fused(v128.load64_splat(term, 48), current, sum5);
    previous = current;
    current = next;
    term += 56;
  } while (term < end);
  v128.store(sums, sum0);
  v128.store(sums, sum1, 32);
  v128.store(sums, sum2, 64);
  v128.store(sums, sum3, 96);
  v128.store(sums, sum4, 128);
  v128.store(sums, sum5, 160);
}

/** Two of the lanes. */
function sumTen(term: usize, end: usize, lanes: usize, sums: usize): void {
  const x = v128.load(lanes);
  const y = f64x2.neg(v128.load(lanes, 32));
  let current = v128.load(lanes, 64);
  let previous = f64x2.splat(0);
  let sum0 = previous;
  let sum1 = previous;
  let sum2 = previous;
  let sum3 = previous;
  let sum4 = previous;
  let sum5 = previous;
  let sum6 = previous;
  let sum7 = previous;
  let sum8 = previous;
  let sum9 = previous;
  do {
    const next = advance(term, x, y, current, previous);
    sum0 = fused(v128.load64_splat(term, 8), current, sum0);
    sum1 = fused(v128.load64_splat(term, 16), current, sum1);
    sum2 = fused(v128.load64_splat(term, 24), current, sum2);
    sum3 = fused(v128.load64_splat(term, 32), current, sum3);
    sum4 = fused(v128.load64_splat(term, 40), current, sum4);
    sum5 = fused(v128.load64_splat(term, 48), current, sum5);
    sum6 = fused(v128.load64_splat(term, 56), current, sum6);
    sum7 = fused(v128.load64_splat(term, 64), current, sum7);
    sum8 = fused(v128.load64_splat(term, 72), current, sum8);
    sum9 = fused(v128.load64_splat(term, 80), current, sum9);
    previous = current;
    current = next;
    term += 88;
  } while (term < end);
  v128.store(sums, sum0);
  v128.store(sums, sum1, 32);
  v128.store(sums, sum2, 64);
  v128.store(sums, sum3, 96);
  v128.store(sums, sum4, 128);
  v128.store(sums, sum5, 160);
  v128.store(sums, sum6, 192);
  v128.store(sums, sum7, 224);
  v128.store(sums, sum8, 256);
  v128.store(sums, sum9, 288);
}

export function sumLegendre(terms: usize, count: i32, width: i32, lanes: usize, sums: usize): void {
  const end = at(terms, count * (width + 1));
  if (width == 2) {
    sumTwo(terms, end, lanes, sums);
    return;
  }
  for (let lane = 0; lane < 4; lane += 2) {
    if (width == 6) sumSix(terms, end, at(lanes, lane), at(sums, lane));
    else sumTen(terms, end, at(lanes, lane), at(sums, lane));
  }
}

export function fillTerms(
  term: usize,
  width: i32,
  m: i32,
  degree: i32,
  cosines: usize,
  sines: usize,
  stride: i32,
  roots: usize,
): void {
  const slopeNorm = m == 1 ? sqrt(0.5) : 1;
  for (let n = m, g = 1.0; n <= degree; n++, term = at(term, width + 1)) {
    const cosine = at(cosines, n * stride);
    const sine = at(sines, n * stride);
    const own = f64x2.mul(f64x2.splat(g), f64x2(load<f64>(cosine, 8), load<f64>(sine, 8)));
    const above = load<f64>(at(roots, n - m + 1));
    store<f64>(term, g * g);
    v128.store(term, own, 8);
    if (width > 2) {
      const slope = g * slopeNorm * above * load<f64>(at(roots, n + m));
      const below = f64x2.mul(f64x2.splat(slope), f64x2(load<f64>(cosine), load<f64>(sine)));
      v128.store(term, f64x2.mul(f64x2.splat(n + 1), own), 24);
      v128.store(term, below, 40);
      if (width > 6) {
        v128.store(term, f64x2.mul(f64x2.splat((n + 1) * (n + 2)), own), 56);
        v128.store(term, f64x2.mul(f64x2.splat(n + 2), below), 72);
      }
    }
    const rise = load<f64>(at(roots, 2 * n + 1)) * load<f64>(at(roots, 2 * n + 3));
    g = rise / (above * load<f64>(at(roots, n + 1 + m)) * g);
  }
}
