import FFT from 'fft.js';
import { LAYER_LANES as LANES } from '../../numeric/kernels/contract.ts';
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

/** The potential on some rows of a band's grid. Rows beyond a pole go down its far side. */
export class BandRows {
  readonly #layers: number;
  readonly #orders: number;
  /** By group of rows, order, layer, cosine or sine, and row in the group. */
  readonly #spectra: Float64Array;
  readonly #units: readonly number[];
  readonly #sharpening: Float64Array;
  readonly #fft: FFT;
  readonly #spectrum: Float64Array;
  readonly #signal: Float64Array;

  /** It lasts as long as the workspace's present scope. The latitudes are geocentric. */
  constructor(workspace: Workspace, synthesis: Synthesis, grid: BandGrid, latitudes: readonly number[]) {
    const { harmonics, ellipsoid } = synthesis;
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
        lanes[laneOf(row) + 2 * LANES] *=
          m > lastOrders[row] ? 0 : sectorialStep * ratios[row] * cosines[row];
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

    this.#layers = layers;
    this.#orders = orders;
    this.#spectra = spectra;
    this.#units = radii.map((radius) => harmonics.gm / radius / SCALE);
    this.#sharpening = new Float64Array(orders).map(
      (_, m) => 0.5 / columnResponse((2 * Math.PI * m) / columns),
    );
    this.#fft = new FFT(columns);
    this.#spectrum = new Float64Array(2 * columns);
    this.#signal = new Float64Array(2 * columns);
  }

  /** Gives `target` all layers of one row at each of these columns, as the coefficients of a B-spline. */
  evaluate(row: number, columns: Int32Array, target: Float64Array): void {
    const [layers, orders, spectra, sharpening] = [
      this.#layers,
      this.#orders,
      this.#spectra,
      this.#sharpening,
    ];
    const [spectrum, signal, unit] = [this.#spectrum, this.#signal, this.#units[row]];
    const start = (row - (row % LANES)) * orders * 2 * layers + (row % LANES);
    // One transform takes two layers, as its real and imaginary parts.
    for (let layer = 0; layer < layers; layer += 2) {
      for (let m = 0, from = start + 2 * layer * LANES; m < orders; m++, from += 2 * layers * LANES) {
        const factor = unit * sharpening[m];
        const cosine = factor * spectra[from];
        const sine = factor * spectra[from + LANES];
        const nextCosine = factor * spectra[from + 2 * LANES];
        const nextSine = factor * spectra[from + 3 * LANES];
        if (m === 0) {
          spectrum[0] = 2 * cosine;
          spectrum[1] = 2 * nextCosine;
          continue;
        }
        spectrum[2 * m] = cosine - nextSine;
        spectrum[2 * m + 1] = nextCosine + sine;
        spectrum[spectrum.length - 2 * m] = cosine + nextSine;
        spectrum[spectrum.length - 2 * m + 1] = nextCosine - sine;
      }
      this.#fft.transform(signal, spectrum);
      for (let index = 0, to = layer; index < columns.length; index++, to += layers) {
        target[to] = signal[2 * columns[index]];
        target[to + 1] = signal[2 * columns[index] + 1];
      }
    }
  }
}
