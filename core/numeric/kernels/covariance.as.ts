// AssemblyScript. `covariance.ts` describes the kernel, and the records whose byte offsets stand here.
// A row meets a chunk of columns in several short passes. Each stores two vectors side by side, which an engine can join.
import { at, fused } from './lanes.as';

const PATCH_LENGTH = 48;
const CHUNK = 128;

// Byte offsets in the scratch. First come the eight fields of the columns' records, each as a list.
const FIELD: usize = 8 * CHUNK;
const DIRECTION: usize = 3 * FIELD;
const LEVEL: usize = 6 * FIELD;
const WEIGHT: usize = 7 * FIELD;
/** A pair's place in its patch, from -1 to 1, in distance and in level. */
const ALONG: usize = 8 * FIELD;
const UP: usize = 9 * FIELD;
const UP_FOURTH: usize = 10 * FIELD;
const CELL: usize = 11 * FIELD;
const BAND_START: usize = 12 * FIELD;
const FACTOR: usize = 13 * FIELD;
/** Four terms in level for each pair. */
const CUBIC: usize = 14 * FIELD;

/** Adding 1.5 × 2⁵² rounds to a whole number, and leaves that in the low bits. */
const ROUNDER: f64 = 6755399441055744;

/** Fills ALONG and CELL. */
function locateDistances(row: usize, table: usize, scratch: usize, end: usize): void {
  const softness = load<f64>(table);
  const softSquare = f64x2.splat(softness * softness);
  const nearRate = v128.load64_splat(table, 8);
  const farRate = v128.load64_splat(table, 16);
  // Half a cell back, so that rounding gives the cell.
  const origin = f64x2.splat(
    load<f64>(table, 16) * (2 - softness) - load<f64>(table, 8) * sqrt(softness) - 0.5,
  );
  const lastCell = f64x2.splat(load<f64>(table, 24) - 1);
  const zero = f64x2.splat(0);
  const four = f64x2.splat(4);
  const rounder = f64x2.splat(ROUNDER);
  const x = v128.load64_splat(row);
  const y = v128.load64_splat(row, 8);
  const z = v128.load64_splat(row, 16);
  let lanes = scratch;
  do {
    const leftX = f64x2.sub(x, v128.load(lanes));
    const rightX = f64x2.sub(x, v128.load(lanes, 16));
    const leftY = f64x2.sub(y, v128.load(lanes, FIELD));
    const rightY = f64x2.sub(y, v128.load(lanes, FIELD + 16));
    const leftZ = f64x2.sub(z, v128.load(lanes, 2 * FIELD));
    const rightZ = f64x2.sub(z, v128.load(lanes, 2 * FIELD + 16));
    const leftSquare = fused(leftX, leftX, fused(leftY, leftY, f64x2.mul(leftZ, leftZ)));
    const rightSquare = fused(rightX, rightX, fused(rightY, rightY, f64x2.mul(rightZ, rightZ)));
    const leftSoft = f64x2.sqrt(f64x2.add(leftSquare, softSquare));
    const rightSoft = f64x2.sqrt(f64x2.add(rightSquare, softSquare));
    const leftFar = f64x2.sub(leftSoft, f64x2.sqrt(f64x2.abs(f64x2.sub(four, leftSquare))));
    const rightFar = f64x2.sub(rightSoft, f64x2.sqrt(f64x2.abs(f64x2.sub(four, rightSquare))));
    const leftPlace = fused(nearRate, f64x2.sqrt(leftSoft), fused(farRate, leftFar, origin));
    const rightPlace = fused(nearRate, f64x2.sqrt(rightSoft), fused(farRate, rightFar, origin));
    const leftCell = f64x2.add(f64x2.pmin(lastCell, f64x2.pmax(zero, leftPlace)), rounder);
    const rightCell = f64x2.add(f64x2.pmin(lastCell, f64x2.pmax(zero, rightPlace)), rounder);
    const leftRest = f64x2.sub(leftPlace, f64x2.sub(leftCell, rounder));
    const rightRest = f64x2.sub(rightPlace, f64x2.sub(rightCell, rounder));
    const leftAlong = f64x2.add(leftRest, leftRest);
    const rightAlong = f64x2.add(rightRest, rightRest);
    v128.store(lanes, leftAlong, ALONG);
    v128.store(lanes, rightAlong, ALONG + 16);
    v128.store(lanes, leftCell, CELL);
    v128.store(lanes, rightCell, CELL + 16);
    lanes += 32;
  } while (lanes < end);
}

