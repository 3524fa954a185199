/** Nodes in geodetic latitude and longitude (radians), from the south-west corner, row by row northwards. */
export interface GridLayout {
  readonly south: number;
  /** The eastern edge may pass 180° or 360°. */
  readonly west: number;
  readonly latitudeStep: number;
  readonly longitudeStep: number;
  readonly rows: number;
  readonly columns: number;
}

export interface GeographicGrid extends GridLayout {
  /** SI. A gap is NaN. */
  readonly values: Float64Array;
}

/** As a `GeographicGrid`, but in half the memory where single precision holds the values. */
export interface CompactGrid extends GridLayout {
  readonly values: Float32Array | Float64Array;
}

export function inDoubles<Grid extends CompactGrid>(grid: Grid): Grid & GeographicGrid {
  const { values } = grid;
  return { ...grid, values: values instanceof Float64Array ? values : new Float64Array(values) };
}

/** A grid to interpolate in. A large one fetches its values as they are asked for. */
export type NodeSource = CompactGrid | (GridLayout & { valueAt(row: number, column: number): number });

const TURN = 2 * Math.PI;
/** In steps. */
const SLACK = 1e-3;

export function cellSize({ latitudeStep, longitudeStep }: GridLayout): number {
  return latitudeStep * longitudeStep;
}

export function goesRound({ columns, longitudeStep }: GridLayout): boolean {
  return (columns + 0.01) * longitudeStep >= TURN;
}

/** Whether a latitude, and a longitude, lie between the outer nodes. Rounding in a file may move those by a little. */
export function spansLatitude({ south, latitudeStep, rows }: GridLayout, latitude: number): boolean {
  const up = (latitude - south) / latitudeStep;
  return up >= -SLACK && up <= rows - 1 + SLACK;
}

export function spansLongitude(layout: GridLayout, longitude: number): boolean {
  const { west, longitudeStep, columns } = layout;
  const across = (((longitude - west + SLACK * longitudeStep) % TURN) + TURN) % TURN;
  return goesRound(layout) || across <= (columns - 1 + 2 * SLACK) * longitudeStep;
}

/** Bilinear, and never extrapolated: NaN beyond the outer nodes, and between a node and a gap. */
export function interpolateWithin(grid: NodeSource, latitude: number, longitude: number): number {
  return spansLatitude(grid, latitude) && spansLongitude(grid, longitude)
    ? interpolateGrid(grid, latitude, longitude, SLACK)
    : NaN;
}

/**
 * Bilinear. A node stands for its cell, so the grid reaches half a step past its outer nodes. NaN outside,
 * in a gap's cell, and where gaps have more than `gapShare` of the weight.
 */
export function interpolateGrid(
  grid: NodeSource,
  latitude: number,
  longitude: number,
  gapShare: number = 0,
): number {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = grid;
  const reach = 0.5 + 1e-6;
  const isRound = goesRound(grid);
  const offset = isRound ? 0 : reach * longitudeStep;
  const across = (((((longitude - west + offset) % TURN) + TURN) % TURN) - offset) / longitudeStep;
  const up = (latitude - south) / latitudeStep;
  if (!(up >= -reach && up <= rows - 1 + reach && (isRound || across <= columns - 1 + reach))) return NaN;
  const y = Math.max(0, Math.min(rows - 1, up));
  const x = isRound ? across : Math.max(0, Math.min(columns - 1, across));
  const [row, column] = [Math.floor(y), Math.floor(x)];
  let sum = 0;
  let missing = 0;
  for (let north = 0; north < 2; north++) {
    for (let east = 0; east < 2; east++) {
      const weight = (north ? y - row : 1 - y + row) * (east ? x - column : 1 - x + column);
      if (weight <= 1e-12) continue;
      const place = (column + east) % columns;
      const value =
        'values' in grid ? grid.values[(row + north) * columns + place] : grid.valueAt(row + north, place);
      if (!Number.isNaN(value)) sum += weight * value;
      else if (north === Math.round(y - row) && east === Math.round(x - column)) return NaN;
      else missing += weight;
    }
  }
  return missing > gapShare ? NaN : sum / (1 - missing);
}

/** Whether a grid has breadth both ways, and is more than a profile. */
export function isArea(layout: GridLayout | null): layout is GridLayout {
  return layout !== null && layout.rows > 1 && layout.columns > 1;
}

/** Keeps one row and one column in `every`. */
export function thinnedGrid(grid: GeographicGrid, every: number): GeographicGrid {
  const [rows, columns] = [grid.rows, grid.columns].map((count) => Math.ceil(count / every));
  const values = new Float64Array(rows * columns).map(
    (_, node) => grid.values[every * (Math.floor(node / columns) * grid.columns + (node % columns))],
  );
  const [latitudeStep, longitudeStep] = [every * grid.latitudeStep, every * grid.longitudeStep];
  return { ...grid, latitudeStep, longitudeStep, rows, columns, values };
}
