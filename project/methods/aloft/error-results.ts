import { MILLIGAL } from '../../../core/earth/constants.ts';
import { ALOFT_METHODS, type AloftMethod, type Cap } from '../../../core/geoid/aloft/kernels.ts';
import { truncationErrors } from '../../../core/geoid/aloft/truncation.ts';
import { mean, median, rootMeanSquare, withoutGaps } from '../../../core/numeric/statistics.ts';
import { tabulate, text, type Table } from '../../../presentation/table.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { formatValue } from '../../framework/field/quantities.ts';
import { degrees, milligals } from '../../framework/results/columns.ts';
import { lineChart } from '../../framework/results/figures.ts';
import { fact, type Chapter, type Drawing, type Findings } from '../../framework/results/findings.ts';
import { LOCAL_AXES } from '../../framework/results/station-columns.ts';
import type { AloftPlan } from './plan.ts';
import type { ResidualField } from './residual.ts';
import type { Aloft, AloftSolution } from './solve.ts';
import type { PathSheets } from './vector-results.ts';

export const METHOD_NAMES: Readonly<Record<AloftMethod, string>> = {
  direct: 'Direct',
  coating: 'Coating',
  poisson: 'Poisson',
};

const CAP_FACTORS = [0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6];

/** The truncation errors for other caps, at the points' median height above the ground. */
function capSweep(
  cap: Cap,
  { clearances, points }: ResidualField,
  spectrum: Float64Array,
): { table: Table; charts: Drawing[] } {
  const height = Math.max(0, median(clearances.filter((_, site) => points[site])));
  const radii = [...new Set(CAP_FACTORS.map((factor) => Math.min(Math.PI, factor * cap.radius)))];
  const errors = radii.map((radius) => truncationErrors(height, { ...cap, radius }, spectrum));
  const curves = (['vertical', 'horizontal'] as const).map((part) => ({
    title: `The ${part} truncation error, ${Math.round(height)} m above the ground`,
    columns: ALOFT_METHODS.filter((method) => part === 'vertical' || method !== 'poisson').map((method) =>
      milligals(
        `${method}-${part}`,
        `${METHOD_NAMES[method]}, ${part}`,
        (_, row) => errors[row][method][part],
        3,
      ),
    ),
  }));
  const table = tabulate('truncation', 'Truncation error against the cap', radii, [
    degrees('cap', 'Cap', (radius) => radius),
    ...curves.flatMap(({ columns }) => columns),
  ]);
  const axis = { yLabel: 'RMS error', logarithmic: true };
  const charts = curves.map(({ title, columns }) =>
    lineChart(
      title,
      table,
      'cap',
      columns.map(({ name }) => name),
      axis,
    ),
  );
  return { table, charts };
}

export function errorFindings(
  { integral }: AloftPlan,
  { points, residual, spectrum }: AloftSolution,
  sheets: PathSheets,
): Findings {
  const errors = sheets.table('error-budget', 'Standard errors', [
    ...(integral ? LOCAL_AXES : []).map((axis, index) =>
      milligals<Aloft>(`data-${axis}`, `Data, ${axis}`, ({ dataError }) => dataError[index], 3),
    ),
    milligals(
      'truncation-horizontal',
      'Truncation, horizontal',
      ({ truncation }) => truncation.horizontal,
      3,
    ),
    milligals('truncation-vertical', 'Truncation, vertical', ({ truncation }) => truncation.vertical, 3),
  ]);
  const drawn = [
    ...(integral ? ['data-north', 'data-up'] : []),
    'truncation-horizontal',
    'truncation-vertical',
  ];
  const sweep = integral && residual && capSweep(integral.cap, residual, spectrum);
  const section = {
    title: 'Errors',
    text: integral
      ? `The data error takes the cells' errors as independent. The truncation error is what the residual field beyond the cap of ${formatArc(integral.cap.radius)} would add, for Tscherning and Rapp's degree variances fitted to the residuals. The table of caps is for the median height; a cap of 0° is the model alone. Neither error holds detail finer than the cells.`
      : "Without data, the truncation error is the field that the model leaves out, by Tscherning and Rapp's degree variances, with the model's stated errors.",
    figures: [
      ...(sweep?.charts ?? []),
      sheets.profile('Errors along the path', errors, 'Standard error', drawn),
    ],
    ...sheets.listing([errors], sweep?.table),
  };
  const [vertical, horizontal] = (['vertical', 'horizontal'] as const).map((part) =>
    mean(withoutGaps(points, ({ truncation }) => truncation[part])),
  );
  return {
    summary: { verticalTruncation: vertical / MILLIGAL, horizontalTruncation: horizontal / MILLIGAL },
    headline: [
      fact('Vertical truncation error', formatValue('disturbance', vertical)),
      fact('Horizontal truncation error', formatValue('disturbance', horizontal)),
    ],
    sections: [section],
  };
}

/** The three methods side by side. */
export function methodChapter(
  { settings: { integral: own }, terrain }: AloftPlan,
  sheets: PathSheets,
): Chapter {
  const columns = ALOFT_METHODS.flatMap((method) =>
    LOCAL_AXES.map((axis, index) =>
      milligals<Aloft>(
        `${method}-${axis}`,
        `${METHOD_NAMES[method]}, ${axis}`,
        (row) => row.residuals[method][index],
      ),
    ).slice(method === 'poisson' ? -1 : 0),
  );
  const residuals = sheets.table('integrals', "The observations' part by each method", columns);
  const known = sheets.points.filter(({ disturbance }) => !Number.isNaN(disturbance[0]));
  const difference = (axis: number) => (method: AloftMethod) =>
    rootMeanSquare(known, (row) => row.residuals[method][axis] - row.residuals[own][axis]);
  const others = ALOFT_METHODS.filter((method) => method !== own);
  const title = `RMS difference from the ${own === 'poisson' ? 'Poisson' : own} method`;
  const differences = tabulate('methods', title, others, [
    text('method', 'Method', (method) => METHOD_NAMES[method]),
    ...LOCAL_AXES.map((axis, index) => milligals(axis, `δg ${axis}`, difference(index), 3)),
  ]);
  const upwards = ALOFT_METHODS.map((method) => `${method}-up`);
  return {
    title: 'Methods',
    text: `What the observations add to the model${terrain.hasEffects ? ' and the terrain' : ''}. The three methods would agree over the whole sphere; within a cap they differ by their truncation errors. The Poisson method has the coating's horizontal components.`,
    figures: [sheets.profile("The observations' part, upwards", residuals, 'Disturbance', upwards)],
    ...sheets.listing([residuals], differences),
  };
}
