import { LAYER_LANES as LANES, type Pointer } from '../../numeric/kernels/contract.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import { lastOrderAt, SCALE, sectorialStepTo } from '../order-spectra.ts';
import { OrderTerms } from '../order-terms.ts';
import type { Synthesis } from '../synthesis.ts';
import { surfaceRadius, type BandGrid } from './design.ts';
import { columnResponse, fadingSeries, HEIGHT_TERMS } from './windows.ts';

/** For each degree, its share in each layer. It is the same on every row, so the layers need only one recursion. */
function layerFactors(workspace: Workspace, { degree, layers, halfRange }: BandGrid): Float64Array {
  const factors = workspace.vector((degree + 1) * layers);
  const series = new Float64Array(HEIGHT_TERMS);
  for (let n = 0; n <= degree; n++)
    factors.set(fadingSeries((n + 1) * halfRange, series).subarray(0, layers), n * layers);
  return factors;
}

/** The amplitudes of each row's Fourier series, in the groups that `sumLayers` gives. They still lack `units`. */
function spectraOf(
  workspace: Workspace,
  { harmonics, ellipsoid }: Synthesis,
  grid: BandGrid,
  latitudes: readonly number[],
): { spectra: Float64Array; orders: number; units: number[] } {
  const { degree, layers, columns } = grid;
  const cosines = latitudes.map(Math.cos);
  const radii = cosines.map((cosine) => surfaceRadius(ellipsoid, cosine) * Math.exp(grid.lowestLevel));
  const ratios = radii.map((radius) => harmonics.radius / radius);
  const lastOrders = cosines.map((cosine) => lastOrderAt(degree, cosine));
  const widest = Math.max(...cosines.map(Math.abs));
  const groups = Math.ceil(latitudes.length / LANES);
  const orders = Math.min(lastOrderAt(degree, widest) + 1, columns / 2);
  const stride = orders * 2 * layers * LANES;
  const spectra = workspace.vector(groups * stride);

  const terms = new OrderTerms(workspace, harmonics, 0);
  const factors = layerFactors(workspace, grid);
  const lanes = workspace.vector(3 * LANES * groups);
  const laneOf = (row: number): number => 3 * row - 2 * (row % LANES);
  ratios.forEach((ratio, row) => {
    lanes[laneOf(row)] = ratio * Math.sin(latitudes[row]);
    lanes[laneOf(row) + LANES] = ratio * ratio;
    lanes[laneOf(row) + 2 * LANES] = SCALE;
  });
  for (let m = 0, first = 0; m < orders; m++) {
    const sectorialStep = sectorialStepTo(m);
    for (let row = 0; m > 0 && row < ratios.length; row++)
      lanes[laneOf(row) + 2 * LANES] *= m > lastOrders[row] ? 0 : sectorialStep * ratios[row] * cosines[row];
    while (lastOrderAt(first, widest) < m) first++;
    terms.fill(m, degree);
    workspace.kernels.sumLayers(
      terms.records.byteOffset,
      first - m,
      degree - first + 1,
      factors.byteOffset + 8 * first * layers,
      layers,
      lanes.byteOffset,
      groups,
      spectra.byteOffset + 8 * m * 2 * layers * LANES,
      stride,
      workspace.scratch,
    );
  }
  return { spectra, orders, units: radii.map((radius) => harmonics.gm / radius / SCALE) };
}

function reversedBits(index: number, size: number): number {
  let reversed = 0;
  for (let bit = 1; bit < size; bit *= 2) reversed = 2 * reversed + (index & bit ? 1 : 0);
  return reversed;
}

/**
 * Makes a function that gives `target` all layers of one row at each of `columns`, as the coefficients of a B-spline.
 * The latitudes are geocentric, and beyond a pole they go down its far side. It lasts as long as the present scope.
 */
export function rowEvaluator(
  workspace: Workspace,
  synthesis: Synthesis,
  grid: BandGrid,
  latitudes: readonly number[],
  columns: readonly number[],
): (row: number, target: Pointer) => void {
  const { layers, columns: size } = grid;
  const { spectra, orders, units } = spectraOf(workspace, synthesis, grid, latitudes);
  const step = (2 * Math.PI) / size;
  const sharpening = workspace.copy(new Float64Array(orders).map((_, m) => 0.5 / columnResponse(m * step)));
  const turns = workspace.vector(4 * size);
  for (let index = 0; index < size; index++) {
    turns[4 * index] = turns[4 * index + 1] = Math.cos(index * step);
    turns[4 * index + 3] = -(turns[4 * index + 2] = Math.sin(index * step));
  }
  const places = workspace.copy(columns.map((column) => reversedBits((column + size) % size, size)));
  const values = workspace.vector(size * layers).byteOffset;
  const { kernels } = workspace;
  return (row, target) => {
    const sums = spectra.byteOffset + 8 * ((row - (row % LANES)) * orders * 2 * layers + (row % LANES));
    kernels.transformLayers(
      values,
      size,
      layers,
      sums,
      sharpening.byteOffset,
      orders,
      units[row],
      turns.byteOffset,
    );
    kernels.pickRows(target, values, layers, places.byteOffset, places.length);
  };
}
