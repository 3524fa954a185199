// The simulated job that the benchmarks of collocation share.
import { seededRandom } from '../core/numeric/random.ts';
import { sum } from '../core/numeric/statistics.ts';

export const NODES_ALONG: number = 50;
export const COVARIANCE = { degree: 360, variance: 400, depth: 5000, b: 4 } as const;
const NOISE = 2;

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

/** The covariance is given, and no model is removed. */
export function jobSettings(grid: readonly number[]): Record<string, string | number> {
  const { degree, ...covariance } = COVARIANCE;
  return {
    ...covariance,
    model: 'none',
    lowDegrees: new Array<number>(degree - 1).fill(0).join(),
    factor: 0,
    grid: grid.join(),
  };
}
