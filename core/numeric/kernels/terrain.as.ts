// AssemblyScript. `terrain.ts` describes the kernel, and the records whose byte offsets stand here.
// Each level is sorted first, four children at a time and without branches, and then summed in one run.
import { at, fusedSingles } from './lanes.as';
import { addMassLines, ENTRY_BYTES } from './mass-lines.as';
import { CENTRES, INNER, ofColumn, ofRow, storeStrips, STRIP_BYTES } from './strips.as';

const LEVEL_LENGTH = 16;

function listNear(near: usize, depth: i32, parent: usize): usize {
  store<i32>(near, depth);
  store<i64>(near, load<i64>(parent), 4);
  return near + 12;
}

/** Lists those of four children whose bits are set in `kept`. A whole vector is always written. */
function listFour(end: usize, first: v128, above: v128, beside: v128, kept: i32, bytes: usize): usize {
  v128.store(end, first);
  end += bytes * <usize>(kept & 1);
  v128.store(end, i32x4.add(first, beside));
  end += bytes * <usize>((kept >> 1) & 1);
  v128.store(end, i32x4.add(first, above));
  end += bytes * <usize>((kept >> 2) & 1);
  v128.store(end, i32x4.add(i32x4.add(first, above), beside));
  return end + bytes * <usize>(kept >> 3);
}

