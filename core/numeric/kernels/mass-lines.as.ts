// AssemblyScript. A terrain's cell as four masses along radii of the Earth.
// They keep the cell's mass, its centre of mass and the variance of its heights.
import { fusedSingles } from './lanes.as';
import {
  ACROSS_SQUARED,
  addLines,
  BASE,
  EAST,
  HIGH_LENGTH,
  LINE_BYTES,
  LOW_LENGTH,
  NORTH,
  SINK,
  UP,
  WEIGHT,
} from './lines.as';
import { horner, NODE, ofColumn, ofRow, PARALLELS, SINES, VERSINES } from './strips.as';

/** A listed cell: where its row and its column stand in their strips, and its index. */
export const ENTRY_BYTES: usize = 16;
/** Cells whose lines wait in the scratch. */
const CHUNK: usize = 128;

/** The plane of a shape at the four nodes. */
function planeOf(mean: v128, shape: usize): v128 {
  const eastwards = fusedSingles(v128.load32_splat(shape, 4), f32x4(-NODE, NODE, -NODE, NODE), mean);
  return fusedSingles(v128.load32_splat(shape, 8), f32x4(-NODE, -NODE, NODE, NODE), eastwards);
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
  scratch: usize,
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
  let line = scratch;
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
    const east = f32x4.mul(parallel, ofColumn(column + SINES));
    const north = fusedSingles(sines, turned, ofRow(row + SINES));
    const versine = fusedSingles(cosines, turned, ofRow(row + VERSINES));
    const up = f32x4.sub(one, versine);

    const middle = fusedSingles(f32x4.add(top, bottom), half, seaLevel);
    weight = f32x4.mul(f32x4.mul(weight, f32x4.abs(parallel)), f32x4.mul(middle, middle));
    if (v128.any_true(f32x4.gt(versine, firstFaded))) {
      const fade = fusedSingles(f32x4.sqrt(f32x4.add(versine, versine)), fadeRate, fadeStart);
      const share = f32x4.pmin(f32x4.pmax(fade, zero), one);
      weight = f32x4.mul(f32x4.mul(weight, share), f32x4.mul(share, horner(share, f32x4.splat(-2), 3)));
    }

    const drop = f32x4.mul(radius, versine);
    const sink = fusedSingles(drop, up, drop);
    const acrossSquared = f32x4.pmax(f32x4.mul(radius, sink), f32x4.splat(1e-6));
    const base = f32x4.add(f32x4.sub(bottom, heights), drop);
    const lowLength = f32x4.sub(f32x4.sub(top, bottom), spread);
    const highLength = f32x4.add(f32x4.sub(top, bottom), spread);
    v128.store(line, weight, WEIGHT);
    v128.store(line, base, BASE);
    v128.store(line, lowLength, LOW_LENGTH);
    v128.store(line, highLength, HIGH_LENGTH);
    v128.store(line, acrossSquared, ACROSS_SQUARED);
    v128.store(line, sink, SINK);
    v128.store(line, east, EAST);
    v128.store(line, north, NORTH);
    v128.store(line, up, UP);
    line += LINE_BYTES;
    if (line < scratch + CHUNK * LINE_BYTES) continue;
    addLines(field, order, scratch, line, radius);
    line = scratch;
  }
  addLines(field, order, scratch, line, radius);
}