/** Fills UP, UP_FOURTH and BAND_START for the pairs whose level lies above `floor`, or is NaN. */
function locateLevels(level: f64, floor: f64, edges: usize, start: i32, scratch: usize, end: usize): void {
  const rate = 2 / (load<f64>(edges, 8) - load<f64>(edges));
  const rates = f64x2.splat(rate);
  const origin = f64x2.splat(rate * (level - load<f64>(edges)) - 1);
  const least = f64x2.splat(floor - level);
  const starts = i32x4.splat(start);
  let lanes = scratch;
  do {
    const leftLevel = v128.load(lanes, LEVEL);
    const rightLevel = v128.load(lanes, LEVEL + 16);
    const leftIsBelow = f64x2.le(leftLevel, least);
    const rightIsBelow = f64x2.le(rightLevel, least);
    const leftUp = v128.bitselect(v128.load(lanes, UP), fused(rates, leftLevel, origin), leftIsBelow);
    const rightUp = v128.bitselect(v128.load(lanes, UP + 16), fused(rates, rightLevel, origin), rightIsBelow);
    const leftStart = v128.bitselect(v128.load(lanes, BAND_START), starts, leftIsBelow);
    const rightStart = v128.bitselect(v128.load(lanes, BAND_START + 16), starts, rightIsBelow);
    const leftSquare = f64x2.mul(leftUp, leftUp);
    const rightSquare = f64x2.mul(rightUp, rightUp);
    const leftFourth = f64x2.mul(leftSquare, leftSquare);
    const rightFourth = f64x2.mul(rightSquare, rightSquare);
    v128.store(lanes, leftUp, UP);
    v128.store(lanes, rightUp, UP + 16);
    v128.store(lanes, leftFourth, UP_FOURTH);
    v128.store(lanes, rightFourth, UP_FOURTH + 16);
    v128.store(lanes, leftStart, BAND_START);
    v128.store(lanes, rightStart, BAND_START + 16);
    lanes += 32;
  } while (lanes < end);
}

/** Fills CUBIC, by Horner's rule in distance. */
function sumPatches(patches: usize, scratch: usize, count: i32): void {
  let cubic = scratch + CUBIC;
  const end = at(scratch, count);
  let lane = scratch;
  do {
    const patch = at(patches, (load<i32>(lane, CELL) + load<i32>(lane, BAND_START)) * PATCH_LENGTH);
    const along = v128.load64_splat(lane, ALONG);
    const fourth = v128.load64_splat(lane, UP_FOURTH);
    let leftLow = fused(v128.load(patch, 320), along, v128.load(patch, 256));
    let rightLow = fused(v128.load(patch, 336), along, v128.load(patch, 272));
    let leftHigh = fused(v128.load(patch, 352), along, v128.load(patch, 288));
    let rightHigh = fused(v128.load(patch, 368), along, v128.load(patch, 304));
    leftLow = fused(leftLow, along, v128.load(patch, 192));
    rightLow = fused(rightLow, along, v128.load(patch, 208));
    leftHigh = fused(leftHigh, along, v128.load(patch, 224));
    rightHigh = fused(rightHigh, along, v128.load(patch, 240));
    leftLow = fused(leftLow, along, v128.load(patch, 128));
    rightLow = fused(rightLow, along, v128.load(patch, 144));
    leftHigh = fused(leftHigh, along, v128.load(patch, 160));
    rightHigh = fused(rightHigh, along, v128.load(patch, 176));
    leftLow = fused(leftLow, along, v128.load(patch, 64));
    rightLow = fused(rightLow, along, v128.load(patch, 80));
    leftHigh = fused(leftHigh, along, v128.load(patch, 96));
    rightHigh = fused(rightHigh, along, v128.load(patch, 112));
    leftLow = fused(leftLow, along, v128.load(patch));
    rightLow = fused(rightLow, along, v128.load(patch, 16));
    leftHigh = fused(leftHigh, along, v128.load(patch, 32));
    rightHigh = fused(rightHigh, along, v128.load(patch, 48));
    const leftSum = fused(leftHigh, fourth, leftLow);
    const rightSum = fused(rightHigh, fourth, rightLow);
    v128.store(cubic, leftSum);
    v128.store(cubic, rightSum, 16);
    cubic += 32;
    lane += 8;
  } while (lane < end);
}

