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

const TURN = 2 * Math.PI;

export function goesRound({ columns, longitudeStep }: GridLayout): boolean {
  return (columns + 0.01) * longitudeStep >= TURN;
}

/** Bilinear. A node stands for its cell, so the grid reaches half a step past its outer nodes. NaN outside, and beside a gap. */
export function interpolateGrid(grid: GeographicGrid, latitude: number, longitude: number): number {
  const { south, west, latitudeStep, longitudeStep, rows, columns, values } = grid;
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
  for (let north = 0; north < 2; north++) {
    for (let east = 0; east < 2; east++) {
      const weight = (north ? y - row : 1 - y + row) * (east ? x - column : 1 - x + column);
      if (weight > 1e-12) sum += weight * values[(row + north) * columns + ((column + east) % columns)];
    }
  }
  return sum;
}
