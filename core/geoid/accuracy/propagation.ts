import { range } from 'd3-array';
import type { Executor } from '../../collocation/tasks.ts';
import { interpolateGrid } from '../../field/geographic-grid.ts';
import { zeroIfGap } from '../../numeric/arrays.ts';
import { sharedCopy } from '../../numeric/shared.ts';
import { gather, type Progress } from '../../progress.ts';
import { innerStencil, isPolar, stencilOfMeans } from '../cell-weights.ts';
import { integrateGrid, type Integrator } from '../integration.ts';
import { nodeAt } from '../lattice.ts';
import type { Positions } from '../trend-fit.ts';
import {
  cellInfluences,
  influenceProducts,
  rowFactors,
  type CellErrors,
  type Influence,
  type LiftedPlace,
} from './cell-errors.ts';
import { modelCovariances, modelVariances, type ModelErrors } from './model-errors.ts';

export const ACCURACY_TASKS = { cellInfluences, influenceProducts, modelCovariances, modelVariances };

export type Propagator = Integrator & Executor<typeof ACCURACY_TASKS>;

/** The variance of a centre's value over that of the five means that it is made of. */
const CENTRE_GAIN = (7 / 6) ** 2 + 4 / 24 ** 2;
const PLACES_A_TASK = 8;
const VARIANCES_A_TASK = 5000;

function batches<Item>(items: readonly Item[], size: number): Item[][] {
  return range(0, items.length, size).map((first) => items.slice(first, first + size));
}

/** Between all the places, row by row: Najafi and others' (24), with each step from the cells to a place in its weights. */
export async function cellCovariances(
  propagator: Propagator,
  given: CellErrors,
  places: readonly LiftedPlace[],
  progress?: Progress,
): Promise<Float64Array> {
  const errors = { ...given, sigma: sharedCopy(given.sigma) };
  const count = places.length;
  const groups = batches(
    range(count).sort((a, b) => places[a].latitude - places[b].latitude),
    PLACES_A_TASK,
  );
  const influences = new Array<Influence>(count);
  const found = await gather(
    groups.map((group) => propagator.cellInfluences({ errors, places: group.map((index) => places[index]) })),
    (fraction) => progress?.(fraction / 2),
  );
  groups.forEach((group, task) => group.forEach((index, at) => (influences[index] = found[task][at])));
  const products = await gather(
    batches(range(count), PLACES_A_TASK).map((rows) => propagator.influenceProducts({ influences, rows })),
    (fraction) => progress?.((1 + fraction) / 2),
  );
  const covariances = new Float64Array(count * count);
  products
    .flat()
    .forEach((values, row) =>
      values.forEach(
        (value, column) => (covariances[row * count + column] = covariances[column * count + row] = value),
      ),
    );
  return covariances;
}

/** The cells' variance and the share of the kernel's weight that lies on data, anywhere. NaN off the grid. */
export interface CellMap {
  varianceAt(place: LiftedPlace): number;
  coverageAt(latitude: number, longitude: number): number;
}

/** By FFT with squared weights at the nodes, and interpolated between them. There it is a few per cent too high. */
export async function mapCellErrors(
  integrator: Integrator,
  { layout, kernel, sigma, areMeans }: CellErrors,
  progress?: Progress,
): Promise<CellMap> {
  const own = sigma.map((error) => zeroIfGap(error ** 2));
  const [squares, shares] = await integrateGrid(
    integrator,
    layout,
    kernel,
    [
      { values: own, weighting: areMeans ? 'squared-means' : 'squared' },
      { values: sigma.map((error) => Number(!Number.isNaN(error))), weighting: 'share' },
    ],
    progress,
  );
  const { factors, rates } = rowFactors(layout);
  const variances = squares.map(
    (square, node) => factors[Math.floor(node / layout.columns)] ** 2 * Math.max(0, square),
  );
  const centres = new Map<number, number>();
  const centreWeight = (row: number): number => {
    if (!centres.has(row)) {
      const inner = innerStencil(layout, kernel, row);
      const { firstRow, half, values } = areMeans ? stencilOfMeans(stencilOfMeans(inner)) : inner;
      centres.set(row, factors[row] * values[(row - firstRow) * (2 * half + 1) + half]);
    }
    return centres.get(row)!;
  };
  const [varianceGrid, ownGrid, shareGrid] = [variances, own, shares].map((values) => ({
    ...layout,
    values,
  }));
  return {
    varianceAt({ latitude, longitude, lift }) {
      const row = Math.floor(nodeAt(layout, latitude, longitude) / layout.columns);
      if (row < 0 || isPolar(layout, row)) return NaN;
      // The lift changes the weight of the place's own cell alone.
      const change = rates[row] * lift;
      const more =
        change &&
        change *
          (change * (areMeans ? CENTRE_GAIN : 1) + 2 * centreWeight(row)) *
          interpolateGrid(ownGrid, latitude, longitude);
      return Math.max(0, interpolateGrid(varianceGrid, latitude, longitude) + more);
    },
    coverageAt: (latitude, longitude) => interpolateGrid(shareGrid, latitude, longitude),
  };
}

export async function mapModelErrors(
  propagator: Propagator,
  errors: ModelErrors,
  { latitude, longitude }: Positions,
  progress?: Progress,
): Promise<Float64Array> {
  const firsts = range(0, latitude.length, VARIANCES_A_TASK);
  const pieces = await gather(
    firsts.map((first) => {
      const part = (values: Float64Array): Float64Array => values.slice(first, first + VARIANCES_A_TASK);
      return propagator.modelVariances({
        errors,
        places: { latitude: part(latitude), longitude: part(longitude) },
      });
    }),
    progress,
  );
  const variances = new Float64Array(latitude.length);
  pieces.forEach((piece, task) => variances.set(piece, firsts[task]));
  return variances;
}
