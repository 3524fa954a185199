import { range } from 'd3-array';
import { counted } from '../../../core/input-error.ts';
import { max, sum } from '../../../core/numeric/statistics.ts';
import { quantity, tabulate, whole } from '../../../presentation/table.ts';
import type { Stage } from './chain.ts';
import type { Findings } from './check-results.ts';

/** A chapter on the fast solver's iterations, or none if the dense solver did all the work. */
export function convergenceFindings(stages: readonly Stage[], tolerance: number): Findings[] {
  const solves = stages.flatMap(({ convergence }) => convergence);
  if (solves.length === 0) return [];
  const history = tabulate(
    'convergence',
    'Residual by iteration',
    range(1 + max(solves, ({ residuals }) => residuals.length)),
    [
      whole('iteration', 'Iteration', (iteration) => iteration),
      ...solves.map(({ residuals }, step) =>
        quantity<number>(
          `step-${step + 1}`,
          solves.length > 1 ? `Step ${step + 1}` : 'Residual',
          '',
          (iteration) => [1, ...residuals][iteration],
        ),
      ),
      quantity('tolerance', 'Tolerance', '', () => tolerance),
    ],
  );
  const steps = tabulate('solves', 'The fast solver', solves, [
    whole('step', 'Step', (_, index) => index + 1),
    whole('observations', 'Observations', ({ observations }) => observations),
    whole('iterations', 'Iterations', ({ residuals }) => residuals.length),
    quantity('residual', 'Last residual', '', ({ residuals }) => residuals.at(-1) ?? 0),
    quantity('misclosure', 'Misclosure', 'σ', ({ misclosure }) => misclosure),
    whole('pairs', 'Covariances a row', ({ pairs }) => Math.round(pairs)),
  ]);
  const iterations = sum(solves, ({ residuals }) => residuals.length);
  return [
    {
      section: {
        title: 'Convergence',
        text: `The fast solver reached the tolerance of ${tolerance.toExponential()}. The misclosure is that of a sample of the equations, summed directly, in standard errors of the noise. A dense product would take as many covariances a row as there are observations. Standard errors and leave-one-out residuals come from each point's neighbourhood, and may differ from exact ones by some per cent.`,
        figures: [
          {
            kind: 'line',
            title: history.title,
            table: history.name,
            x: 'iteration',
            y: history.columns.slice(1).map(({ name }) => name),
            yLabel: 'Relative residual',
            logarithmic: true,
          },
        ],
        tables: [steps.name],
      },
      parts: [history, steps],
      summary: { iterations, misclosure: max(solves, ({ misclosure }) => misclosure) },
      headline: [{ label: 'Fast solver', value: counted(iterations, 'iteration') }],
    },
  ];
}
