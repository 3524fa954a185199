import { positionsOf } from '../../../core/field/common-places.ts';
import {
  bestPredictor,
  centreOf,
  failingRows,
  fitTrend,
  TRENDS,
  type Trend,
  type TrendFit,
} from '../../../core/geoid/trend-fit.ts';
import { counted } from '../../../core/input-error.ts';
import { max, min, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { valueStatistics, type ValueStatistics } from '../../../core/numeric/value-statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import { inDegrees, placeColumns } from '../../../presentation/place-columns.ts';
import { tabulate, text, type ColumnSource } from '../../../presentation/table.ts';
import { namesOf } from '../../framework/field/places.ts';
import type { Inputs } from '../../framework/inputs.ts';
import {
  metres,
  parameterColumns,
  statisticsColumns,
  unitless,
  type ParameterRow,
} from '../../framework/results/columns.ts';
import { pointMap } from '../../framework/results/figures.ts';
import { fact, merge, type Chapter, type Findings } from '../../framework/results/findings.ts';
import type { Control } from './control.ts';
import type { ValuedPoint } from './operands.ts';
import { SIDES, TREND_WORDS, withUnit } from './wording.ts';

interface Fitted extends TrendFit, ValueStatistics {
  readonly surface: Control['surfaces'][number];
  readonly trend: Trend;
  /** NaN if some point cannot be spared. */
  readonly leftOutRms: number;
}

/** The chance that a set without gross errors has a point flagged. */
const SIGNIFICANCE = 0.01;
/** In metres. Residuals below this are rounding, whatever their ratios. */
const NEGLIGIBLE = 1e-4;
/** A heuristic: a surface with residuals this many times smaller would be white on the other's scale. */
const SHARED_SCALE = 4;

const columnName = ({ surface, trend }: Fitted): string => `${SIDES[surface.side]}-${trend}`;

function fitAll(
  workspace: Workspace,
  inputs: Inputs,
  { name, points, surfaces, isWeighted }: Control,
): Fitted[] {
  const errors = isWeighted ? Float64Array.from(points, ({ sigma }) => sigma) : null;
  return TRENDS.flatMap((trend) =>
    surfaces.flatMap((surface) => {
      const misfits = surface.values.map((value, row) => points[row].value - value);
      const fit = fitTrend(workspace, trend, positionsOf(points), misfits, errors);
      if (fit)
        return {
          ...fit,
          ...valueStatistics(fit.residuals),
          surface,
          trend,
          leftOutRms: rootMeanSquare(fit.leftOut),
        };
      const { phrase, names } = TREND_WORDS[trend];
      inputs.warn(
        `The fit of ${phrase} is left out: ${points.length <= names.length ? `it needs ${names.length + 1} points, and ${name} has ${points.length}` : `the points of ${name} lie along one line or circle`}.`,
      );
      return [];
    }),
  );
}

function fitSection({ name, points, isWeighted }: Control, fits: readonly Fitted[]): Chapter {
  const named = [
    text<Fitted>('fit', 'Fit', ({ trend }) => trend),
    text<Fitted>('surface', 'Surface', ({ surface }) => surface.name),
  ];
  const parameters = fits.flatMap((fit) =>
    TREND_WORDS[fit.trend].names.map((parameter, index) => {
      const [unit, factor] = fit.trend === 'tilt' && index > 0 ? ['ppm', 1e6] : ['m', 1];
      return {
        ...fit,
        parameter,
        unit,
        value: factor * fit.parameters[index],
        sigma: factor * fit.sigmas[index],
      };
    }),
  );
  const { latitude, longitude } = centreOf(positionsOf(points));
  return {
    title: 'Fits',
    text: `${name} less the surface at ${counted(points.length, 'point')}, with ${isWeighted ? 'their stated' : 'equal'} weights. More parameters always lower the RMS, so judge by the leave-one-out RMS, where each point is predicted from the others. The centre lies at ${inDegrees(latitude).toFixed(4)}° north, ${inDegrees(longitude).toFixed(4)}° east. Over a small region the four parameters are large and strongly correlated, and are no datum shift.`,
    tables: [
      tabulate('fits', 'The fits side by side', fits, [
        ...named,
        metres('rms', 'RMS', ({ rms }) => rms),
        isWeighted
          ? unitless('deviation', 'Unit-weight error', ({ scatter }) => scatter, 2)
          : metres('deviation', 'St. dev.', ({ scatter }) => scatter),
        metres('left-out', 'Leave-one-out RMS', ({ leftOutRms }) => leftOutRms),
        ...statisticsColumns(metres, 'min', 'max'),
      ]),
      tabulate<Fitted & ParameterRow>('fit-parameters', 'Parameters', parameters, [
        ...named,
        ...parameterColumns(3),
      ]),
    ],
  };
}

function residualSection(
  { name, points, surfaces }: Control,
  fits: readonly Fitted[],
  flagged: ReadonlySet<ValuedPoint>,
): Chapter {
  const isPair = surfaces.length > 1;
  const column = (
    key: string,
    label: string,
    values: Float64Array,
    detail: boolean,
  ): ColumnSource<ValuedPoint> => metres(key, label, (_, row) => values[row], { detail });
  const heading = ({ surface, trend }: Fitted, words: string): string =>
    `${isPair ? `${surface.side + 1}: ` : ''}${words} ${TREND_WORDS[trend].phrase}`;
  const table = tabulate('control', `Residuals at ${name}`, points, [
    text('id', 'Point', (point) => point.name),
    ...placeColumns((point: ValuedPoint) => point).map((place) => ({ ...place, detail: isPair })),
    metres('observed', 'Observed', ({ value }) => value),
    ...surfaces.map((surface) => column(SIDES[surface.side], surface.name, surface.values, true)),
    ...fits.map((fit) => column(columnName(fit), heading(fit, 'After'), fit.residuals, false)),
    ...fits.map((fit) =>
      column(`${columnName(fit)}-left-out`, heading(fit, 'Left out of'), fit.leftOut, true),
    ),
    text('status', 'Status', (point) => (flagged.has(point) ? 'flagged' : 'used')),
  ]);
  const reaches = fits.map(({ surface }) =>
    Math.max(NEGLIGIBLE, ...fits.filter((fit) => fit.surface === surface).map(({ largest }) => largest)),
  );
  const isShared = max(reaches) < SHARED_SCALE * min(reaches);
  return {
    title: 'Residuals',
    text: [
      `${name} less the surface and the fit.`,
      isShared ? 'The maps share one colour scale.' : 'Each surface has its own colour scale.',
      isPair && `1 is ${surfaces[0].name}, and 2 is ${surfaces[1].name}.`,
    ],
    figures: fits.map((fit, index) => {
      const title = `${fit.surface.name} after ${TREND_WORDS[fit.trend].phrase}`;
      return pointMap(title, table, columnName(fit), isShared ? max(reaches) : reaches[index]);
    }),
    tables: [table],
  };
}

function fitSummary({ surface, trend, parameters, rms, leftOutRms }: Fitted): Findings {
  const key = SIDES[surface.side] + TREND_WORDS[trend].key;
  return {
    summary: {
      ...(trend === 'bias' && { [key]: parameters[0] }),
      [`${key}Rms`]: rms,
      [`${key}LeftOut`]: leftOutRms,
    },
  };
}

export function fitFindings(workspace: Workspace, inputs: Inputs, control: Control): Findings {
  const { name, points, surfaces } = control;
  const fits = fitAll(workspace, inputs, control);
  const best = surfaces.map((surface) => bestPredictor(fits.filter((fit) => fit.surface === surface)));
  const rows = best.flatMap((fit) =>
    failingRows(fit, SIGNIFICANCE).filter((row) => Math.abs(fit.residuals[row]) > NEGLIGIBLE),
  );
  const flagged = new Set(rows.map((row) => points[row]));
  if (flagged.size > 0)
    inputs.warn(
      `${counted(flagged.size, 'point')} of ${namesOf(name, [...flagged])} may be grossly wrong. Flagged points stay in the fits until they are excluded in the data.`,
    );
  return merge({ summary: { controlCount: points.length } }, ...fits.map(fitSummary), {
    headline: best.map(({ surface, trend, leftOutRms }) =>
      fact(
        `${surface.name}, leave-one-out`,
        `${withUnit(leftOutRms, 'm')} after ${TREND_WORDS[trend].phrase}`,
      ),
    ),
    sections: [fitSection(control, fits), residualSection(control, fits, flagged)],
  });
}
