/** A rectangle of a lattice whose cells double in size with each depth. Cell i has the children 2i and 2i + 1. */
export interface Frame {
  readonly depth: number;
  readonly row: number;
  readonly column: number;
  readonly rows: number;
  readonly columns: number;
}

/**
 * Means over the part of a cell that has heights, from which its sea is found without its children: the depth below
 * zero, the share at exactly zero, and the thickness of the water. One that is missing is zero throughout.
 */
export const MEANS = ['sunken', 'zeros', 'water'] as const;

/** Mean heights in a frame, row by row northwards. At depth 0 they tell `sunken` and `zeros` themselves. */
export interface Patch extends Frame, Partial<Readonly<Record<(typeof MEANS)[number], Float32Array>>> {
  /** A gap is NaN. */
  readonly values: Float32Array | Float64Array;
  /** The share of each cell that has heights. Without it, all but the gaps are whole. */
  readonly cover?: Float32Array;
}

type Planes = Partial<Record<(typeof MEANS)[number] | 'cover', Float32Array>>;

export function coverOf({ values, cover }: Patch, cell: number): number {
  return cover ? cover[cell] : Number.isNaN(values[cell]) ? 0 : 1;
}

export function hasGaps({ values }: Pick<Patch, 'values'>): boolean {
  for (let cell = 0; cell < values.length; cell++) if (Number.isNaN(values[cell])) return true;
  return false;
}

/** Null if the two have no cell in common. */
export function overlapOf(one: Frame, other: Frame): Frame | null {
  const [row, column] = [Math.max(one.row, other.row), Math.max(one.column, other.column)];
  const rows = Math.min(one.row + one.rows, other.row + other.rows) - row;
  const columns = Math.min(one.column + one.columns, other.column + other.columns) - column;
  return rows > 0 && columns > 0 ? { depth: one.depth, row, column, rows, columns } : null;
}

/** The least frame at another depth that holds this one. */
export function frameAt({ depth: own, row, column, rows, columns }: Frame, depth: number): Frame {
  const scale = 2 ** (own - depth);
  const [south, west] = [Math.floor(row * scale), Math.floor(column * scale)];
  return {
    depth,
    row: south,
    column: west,
    rows: Math.ceil((row + rows) * scale) - south,
    columns: Math.ceil((column + columns) * scale) - west,
  };
}

export function withMargin({ depth, row, column, rows, columns }: Frame, margin: number): Frame {
  return {
    depth,
    row: row - margin,
    column: column - margin,
    rows: rows + 2 * margin,
    columns: columns + 2 * margin,
  };
}

export function indexIn(frame: Frame, row: number, column: number): number {
  return (row - frame.row) * frame.columns + column - frame.column;
}

function wholeOrGap(values: Patch['values']): Float32Array {
  const cover = new Float32Array(values.length);
  for (let cell = 0; cell < values.length; cell++) if (!Number.isNaN(values[cell])) cover[cell] = 1;
  return cover;
}

/** A copy of the cover, written out. */
export function coverPlane({ values, cover }: Patch): Float32Array {
  return cover?.slice() ?? wholeOrGap(values);
}

function halved(finer: Patch): Patch {
  const frame = frameAt(finer, finer.depth + 1);
  const { values: heights, rows, columns, depth } = finer;
  const values = new Float32Array(frame.rows * frame.columns);
  const planes: Planes = { cover: undefined, sunken: undefined, zeros: undefined, water: undefined };
  const plane = (): Float32Array => new Float32Array(values.length);

  function mergeChildren(cell: number, south: number, west: number): void {
    let cover = 0;
    let sum = 0;
    let sunken = 0;
    let zeros = 0;
    let water = 0;
    for (let row = Math.max(0, south); row < Math.min(rows, south + 2); row++) {
      for (let column = Math.max(0, west); column < Math.min(columns, west + 2); column++) {
        const child = row * columns + column;
        const height = heights[child];
        if (Number.isNaN(height)) continue;
        const weight = finer.cover ? finer.cover[child] : 1;
        cover += weight;
        sum += weight * height;
        if (finer.water) water += weight * finer.water[child];
        if (finer.sunken) sunken += weight * finer.sunken[child];
        if (finer.zeros) zeros += weight * finer.zeros[child];
        if (depth > 0) continue;
        if (height < 0) sunken -= height;
        else if (height === 0) zeros++;
      }
    }
    values[cell] = sum / cover;
    if (cover < 4) (planes.cover ??= plane().fill(1))[cell] = cover / 4;
    if (sunken > 0) (planes.sunken ??= plane())[cell] = sunken / cover;
    if (zeros > 0) (planes.zeros ??= plane())[cell] = zeros / cover;
    if (water > 0) (planes.water ??= plane())[cell] = water / cover;
  }

  const isPlain = !finer.cover && MEANS.every((name) => !finer[name]);
  for (let row = 0, cell = 0; row < frame.rows; row++) {
    const south = 2 * (frame.row + row) - finer.row;
    const isInner = isPlain && south >= 0 && south + 1 < rows;
    for (let west = 2 * frame.column - finer.column; west < columns; west += 2, cell++) {
      if (isInner && west >= 0 && west + 1 < columns) {
        const child = south * columns + west;
        const southWest = heights[child];
        const southEast = heights[child + 1];
        const northWest = heights[child + columns];
        const northEast = heights[child + columns + 1];
        const mean = (values[cell] = (southWest + southEast + northWest + northEast) / 4);
        if (southWest > 0 && southEast > 0 && northWest > 0 && northEast > 0) continue;
        if (southWest === 0 && southEast === 0 && northWest === 0 && northEast === 0) {
          (planes.zeros ??= plane())[cell] = 1;
          continue;
        }
        if (southWest < 0 && southEast < 0 && northWest < 0 && northEast < 0) {
          (planes.sunken ??= plane())[cell] = -mean;
          continue;
        }
      }
      mergeChildren(cell, south, west);
    }
  }
  return { ...frame, values, ...planes };
}

