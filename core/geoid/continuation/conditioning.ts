import { DEGREE, MEAN_RADIUS } from '../../earth/constants.ts';
import type { GridLayout } from '../../field/geographic-grid.ts';
import { gaussLegendre } from '../../numeric/quadrature.ts';

// Equation numbers are those of Martinec 1996.

/** It admits the 5′ grid of the Rockies, which that paper finds stable, and whose gain is 17. */
export const STABLE_GAIN: number = 20;
const MINUTE = DEGREE / 60;
const ROUND_MINUTES = [0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10, 12, 15, 20, 30, 60];

export interface Conditioning {
  readonly highest: number;
  /** (76). No true bound: it overlooks that meridians converge. */
  readonly condition: number;
  /** A lower bound of the least eigenvalue (68). It says nothing unless it is positive. */
  readonly eigenvalueBound: number;
  /** The most that the grid's shortest wave, which runs along the diagonal of a cell, is amplified anywhere. */
  readonly gain: number;
}

/** A cell's sides in metres. */
export function cellSides(layout: GridLayout, row: number): { north: number; east: number } {
  const latitude = layout.south + row * layout.latitudeStep;
  // A cell on the pole is a wedge, whose mean width is that of a quarter step away.
  const cosine = Math.max(Math.cos(latitude), layout.latitudeStep / 4);
  return { north: MEAN_RADIUS * layout.latitudeStep, east: MEAN_RADIUS * layout.longitudeStep * cosine };
}

/** NaN, and heights below zero, count as zero. */
export function highestOfRow({ columns }: GridLayout, heights: Float64Array, row: number): number {
  return heights
    .subarray(row * columns, (row + 1) * columns)
    .reduce((most, height) => (height > most ? height : most), 0);
}

export function conditioningOf(layout: GridLayout, heights: Float64Array): Conditioning {
  let [highest, steepest, exponent] = [0, 0, 0];
  for (let row = 0; row < layout.rows; row++) {
    const height = highestOfRow(layout, heights, row);
    const { north, east } = cellSides(layout, row);
    highest = Math.max(highest, height);
    steepest = Math.max(steepest, height / Math.hypot(height, Math.min(north, east)));
    exponent = Math.max(exponent, Math.PI * height * Math.hypot(1 / north, 1 / east));
  }
  return {
    highest,
    condition: (1 + highest / MEAN_RADIUS) ** (Math.PI / Math.min(layout.latitudeStep, layout.longitudeStep)),
    eigenvalueBound: 1 - 2 * steepest,
    gain: Math.exp(exponent),
  };
}

/** The finest step, in both latitude and longitude, that is stable for these heights. */
export function stableStep(layout: GridLayout, heights: Float64Array): number {
  let step = 0;
  for (let row = 0; row < layout.rows; row++) {
    const cosine = cellSides(layout, row).east / (MEAN_RADIUS * layout.longitudeStep);
    const height = highestOfRow(layout, heights, row) / MEAN_RADIUS;
    step = Math.max(step, (Math.PI * height * Math.hypot(1, 1 / cosine)) / Math.log(STABLE_GAIN));
  }
  return step;
}

/** A round step that is stable, if the grid's own is not. Heights are those of the cells, NaN in gaps. */
export function coarserStep(layout: GridLayout, heights: Float64Array): number | null {
  if (conditioningOf(layout, heights).gain <= STABLE_GAIN) return null;
  const least = stableStep(layout, heights) / MINUTE;
  return MINUTE * (ROUND_MINUTES.find((minutes) => minutes >= least) ?? 60 * Math.ceil(least / 60));
}

/** What becomes of independent errors of one size: the RMS gain of the grid's waves over a drop, or a rise if negative. */
export function noiseGain(layout: GridLayout, row: number, drop: number): number {
  const { north, east } = cellSides(layout, row);
  const { nodes, weights } = gaussLegendre(8);
  // After a great rise only the longest waves are left, and the rule must not step over them.
  const reach = (side: number): number => (drop < 0 ? Math.min(Math.PI / side, -5 / drop) : Math.PI / side);
  const [northward, eastward] = [reach(north), reach(east)];
  let power = 0;
  for (let up = 0; up < nodes.length; up++)
    for (let across = 0; across < nodes.length; across++) {
      const twice = Math.sqrt((northward * (1 + nodes[up])) ** 2 + (eastward * (1 + nodes[across])) ** 2);
      power += weights[up] * weights[across] * Math.exp(drop * twice);
    }
  return Math.sqrt(power * northward * north * eastward * east) / (2 * Math.PI);
}