export function addTerrainCells(
  field: usize,
  order: i32,
  levels: usize,
  levelCount: i32,
  latitude: f64,
  longitude: f64,
  height: f64,
  sine: f64,
  cosine: f64,
  innerArc: f64,
  floor: f64,
  strength: f64,
  reach: f64,
  sphere: f64,
  lists: usize,
  capacity: i32,
  near: usize,
  scratch: usize,
): i32 {
  // The opened cells of the level before and of this one, by row and column of the lattice.
  let parents = lists;
  let opened = at(lists, capacity);
  const whole = at(lists, 2 * capacity);
  let parentsEnd = parents;
  let nearEnd = near;
  const strips = at(lists, 4 * capacity);
  const cosines = f32x4.splat(<f32>cosine);
  const reaches = f32x4.splat(<f32>(reach / sphere));
  const one = f32x4.splat(1);
  for (let depth = levelCount - 1; depth >= 0; depth--) {
    const level = at(levels, depth * LEVEL_LENGTH);
    const south = load<f64>(level) - latitude;
    const west = load<f64>(level, 8) - longitude;
    const latitudeStep = load<f64>(level, 16);
    const longitudeStep = load<f64>(level, 24);
    const rows = <i32>load<f64>(level, 32);
    const columns = <i32>load<f64>(level, 40);
    const firstRow = <i32>load<f64>(level, 48);
    const firstColumn = <i32>load<f64>(level, 56);
    const heights = <usize>load<f64>(level, 64);
    const shapes = <usize>load<f64>(level, 72);
    const forWhole = f32x4.splat(<f32>load<f64>(level, 112));
    const forBroken = f32x4.splat(<f32>load<f64>(level, 120));
    const length = f32x4.splat(<f32>latitudeStep);
    const width = f32x4.splat(<f32>longitudeStep);
    const halfLength = f32x4.splat(<f32>latitudeStep / 2);
    for (let row = 0; row < rows && depth == levelCount - 1; row += 2) {
      for (let column = 0; column < columns; column += 2, parentsEnd += 8) {
        store<i32>(parentsEnd, (firstRow + row) >> 1);
        store<i32>(parentsEnd, (firstColumn + column) >> 1, 4);
      }
    }

    if (parentsEnd == parents) break;
    let least = v128.load64_zero(parents);
    let most = least;
    for (let parent = parents; parent < parentsEnd; parent += 8) {
      least = i32x4.min_s(least, v128.load64_zero(parent));
      most = i32x4.max_s(most, v128.load64_zero(parent));
    }
    const southRow = max(0, 2 * i32x4.extract_lane(least, 0) - firstRow);
    const westColumn = max(0, 2 * i32x4.extract_lane(least, 1) - firstColumn);
    const rowCount = (min(rows, 2 * i32x4.extract_lane(most, 0) + 2 - firstRow) - southRow) >> 1;
    const columnCount = (min(columns, 2 * i32x4.extract_lane(most, 1) + 2 - firstColumn) - westColumn) >> 1;
    const northwards = south + southRow * latitudeStep;
    const eastwards = west + westColumn * longitudeStep;
    const columnStrips = storeStrips(
      strips,
      rowCount,
      northwards,
      latitudeStep,
      innerArc,
      <f32>sine,
      <f32>cosine,
    );
    storeStrips(columnStrips, columnCount, eastwards, longitudeStep, innerArc / cosine, 0, 0);

    const nextRow = i32x4(1, 0, 0, 0);
    const nextColumn = i32x4(0, 1, 0, 0);
    const entryAbove = i32x4(8, 0, columns, 0);
    const entryBeside = i32x4(0, 8, 1, 0);
    let openedEnd = opened;
    let wholeEnd = whole;
    for (let parent = parents; parent < parentsEnd; parent += 8) {
      const row = 2 * load<i32>(parent) - firstRow;
      const column = 2 * load<i32>(parent, 4) - firstColumn;
      if (<u32>row >= <u32>rows || <u32>column >= <u32>columns) {
        nearEnd = listNear(nearEnd, depth + 1, parent);
        continue;
      }
      const cell = row * columns + column;
      const rowStrip = strips + STRIP_BYTES * <usize>((row - southRow) >> 1);
      const columnStrip = columnStrips + STRIP_BYTES * <usize>((column - westColumn) >> 1);
      const parallel = ofRow(rowStrip + CENTRES + 8);
      const chordSquared = fusedSingles(
        f32x4.mul(parallel, cosines),
        ofColumn(columnStrip + CENTRES),
        ofRow(rowStrip + CENTRES),
      );
      const size = f32x4.pmax(length, f32x4.mul(width, f32x4.add(halfLength, f32x4.abs(parallel))));

      const below = heights + 4 * <usize>cell;
      const means = v128.load64_lane(below + 4 * <usize>columns, v128.load64_zero(below), 1);
      let cover = one;
      if (shapes) {
        const shape = shapes + 16 * <usize>cell;
        const above = shape + 16 * <usize>columns;
        cover = f32x4(load<f32>(shape), load<f32>(shape, 16), load<f32>(above), load<f32>(above, 16));
      }
      const isBroken = f32x4.lt(cover, one);
      const enough = f32x4.mul(size, v128.bitselect(forBroken, forWhole, isBroken));
      const beyond = fusedSingles(size, f32x4.splat(0.75), reaches);
      const touches = v128.and(ofRow(rowStrip + INNER), ofColumn(columnStrip + INNER));
      const isWithin = v128.and(ofRow(rowStrip + INNER + 8), ofColumn(columnStrip + INNER + 8));
      const isReached = f32x4.le(chordSquared, f32x4.mul(beyond, beyond));
      const counts = v128.andnot(v128.and(f32x4.eq(means, means), isReached), isWithin);
      const isNear = v128.or(f32x4.lt(chordSquared, f32x4.mul(enough, enough)), touches);

      const toOpen = i32x4.bitmask(v128.and(counts, isNear));
      const firstChild = i32x4.shl(v128.load64_zero(parent), 1);
      openedEnd = inline.always(listFour(openedEnd, firstChild, nextRow, nextColumn, toOpen, 8));
      const toSum = i32x4.bitmask(v128.andnot(counts, isNear));
      const firstEntry = i32x4(<i32>rowStrip, <i32>columnStrip, cell, 0);
      wholeEnd = inline.always(listFour(wholeEnd, firstEntry, entryAbove, entryBeside, toSum, ENTRY_BYTES));
    }
    addMassLines(
      field,
      order,
      level,
      whole,
      wholeEnd,
      height,
      sine,
      cosine,
      floor,
      strength,
      sphere,
      scratch,
    );
    const spare = parents;
    parents = opened;
    parentsEnd = openedEnd;
    opened = spare;
  }
  for (let parent = parents; parent < parentsEnd; parent += 8) nearEnd = listNear(nearEnd, 0, parent);
  return <i32>((nearEnd - near) / 12);
}
