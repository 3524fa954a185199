// AssemblyScript. The field of masses along radii of the Earth, one to a lane, in single precision.
// No term is a difference of like sizes. The passes are short, so that many roots are under way at once.
import { at, fusedSingles } from './lanes.as';
import { horner } from './strips.as';

// Byte offsets in the record of four lines. Each is two masses on one base, of WEIGHT (G times the mass of a metre).
export const WEIGHT: usize = 0;
/** Along the line, from its point nearest to the site. */
export const BASE: usize = 16;
export const LOW_LENGTH: usize = 32;
export const HIGH_LENGTH: usize = 48;
/** Of the distance to that point, which lies SINK below the site. */
export const ACROSS_SQUARED: usize = 64;
export const SINK: usize = 80;
/** The line's direction, along the site's axes. */
export const EAST: usize = 96;
export const NORTH: usize = 112;
export const UP: usize = 128;
const TO_BASE: usize = 144;
const TO_LOW: usize = 160;
const TO_HIGH: usize = 176;
export const LINE_BYTES: usize = 192;

/** ln((sum + length) / (sum − length)). Where the series would be slow, the nearest power of two is taken out by the bits. */
function lineIntegral(length: v128, sum: v128): v128 {
  let tangent = f32x4.div(length, sum);
  let whole = f32x4.splat(0);
  if (v128.any_true(f32x4.gt(f32x4.abs(tangent), f32x4.splat(0.172)))) {
    const above = f32x4.add(sum, length);
    const below = f32x4.pmax(f32x4.sub(sum, length), f32x4.mul(sum, f32x4.splat(1e-8)));
    const twos = i32x4.shr_s(i32x4.add(i32x4.sub(above, below), i32x4.splat(1 << 22)), 23);
    const moved = f32x4.sub(i32x4.add(below, i32x4.shl(twos, 23)), below);
    tangent = f32x4.div(f32x4.sub(f32x4.add(length, length), moved), f32x4.add(f32x4.add(sum, sum), moved));
    whole = f32x4.mul(f32x4.convert_i32x4_s(twos), f32x4.splat(<f32>Math.LN2));
  }
  const square = f32x4.mul(tangent, tangent);
  const series = horner(horner(horner(f32x4.splat(2.0 / 7), square, 0.4), square, 2.0 / 3), square, 2);
  return fusedSingles(tangent, series, whole);
}

function addSingles(target: usize, sum: v128): void {
  const halves = f32x4.add(sum, f32x4.shuffle(sum, sum, 2, 3, 0, 1));
  store<f64>(
    target,
    load<f64>(target) + <f64>f32x4.extract_lane(halves, 0) + <f64>f32x4.extract_lane(halves, 1),
  );
}

function endTerm(weight: v128, inverse: v128): v128 {
  return f32x4.mul(f32x4.mul(weight, inverse), f32x4.mul(inverse, inverse));
}

function storeDistances(lines: usize, end: usize): void {
  for (let line = lines; line < end; line += LINE_BYTES) {
    const base = v128.load(line, BASE);
    const lowLength = v128.load(line, LOW_LENGTH);
    const highLength = v128.load(line, HIGH_LENGTH);
    const acrossSquared = v128.load(line, ACROSS_SQUARED);
    const low = f32x4.add(base, lowLength);
    const high = f32x4.add(base, highLength);
    const toBase = f32x4.sqrt(fusedSingles(base, base, acrossSquared));
    const toLow = f32x4.sqrt(fusedSingles(low, low, acrossSquared));
    const toHigh = f32x4.sqrt(fusedSingles(high, high, acrossSquared));
    v128.store(line, toBase, TO_BASE);
    v128.store(line, toLow, TO_LOW);
    v128.store(line, toHigh, TO_HIGH);
  }
}

function addPotentials(field: usize, lines: usize, end: usize): void {
  let potential = f32x4.splat(0);
  for (let line = lines; line < end; line += LINE_BYTES) {
    const weight = v128.load(line, WEIGHT);
    const lowLength = v128.load(line, LOW_LENGTH);
    const highLength = v128.load(line, HIGH_LENGTH);
    const toBase = v128.load(line, TO_BASE);
    const toLow = v128.load(line, TO_LOW);
    const toHigh = v128.load(line, TO_HIGH);
    const lowSum = f32x4.add(toBase, toLow);
    const highSum = f32x4.add(toBase, toHigh);
    const bothLengths = fusedSingles(lowLength, highSum, f32x4.mul(highLength, lowSum));
    const bothSums = fusedSingles(lowSum, highSum, f32x4.mul(lowLength, highLength));
    potential = fusedSingles(weight, inline.always(lineIntegral(bothLengths, bothSums)), potential);
  }
  addSingles(field, potential);
}

