// AssemblyScript. Fourier series along a row of layers. `contract.ts` describes each kernel.
// All layers go through one transform in place, two as a complex number.
import { at, fused } from './lanes.as';

/** A complex number turned backwards by an angle, given as (cos, cos) and (sin, −sin). */
function turned(value: v128, cosine: v128, sine: v128): v128 {
  return fused(value, cosine, f64x2.mul(f64x2.shuffle(value, value, 1, 0), sine));
}

/** One step of radix 2, by decimation in frequency. */
function halve(values: usize, size: i32, width: i32, turns: usize): void {
  const half = (<usize>(size * width)) << 2;
  for (let index = 0; index < size >> 1; index++) {
    const cosine = v128.load(at(turns, 4 * index));
    const sine = v128.load(at(turns, 4 * index), 16);
    for (const end = at(values, width); values < end; values += 16) {
      const first = v128.load(values);
      const second = v128.load(values + half);
      v128.store(values, f64x2.add(first, second));
      v128.store(values + half, turned(f64x2.sub(first, second), cosine, sine));
    }
  }
}

/** Two such steps at once, and then each quarter by itself, so that it stays in the cache. */
function quarter(values: usize, size: i32, width: i32, turns: usize, turnStep: i32): void {
  const part = (<usize>(size * width)) << 1;
  const quarterTurn = f64x2(1, -1);
  let from = values;
  for (let index = 0; index < size >> 2; index++) {
    const once = at(turns, 4 * index * turnStep);
    const twice = at(turns, 8 * index * turnStep);
    const thrice = at(turns, 12 * index * turnStep);
    for (const end = at(from, width); from < end; from += 16) {
      const a = v128.load(from);
      const b = v128.load(from + part);
      const c = v128.load(from + 2 * part);
      const d = v128.load(from + 3 * part);
      const even = f64x2.add(a, c);
      const odd = f64x2.add(b, d);
      const along = f64x2.sub(a, c);
      const apart = f64x2.sub(b, d);
      const across = f64x2.mul(f64x2.shuffle(apart, apart, 1, 0), quarterTurn);
      v128.store(from, f64x2.add(even, odd));
      v128.store(from + part, turned(f64x2.sub(even, odd), v128.load(twice), v128.load(twice, 16)));
      v128.store(from + 2 * part, turned(f64x2.add(along, across), v128.load(once), v128.load(once, 16)));
      v128.store(from + 3 * part, turned(f64x2.sub(along, across), v128.load(thrice), v128.load(thrice, 16)));
    }
  }
  for (let index = 0; size > 4 && index < 4; index++)
    quarter(values + index * part, size >> 2, width, turns, 4 * turnStep);
}

export function transformLayers(
  values: usize,
  size: i32,
  layers: i32,
  sums: usize,
  factors: usize,
  orders: i32,
  unit: f64,
  turns: usize,
): void {
  memory.fill(at(values, orders * layers), 0, (<usize>((size - 2 * orders + 1) * layers)) << 3);
  for (let m = 0; m < orders; m++) {
    const factor = f64x2.splat(unit * load<f64>(at(factors, m)));
    for (let layer = 0; layer < layers; layer += 2, sums += 256) {
      const cosines = f64x2.mul(factor, f64x2(load<f64>(sums), load<f64>(sums, 128)));
      const sines = f64x2.mul(factor, f64x2(-load<f64>(sums, 192), load<f64>(sums, 64)));
      v128.store(at(values, m * layers + layer), f64x2.add(cosines, m > 0 ? sines : cosines));
      if (m > 0) v128.store(at(values, (size - m) * layers + layer), f64x2.sub(cosines, sines));
    }
  }
  if ((ctz(size) & 1) == 0) {
    quarter(values, size, layers, turns, 1);
    return;
  }
  halve(values, size, layers, turns);
  quarter(values, size >> 1, layers, turns, 2);
  quarter(at(values, (size >> 1) * layers), size >> 1, layers, turns, 2);
}

export function pickRows(target: usize, source: usize, width: i32, rows: usize, count: i32): void {
  for (const last = at(rows, count); rows < last; rows += 8) {
    let from = at(source, width * <i32>load<f64>(rows));
    for (const end = at(target, width); target < end; target += 16, from += 16)
      v128.store(target, v128.load(from));
  }
}
