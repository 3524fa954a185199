import { MILLIGAL } from '../../../core/earth/constants.ts';
import { conditioningOf, STABLE_GAIN } from '../../../core/geoid/continuation/conditioning.ts';
import { convergenceFactor } from '../../../core/geoid/continuation/iteration.ts';
import { counted } from '../../../core/input-error.ts';
import type { Figure } from '../../../presentation/figures.ts';
import { quantity, tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import type { MappedChapter } from '../../framework/cells/results.ts';
import { MOST_GAP_SHARE, type Continued, type Mask } from './solve.ts';
import { conditioningSentence, formatFactor } from './stability.ts';

export function maskSentence({ isMasked, cap }: Mask): string {
  const count = isMasked.reduce((total, one) => total + one, 0);
  return count === 0
    ? ''
    : ` Masked: ${counted(count, 'cell')} whose cap of ${formatArc(cap)} leaves the grid, or has over ${100 * MOST_GAP_SHARE}% of its weight in gaps.`;
}

function conditioningTable({ layout, heights, history }: Continued): Table {
  const { highest, condition, eigenvalueBound, gain } = conditioningOf(layout, heights);
  const factor = convergenceFactor(history);
  const rows = [
    ['Greatest drop', `${Math.round(highest)} m`, 'That of the highest cell'],
    ['Condition estimate', formatFactor(condition), 'Martinec 1996, (76)'],
    ['Least eigenvalue', `at least ${eigenvalueBound.toFixed(3)}`, '(68); it says nothing unless positive'],
    ['Gain of the shortest wave', formatFactor(gain), `Stable up to ${STABLE_GAIN}`],
    [
      'Convergence factor',
      Number.isNaN(factor) ? '–' : factor.toFixed(3),
      'The ratio of the last two increments',
    ],
  ];
  return tabulate('conditioning', 'Conditioning', rows, [
    text('measure', 'Measure', (row) => row[0]),
    text('value', 'Value', (row) => row[1]),
    text('note', 'Note', (row) => row[2]),
  ]);
}

export function iterationChapter(continued: Continued): MappedChapter {
  const { layout, heights, history } = continued;
  const iterations = tabulate('increments', 'Iterations', history, [
    whole('iteration', 'Iteration', (_, index) => index + 1),
    quantity('largest', 'Largest', 'mGal', ({ largest }) => largest / MILLIGAL, { decimals: 4 }),
    quantity('rms', 'RMS', 'mGal', ({ rms }) => rms / MILLIGAL, { decimals: 4 }),
    quantity(
      'ratio',
      'Ratio to the one before',
      '',
      ({ rms }, index) => (index > 0 ? rms / history[index - 1].rms : null),
      { decimals: 3 },
    ),
  ]);
  const chart: Figure = {
    kind: 'line',
    title: 'Increments of the iteration',
    table: iterations.name,
    x: 'iteration',
    y: ['largest', 'rms'],
    yLabel: 'Increment',
    logarithmic: true,
  };
  return {
    section: {
      title: 'Iteration',
      text: `${conditioningSentence(layout, heights)} Poisson's equation was solved in ${counted(history.length, 'iteration')}. Each increment is the misclosure of the solution before it.`,
      figures: history.length > 1 ? [chart] : [],
      tables: ['conditioning', iterations.name],
    },
    parts: [conditioningTable(continued), iterations],
  };
}
