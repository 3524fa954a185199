import { blankRaster, type Raster } from './marks.ts';
import type { Viewport } from './projection.ts';
import type { MapSurface } from './region.ts';
import { shadeOf, type Shading } from './shading.ts';

/**
 * A surface's values at every `LATTICE_STEP` pixels of the frame, from its top left corner.
 * Colours and contours are made from these, so poles, 180° and the grid's size need no care.
 */
export interface Lattice {
  readonly columns: number;
  readonly rows: number;
  readonly values: Float64Array;
}

export const LATTICE_STEP: number = 2;

function valueInFrame({ valueAt }: MapSurface, { frame, locate }: Viewport, x: number, y: number): number {
  const position = locate(frame.left + x, frame.top + y);
  return position ? valueAt(position) : NaN;
}

export function latticeOf(surface: MapSurface, viewport: Viewport): Lattice {
  const { width, height } = viewport.frame;
  const [columns, rows] = [width, height].map((size) => Math.ceil(size / LATTICE_STEP) + 1);
  const values = new Float64Array(columns * rows).map((_, index) =>
    valueInFrame(
      surface,
      viewport,
      LATTICE_STEP * (index % columns),
      LATTICE_STEP * Math.floor(index / columns),
    ),
  );
  return { columns, rows, values };
}

export function surfaceRaster(
  surface: MapSurface,
  { columns, values }: Lattice,
  shading: Shading,
  viewport: Viewport,
  density: number,
): Raster {
  const raster = blankRaster(viewport.frame, density, shading.ramp);
  const pitch = 1 / (density * LATTICE_STEP);
  // As a function of its own, a row's loop is compiled once.
  const shadeRow = (row: number): void => {
    const y = (row + 0.5) * pitch;
    for (let column = 0; column < raster.columns; column++) {
      const x = (column + 0.5) * pitch;
      const corner = Math.floor(y) * columns + Math.floor(x);
      const a = values[corner];
      const b = values[corner + 1];
      const c = values[corner + columns];
      const d = values[corner + columns + 1];
      if (Number.isNaN(a) && Number.isNaN(b) && Number.isNaN(c) && Number.isNaN(d)) continue;
      const across = x - Math.floor(x);
      const down = y - Math.floor(y);
      let value = (1 - down) * (a + across * (b - a)) + down * (c + across * (d - c));
      // The lattice alone would leave the edges ragged.
      if (Number.isNaN(value)) value = valueInFrame(surface, viewport, x * LATTICE_STEP, y * LATTICE_STEP);
      if (!Number.isNaN(value)) raster.codes[row * raster.columns + column] = 1 + shadeOf(shading, value);
    }
  };
  for (let row = 0; row < raster.rows; row++) shadeRow(row);
  return raster;
}
