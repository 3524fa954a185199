import { range } from 'd3-array';
import type { Executor } from '../../collocation/tasks.ts';
import { DEGREE, MEAN_RADIUS } from '../../earth/constants.ts';
import { pickSites, type Sites } from '../../field/derivatives.ts';
import { interpolateGrid, type GridLayout } from '../../field/geographic-grid.ts';
import { sharedCopy } from '../../numeric/shared.ts';
import { max, min } from '../../numeric/statistics.ts';
import type { Vector3 } from '../../numeric/vector.ts';
import { Workspace } from '../../numeric/workspace.ts';
import { gather, type Progress } from '../../progress.ts';
import { roomsAround } from '../cap-room.ts';
import { largestCellArc } from '../cell-weights.ts';
import { sampleNodes, type ResidualCells } from '../cells.ts';
import { quarterOfGrid } from '../continuation/cells.ts';
import { integrateGrid, type Integrator } from '../integration.ts';
import { stokesKernel, tabulateStokes } from '../stokes-kernel.ts';
import { ALOFT_TASKS, type Disturbances } from './integrals.ts';
import type { AloftMethod, Cap } from './kernels.ts';

export interface AloftProblem {
  readonly cells: ResidualCells;
  readonly cap: Cap;
  readonly method: AloftMethod;
  /** The height of the lowest cell. */
  readonly level: number;
  /** The residuals at that level, if they were continued there. */
  readonly continued?: Float64Array;
  /** The residual disturbing potential in the cells, which turns anomalies, coating and disturbances into one another. */
  readonly potentials: Float64Array;
}

export interface ResidualsAloft {
  /** Null where a site is masked. */
  readonly points: readonly ((Disturbances & { readonly sigma: Vector3 }) | null)[];
  /** Above the ground beneath each site. */
  readonly clearances: Float64Array;
  /** How many sites are masked for each cause. */
  readonly masked: Readonly<Record<'outside' | 'sunken' | 'overGaps', number>>;
}

export const MOST_GAP_SHARE_ALOFT: number = 0.1;
/** In metres. A valley may lie this far below the mean height of its cell, and is then given the field at that height. */
export const MOST_DEPTH: number = 500;
const SITES_A_TASK = 64;
/** Stokes's integral reaches this many times as far as the others. It is only wanted to a few centimetres. */
const WIDER = 2;
/** Hirvonen and Moritz 1963, sections 7 and 8: data to ten times the height, and little gain beyond 30°. */
const CAP_HEIGHTS = 10;
const WIDEST_CAP = 30 * DEGREE;
/** A heuristic: the cap spans this many of the longest waves that the model leaves. */
const CAP_WAVELENGTHS = 3;
const FEWEST_CAP_CELLS = 3;

/** As wide as is useful and as the points have room for; but points in the outer quarters of the grid do not shrink it. */
export function usefulRadius(
  layout: GridLayout,
  degree: number,
  rooms: Float64Array,
  height: number,
): number {
  const useful = Math.max(
    (CAP_HEIGHTS * height) / MEAN_RADIUS,
    (CAP_WAVELENGTHS * 2 * Math.PI) / (degree + 1),
  );
  const room = Math.max(min(rooms), Math.min(quarterOfGrid(layout), max(rooms)));
  const radius =
    Math.max(FEWEST_CAP_CELLS * largestCellArc(layout), Math.min(useful, room, WIDEST_CAP)) / DEGREE;
  const digit = 10 ** (Math.floor(Math.log10(radius)) - 1);
  return Math.floor(radius / digit + 1e-9) * digit * DEGREE;
}

/** The disturbing potential of gravity in the cells, by the integral of Stokes or Hotine. It is NaN next to a pole. */
export async function potentialOfCells(
  integrator: Integrator,
  { layout, component }: ResidualCells,
  values: Float64Array,
  { radius }: Cap,
  progress?: Progress,
): Promise<Float64Array> {
  const base = component === 'anomaly' ? 'stokes' : 'hotine';
  const choice = { base, modification: 'meissl', degree: 0, cap: Math.min(Math.PI, WIDER * radius) } as const;
  const kernel = tabulateStokes(stokesKernel(new Workspace(), choice, largestCellArc(layout)), 'none');
  const [sums] = await integrateGrid(integrator, layout, kernel, [{ values, weighting: 'plain' }], progress);
  return sums.map((total) => (MEAN_RADIUS * total) / (4 * Math.PI));
}

/** The integrals of the residuals. `sites` have heights above sea level. */
export async function integrateAloft(
  pool: Executor<typeof ALOFT_TASKS>,
  problem: AloftProblem,
  sites: Sites,
  progress?: Progress,
): Promise<ResidualsAloft> {
  const { cells, cap, method, level, continued } = problem;
  const { layout } = cells;
  const values = continued ?? cells.residual;
  const anomalies = sharedCopy(
    cells.component === 'anomaly'
      ? values
      : values.map((value, cell) => value - (2 * problem.potentials[cell]) / MEAN_RADIUS),
  );
  const [potentials, sigmas] = [sharedCopy(problem.potentials), sharedCopy(cells.sigma)];
  const surface = cells.heights.map((height) => Math.max(0, height));
  const ground = sampleNodes(layout, surface, sites, interpolateGrid);
  const clearances = sites.height.map((height, site) => height - (ground[site] || level));
  const heights = continued ? sites.height.map((height) => height - level) : clearances;
  const rooms = roomsAround(layout, sites);
  const inside = range(heights.length).filter((site) => rooms[site] >= cap.radius - 1e-12);
  const wanted = inside.filter((site) => heights[site] >= -MOST_DEPTH);
  const points: ResidualsAloft['points'][number][] = Array.from(heights, () => null);
  await gather(
    range(0, wanted.length, SITES_A_TASK).map(async (first) => {
      const some = wanted.slice(first, first + SITES_A_TASK);
      const at = (height: Float64Array): Sites => pickSites({ ...sites, height }, some);
      const [disturbances, errors] = await Promise.all([
        pool.integrateDisturbances({ layout, cap, sites: at(heights), anomalies, potentials }),
        // What the way down amplifies, the way up damps again, so errors are propagated from the ground.
        pool.integrateAloftErrors({ layout, cap, sites: at(clearances), method, sigmas }),
      ]);
      disturbances.forEach((one, index) => {
        if (one.gapShare <= MOST_GAP_SHARE_ALOFT) points[some[index]] = { ...one, sigma: errors[index] };
      });
    }),
    progress,
  );
  const masked = {
    outside: heights.length - inside.length,
    sunken: inside.length - wanted.length,
    overGaps: wanted.length - points.filter(Boolean).length,
  };
  return { points, clearances, masked };
}
