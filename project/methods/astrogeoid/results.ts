import { ARCSECOND, MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { termCount, type Basis } from '../../../core/geoid/astrogeoid/basis.ts';
import { bestTrial, type Trial } from '../../../core/geoid/astrogeoid/choice.ts';
import { counted, mention } from '../../../core/input-error.ts';
import { rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import type { Fact, Figure, Section } from '../../../presentation/figures.ts';
import { formatNumber, quantity, tabulate, text, whole } from '../../../presentation/table.ts';
import { griddingFindings } from '../../framework/cells/results.ts';
import {
  finiteOrNull,
  pointColumns,
  statisticsTable,
  valueColumn,
  type StatisticsRow,
} from '../../framework/field/columns.ts';
import { BARE_POINT, placesOf } from '../../framework/field/places.ts';
import { formatSpread, formatValue, isHeight } from '../../framework/field/quantities.ts';
import { seriesName } from '../../framework/field/removal-results.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { IntegralPlan } from '../../framework/integral/plan.ts';
import { kernelFact } from '../../framework/integral/results.ts';
import { storedForm, type Part } from '../../framework/results/findings.ts';
import { observationFindings, type Findings } from '../collocation/check-results.ts';
import type { Gravimetry } from './gravity.ts';
import type { AstrogeoidPlan } from './plan.ts';
import type { Astrogeoid } from './surface.ts';

function nameOf(basis: Basis): string {
  return basis.kind === 'polynomial' ? `Degree ${basis.degrees.join(' by ')}` : 'Biquadratics';
}

export function astrogeoidFacts(
  { settings, area }: AstrogeoidPlan,
  { offsets, fixed }: Astrogeoid,
  hasModel: boolean,
): Fact[] {
  const constant = fixed
    ? `From ${fixed.series.places.name}${fixed.series.residual.length > 1 ? `, as the mean over ${counted(fixed.series.residual.length, 'point')}` : ''}: ${formatValue('height-anomaly', fixed.shift)} from ${hasModel ? 'the reference model’s' : 'a mean of zero'}. Errors are relative to it.`
    : hasModel
      ? 'The reference model’s: the stations do not change the mean over the area. Levelled heights differ by the offset of their datum.'
      : 'Arbitrary: there is neither a model nor a fixed height.';
  return [
    {
      label: 'Datum',
      value: offsets
        ? `Geocentric, that of the reference model. The deflections’ offset from it is taken out.`
        : 'That of the deflections, whose mean slope is kept.',
    },
    ...(isHeight(settings.quantity) ? [{ label: 'Constant', value: constant }] : []),
    {
      label: 'Area',
      value: `The convex hull of the stations, and ${formatNumber((area.margin * MEAN_RADIUS) / 1000, 2)} km around it. Beyond it there are no results.`,
    },
  ];
}

/** An offset between two data sets would pass for a slope of the geoid. */
export function warnOfOffsets(
  inputs: Inputs,
  { settings, deflections }: AstrogeoidPlan,
  { stations }: Astrogeoid,
): void {
  if (deflections.length < 2) return;
  for (const { series, standardised, leftOut, status } of stations.checked) {
    const rows = [...status.keys()].filter(
      (row) => status[row] === 'used' && Number.isFinite(standardised[row]),
    );
    if (Math.abs(sum(rows.map((row) => standardised[row]))) > settings.threshold * Math.sqrt(rows.length))
      inputs.warn(
        `${seriesName(series)} is off the other deflections by ${formatValue('xi', sum(rows.map((row) => leftOut[row])) / rows.length)} on average. All must be in one datum: see ${mention('datumShift')} and ${mention('transform')}.`,
      );
  }
}

/** The chapter on the cells, whose table of flags must not take the name of the stations'. */
export function gravityChapter(
  inputs: Inputs,
  plan: IntegralPlan,
  { cells }: Gravimetry,
): { section: Section; parts: Part[]; facts: Fact[] } {
  const { sections, parts, conventions } = storedForm(
    griddingFindings(inputs, cells, 'Gravity', 'flagged-gravity'),
  );
  return { section: sections[0], parts, facts: [...conventions, kernelFact(plan)] };
}

export function checkFindings({ stations }: Astrogeoid): Findings {
  const findings = observationFindings(stations.checked);
  const { section } = findings;
  return {
    ...findings,
    section: {
      ...section,
      text:
        section.figures.length > 0
          ? 'Each station, with both its components, is predicted from all the others. A residual of many σ may be a gross error, or a local feature that the surface cannot follow.'
          : 'The stations are too few to predict one from the others.',
    },
  };
}

export function surfaceFindings(
  { settings }: AstrogeoidPlan,
  { stations, densified, offsets }: Astrogeoid,
): Findings {
  const { trials, fit } = stations;
  const trialTable = (name: string, title: string, rows: readonly Trial[]): Findings['parts'][number] =>
    tabulate(name, title, rows, [
      text('surface', 'Surface', ({ fit: { basis } }) => nameOf(basis)),
      whole(
        'degree',
        'Degree',
        ({ fit: { basis } }) => (basis.kind === 'polynomial' ? Math.max(...basis.degrees) : 2),
        { detail: true },
      ),
      whole('terms', 'Terms', ({ fit: { basis } }) => termCount(basis)),
      quantity('free-terms', 'Effective terms', '', (trial) => trial.fit.freeTerms, { decimals: 1 }),
      quantity(
        'misfit',
        'Misfit',
        '″',
        (trial) =>
          rootMeanSquare(trial.fit.misfit.filter((_, row) => stations.slopes.variances[row] < Infinity)) /
          ARCSECOND,
        { decimals: 3 },
      ),
      quantity('left-out', 'Left out', '″', ({ score }) => score / ARCSECOND, { decimals: 3 }),
      text('choice', 'Choice', (trial) => (nameOf(trial.fit.basis) === nameOf(fit.basis) ? 'taken' : '')),
    ]);
  const polynomials = trials.filter((trial) => trial.fit.basis.kind === 'polynomial');
  const table = trialTable(
    'degrees',
    'Surfaces tried, with the RMS of what they leave at the stations',
    trials,
  );
  const curve = trialTable('degree-curve', 'Polynomials tried', polynomials);
  const figures: Figure[] =
    polynomials.length > 1
      ? [
          {
            kind: 'line',
            title: 'RMS at the stations, by degree',
            table: curve.name,
            x: 'degree',
            y: ['left-out', 'misfit'],
            yLabel: 'RMS',
          },
        ]
      : [];
  const [north, east] = densified?.degrees ?? (fit.basis.kind === 'polynomial' ? fit.basis.degrees : [2, 2]);
  const scoreOf = (kind: Basis['kind']): number | null =>
    finiteOrNull(bestTrial(trials.filter((trial) => trial.fit.basis.kind === kind))?.score ?? NaN);
  const biquadratic = scoreOf('biquadratic');
  const offsetText =
    offsets &&
    `ξ ${formatSpread('xi', offsets[0].value, offsets[0].sigma)}, η ${formatSpread('eta', offsets[1].value, offsets[1].sigma)}`;
  return {
    section: {
      title: 'Surface',
      text: [
        `${fit.basis.kind === 'polynomial' ? 'The slopes of a polynomial are' : 'A biquadratic for each component is'} fitted to ${densified ? 'the astronomical less the gravimetric deflections' : 'the residual deflections'}.`,
        'Degrees are northwards by eastwards.',
        settings.smoothing && 'Smoothing leaves fewer effective terms than a polynomial has.',
        offsetText && `The datum’s offset of ${offsetText} is then taken out.`,
      ]
        .filter(Boolean)
        .join(' '),
      figures,
      tables: [table.name],
    },
    parts: [table, curve],
    summary: {
      degreeNorth: north,
      degreeEast: east,
      offsetXi: offsets && offsets[0].value / ARCSECOND,
      offsetEta: offsets && offsets[1].value / ARCSECOND,
      biquadraticRms: biquadratic && biquadratic / ARCSECOND,
    },
    headline: [
      { label: 'Polynomial', value: `Degree ${north} by ${east}` },
      ...(offsets ?? []).map(({ value, sigma }, axis) => ({
        label: `Offset of ${'ξη'[axis]}`,
        value: formatSpread('xi', value, sigma),
      })),
    ],
  };
}

export function densificationFindings({ deflections, stations, densified }: Astrogeoid): Findings {
  const { nodes, gravimetric, corrections, degrees, misfit, omission } = densified!;
  const count = nodes.latitude.length;
  const observed = deflections.flatMap(({ series }) => series);
  const rows = stations.checked.flatMap(({ series, leftOut, status }, index): StatisticsRow[] =>
    Object.entries({
      residual: observed[index].residual,
      'less gravimetric': series.residual,
      'less the correction too, left out': leftOut,
    }).map(([stage, values]) => ({
      set: series.places.name,
      component: series.component,
      stage,
      values: values.filter((_, row) => status[row] !== 'rejected'),
    })),
  );
  const statistics = statisticsTable(
    'densification',
    'Astronomical deflections against gravimetric ones',
    rows,
  );
  const { points } = placesOf(
    '',
    'points',
    Array.from(nodes.latitude, (latitude, node) => ({
      ...BARE_POINT,
      name: String(node + 1),
      latitude,
      longitude: nodes.longitude[node],
    })),
  );
  const components = [
    ['xi', 'ξ'],
    ['eta', 'η'],
  ] as const;
  const table = tabulate('densified', 'Residual deflections between the stations', points, [
    ...pointColumns((point: FieldPoint) => point).filter(({ name }) => name !== 'height'),
    ...components.flatMap(([component, symbol], index) => [
      valueColumn<FieldPoint>(
        `${component}-gravity`,
        `Gravimetric ${symbol}`,
        component,
        gravimetric.subarray(index * count),
      ),
      valueColumn<FieldPoint>(
        `${component}-correction`,
        `Correction to ${symbol}`,
        component,
        corrections.subarray(index * count),
      ),
    ]),
  ]);
  const figures = [
    ['gravity', 'Gravimetric residual'],
    ['correction', 'Correction to'],
  ].flatMap(([column, title]) =>
    components.map(([component, symbol]): Figure => ({
      kind: 'region',
      title: `${title} ${symbol}`,
      layers: [{ kind: 'points', table: table.name, value: `${component}-${column}` }],
    })),
  );
  return {
    section: {
      title: 'Densification',
      text: `Vening Meinesz’s integral gives deflections at the stations and at ${counted(count, 'node')} between them. A polynomial of degree ${degrees.join(' by ')} follows those to ${formatValue('xi', misfit)}, which stands for about ${formatValue('height-anomaly', omission)} of height. The correction includes the offset of the stations’ datum.`,
      figures,
      tables: [statistics.name],
      longTables: [table.name],
    },
    parts: [statistics, table],
    summary: { densified: count, densifiedMisfit: misfit / ARCSECOND },
    headline: [{ label: 'Densified at', value: counted(count, 'node') }],
  };
}