export function coarsened(patch: Patch, depth: number): Patch {
  while (patch.depth < depth) patch = halved(patch);
  return patch;
}

/** For a patch that lies on others. A cell that is whole stands, and parts add up by their shares. */
function blend(target: Patch, patch: Patch, part: Frame): void {
  const { values, cover } = target;
  const means = MEANS.filter((name) => target[name]);
  const isPlain = !cover && means.length === 0;
  for (let row = part.row; row < part.row + part.rows; row++) {
    let to = indexIn(target, row, part.column);
    let from = indexIn(patch, row, part.column);
    for (const end = to + part.columns; to < end; to++, from++) {
      const height = patch.values[from];
      if (Number.isNaN(height)) continue;
      if (isPlain) {
        if (Number.isNaN(values[to])) values[to] = height;
        continue;
      }
      const held = coverOf(target, to);
      const added = coverOf(patch, from);
      if (held === 1) continue;
      const share = added === 1 ? 1 : added / (held + added);
      values[to] = share * height + (share < 1 ? (1 - share) * values[to] : 0);
      if (cover) cover[to] = Math.min(1, held + added);
      for (const name of means) target[name]![to] += share * ((patch[name]?.[from] ?? 0) - target[name]![to]);
    }
  }
}

function copy(target: Patch, patch: Patch, part: Frame): void {
  for (let row = part.row; row < part.row + part.rows; row++) {
    const [to, from] = [indexIn(target, row, part.column), indexIn(patch, row, part.column)];
    const end = from + part.columns;
    target.values.set(patch.values.subarray(from, end), to);
    target.cover?.set(patch.cover?.subarray(from, end) ?? wholeOrGap(patch.values.subarray(from, end)), to);
    for (const name of MEANS) if (patch[name]) target[name]!.set(patch[name].subarray(from, end), to);
  }
}

/** Where patches overlap, the first counts. */
function paste(target: Patch, patches: Iterable<Patch>): void {
  const filled: Frame[] = [];
  for (const patch of patches) {
    const part = overlapOf(target, patch);
    if (!part) continue;
    (filled.some((other) => overlapOf(other, part)) ? blend : copy)(target, patch, part);
    filled.push(part);
  }
}

/** What the patches hold of a frame. It may be one of them, so leave it unchanged. */
export function mergePatches(frame: Frame, patches: readonly Patch[]): Patch {
  const { depth, row, column, rows, columns } = frame;
  const [first] = patches;
  const isExact = (['row', 'column', 'rows', 'columns'] as const).every((key) => first?.[key] === frame[key]);
  if (patches.length === 1 && isExact) return first;
  const planes: Planes = {};
  for (const name of ['cover', ...MEANS] as const)
    if (patches.some((patch) => patch[name])) planes[name] = new Float32Array(rows * columns);
  const isDouble = patches.some(({ values }) => values instanceof Float64Array);
  const values = new (isDouble ? Float64Array : Float32Array)(rows * columns).fill(NaN);
  const target = { depth, row, column, rows, columns, values, ...planes };
  paste(target, patches);
  return target;
}

/** The heights alone, with only one patch in memory at a time. */
export function mergeDoubles(frame: Frame, patches: Iterable<Patch>): Float64Array {
  const values = new Float64Array(frame.rows * frame.columns).fill(NaN);
  paste({ ...frame, values }, patches);
  return values;
}
