import { MILLIGAL } from '../../../core/earth/constants.ts';
import { UNITS } from '../../../core/field/field-points.ts';
import { ALOFT_METHODS, type AloftMethod, type Cap } from '../../../core/geoid/aloft/kernels.ts';
import { truncationErrors } from '../../../core/geoid/aloft/truncation.ts';
import { mean, median, rootMeanSquare, withoutGaps } from '../../../core/numeric/statistics.ts';
import { tabulate, text, type Table } from '../../../presentation/table.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { formatValue } from '../../framework/field/quantities.ts';
import { degrees, unitColumn } from '../../framework/results/columns.ts';
import { lineChart } from '../../framework/results/figures.ts';
import { fact, type Chapter, type Drawing, type Findings } from '../../framework/results/findings.ts';
import { LOCAL_AXES } from '../../framework/results/station-columns.ts';
import type { ResidualField } from './residual.ts';
import type { Aloft, AloftSolution } from './solve.ts';
import { listing, pathTable, profile, vectorColumns } from './vector-results.ts';

export const METHOD_NAMES: Readonly<Record<AloftMethod, string>> = {
  direct: 'Direct',
  coating: 'Coating',
  poisson: 'Poisson',
};

const CAP_FACTORS = [0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6];
const PARTS = ['vertical', 'horizontal'] as const;

const fine = unitColumn(UNITS.disturbance, { decimals: 3 });

/** The truncation errors for other caps, at the points' median height above the ground. */
function capSweep(cap: Cap, residual: ResidualField, spectrum: Float64Array): [Table, ...Drawing[]] {
  const height = Math.max(0, median(residual.clearances.filter((_, site) => residual.points[site])));
  const radii = [...new Set(CAP_FACTORS.map((factor) => Math.min(Math.PI, factor * cap.radius)))];
  const errors = radii.map((radius) => truncationErrors(height, { ...cap, radius }, spectrum));
  const methodsOf = (part: string): AloftMethod[] =>
    ALOFT_METHODS.filter((method) => part === 'vertical' || method !== 'poisson');
  const table = tabulate('truncation', 'Truncation error against the cap', radii, [
    degrees('cap', 'Cap', (radius) => radius),
    ...PARTS.flatMap((part) =>
      methodsOf(part).map((method) =>
        fine(`${method}-${part}`, `${METHOD_NAMES[method]}, ${part}`, (_, row) => errors[row][method][part]),
      ),
    ),
  ]);
  const charts = PARTS.map((part) => {
    const title = `The ${part} truncation error, ${Math.round(height)} m above the ground`;
    const lines = methodsOf(part).map((method) => `${method}-${part}`);
    return lineChart(title, table, 'cap', lines, { yLabel: 'RMS error', logarithmic: true });
  });
  return [table, ...charts];
}

export function errorFindings(solution: AloftSolution): Findings {
  const { plan, points, residual, spectrum } = solution;
  const { integral } = plan;
  const columns = [
    ...(integral ? vectorColumns('data', 'Data,', (row) => row.dataError, { decimals: 3 }) : []),
    fine<Aloft>('truncation-horizontal', 'Truncation, horizontal', (row) => row.truncation.horizontal),
    fine<Aloft>('truncation-vertical', 'Truncation, vertical', (row) => row.truncation.vertical),
  ];
  const errors = pathTable(solution, 'error-budget', 'Standard errors', columns);
  const drawn = columns.map(({ name }) => name).filter((name) => name !== 'data-east');
  const [caps, ...charts] = integral && residual ? capSweep(integral.cap, residual, spectrum) : [];
  const section = {
    title: 'Errors',
    text: integral
      ? `The data error takes the cells' errors as independent. The truncation error is what the residual field beyond the cap of ${formatArc(integral.cap.radius)} would add, for Tscherning and Rapp's degree variances fitted to the residuals. The table of caps is for the median height; a cap of 0° is the model alone. Neither error holds detail finer than the cells.`
      : "Without data, the truncation error is the field that the model leaves out, by Tscherning and Rapp's degree variances, with the model's stated errors.",
    figures: [...charts, profile('Errors along the path', errors, 'Standard error', drawn)],
    ...listing([errors], caps),
  };
  const [vertical, horizontal] = PARTS.map((part) =>
    mean(withoutGaps(points, (row) => row.truncation[part])),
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
export function methodChapter(solution: AloftSolution): Chapter {
  const { settings, terrain } = solution.plan;
  const own = settings.integral;
  const columns = ALOFT_METHODS.flatMap((method) => {
    const all = vectorColumns(method, `${METHOD_NAMES[method]},`, (row) => row.residuals[method]);
    return method === 'poisson' ? all.slice(-1) : all;
  });
  const residuals = pathTable(solution, 'integrals', "The observations' part by each method", columns);
  const known = solution.points.filter(({ disturbance }) => !Number.isNaN(disturbance[0]));
  const misfit = (method: AloftMethod, axis: number): number =>
    rootMeanSquare(known, (row) => row.residuals[method][axis] - row.residuals[own][axis]);
  const others = ALOFT_METHODS.filter((method) => method !== own);
  const title = `RMS difference from the ${own === 'poisson' ? 'Poisson' : own} method`;
  const differences = tabulate('methods', title, others, [
    text('method', 'Method', (method) => METHOD_NAMES[method]),
    ...LOCAL_AXES.map((axis, index) =>
      fine<AloftMethod>(axis, `δg ${axis}`, (method) => misfit(method, index)),
    ),
  ]);
  const upwards = ALOFT_METHODS.map((method) => `${method}-up`);
  return {
    title: 'Methods',
    text: `What the observations add to the model${terrain.hasEffects ? ' and the terrain' : ''}. The three methods would agree over the whole sphere; within a cap they differ by their truncation errors. The Poisson method has the coating's horizontal components.`,
    figures: [profile("The observations' part, upwards", residuals, 'Disturbance', upwards)],
    ...listing([residuals], differences),
  };
}
