// AssemblyScript. What a site sees of two neighbouring rows of cells, or two columns. All cells in them share it.
import { fusedSingles } from './lanes.as';

// Byte offsets in a strip's record. The first three have the angle from the site to each cell's two nodes.
export const SINES: usize = 0;
export const VERSINES: usize = 16;
/** For rows, the cosine of the latitude. */
export const PARALLELS: usize = 32;
/** For the two centres, the squared chords and then the cosines of latitude. */
export const CENTRES: usize = 48;
/** Whether each cell touches the inner zone, and then whether it lies within. */
export const INNER: usize = 64;
export const STRIP_BYTES: usize = 80;

/** The nodes of the two-point Gauss rule, in cells from the centre. */
export const NODE: f32 = 0.28867513;
const TURN: f64 = 2 * Math.PI;

export function horner(sum: v128, power: v128, term: f32): v128 {
  return fusedSingles(sum, power, f32x4.splat(term));
}

/** Up to a little over half a turn, by the series of half the angle. */
function storeAngles(strip: usize, angle: v128, sine: f32, cosine: f32): void {
  const square = f32x4.mul(angle, angle);
  let odd = horner(f32x4.splat(-1.0 / 40874803200), square, 1.0 / 92897280);
  odd = horner(horner(odd, square, -1.0 / 322560), square, 1.0 / 1920);
  const chord = f32x4.mul(angle, horner(horner(odd, square, -1.0 / 24), square, 1));
  let even = horner(f32x4.splat(-1.0 / 3715891200), square, 1.0 / 10321920);
  even = horner(horner(even, square, -1.0 / 46080), square, 1.0 / 384);
  const sines = f32x4.mul(chord, horner(horner(even, square, -1.0 / 8), square, 1));
  const versines = f32x4.mul(f32x4.mul(chord, f32x4.splat(0.5)), chord);
  const fall = fusedSingles(f32x4.splat(cosine), versines, f32x4.mul(f32x4.splat(sine), sines));
  v128.store(strip + SINES, sines);
  v128.store(strip + VERSINES, versines);
  v128.store(strip + PARALLELS, f32x4.sub(f32x4.splat(cosine), fall));
}

function wrapped(angle: f64): f32 {
  return <f32>(angle - TURN * nearest(angle * (1 / TURN)));
}

/** `first` is the angle from the site to the first cell, and `inner` half the inner zone. Returns the records' end. */
export function storeStrips(
  strip: usize,
  count: i32,
  first: f64,
  step: f64,
  inner: f64,
  sine: f32,
  cosine: f32,
): usize {
  const nodes = f32x4.mul(f32x4(-NODE, NODE, -NODE, NODE), f32x4.splat(<f32>step));
  const touching = <f32>(inner + step / 2);
  const within = <f32>(inner - step / 2);
  for (let index = 0; index < count; index++, strip += STRIP_BYTES) {
    const one = wrapped(first + 2 * index * step);
    const other = wrapped(first + (2 * index + 1) * step);
    const centres = f32x4(one, other, one, other);
    inline.always(storeAngles(strip, centres, sine, cosine));
    const versines = v128.load(strip + VERSINES);
    v128.store(
      strip + CENTRES,
      f32x4.shuffle(f32x4.add(versines, versines), v128.load(strip + PARALLELS), 0, 1, 4, 5),
    );
    v128.store(strip + INNER, f32x4.lt(f32x4.abs(centres), f32x4(touching, touching, within, within)));
    inline.always(
      storeAngles(strip, f32x4.add(f32x4.shuffle(centres, centres, 0, 0, 1, 1), nodes), sine, cosine),
    );
  }
  return strip;
}

/** Two numbers of a row's strip, for the nodes or cells south-west, south-east, north-west and north-east. */
export function ofRow(place: usize): v128 {
  const two = v128.load64_zero(place);
  return f32x4.shuffle(two, two, 0, 0, 1, 1);
}

export function ofColumn(place: usize): v128 {
  return v128.load64_splat(place);
}
