import { range } from 'd3-array';
import { centreOf, fitTrend, TRENDS, type Trend, type TrendFit } from '../../../core/geoid/trend-fit.ts';
import { counted, listSome } from '../../../core/input-error.ts';
import { tauLimit } from '../../../core/numeric/distributions.ts';
import { extent, least, max, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import type { Figure } from '../../../presentation/figures.ts';
import { quantity, tabulate, text, type ColumnSource, type Table } from '../../../presentation/table.ts';
import { finiteOrNull } from '../../framework/field/columns.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Control } from './control.ts';
import { SIDES, withUnit, type Findings } from './difference-results.ts';

interface Fitted extends TrendFit {
  readonly surface: Control['surfaces'][number];
  readonly trend: Trend;
  readonly rms: number;
  /** NaN if some point cannot be spared. */
  readonly leftOutRms: number;
}

const WORDS: Readonly<Record<Trend, { key: string; phrase: string; parameters: readonly string[] }>> = {
  bias: { key: 'Bias', phrase: 'a bias', parameters: ['Bias'] },
  tilt: {
    key: 'Tilt',
    phrase: 'a tilt',
    parameters: ['Bias at the centre', 'Slope to the north', 'Slope to the east'],
  },
  'four-parameter': {
    key: 'FourParameter',
    phrase: 'four parameters',
    parameters: ['Constant', 'Shift in X', 'Shift in Y', 'Shift in Z'],
  },
};

/** The chance that a set without gross errors has a point flagged. */
const SIGNIFICANCE = 0.01;
/** In metres. Residuals below this are rounding, whatever their ratios. */
const NEGLIGIBLE = 1e-4;
/** A surface with residuals this many times smaller would be white on the other's scale. */
const SHARED_SCALE = 4;
const metres = { decimals: 3 };

const columnName = ({ surface, trend }: Fitted): string => `${SIDES[surface.side]}-${trend}`;

function fitTable(fits: readonly Fitted[], { isWeighted }: Control): Table {
  return tabulate<Fitted>('fits', 'The fits side by side', fits, [
    text('fit', 'Fit', ({ trend }) => trend),
    text('surface', 'Surface', ({ surface }) => surface.name),
    quantity('rms', 'RMS', 'm', ({ rms }) => rms, metres),
    isWeighted
      ? quantity('deviation', 'Unit-weight error', '', ({ scatter }) => scatter, { decimals: 2 })
      : quantity('deviation', 'St. dev.', 'm', ({ scatter }) => scatter, metres),
    quantity('left-out', 'Leave-one-out RMS', 'm', ({ leftOutRms }) => leftOutRms, metres),
    quantity('min', 'Least', 'm', ({ residuals }) => extent(residuals)[0], metres),
    quantity('max', 'Most', 'm', ({ residuals }) => extent(residuals)[1], metres),
  ]);
}

function parameterTable(fits: readonly Fitted[]): Table {
  const rows = fits.flatMap(({ surface, trend, parameters, sigmas }) =>
    WORDS[trend].parameters.map((name, index) => {
      const [unit, factor] = trend === 'tilt' && index > 0 ? ['ppm', 1e6] : ['m', 1];
      return { surface, trend, name, unit, value: factor * parameters[index], sigma: factor * sigmas[index] };
    }),
  );
  return tabulate<(typeof rows)[number]>('fit-parameters', 'Parameters', rows, [
    text('fit', 'Fit', ({ trend }) => trend),
    text('surface', 'Surface', ({ surface }) => surface.name),
    text('parameter', 'Parameter', ({ name }) => name),
    quantity('value', 'Value', '', ({ value }) => value, metres),
    quantity('sigma', 'Error', '', ({ sigma }) => sigma, metres),
    text('unit', 'Unit', ({ unit }) => unit),
  ]);
}

/** The rows that fail Pope's test in the fit that predicts best. */
function suspectsOf(best: Fitted): number[] {
  const { residuals, studentised, parameters } = best;
  const limit = tauLimit(SIGNIFICANCE / residuals.length, residuals.length - parameters.length);
  return range(residuals.length).filter(
    (row) => Math.abs(studentised[row]) > limit && Math.abs(residuals[row]) > NEGLIGIBLE,
  );
}

function pointTable(
  { name, points, surfaces }: Control,
  fits: readonly Fitted[],
  flagged: ReadonlySet<number>,
): Table {
  const column = (
    key: string,
    label: string,
    read: (row: number) => number,
    detail: boolean,
  ): ColumnSource<number> => quantity(key, label, 'm', read, { ...metres, detail });
  const ordinal = (side: number): string => (surfaces.length > 1 ? `${side + 1}: ` : '');
  return tabulate<number>('control', `Residuals at ${name}`, range(points.values.length), [
    text('id', 'Point', (row) => points.names[row]),
    quantity('lat', 'Latitude', '°', (row) => inDegrees(points.latitude[row]), {
      decimals: 4,
      detail: surfaces.length > 1,
    }),
    quantity('lon', 'Longitude', '°', (row) => inDegrees(points.longitude[row]), {
      decimals: 4,
      detail: surfaces.length > 1,
    }),
    column('observed', 'Observed', (row) => points.values[row], false),
    ...surfaces.map(({ name: own, side, values }) => column(SIDES[side], own, (row) => values[row], true)),
    ...fits.map((fit) =>
      column(
        columnName(fit),
        `${ordinal(fit.surface.side)}After ${WORDS[fit.trend].phrase}`,
        (row) => fit.residuals[row],
        false,
      ),
    ),
    ...fits.map((fit) =>
      column(
        `${columnName(fit)}-left-out`,
        `${ordinal(fit.surface.side)}Left out of ${WORDS[fit.trend].phrase}`,
        (row) => fit.leftOut[row],
        true,
      ),
    ),
    text('status', 'Status', (row) => (flagged.has(row) ? 'flagged' : 'used')),
  ]);
}

export function fitFindings(workspace: Workspace, inputs: Inputs, control: Control): Findings {
  const { name, points, surfaces, isWeighted } = control;
  const count = points.values.length;
  const fits = TRENDS.flatMap((trend) =>
    surfaces.flatMap((surface): Fitted[] => {
      const misfits = points.values.map((value, row) => value - surface.values[row]);
      const fit = fitTrend(workspace, trend, points, misfits, isWeighted ? points.sigma : null);
      if (fit)
        return [
          {
            ...fit,
            surface,
            trend,
            rms: rootMeanSquare(fit.residuals),
            leftOutRms: rootMeanSquare(fit.leftOut),
          },
        ];
      const needed = WORDS[trend].parameters.length + 1;
      inputs.warn(
        `The fit of ${WORDS[trend].phrase} is left out: ${count < needed ? `it needs ${needed} points, and ${name} has ${count}` : `the points of ${name} lie along one line or circle`}.`,
      );
      return [];
    }),
  );
  const best = surfaces.map((surface) => {
    const own = fits.filter((fit) => fit.surface === surface);
    const checked = own.filter(({ leftOutRms }) => !Number.isNaN(leftOutRms));
    return least(checked, ({ leftOutRms }) => leftOutRms) ?? own[0];
  });
  const flagged = new Set(best.flatMap(suspectsOf));
  if (flagged.size > 0)
    inputs.warn(
      `${counted(flagged.size, 'point')} of ${name} (${listSome([...flagged].map((row) => points.names[row]))}) may be grossly wrong. Flagged points stay in the fits until they are excluded in the data.`,
    );
  const table = pointTable(control, fits, flagged);
  const reaches = surfaces.map((surface) =>
    Math.max(
      NEGLIGIBLE,
      max(
        fits.filter((fit) => fit.surface === surface),
        ({ residuals }) => max(residuals, Math.abs),
      ),
    ),
  );
  const isShared = Math.max(...reaches) < SHARED_SCALE * Math.min(...reaches);
  const reachOf = ({ surface }: Fitted): number =>
    isShared ? Math.max(...reaches) : reaches[surfaces.indexOf(surface)];
  const maps = fits.map((fit): Figure => ({
    kind: 'region',
    title: `${fit.surface.name} after ${WORDS[fit.trend].phrase}`,
    layers: [{ kind: 'points', table: table.name, value: columnName(fit), reach: reachOf(fit) }],
  }));
  const [summaryTable, parameters] = [fitTable(fits, control), parameterTable(fits)];
  const centre = centreOf(points);
  const [north, east] = [centre.latitude, centre.longitude].map((angle) => inDegrees(angle).toFixed(4));
  return {
    sections: [
      {
        title: 'Fits',
        text: `${name} less the surface at ${counted(count, 'point')}, with ${isWeighted ? 'their stated' : 'equal'} weights. More parameters always lower the RMS, so judge by the leave-one-out RMS, where each point is predicted from the others. The centre lies at ${north}° north, ${east}° east. Over a small region the four parameters are large and strongly correlated, and are no datum shift.`,
        figures: [],
        tables: [summaryTable.name, parameters.name],
      },
      {
        title: 'Residuals',
        text: `${name} less the surface and the fit. ${isShared ? 'The maps share one colour scale' : 'Each surface has its own colour scale'}.${surfaces.length > 1 ? ` 1 is ${surfaces[0].name}, and 2 is ${surfaces[1].name}.` : ''}`,
        figures: maps,
        tables: [table.name],
      },
    ],
    parts: [summaryTable, parameters, table],
    headline: best.map(({ surface, trend, leftOutRms }) => ({
      label: `${surface.name}, leave-one-out`,
      value: `${withUnit(leftOutRms, 'm')} after ${WORDS[trend].phrase}`,
    })),
    summary: {
      controlCount: count,
      ...Object.fromEntries(
        fits.flatMap(({ surface, trend, parameters: [bias], rms, leftOutRms }): [string, number | null][] => {
          const key = SIDES[surface.side] + WORDS[trend].key;
          return [
            ...(trend === 'bias' ? [[key, bias] as [string, number]] : []),
            [`${key}Rms`, rms],
            [`${key}LeftOut`, finiteOrNull(leftOutRms)],
          ];
        }),
      ),
    },
  };
}