function addDerivatives(field: usize, order: i32, lines: usize, end: usize, radius: v128): void {
  const one = f32x4.splat(1);
  let northwards = f32x4.splat(0);
  let eastwards = northwards;
  let upwards = northwards;
  for (let line = lines; line < end; line += LINE_BYTES) {
    const weight = v128.load(line, WEIGHT);
    const base = v128.load(line, BASE);
    const lowLength = v128.load(line, LOW_LENGTH);
    const highLength = v128.load(line, HIGH_LENGTH);
    const acrossSquared = v128.load(line, ACROSS_SQUARED);
    const toBase = v128.load(line, TO_BASE);
    const toLow = v128.load(line, TO_LOW);
    const toHigh = v128.load(line, TO_HIGH);
    const low = f32x4.add(base, lowLength);
    const high = f32x4.add(base, highLength);
    // A line pulls towards both its ends alike.
    const tops = f32x4.mul(toLow, toHigh);
    const overAll = f32x4.div(one, f32x4.mul(toBase, tops));
    const overBase = f32x4.mul(overAll, tops);
    const overLow = f32x4.mul(overAll, f32x4.mul(toBase, toHigh));
    const overHigh = f32x4.mul(overAll, f32x4.mul(toBase, toLow));
    const lowPull = f32x4.div(
      f32x4.mul(weight, lowLength),
      fusedSingles(toBase, toLow, fusedSingles(base, low, acrossSquared)),
    );
    const highPull = f32x4.div(
      f32x4.mul(weight, highLength),
      fusedSingles(toBase, toHigh, fusedSingles(base, high, acrossSquared)),
    );
    const baseTerm = f32x4.mul(f32x4.add(lowPull, highPull), overBase);
    const lowTerm = f32x4.mul(lowPull, overLow);
    const highTerm = f32x4.mul(highPull, overHigh);
    const inwards = f32x4.add(baseTerm, f32x4.add(lowTerm, highTerm));
    const lengthwise = fusedSingles(base, baseTerm, fusedSingles(low, lowTerm, f32x4.mul(high, highTerm)));
    const east = v128.load(line, EAST);
    const north = v128.load(line, NORTH);
    const up = v128.load(line, UP);
    const sink = v128.load(line, SINK);
    const lever = f32x4.mul(radius, up);
    const sideways = fusedSingles(inwards, lever, lengthwise);
    northwards = fusedSingles(sideways, north, northwards);
    eastwards = fusedSingles(sideways, east, eastwards);
    upwards = f32x4.add(upwards, f32x4.sub(f32x4.mul(lengthwise, up), f32x4.mul(inwards, sink)));
    if (order == 1) continue;

    const baseEnd = endTerm(f32x4.mul(weight, f32x4.splat(2)), overBase);
    const lowEnd = endTerm(weight, overLow);
    const highEnd = endTerm(weight, overHigh);
    const mixed = f32x4.sub(baseEnd, f32x4.add(lowEnd, highEnd));
    const ends = fusedSingles(low, lowEnd, f32x4.mul(high, highEnd));
    const axial = f32x4.sub(fusedSingles(base, baseEnd, inwards), ends);
    // Laplace's equation gives the last coefficient.
    const radial = f32x4.div(f32x4.sub(f32x4.mul(inwards, f32x4.splat(3)), axial), acrossSquared);
    const levelAcross = fusedSingles(radial, lever, mixed);
    const levelAlong = fusedSingles(mixed, lever, axial);
    const levels = fusedSingles(levelAcross, lever, levelAlong);
    const tilted = f32x4.sub(f32x4.mul(levelAlong, up), f32x4.mul(levelAcross, sink));
    const northNorth = f32x4.sub(f32x4.mul(levels, f32x4.mul(north, north)), inwards);
    const eastEast = f32x4.sub(f32x4.mul(levels, f32x4.mul(east, east)), inwards);
    addSingles(at(field, 4), northNorth);
    addSingles(at(field, 5), eastEast);
    addSingles(at(field, 6), f32x4.neg(f32x4.add(northNorth, eastEast)));
    addSingles(at(field, 7), f32x4.mul(levels, f32x4.mul(north, east)));
    addSingles(at(field, 8), f32x4.mul(tilted, north));
    addSingles(at(field, 9), f32x4.mul(tilted, east));
  }
  addSingles(at(field, 1), northwards);
  addSingles(at(field, 2), eastwards);
  addSingles(at(field, 3), upwards);
}

/** `radius` is the site's. */
export function addLines(field: usize, order: i32, lines: usize, end: usize, radius: v128): void {
  storeDistances(lines, end);
  addPotentials(field, lines, end);
  if (order > 0) addDerivatives(field, order, lines, end, radius);
}
