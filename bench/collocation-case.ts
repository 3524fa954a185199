// The simulated job that the benchmarks of collocation share.
import { sharedHeightError, sharedSigma } from '../core/collocation/shared-errors.ts';
import { MILLIGAL } from '../core/earth/constants.ts';
import { seededRandom } from '../core/numeric/random.ts';
import { max, sum } from '../core/numeric/statistics.ts';
import { readRows } from './command-project.ts';
import { runPython } from './setup.ts';

export type Prediction = Record<'lat' | 'lon' | 'value' | 'sigma', number>;

export const NODES_ALONG: number = 50;
const COVARIANCE = { degree: 360, variance: 400, depth: 5000, b: 4 } as const;
const NOISE = 2;
/** In metres, and as a share. */
const TOLERANCE = { values: 0.001, errors: 0.1 };

/** In degrees, as is the `spacing` between neighbours. */
export function surveySide(count: number, spacing: number = 0.05): number {
  return Number((spacing * Math.sqrt(count)).toFixed(1));
}

export function gridOver(side: number, steps: number = NODES_ALONG): number[] {
  return [0, side, 0, side, side / steps];
}

/** Plane waves of 20 to 110 km, on hills up to 1000 m high. */
export function simulatedAnomalies(count: number, side: number): string {
  const random = seededRandom(1);
  const waves = Array.from({ length: 50 }, () => {
    const number = 2 * Math.PI * 5 ** random.uniform();
    const [direction, phase] = [0, 1].map(() => 2 * Math.PI * random.uniform());
    return { north: number * Math.cos(direction), east: number * Math.sin(direction), phase };
  });
  const rows = Array.from({ length: count }, () => {
    const [lat, lon] = [0, 1].map(() => side * random.uniform());
    const signal = 4 * sum(waves.map(({ north, east, phase }) => Math.cos(north * lat + east * lon + phase)));
    const height = 500 + 500 * Math.sin(3 * lat) * Math.cos(2 * lon);
    return [lat, lon, height, signal + NOISE * random.normal(), NOISE]
      .map((value) => value.toFixed(6))
      .join();
  });
  return `lat,lon,height,value,sigma\n${rows.join('\n')}\n`;
}

/** The covariance is given, no model is removed, and the nodes lie at sea level. */
export function jobSettings(grid: readonly number[]): Record<string, string | number> {
  const { degree, ...covariance } = COVARIANCE;
  return {
    ...covariance,
    model: 'none',
    lowDegrees: new Array<number>(degree - 1).fill(0).join(),
    factor: 0,
    height: 0,
    grid: grid.join(),
  };
}

/** The same job in NumPy and SciPy, in a fresh process. */
export function runPeer(
  input: string,
  grid: readonly number[],
): { seconds: number; predictions: Prediction[] } {
  const [output, began] = [`${input}.peer`, performance.now()];
  runPython('collocation.py', [input, output, JSON.stringify({ ...COVARIANCE, grid })]);
  return { seconds: (performance.now() - began) / 1000, predictions: readRows(output) };
}

/** Prints how far the two answers are apart, and fails the benchmark if that is too far. */
export function compareWithPeer(ours: readonly Prediction[], peer: readonly Prediction[]): void {
  const [own, other] = [ours, peer].map((rows) => rows.toSorted((a, b) => a.lat - b.lat || a.lon - b.lon));
  if (own.length !== other.length) throw new Error('The two grids differ.');
  const values = max(own, ({ value }, node) => Math.abs(value - other[node].value));
  // The peer makes no allowance for errors that the values share.
  const shared = sharedHeightError(sharedSigma(NOISE * MILLIGAL));
  const errors = max(own, ({ sigma }, node) =>
    Math.abs(Math.sqrt(sigma ** 2 - shared ** 2) / other[node].sigma - 1),
  );
  console.log(
    `Largest differences      ${(1000 * values).toFixed(3)} mm (under ${1000 * TOLERANCE.values}), and ${(100 * errors).toFixed(2)} % of an error (under ${100 * TOLERANCE.errors})`,
  );
  if (!(values < TOLERANCE.values && errors < TOLERANCE.errors)) process.exitCode = 1;
}
