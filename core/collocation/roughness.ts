import { range } from 'd3-array';
import type { Sites } from '../field/derivatives.ts';
import { interpolateGrid, type GeographicGrid, type GridLayout } from '../field/geographic-grid.ts';
import { sumOfSquares } from '../numeric/dense.ts';
import { extent, mean } from '../numeric/statistics.ts';

// The power of a field's short waves at a place, over its average on the Earth. Where one octave of a model is
// strong, as in mountains and at trenches, the next ones are too. The constants are heuristics.

/** Satellite models hold to about this degree, so a model's octave below it is seldom noise. */
const HIGHEST_DEGREE = 180;
const LOWEST_DEGREE = 8;
/** The half width of the window, in the octave's shortest half wavelengths. */
const WINDOW = 3;
/** The share of the average power that the quietest place keeps: next to the octave, and far above it. */
const [LEAST_UNTOLD, MOST_UNTOLD] = [0.04, 0.4];

export interface Octave {
  readonly lowestDegree: number;
  readonly degree: number;
  /** The centres of cells that cover the Earth and just resolve it. */
  readonly layout: GridLayout;
}

/** The degrees of a model that best tell how rough the field is just above `cut`. */
export function octaveAbove(cut: number, modelDegree: number): Octave {
  const degree = Math.min(modelDegree, HIGHEST_DEGREE, Math.max(LOWEST_DEGREE, 2 * cut));
  const step = Math.PI / degree;
  const corner = { south: (step - Math.PI) / 2, west: 0 };
  return {
    lowestDegree: Math.floor(degree / 2) + 1,
    degree,
    layout: { ...corner, latitudeStep: step, longitudeStep: step, rows: degree, columns: 2 * degree },
  };
}

/** The mean of the values about an index, with weights that fall linearly to zero at `reach`. */
function windowMean(centre: number, reach: number, valueAt: (index: number) => number): number {
  let [total, weights] = [0, 0];
  for (let offset = -Math.floor(reach); offset <= reach; offset++) {
    const weight = 1 - Math.abs(offset) / reach;
    total += weight * valueAt(centre + offset);
    weights += weight;
  }
  return total / weights;
}

/**
 * Gives factors on the variance of waves about a degree, which holds on average. `octave` has the values of its degrees on
 * their layout. Narrow ranges leave it quiet and are rough above it, so it says less of waves that are much shorter.
 */
export function roughnessAt(
  octave: GeographicGrid,
  { latitude, longitude }: Sites,
): (degree: number) => Float64Array {
  const { south, latitudeStep, rows, columns, values } = octave;
  const rowOf = (row: number): Float64Array => values.subarray(row * columns, (row + 1) * columns);
  const areas = range(rows).map((row) => Math.cos(south + row * latitudeStep));
  const average = mean(areas, (area, row) => area * sumOfSquares(rowOf(row))) / columns / mean(areas);
  if (!(average > 0)) return () => latitude.map(() => 1);
  // Only the rows about the sites are smoothed.
  const [first, last] = extent(latitude).map((angle) => Math.floor((angle - south) / latitudeStep));
  const rowsWithin = (margin: number): number[] =>
    range(Math.max(0, first - margin), Math.min(rows, last + 2 + margin));
  const [alongRows, power] = [0, 1].map(() => new Float64Array(values.length));
  for (const row of rowsWithin(WINDOW)) {
    const reach = Math.min(columns / 2, WINDOW / areas[row]);
    const squareAt = (column: number): number => values[row * columns + ((column + columns) % columns)] ** 2;
    for (const column of range(columns))
      alongRows[row * columns + column] = windowMean(column, reach, squareAt);
  }
  for (const column of range(columns)) {
    const meanAt = (row: number): number =>
      alongRows[Math.max(0, Math.min(rows - 1, row)) * columns + column];
    for (const row of rowsWithin(0)) power[row * columns + column] = windowMean(row, WINDOW, meanAt);
  }
  const grid = { ...octave, values: power };
  const shown = latitude.map((value, site) => interpolateGrid(grid, value, longitude[site]) / average);
  return (degree) => {
    const untold = Math.min(MOST_UNTOLD, LEAST_UNTOLD * Math.max(1, degree / rows) ** 1.5);
    // A place with half the average power may hold such a range, so only quieter ones fall below the average.
    return shown.map((own) => Math.max(own, untold + (1 - untold) * Math.min(1, own * (1 + 2 * own))));
  };
}
