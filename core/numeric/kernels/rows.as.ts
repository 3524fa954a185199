// AssemblyScript. Products of a matrix and a vector. `contract.ts` describes each kernel.
import { addLanes, at, fused } from './lanes.as';

/** So many streams the processor can still fetch ahead. */
const ROWS_AT_ONCE = 12;

export function addScaled(target: usize, length: i32, source: usize, weight: f64): void {
  const scale = f64x2.splat(weight);
  const end = at(target, length & ~3);
  for (; target < end; target += 32, source += 32) {
    const left = fused(scale, v128.load(source), v128.load(target));
    const right = fused(scale, v128.load(source, 16), v128.load(target, 16));
    v128.store(target, left);
    v128.store(target, right, 16);
  }
  for (; target < at(end, length & 3); target += 8, source += 8)
    v128.store64_lane(target, fused(scale, v128.load64_zero(source), v128.load64_zero(target)), 0);
}

/** Sixteen columns, whose sums stay in registers. */
function addStrip(target: usize, source: usize, stride: i32, weights: usize, end: usize): void {
  let sum0 = v128.load(target);
  let sum1 = v128.load(target, 16);
  let sum2 = v128.load(target, 32);
  let sum3 = v128.load(target, 48);
  let sum4 = v128.load(target, 64);
  let sum5 = v128.load(target, 80);
  let sum6 = v128.load(target, 96);
  let sum7 = v128.load(target, 112);
  do {
    const weight = v128.load64_splat(weights);
    sum0 = fused(weight, v128.load(source), sum0);
    sum1 = fused(weight, v128.load(source, 16), sum1);
    sum2 = fused(weight, v128.load(source, 32), sum2);
    sum3 = fused(weight, v128.load(source, 48), sum3);
    sum4 = fused(weight, v128.load(source, 64), sum4);
    sum5 = fused(weight, v128.load(source, 80), sum5);
    sum6 = fused(weight, v128.load(source, 96), sum6);
    sum7 = fused(weight, v128.load(source, 112), sum7);
    source = at(source, stride);
    weights += 8;
  } while (weights < end);
  v128.store(target, sum0);
  v128.store(target, sum1, 16);
  v128.store(target, sum2, 32);
  v128.store(target, sum3, 48);
  v128.store(target, sum4, 64);
  v128.store(target, sum5, 80);
  v128.store(target, sum6, 96);
  v128.store(target, sum7, 112);
}

export function addRows(
  target: usize,
  length: i32,
  source: usize,
  stride: i32,
  count: i32,
  weights: usize,
): void {
  const whole = length & ~15;
  for (let first = 0; first < count; first += ROWS_AT_ONCE) {
    const last = min(count, first + ROWS_AT_ONCE);
    const end = at(weights, last);
    const rows = at(source, first * stride);
    for (let column = 0; column < whole; column += 16)
      addStrip(at(target, column), at(rows, column), stride, at(weights, first), end);
    for (let column = whole; column < length; column += 2) {
      const isPair = column + 1 < length;
      let from = at(rows, column);
      let sum = isPair ? v128.load(at(target, column)) : v128.load64_zero(at(target, column));
      for (let weight = at(weights, first); weight < end; weight += 8, from = at(from, stride))
        sum = fused(v128.load64_splat(weight), isPair ? v128.load(from) : v128.load64_zero(from), sum);
      if (isPair) v128.store(at(target, column), sum);
      else v128.store64_lane(at(target, column), sum, 0);
    }
  }
}

export function addDots(
  target: usize,
  count: i32,
  source: usize,
  stride: i32,
  length: i32,
  vector: usize,
): void {
  const end = at(vector, length & ~7);
  for (let row = 0; row < count; row++) {
    let first = f64x2.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    let values = at(source, row * stride);
    let weights = vector;
    for (; weights < end; weights += 64, values += 64) {
      first = fused(v128.load(values), v128.load(weights), first);
      second = fused(v128.load(values, 16), v128.load(weights, 16), second);
      third = fused(v128.load(values, 32), v128.load(weights, 32), third);
      fourth = fused(v128.load(values, 48), v128.load(weights, 48), fourth);
    }
    for (; weights < at(vector, length & ~1); weights += 16, values += 16)
      first = fused(v128.load(values), v128.load(weights), first);
    if (length & 1) second = fused(v128.load64_zero(values), v128.load64_zero(weights), second);
    addLanes(at(target, row), f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth)));
  }
}

export function widen(target: usize, source: usize, length: i32): void {
  const end = at(target, length & ~3);
  for (; target < end; target += 32, source += 16) {
    const left = f64x2.promote_low_f32x4(v128.load64_zero(source));
    const right = f64x2.promote_low_f32x4(v128.load64_zero(source, 8));
    v128.store(target, left);
    v128.store(target, right, 16);
  }
  for (; target < at(end, length & 3); target += 8, source += 4) store<f64>(target, load<f32>(source));
}

export function narrow(target: usize, source: usize, length: i32): void {
  const end = at(source, length & ~1);
  for (; source < end; source += 16, target += 8)
    v128.store64_lane(target, f32x4.demote_f64x2_zero(v128.load(source)), 0);
  if (length & 1) store<f32>(target, <f32>load<f64>(source));
}
