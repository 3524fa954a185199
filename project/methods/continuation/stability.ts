import { DEGREE } from '../../../core/earth/constants.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { conditioningOf, STABLE_GAIN, stableStep } from '../../../core/geoid/continuation/conditioning.ts';
import { mention } from '../../../core/input-error.ts';

const MINUTE = DEGREE / 60;
const ROUND_MINUTES = [0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10, 12, 15, 20, 30, 60];

export function formatFactor(factor: number): string {
  return factor < 1e4
    ? String(Number(factor.toPrecision(3)))
    : factor < 1e15
      ? factor.toExponential(1)
      : 'over 1e15';
}

function formatMinutes(angle: number): string {
  return `${Number((angle / MINUTE).toPrecision(3))}′`;
}

/** A round step that is stable, if the grid's own is not. Heights are those of the cells, NaN in gaps. */
export function coarserStep(layout: GridLayout, heights: Float64Array): number | null {
  if (conditioningOf(layout, heights).gain <= STABLE_GAIN) return null;
  const least = stableStep(layout, heights) / MINUTE;
  return MINUTE * (ROUND_MINUTES.find((minutes) => minutes >= least) ?? 60 * Math.ceil(least / 60));
}

/** In degrees, as one would type it. */
export function inSetting(step: number): number {
  return Number((step / DEGREE).toPrecision(5));
}

export function proposalOf(step: number): string {
  return `Cells of ${formatMinutes(step)} (${mention('cell', inSetting(step))}) would be stable.`;
}

/** For a plan's estimate. */
export function conditioningSentence(layout: GridLayout, heights: Float64Array): string {
  const { highest, condition, gain } = conditioningOf(layout, heights);
  if (highest === 0) return 'The cells lie at sea level, so there is nothing to continue.';
  const coarser = coarserStep(layout, heights);
  return (
    `Continuation through up to ${Math.round(highest)} m is ${coarser ? 'unstable' : 'stable'} on this grid: ` +
    `the condition estimate is ${formatFactor(condition)}, and the shortest waves grow by a factor of up to ${formatFactor(gain)}.` +
    (coarser ? ` ${proposalOf(coarser)}` : '')
  );
}