/** Multiplies FACTOR by the product of one vector of the row with one of each column. */
function multiplySlopes(vector: usize, field: usize, scratch: usize, end: usize): void {
  const x = v128.load64_splat(vector);
  const y = v128.load64_splat(vector, 8);
  const z = v128.load64_splat(vector, 16);
  for (let lanes = scratch; lanes < end; lanes += 16) {
    const from = lanes + field;
    const product = fused(
      x,
      v128.load(from),
      fused(y, v128.load(from, FIELD), f64x2.mul(z, v128.load(from, 2 * FIELD))),
    );
    v128.store(lanes, f64x2.mul(product, v128.load(lanes, FACTOR)), FACTOR);
  }
}

/** Adds each pair's cubic, times `weight` and its number in the list at `factors`. */
function addValues(target: usize, weight: v128, factors: usize, scratch: usize, count: i32): void {
  for (let column = 0; column < count; column += 2) {
    const cubic = at(scratch, 4 * column);
    const up = v128.load(at(scratch, column), UP);
    const low = v128.load(cubic, CUBIC);
    const high = v128.load(cubic, CUBIC + 16);
    const nextLow = v128.load(cubic, CUBIC + 32);
    const nextHigh = v128.load(cubic, CUBIC + 48);
    let value = fused(f64x2.shuffle(high, nextHigh, 1, 3), up, f64x2.shuffle(high, nextHigh, 0, 2));
    value = fused(value, up, f64x2.shuffle(low, nextLow, 1, 3));
    value = fused(value, up, f64x2.shuffle(low, nextLow, 0, 2));
    const factor = f64x2.mul(weight, v128.load(at(factors, column)));
    const entry = at(target, column);
    if (column + 1 < count) v128.store(entry, fused(factor, value, v128.load(entry)));
    else v128.store64_lane(entry, fused(factor, value, v128.load64_zero(entry)), 0);
  }
}

export function addCovariances(
  target: usize,
  stride: i32,
  rows: usize,
  rowCount: i32,
  columns: usize,
  columnCount: i32,
  table: usize,
  slopes: i32,
  scratch: usize,
): void {
  const cells = <i32>load<f64>(table, 24);
  const bands = <i32>load<f64>(table, 32);
  const edges = at(table, 5);
  const patches = at(table, (bands + 13) & ~7);
  for (let first = 0; first < columnCount; first += CHUNK) {
    const count = min(CHUNK, columnCount - first);
    const padded = (count + 3) & ~3;
    const end = at(scratch, padded);
    let lowest: f64 = Infinity;
    let highest: f64 = -Infinity;
    for (let column = 0; column < padded; column++) {
      const record = at(columns, 8 * (first + min(column, count - 1)));
      for (let field = 0; field < 8; field++)
        store<f64>(at(scratch, field * CHUNK + column), load<f64>(at(record, field)));
      const level = load<f64>(record, 48);
      if (level < lowest) lowest = level;
      if (level > highest) highest = level;
    }
    for (let index = 0; index < rowCount; index++) {
      const row = at(rows, 8 * index);
      locateDistances(row, table, scratch, end);
      const level = load<f64>(row, 48);
      let band = 0;
      while (band + 1 < bands && load<f64>(at(edges, band + 1)) - level < lowest) band++;
      locateLevels(level, -Infinity, at(edges, band), band * cells, scratch, end);
      while (++band < bands && load<f64>(at(edges, band)) - level < highest)
        locateLevels(level, load<f64>(at(edges, band)), at(edges, band), band * cells, scratch, end);
      sumPatches(patches, scratch, count);
      if (slopes) memory.copy(scratch + FACTOR, scratch + WEIGHT, 8 * padded);
      if (slopes & 1) multiplySlopes(row + 24, 0, scratch, end);
      if (slopes & 2) multiplySlopes(row, DIRECTION, scratch, end);
      if (slopes & 4) multiplySlopes(row + 24, DIRECTION, scratch, end);
      const factors = scratch + (slopes ? FACTOR : WEIGHT);
      addValues(at(target, index * stride + first), v128.load64_splat(row, 56), factors, scratch, count);
    }
  }
}
