/** Values at nodes, row by row. A gap is NaN. */
export interface Raster {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float32Array | Float64Array;
  /** Its last column is followed by its first. */
  readonly isRound?: boolean;
  /** A cubic swings below zero at the foot of a cliff, which must not turn land into sea, or an error negative. */
  readonly keepsSign?: boolean;
}

/** Where a node of the new grid lies in the old one, as a fractional row and column. NaN if nowhere. */
export type NodeMapping = (row: number, column: number) => readonly [row: number, column: number];

/** In nodes. The mapping is interpolated within blocks of at most this side. */
const BLOCK = 64;
/** In steps of the old grid: how far the interpolated mapping may be from the true one. */
const TOLERANCE = 1e-3;
/** A node stands for its cell. A little more is allowed, so that no node falls between two tiles. */
const REACH = 0.5 + 10 * TOLERANCE;

/** Keys 1981: the cubic between the middle two of four values. */
function cubic(first: number, second: number, third: number, fourth: number, part: number): number {
  const highest = 3 * (second - third) + fourth - first;
  const middle = 2 * first - 5 * second + 4 * third - fourth;
  return second + 0.5 * part * (third - first + part * (middle + part * highest));
}

/** Beyond the edge the slope goes on, so that neighbouring tiles meet without a step. */
function nodeOf(raster: Raster, row: number, column: number): number {
  const { rows, columns, values, isRound } = raster;
  const beyond = (index: number, count: number, at: (index: number) => number): number => {
    const edge = index < 0 ? 0 : count - 1;
    const inner = Math.min(count - 1, Math.abs(edge - 1));
    return at(edge) + Math.abs(index - edge) * (at(edge) - at(inner));
  };
  if (row < 0 || row >= rows) return beyond(row, rows, (index) => nodeOf(raster, index, column));
  if (isRound) return values[row * columns + ((column + columns) % columns)];
  if (column < 0 || column >= columns)
    return beyond(column, columns, (index) => values[row * columns + index]);
  return values[row * columns + column];
}

/** Near the edge or a gap. Beside a gap it is bilinear in the nodes that have values, and in a gap's cell NaN. */
function carefulValue(raster: Raster, y: number, x: number): number {
  const { rows, columns, isRound } = raster;
  const isWithin = (place: number, count: number): boolean => place >= -REACH && place <= count - 1 + REACH;
  if (!isWithin(y, rows) || !(isRound || isWithin(x, columns))) return NaN;
  const nearest = (place: number, count: number): number =>
    Math.max(0, Math.min(count - 1, Math.round(place)));
  if (Number.isNaN(nodeOf(raster, nearest(y, rows), isRound ? Math.round(x) : nearest(x, columns))))
    return NaN;
  const [row, column] = [Math.floor(y), Math.floor(x)];
  const at = (up: number, across: number): number => nodeOf(raster, row + up, column + across);
  const along = (up: number): number => cubic(at(up, -1), at(up, 0), at(up, 1), at(up, 2), x - column);
  const smooth = cubic(along(-1), along(0), along(1), along(2), y - row);
  if (!Number.isNaN(smooth)) return smooth;
  let [sum, weights] = [0, 0];
  for (let corner = 0; corner < 4; corner++) {
    const [up, across] = [corner >> 1, corner & 1];
    const value = at(up, across);
    if (Number.isNaN(value)) continue;
    const weight = (up ? y - row : 1 - y + row) * (across ? x - column : 1 - x + column);
    sum += weight * value;
    weights += weight;
  }
  return sum / weights;
}

function valueAt(raster: Raster, y: number, x: number): number {
  const { rows, columns, values } = raster;
  if (!(y >= -1 && y <= rows && x >= -1 && x <= columns)) return NaN;
  const row = Math.floor(y);
  const column = Math.floor(x);
  let value = NaN;
  if (row >= 1 && row < rows - 2 && column >= 1 && column < columns - 2) {
    const part = x - column;
    const first = (row - 1) * columns + column;
    const second = first + columns;
    const third = second + columns;
    const fourth = third + columns;
    if (Number.isNaN(values[(y - row < 0.5 ? second : third) + (part < 0.5 ? 0 : 1)])) return NaN;
    value = cubic(
      cubic(values[first - 1], values[first], values[first + 1], values[first + 2], part),
      cubic(values[second - 1], values[second], values[second + 1], values[second + 2], part),
      cubic(values[third - 1], values[third], values[third + 1], values[third + 2], part),
      cubic(values[fourth - 1], values[fourth], values[fourth + 1], values[fourth + 2], part),
      y - row,
    );
  }
  if (Number.isNaN(value)) value = carefulValue(raster, y, x);
  return value < 0 && raster.keepsSign && !hasNegativeCorner(raster, row, column) ? 0 : value;
}

function hasNegativeCorner(raster: Raster, row: number, column: number): boolean {
  const { rows, columns, values } = raster;
  for (let up = Math.max(0, row); up <= Math.min(rows - 1, row + 1); up++)
    for (let across = Math.max(0, column); across <= Math.min(columns - 1, column + 1); across++)
      if (values[up * columns + across] < 0) return true;
  return false;
}

/** Fills a new grid by cubic convolution. The mapping is computed only as densely as it bends. */
export function resample(source: Raster, { rows, columns, values }: Raster, mapping: NodeMapping): void {
  const fill = (bottom: number, left: number, side: number): void => {
    if (bottom >= rows || left >= columns) return;
    if (side === 1) {
      values[bottom * columns + left] = valueAt(source, ...mapping(bottom, left));
      return;
    }
    const height = Math.min(side, rows - bottom);
    const width = Math.min(side, columns - left);
    const exact = (up: number, across: number): readonly number[] =>
      mapping(bottom + up * (height - 1), left + across * (width - 1));
    const corners = [exact(0, 0), exact(0, 1), exact(1, 0), exact(1, 1)];
    const between = (up: number, across: number, axis: number): number =>
      (1 - up) * ((1 - across) * corners[0][axis] + across * corners[1][axis]) +
      up * ((1 - across) * corners[2][axis] + across * corners[3][axis]);
    // The bends of a conformal mapping cancel at the centre, so the edges are tried too.
    const isStraight = (up: number, across: number): boolean =>
      exact(up, across).every((place, axis) => Math.abs(place - between(up, across, axis)) < TOLERANCE);
    if (!(side > 2 && isStraight(0, 0.5) && isStraight(0.5, 0) && isStraight(0.5, 0.5))) {
      const half = side / 2;
      for (let part = 0; part < 4; part++) fill(bottom + (part >> 1) * half, left + (part & 1) * half, half);
      return;
    }
    for (let row = 0; row < height; row++) {
      const up = row / (height - 1 || 1);
      const y = between(up, 0, 0);
      const x = between(up, 0, 1);
      const yStep = (between(up, 1, 0) - y) / (width - 1 || 1);
      const xStep = (between(up, 1, 1) - x) / (width - 1 || 1);
      const start = (bottom + row) * columns + left;
      for (let column = 0; column < width; column++)
        values[start + column] = valueAt(source, y + column * yStep, x + column * xStep);
    }
  };
  for (let bottom = 0; bottom < rows; bottom += BLOCK)
    for (let left = 0; left < columns; left += BLOCK) fill(bottom, left, BLOCK);
}
