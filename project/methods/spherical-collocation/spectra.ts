import { range } from 'd3-array';
import type { RingAnalysis } from '../../../core/collocation/spherical/analysis.ts';
import type { Prior } from '../../../core/collocation/spherical/equations.ts';
import { compareBand } from '../../../core/field/comparison.ts';
import { harmonicIndex, type GravityModel, type Harmonics } from '../../../core/field/harmonics.ts';
import { cumsum, sum } from '../../../core/numeric/statistics.ts';
import { quantity, tabulate, whole, type ColumnSource, type Table } from '../../../presentation/table.ts';

/** Both less the normal field, on the same constants. */
export interface Compared {
  readonly solution: Harmonics;
  readonly other: (Harmonics & { readonly name: string }) | null;
}

/** Each degree as the RMS of its geoid heights, on the sphere of the coefficients. */
export function degreeTable(analysis: RingAnalysis, prior: Prior, fields: Compared | null): Table {
  const errors = { ...analysis, ...analysis.errors };
  const { solution, other } = fields ?? {};
  const rows = range(2, analysis.degree + 1).map((degree) => ({
    degree,
    error: compareBand(errors, errors, degree, degree).first,
    own: solution && compareBand(solution, solution, degree, degree).first,
    band:
      solution && other && degree <= other.degree ? compareBand(solution, other, degree, degree) : undefined,
  }));
  type Row = (typeof rows)[number];
  const squares = cumsum(rows, ({ error }) => error ** 2);
  return tabulate('degrees', 'Geoid height by degree', rows, [
    whole('degree', 'Degree', ({ degree }) => degree),
    ...(solution ? [quantity<Row>('solution', 'This solution', 'm', ({ own }) => own)] : []),
    quantity(
      'prior',
      'Error without the data',
      'm',
      ({ degree }) => prior.radius * prior.deviations[degree] * Math.sqrt(2 * degree + 1),
    ),
    quantity('sigma', 'Formal error', 'm', ({ error }) => error),
    quantity('cumulative', 'Cumulative error', 'm', (_, index) => Math.sqrt(squares[index])),
    ...(other
      ? [
          quantity<Row>('model', other.name, 'm', ({ band }) => band?.second),
          quantity<Row>('difference', `Difference from ${other.name}`, 'm', ({ band }) => band?.difference),
          quantity<Row>('correlation', 'Correlation', '', ({ band }) => band?.correlation, { decimals: 6 }),
        ]
      : []),
  ]);
}

/** The errors of each order as geoid heights: over all degrees, and within a few. */
export function orderTable({ degree, radius, errors }: RingAnalysis): Table {
  const square = (n: number, order: number): number =>
    errors.cosine[harmonicIndex(n, order)] ** 2 + errors.sine[harmonicIndex(n, order)] ** 2;
  const shown = new Set([4, 2, 4 / 3].map((divisor) => Math.max(2, Math.round(degree / divisor))));
  return tabulate('orders', 'Error of geoid height by order', range(degree + 1), [
    whole('order', 'Order', (order) => order),
    quantity(
      'sigma',
      'All degrees',
      'm',
      (order) => radius * Math.sqrt(sum(range(Math.max(2, order), degree + 1).map((n) => square(n, order)))),
    ),
    ...[...shown].map((n) =>
      quantity<number>(`degree-${n}`, `Degree ${n}`, 'm', (order) =>
        order <= n ? radius * Math.sqrt(square(n, order)) : null,
      ),
    ),
  ]);
}

export function coefficientTable({ degree, errors }: RingAnalysis, model: GravityModel | undefined): Table {
  const pairs = range(degree + 1).flatMap((n) => range(n + 1).map((order) => [n, order]));
  const column = (name: string, label: string, values: Float64Array): ColumnSource<number[]> =>
    quantity(name, label, '', (_, index) => values[index]);
  return tabulate('coefficients', model ? 'Harmonic coefficients' : 'Errors of the coefficients', pairs, [
    whole('degree', 'Degree', ([n]) => n),
    whole('order', 'Order', ([, order]) => order),
    ...(model ? [column('c', 'C', model.cosine), column('s', 'S', model.sine)] : []),
    column('c-sigma', 'σ C', errors.cosine),
    column('s-sigma', 'σ S', errors.sine),
  ]);
}
