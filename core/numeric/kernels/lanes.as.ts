// AssemblyScript. The workspace owns the memory from address zero, so no kernel may use static data or `Math`'s tables.

export function at(base: usize, index: i32): usize {
  return base + ((<usize>index) << 3);
}

export function fused(a: v128, b: v128, c: v128): v128 {
  return f64x2.relaxed_madd(a, b, c);
}

export function fusedSingles(a: v128, b: v128, c: v128): v128 {
  return f32x4.relaxed_madd(a, b, c);
}

export function addLanes(target: usize, sum: v128): void {
  store<f64>(target, load<f64>(target) + f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
}
