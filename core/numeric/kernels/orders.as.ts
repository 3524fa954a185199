// AssemblyScript. `contract.ts` describes the kernel.
import { at, fused } from './lanes.as';

export function sumOrders(
  terms: usize,
  degree: i32,
  sine: f64,
  seeds: usize,
  weights: usize,
  sums: usize,
): void {
  const x = f64x2.splat(sine);
  const end = at(weights, 2 * (degree + 1));
  for (let order = degree; order >= 0; order--) {
    let current = v128.load64_splat(at(seeds, order));
    let previous = f64x2.splat(0);
    let first = previous;
    let second = previous;
    let third = previous;
    let fourth = previous;
    let fifth = previous;
    let sixth = previous;
    let weight = at(weights, 2 * order);
    do {
      const plain = f64x2.mul(current, v128.load64_splat(weight));
      const other = f64x2.mul(current, v128.load64_splat(weight, 8));
      const left = v128.load(terms);
      const right = v128.load(terms, 16);
      first = fused(left, plain, first);
      second = fused(right, plain, second);
      third = fused(v128.load(terms, 32), plain, third);
      fourth = fused(v128.load(terms, 48), plain, fourth);
      fifth = fused(left, other, fifth);
      sixth = fused(right, other, sixth);
      const next = fused(
        f64x2.mul(v128.load64_splat(terms, 64), x),
        current,
        f64x2.mul(v128.load64_splat(terms, 72), previous),
      );
      previous = current;
      current = next;
      terms += 80;
      weight += 16;
    } while (weight < end);
    const target = at(sums, 12 * order);
    v128.store(target, first);
    v128.store(target, second, 16);
    v128.store(target, third, 32);
    v128.store(target, fourth, 48);
    v128.store(target, fifth, 64);
    v128.store(target, sixth, 80);
  }
}
