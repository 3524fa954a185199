import { DEGREE } from '../earth/constants.ts';
import { InputError } from '../input-error.ts';
import { FourierSeries } from '../numeric/fourier-series.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { zeroDerivatives, type Derivatives, type Sites } from './derivatives.ts';
import type { GridLayout } from './geographic-grid.ts';
import { heightLevels, levelWeights } from './height-levels.ts';
import { forEachOrder } from './order-spectra.ts';
import { addComponents, COMPONENT_COUNTS, parallelAt, type Parallel } from './parallels.ts';
import type { Synthesis } from './synthesis.ts';

export interface GridSynthesis extends Synthesis {
  readonly layout: GridLayout;
  /** Above the ellipsoid: one for all nodes, or one for each. A node whose height is NaN gets NaN. */
  readonly heights: number | Float64Array;
}

/** One height on one row of the grid. Each node of the row takes a share of its values. */
interface Level extends Parallel {
  readonly row: number;
  readonly weightAt: (height: number) => number;
}

/** Levels whose spectra are held at once: at most 100 MB. */
const BATCH = 256;

/** The grid's nodes, in the order of its values. */
export function gridSites(layout: GridLayout, heights: number | Float64Array): Sites {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = layout;
  const fromNodes = (value: (node: number) => number): Float64Array =>
    new Float64Array(rows * columns).map((_, node) => value(node));
  return {
    latitude: fromNodes((node) => south + Math.floor(node / columns) * latitudeStep),
    longitude: fromNodes((node) => west + (node % columns) * longitudeStep),
    height: typeof heights === 'number' ? fromNodes(() => heights) : heights,
  };
}

/** For each level and component, the amplitudes of cos mλ and sin mλ in turn. */
function spectraOf(
  workspace: Workspace,
  { harmonics, order }: Synthesis,
  levels: readonly Level[],
): Float64Array[] {
  const count = COMPONENT_COUNTS[order];
  const spectra = Array.from(
    { length: levels.length * count },
    () => new Float64Array(2 * harmonics.degree + 2),
  );
  forEachOrder(workspace, harmonics, levels, order, (m, amplitudes) => {
    for (let series = 0; series < spectra.length; series++) {
      const from = 2 * series - (series % count);
      spectra[series][2 * m] = amplitudes[from];
      spectra[series][2 * m + 1] = amplitudes[from + count];
    }
  });
  return spectra;
}

/** A harmonic series and its derivatives at the nodes of a grid, by a transform along each parallel. */
export function synthesiseGrid(workspace: Workspace, synthesis: GridSynthesis): Derivatives {
  const { harmonics, ellipsoid, layout, heights, order, frame } = synthesis;
  const { rows, columns } = layout;
  if (typeof heights !== 'number' && heights.length !== rows * columns)
    throw new Error(`A grid of ${rows * columns} nodes was given ${heights.length} heights.`);
  const heightsOn = (row: number): Float64Array =>
    typeof heights === 'number'
      ? new Float64Array(columns).fill(heights)
      : heights.subarray(row * columns, (row + 1) * columns);
  const levels = Array.from({ length: rows }, (_, row): Level[] => {
    const latitude = layout.south + row * layout.latitudeStep;
    const chosen = heightLevels(heightsOn(row), harmonics.degree + order, ellipsoid);
    if (!chosen) {
      throw new InputError(
        `The heights at latitude ${(latitude / DEGREE).toFixed(4)}° span too much for a grid of degree ${harmonics.degree}. Check their unit and their gaps, or compute at points.`,
      );
    }
    return chosen.map((height, level) => ({
      ...parallelAt(ellipsoid, latitude, height, frame),
      row,
      weightAt: levelWeights(chosen, level),
    }));
  }).flat();

  const count = COMPONENT_COUNTS[order];
  const result = zeroDerivatives(rows * columns, order);
  const fourier = new FourierSeries(harmonics.degree + 1, layout.west, layout.longitudeStep, columns);
  const values = new Float64Array(columns * count);
  for (let first = 0; first < levels.length; first += BATCH) {
    const batch = levels.slice(first, first + BATCH);
    const spectra = spectraOf(workspace, synthesis, batch);
    batch.forEach((level, index) => {
      for (let component = 0; component < count; component++)
        fourier.evaluate(spectra[index * count + component], values.subarray(component), count);
      heightsOn(level.row).forEach((height, column) =>
        addComponents(
          result,
          order,
          level,
          level.row * columns + column,
          level.weightAt(height),
          values,
          column * count,
        ),
      );
    });
  }
  return result;
}
