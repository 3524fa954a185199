import { range } from 'd3-array';
import { counted } from '../../../core/input-error.ts';
import { max, sum } from '../../../core/numeric/statistics.ts';
import { quantity, tabulate, whole } from '../../../presentation/table.ts';
import { unitless } from '../results/columns.ts';
import { lineChart } from '../results/figures.ts';
import { fact, type Findings } from '../results/findings.ts';
import type { Stage } from './chain.ts';

/** The fast solver's iterations, or nothing if the dense solver did all the work. */
export function convergenceFindings(stages: readonly Stage[], tolerance: number): Findings {
  const solves = stages.flatMap(({ convergence }) => convergence);
  if (solves.length === 0) return {};
  const lengths = solves.map(({ residuals }) => residuals.length);
  const history = tabulate('convergence', 'Residual by iteration', range(1 + max(lengths)), [
    whole('iteration', 'Iteration', (iteration) => iteration),
    ...solves.map(({ residuals }, step) =>
      unitless<number>(
        `step-${step + 1}`,
        solves.length > 1 ? `Step ${step + 1}` : 'Residual',
        (iteration) => [1, ...residuals][iteration],
      ),
    ),
    unitless('tolerance', 'Tolerance', () => tolerance),
  ]);
  const steps = tabulate('solves', 'The fast solver', solves, [
    whole('step', 'Step', (_, index) => index + 1),
    whole('observations', 'Observations', ({ observations }) => observations),
    whole('iterations', 'Iterations', ({ residuals }) => residuals.length),
    unitless('residual', 'Last residual', ({ residuals }) => residuals.at(-1) ?? 0),
    quantity('misclosure', 'Misclosure', 'σ', ({ misclosure }) => misclosure),
    whole('pairs', 'Covariances a row', ({ pairs }) => Math.round(pairs)),
  ]);
  const curves = history.columns.slice(1).map(({ name }) => name);
  return {
    summary: { iterations: sum(lengths), misclosure: max(solves, ({ misclosure }) => misclosure) },
    headline: [fact('Fast solver', counted(sum(lengths), 'iteration'))],
    sections: [
      {
        title: 'Convergence',
        text: `The fast solver reached the tolerance of ${tolerance.toExponential()}. The misclosure is that of a sample of the equations, summed directly, in standard errors of the noise. A dense product would take as many covariances a row as there are observations. Standard errors and leave-one-out residuals come from each point's neighbourhood, and may differ from exact ones by some per cent.`,
        figures: [
          lineChart(history.title, history, 'iteration', curves, {
            yLabel: 'Relative residual',
            logarithmic: true,
          }),
        ],
        tables: [steps],
      },
    ],
  };
}
