import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { Sites } from '../../field/derivatives.ts';
import { goesRound, type GridLayout } from '../../field/geographic-grid.ts';
import type { Vector3 } from '../../numeric/vector.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import type { AloftMethod, Cap } from './kernels.ts';
import { visitWeights, type PlaceAloft } from './weights.ts';

interface Integral {
  readonly layout: GridLayout;
  readonly cap: Cap;
  /** Heights count from the sphere that holds the data. */
  readonly sites: Sites;
}

export interface DisturbanceIntegral extends Integral {
  /** NaN marks a gap, which adds nothing. */
  readonly anomalies: Float64Array;
  /** The disturbing potential in the same cells. */
  readonly potentials: Float64Array;
}

/** The gradient of the disturbing potential by each method: east, north and up. */
export interface Disturbances extends Readonly<Record<AloftMethod, Vector3>> {
  /** The disturbing potential itself, by Poisson's integral. */
  readonly potential: number;
  /** The share of the coating's attraction that would have come from gaps. */
  readonly gapShare: number;
}

/** Rows go on over a pole. Any other place outside the grid, which only an inner zone at its edge asks for, takes the nearest cell. */
function cellFinder(layout: GridLayout): (row: number, column: number) => number {
  const { south, latitudeStep, longitudeStep, rows, columns } = layout;
  const within = (index: number, count: number): number => Math.max(0, Math.min(count - 1, index));
  if (!goesRound(layout)) return (row, column) => within(row, rows) * columns + within(column, columns);
  const round = Math.round((2 * Math.PI) / longitudeStep);
  return (row, column) => {
    const latitude = south + row * latitudeStep;
    const isOver = Math.abs(latitude) > Math.PI / 2 + 1e-9;
    const parallel = isOver
      ? Math.round((Math.sign(latitude) * Math.PI - latitude - south) / latitudeStep)
      : row;
    const meridian = column + (isOver ? round >> 1 : 0);
    return within(parallel, rows) * columns + (((meridian % round) + round) % round);
  };
}

const placeOf = ({ latitude, longitude, height }: Sites, site: number): PlaceAloft => ({
  latitude: latitude[site],
  longitude: longitude[site],
  height: height[site],
});

/** Hirvonen and Moritz 1963: (5.15) to (5.17), (5.20) to (5.22), and (8.7), which has the coating's horizontal part. */
export function integrateDisturbances({
  layout,
  cap,
  sites,
  anomalies,
  potentials,
}: DisturbanceIntegral): Disturbances[] {
  const cellOf = cellFinder(layout);
  return Array.from(sites.height, (_, site) => {
    const sums = new Float64Array(10);
    visitWeights(layout, cap, placeOf(sites, site), (row, column, kernels, area, north, east) => {
      const cell = cellOf(row, column);
      // The size of the vector, but without the horizontal part that opposite sides of the innermost rings cancel.
      const sine = Math.sqrt(north * north + east * east);
      const pull =
        area * (kernels.coatingDown + kernels.coatingAcross * sine * Math.min(1, sine / layout.latitudeStep));
      sums[7] += pull;
      const anomaly = area * anomalies[cell];
      const level = (area * potentials[cell]) / MEAN_RADIUS;
      if (Number.isNaN(anomaly + level)) {
        sums[8] += pull;
        return;
      }
      const coating = anomaly + 1.5 * level;
      sums[0] += anomaly * kernels.directAcross * east;
      sums[1] += anomaly * kernels.directAcross * north;
      sums[2] -= anomaly * kernels.directDown;
      sums[3] += coating * kernels.coatingAcross * east;
      sums[4] += coating * kernels.coatingAcross * north;
      sums[5] -= coating * kernels.coatingDown;
      sums[6] -= (anomaly + 2 * level) * kernels.poissonDown;
      sums[9] += level * kernels.poissonDown;
    });
    return {
      direct: [sums[0], sums[1], sums[2]],
      coating: [sums[3], sums[4], sums[5]],
      poisson: [sums[3], sums[4], sums[6]],
      potential: sums[9] * (MEAN_RADIUS + sites.height[site]),
      gapShare: sums[8] / sums[7],
    };
  });
}

export interface ErrorIntegral extends Integral {
  readonly method: AloftMethod;
  /** The errors of the cells' anomalies are taken as independent, and are NaN in a gap. */
  readonly sigmas: Float64Array;
}

/**
 * Standard errors east, north and up: the discrete form of (6.1), which unlike (6.17) holds down to the ground. As
 * there, the errors of the geoid are neglected.
 */
export function integrateErrors({ layout, cap, sites, method, sigmas }: ErrorIntegral): Vector3[] {
  const cellOf = cellFinder(layout);
  const weights = new Float64Array(3 * sigmas.length);
  return Array.from(sites.height, (_, site) => {
    const touched: number[] = [];
    visitWeights(layout, cap, placeOf(sites, site), (row, column, kernels, area, north, east) => {
      const cell = cellOf(row, column);
      if (Number.isNaN(sigmas[cell])) return;
      if (weights[3 * cell + 2] === 0) touched.push(cell);
      const across = area * (method === 'direct' ? kernels.directAcross : kernels.coatingAcross);
      weights[3 * cell] += across * east;
      weights[3 * cell + 1] += across * north;
      weights[3 * cell + 2] +=
        area *
        (method === 'direct'
          ? kernels.directDown
          : method === 'coating'
            ? kernels.coatingDown
            : kernels.poissonDown);
    });
    const variances = [0, 0, 0];
    for (const cell of touched)
      for (let axis = 0; axis < 3; axis++) {
        variances[axis] += (weights[3 * cell + axis] * sigmas[cell]) ** 2;
        weights[3 * cell + axis] = 0;
      }
    return [Math.sqrt(variances[0]), Math.sqrt(variances[1]), Math.sqrt(variances[2])];
  });
}

export const ALOFT_TASKS = {
  integrateDisturbances: (_: Workspace, integral: DisturbanceIntegral): Disturbances[] =>
    integrateDisturbances(integral),
  integrateAloftErrors: (_: Workspace, integral: ErrorIntegral): Vector3[] => integrateErrors(integral),
};
