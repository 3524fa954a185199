import { WINDOW_COLUMNS, WINDOW_ROWS } from '../numeric/kernels/contract.ts';
import type { BandGrid } from './bands/design.ts';
import type { DerivativeOrder } from './derivatives.ts';
import { harmonicCount } from './harmonics.ts';
import { COMPONENT_COUNTS } from './parallels.ts';

// Seconds on one core. They choose the way to synthesise, so they are constants: a result must not follow the machine.

/** Reading a model's terms, which each task does once. */
export const termSeconds = (degree: number): number => 2e-8 * harmonicCount(degree);

/** One site by the direct sum, or the Legendre sums of one parallel. */
export const siteSeconds = (degree: number, order: DerivativeOrder): number =>
  (0.3e-9 * harmonicCount(degree) + 2e-8 * (degree + 1)) * (1 + 1.2 * order);

const transformSeconds = (size: number): number => 1.2e-9 * size * Math.log2(size);

/** One height on one row of `synthesiseGrid`. */
export function parallelSeconds(degree: number, order: DerivativeOrder, columns: number): number {
  const transforms = 2 * transformSeconds(2 ** Math.ceil(Math.log2(degree + columns + 1)));
  return siteSeconds(degree, order) + COMPONENT_COUNTS[order] * (transforms + 2e-8 * columns);
}

type GridSize = Pick<BandGrid, 'degree' | 'layers' | 'columns' | 'rowStep'>;

/** Warming up a band's code, and placing each site. */
export const leastBandSeconds = (sites: number): number => 0.03 + 7e-7 * sites;

/** `span` is the range of the sites' latitudes. */
export function bandSeconds(grid: GridSize, order: DerivativeOrder, span: number, sites: number): number {
  const { degree, layers, columns, rowStep } = grid;
  const row = 5e-11 * (layers + 3) * harmonicCount(degree) + (layers / 4) * transformSeconds(columns);
  const site = 1e-10 * WINDOW_ROWS * WINDOW_COLUMNS * layers * (1 + order / 2);
  return leastBandSeconds(sites) + termSeconds(degree) + (span / rowStep + WINDOW_ROWS) * row + sites * site;
}

/** A band's spectra, and one window of its rows. */
export function bandBytes({ degree, layers, columns, rowStep }: GridSize, span: number): number {
  return 8 * layers * (2 * degree * (span / rowStep + WINDOW_ROWS) + WINDOW_ROWS * columns);
}
