import { DEGREE } from '../../../core/earth/constants.ts';
import { ALOFT_METHODS, type AloftMethod } from '../../../core/geoid/aloft/kernels.ts';
import { truncationErrors } from '../../../core/geoid/aloft/truncation.ts';
import { median, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Figure } from '../../../presentation/figures.ts';
import { quantity, tabulate, text, type Table } from '../../../presentation/table.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import type { MappedChapter } from '../../framework/cells/results.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { AloftPlan, IntegralPlan } from './plan.ts';
import { listing, milligals, pathTable, profile } from './vector-results.ts';
import type { Aloft, AloftSolution } from './vectors.ts';

export const METHOD_NAMES: Readonly<Record<AloftMethod, string>> = {
  direct: 'Direct',
  coating: 'Coating',
  poisson: 'Poisson',
};

const CAP_FACTORS = [0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6];
const AXES = ['east', 'north', 'up'];
const FINE = { decimals: 3 };

function capTable({ cap }: IntegralPlan, height: number, spectrum: Float64Array): Table {
  const radii = new Set(CAP_FACTORS.map((factor) => Math.min(180 * DEGREE, factor * cap.radius)));
  const rows = [...radii].map((radius) => ({
    radius,
    ...truncationErrors(height, { ...cap, radius }, spectrum),
  }));
  type Row = (typeof rows)[number];
  return tabulate<Row>('truncation', 'Truncation error against the cap', rows, [
    quantity('cap', 'Cap', '°', ({ radius }) => inDegrees(radius), { decimals: 2 }),
    ...ALOFT_METHODS.map((method) =>
      milligals<Row>(
        `${method}-vertical`,
        `${METHOD_NAMES[method]}, vertical`,
        (row) => row[method].vertical,
        FINE,
      ),
    ),
    ...(['direct', 'coating'] as const).map((method) =>
      milligals<Row>(
        `${method}-horizontal`,
        `${METHOD_NAMES[method]}, horizontal`,
        (row) => row[method].horizontal,
        FINE,
      ),
    ),
  ]);
}

export function errorChapter(plan: AloftPlan, { points, residual, spectrum }: AloftSolution): MappedChapter {
  const { integral } = plan;
  const errors = pathTable('error-budget', 'Standard errors', plan, points, [
    ...(integral
      ? AXES.map((axis, index) =>
          milligals<Aloft>(`data-${axis}`, `Data, ${axis}`, ({ dataError }) => dataError[index], FINE),
        )
      : []),
    milligals(
      'truncation-horizontal',
      'Truncation, horizontal',
      ({ truncation }) => truncation.horizontal,
      FINE,
    ),
    milligals('truncation-vertical', 'Truncation, vertical', ({ truncation }) => truncation.vertical, FINE),
  ]);
  const drawn = [
    ...(integral ? ['data-north', 'data-up'] : []),
    'truncation-horizontal',
    'truncation-vertical',
  ];
  const section = {
    title: 'Errors',
    figures: profile(plan, errors, 'Errors along the path', 'Standard error', drawn),
    ...listing(plan, [errors]),
  };
  if (!integral || !residual) {
    const text =
      "Without data, the truncation error is the field that the model leaves out, by Tscherning and Rapp's degree variances, with the model's stated errors.";
    return { section: { ...section, text }, parts: [errors] };
  }
  const height = Math.max(0, median(residual.clearances.filter((_, site) => residual.points[site])));
  const caps = capTable(integral, height, spectrum);
  const charts = ['vertical', 'horizontal'].map((part): Figure => ({
    kind: 'line',
    title: `The ${part} truncation error, ${Math.round(height)} m above the ground`,
    table: caps.name,
    x: 'cap',
    y: caps.columns.map(({ name }) => name).filter((name) => name.endsWith(part)),
    yLabel: 'RMS error',
    logarithmic: true,
  }));
  return {
    section: {
      ...section,
      text: `The data error takes the cells' errors as independent. The truncation error is what the residual field beyond the cap of ${formatArc(integral.cap.radius)} would add, for Tscherning and Rapp's degree variances fitted to the residuals. The table of caps is for the median height; a cap of 0° is the model alone. Neither error holds detail finer than the cells.`,
      figures: [...charts, ...section.figures],
      tables: [caps.name, ...section.tables],
    },
    parts: [caps, errors],
  };
}

/** The three methods side by side. */
export function methodChapter(plan: AloftPlan, points: readonly Aloft[]): MappedChapter {
  const own = plan.settings.integral;
  const known = points.filter(({ disturbance }) => !Number.isNaN(disturbance[0]));
  const residuals = pathTable(
    'integrals',
    "The observations' part by each method",
    plan,
    points,
    ALOFT_METHODS.flatMap((method) =>
      AXES.flatMap((axis, index) =>
        method === 'poisson' && axis !== 'up'
          ? []
          : [
              milligals<Aloft>(
                `${method}-${axis}`,
                `${METHOD_NAMES[method]}, ${axis}`,
                (row) => row.residuals[method][index],
              ),
            ],
      ),
    ),
  );
  const differences = tabulate<AloftMethod>(
    'methods',
    `RMS difference from the ${own === 'poisson' ? 'Poisson' : own} method`,
    ALOFT_METHODS.filter((method) => method !== own),
    [
      text('method', 'Method', (method) => METHOD_NAMES[method]),
      ...AXES.map((axis, index) =>
        milligals<AloftMethod>(
          axis,
          `δg ${axis}`,
          (method) =>
            rootMeanSquare(known.map((row) => row.residuals[method][index] - row.residuals[own][index])),
          FINE,
        ),
      ),
    ],
  );
  const listed = listing(plan, [residuals]);
  return {
    section: {
      title: 'Methods',
      text: `What the observations add to the model${plan.terrain.hasEffects ? ' and the terrain' : ''}. The three methods would agree over the whole sphere; within a cap they differ by their truncation errors. The Poisson method has the coating's horizontal components.`,
      figures: profile(
        plan,
        residuals,
        "The observations' part, upwards",
        'Disturbance',
        ALOFT_METHODS.map((method) => `${method}-up`),
      ),
      ...listed,
      tables: [differences.name, ...listed.tables],
    },
    parts: [differences, residuals],
  };
}
