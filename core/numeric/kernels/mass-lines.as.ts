// AssemblyScript. A terrain's cell as four masses along radii of the Earth, one to a lane, in single precision.
// They keep the cell's mass, its centre of mass and the variance of its heights. No term is a difference of like sizes.
import { at, fusedSingles } from './lanes.as';
import { horner, NODE, ofColumn, ofRow, PARALLELS, SINES, VERSINES } from './strips.as';

/** A listed cell: where its row and its column stand in their strips, and its index. */
export const ENTRY_BYTES: usize = 16;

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

/** The plane of a shape at the four nodes. */
function planeOf(mean: v128, shape: usize): v128 {
  const eastwards = fusedSingles(v128.load32_splat(shape, 4), f32x4(-NODE, NODE, -NODE, NODE), mean);
  return fusedSingles(v128.load32_splat(shape, 8), f32x4(-NODE, -NODE, NODE, NODE), eastwards);
}

function endTerm(weight: v128, inverse: v128): v128 {
  return f32x4.mul(f32x4.mul(weight, inverse), f32x4.mul(inverse, inverse));
}

/** `terrain.ts` describes the arguments that are `addTerrainCells`' too. */
export function addMassLines(
  field: usize,
  order: i32,
  level: usize,
  first: usize,
  end: usize,
  height: f64,
  sine: f64,
  cosine: f64,
  floor: f64,
  strength: f64,
  sphere: f64,
): void {
  const latitudeStep = <f32>load<f64>(level, 16);
  const longitudeStep = <f32>load<f64>(level, 24);
  const tops = <usize>load<f64>(level, 64);
  const topShapes = <usize>load<f64>(level, 72);
  const floors = <usize>load<f64>(level, 80);
  const floorShapes = <usize>load<f64>(level, 88);
  const fadeWidth = load<f64>(level, 104);
  const fadeStart = f32x4.splat(<f32>(0.5 + load<f64>(level, 96) / fadeWidth));
  const fadeRate = f32x4.splat(<f32>(-sphere / fadeWidth));
  const unfaded = max(0, load<f64>(level, 96) - fadeWidth / 2) / sphere;
  const firstFaded = f32x4.splat(<f32>((unfaded * unfaded) / 2));
  // Half of a line ends above the top and half as far below, which stands for rough ground.
  const halfLine = f32x4.splat((<f32>strength * latitudeStep * longitudeStep) / 8);
  const sines = f32x4.splat(<f32>sine);
  const cosines = f32x4.splat(<f32>cosine);
  const radius = f32x4.splat(<f32>(sphere + height));
  const seaLevel = f32x4.splat(<f32>sphere);
  const heights = f32x4.splat(<f32>height);
  const zero = f32x4.splat(0);
  const half = f32x4.splat(0.5);
  const one = f32x4.splat(1);
  let potential = zero;
  let northwards = zero;
  let eastwards = zero;
  let upwards = zero;
  for (let entry = first; entry < end; entry += ENTRY_BYTES) {
    const cell = <usize>load<u32>(entry, 8);
    let top = v128.load32_splat(tops + 4 * cell);
    let bottom = floors ? v128.load32_splat(floors + 4 * cell) : f32x4.splat(<f32>floor);
    if (isNaN(f32x4.extract_lane(bottom, 0))) continue;
    let spread = zero;
    let weight = halfLine;
    if (topShapes) {
      top = inline.always(planeOf(top, topShapes + 16 * cell));
      weight = f32x4.mul(weight, v128.load32_splat(topShapes + 16 * cell));
      spread = v128.load32_splat(topShapes + 16 * cell, 12);
      if (floorShapes) {
        bottom = inline.always(planeOf(bottom, floorShapes + 16 * cell));
        spread = f32x4.sub(spread, v128.load32_splat(floorShapes + 16 * cell, 12));
      }
      spread = f32x4.sqrt(f32x4.pmax(spread, zero));
    }

    const row = <usize>load<u32>(entry);
    const column = <usize>load<u32>(entry, 4);
    const parallel = ofRow(row + PARALLELS);
    const turned = f32x4.mul(parallel, ofColumn(column + VERSINES));
    // The radius's direction, along the site's axes.
    const east = f32x4.mul(parallel, ofColumn(column + SINES));
    const north = fusedSingles(sines, turned, ofRow(row + SINES));
    const versine = fusedSingles(cosines, turned, ofRow(row + VERSINES));
    const up = f32x4.sub(one, versine);

    const middle = fusedSingles(f32x4.add(top, bottom), half, seaLevel);
    weight = f32x4.mul(f32x4.mul(weight, parallel), f32x4.mul(middle, middle));
    if (v128.any_true(f32x4.gt(versine, firstFaded))) {
      const fade = fusedSingles(f32x4.sqrt(f32x4.add(versine, versine)), fadeRate, fadeStart);
      const share = f32x4.pmin(f32x4.pmax(fade, zero), one);
      weight = f32x4.mul(f32x4.mul(weight, share), f32x4.mul(share, horner(share, f32x4.splat(-2), 3)));
    }

    // The three ends, along the line from its point nearest to the site.
    const drop = f32x4.mul(radius, versine);
    const sink = fusedSingles(drop, up, drop);
    const acrossSquared = f32x4.pmax(f32x4.mul(radius, sink), f32x4.splat(1e-6));
    const base = f32x4.add(f32x4.sub(bottom, heights), drop);
    const lowLength = f32x4.sub(f32x4.sub(top, bottom), spread);
    const highLength = f32x4.add(f32x4.sub(top, bottom), spread);
    const low = f32x4.add(base, lowLength);
    const high = f32x4.add(base, highLength);
    const toBase = f32x4.sqrt(fusedSingles(base, base, acrossSquared));
    const toLow = f32x4.sqrt(fusedSingles(low, low, acrossSquared));
    const toHigh = f32x4.sqrt(fusedSingles(high, high, acrossSquared));
    const lowSum = f32x4.add(toBase, toLow);
    const highSum = f32x4.add(toBase, toHigh);
    const bothLengths = fusedSingles(lowLength, highSum, f32x4.mul(highLength, lowSum));
    const bothSums = fusedSingles(lowSum, highSum, f32x4.mul(lowLength, highLength));
    potential = fusedSingles(weight, inline.always(lineIntegral(bothLengths, bothSums)), potential);
    if (order == 0) continue;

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
  addSingles(field, potential);
  addSingles(at(field, 1), northwards);
  addSingles(at(field, 2), eastwards);
  addSingles(at(field, 3), upwards);
}
