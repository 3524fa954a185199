import { DEGREE, MILLIGAL } from '../../../core/earth/constants.ts';
import { UNITS } from '../../../core/field/field-points.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { gridSites } from '../../../core/field/grid-synthesis.ts';
import type { Continued } from '../../../core/geoid/continuation/cells.ts';
import { coarserStep, conditioningOf, STABLE_GAIN } from '../../../core/geoid/continuation/conditioning.ts';
import { convergenceFactor, type Limits } from '../../../core/geoid/continuation/iteration.ts';
import { counted, mention } from '../../../core/input-error.ts';
import { tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import { milligals, unitless } from '../results/columns.ts';
import { lineChart } from '../results/figures.ts';
import type { Chapter, Drawing, Perhaps } from '../results/findings.ts';
import { stepMap } from '../results/grids.ts';
import { asTyped } from './layout.ts';

export function formatFactor(factor: number): string {
  if (factor < 1e4) return String(Number(factor.toPrecision(3)));
  return factor < 1e15 ? factor.toExponential(1) : 'over 1e15';
}

function proposalOf(step: number): string {
  return `Cells of ${Number(((60 * step) / DEGREE).toPrecision(3))}′ (${mention('cell', asTyped(step))}) would be stable.`;
}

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

/** Why a descent failed, and the remedy. */
export function describeFailure(
  { surface, history, outcome }: Continued,
  { tolerance, iterations }: Limits,
): string {
  const { layout, heights } = surface;
  const { largest, cell } = history.at(-1)!;
  const { latitude, longitude } = gridSites(layout, 0);
  const coarser = coarserStep(layout, heights);
  const place = `${(latitude[cell] / DEGREE).toFixed(3)}°, ${(longitude[cell] / DEGREE).toFixed(3)}°, at a height of ${Math.round(heights[cell])} m`;
  const state =
    outcome === 'diverged' ? 'diverges' : `does not converge within ${counted(iterations, 'iteration')}`;
  const remedy = coarser
    ? `The grid is too fine for these heights: its shortest waves grow by a factor of up to ${formatFactor(conditioningOf(layout, heights).gain)}. ${proposalOf(coarser)}`
    : 'The grid is stable, so allow more iterations or a wider tolerance, and look for a blunder there.';
  return `The downward continuation ${state}. Iteration ${history.length} still changes the cell at ${place}, by ${formatFactor(largest / MILLIGAL)} mGal, and the tolerance is ${formatFactor(tolerance / MILLIGAL)} mGal. ${remedy}`;
}

export function correctionMap(name: string, layout: GridLayout, correction: Float64Array): Perhaps<Drawing> {
  return (
    correction.some(Number.isFinite) &&
    stepMap(name, 'Correction: continued less given', UNITS.anomaly, layout, correction)
  );
}

function conditioningTable({ surface, history }: Continued): Table {
  const { highest, condition, eigenvalueBound, gain } = conditioningOf(surface.layout, surface.heights);
  const factor = history.length > 1 ? convergenceFactor(history).toFixed(3) : '–';
  const rows = [
    ['Greatest drop', `${Math.round(highest)} m`, 'That of the highest cell'],
    ['Condition estimate', formatFactor(condition), 'Martinec 1996, (76)'],
    ['Least eigenvalue', `at least ${eigenvalueBound.toFixed(3)}`, '(68); it says nothing unless positive'],
    ['Gain of the shortest wave', formatFactor(gain), `Stable up to ${STABLE_GAIN}`],
    ['Convergence factor', factor, 'The ratio of the last two increments'],
  ];
  return tabulate('conditioning', 'Conditioning', rows, [
    text('measure', 'Measure', (row) => row[0]),
    text('value', 'Value', (row) => row[1]),
    text('note', 'Note', (row) => row[2]),
  ]);
}

export function iterationChapter(continued: Continued): Chapter & { text: string[] } {
  const { surface, history } = continued;
  const table = tabulate('increments', 'Iterations', history, [
    whole('iteration', 'Iteration', (_, index) => index + 1),
    milligals('largest', 'Largest', ({ largest }) => largest, 4),
    milligals('rms', 'RMS', ({ rms }) => rms, 4),
    unitless('ratio', 'Ratio to the one before', ({ rms }, index) => rms / history[index - 1]?.rms, 3),
  ]);
  const axis = { yLabel: 'Increment', logarithmic: true };
  const chart = lineChart('Increments of the iteration', table, 'iteration', ['largest', 'rms'], axis);
  return {
    title: 'Iteration',
    text: [
      conditioningSentence(surface.layout, surface.heights),
      `Poisson's equation was solved in ${counted(history.length, 'iteration')}. Each increment is the misclosure of the solution before it.`,
    ],
    figures: [history.length > 1 && chart],
    tables: [conditioningTable(continued), table],
  };
}
