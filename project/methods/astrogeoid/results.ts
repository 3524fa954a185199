import { range } from 'd3-array';
import { ARCSECOND } from '../../../core/earth/constants.ts';
import { UNITS } from '../../../core/field/field-points.ts';
import { termCount, type Basis } from '../../../core/geoid/astrogeoid/basis.ts';
import { bestTrial, type Trial } from '../../../core/geoid/astrogeoid/choice.ts';
import { counted, mention } from '../../../core/input-error.ts';
import { picked } from '../../../core/numeric/arrays.ts';
import { mean, rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import { placeColumns } from '../../../presentation/place-columns.ts';
import { tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import { formatDistance } from '../../framework/cells/layout.ts';
import { statisticsTable, valueColumn, type StatisticsRow } from '../../framework/field/columns.ts';
import { seriesIn } from '../../framework/field/observations.ts';
import { formatSpread, formatValue, isHeight } from '../../framework/field/quantities.ts';
import { seriesName } from '../../framework/field/removal-results.ts';
import { unitColumn, unitless } from '../../framework/results/columns.ts';
import { lineChart, pointMap } from '../../framework/results/figures.ts';
import { fact, type Conventions, type Findings } from '../../framework/results/findings.ts';
import type { AstrogeoidPlan } from './plan.ts';
import type { Astrogeoid } from './surface.ts';

const arcseconds = unitColumn(UNITS.deflection, { decimals: 3 });

const degreesOf = (basis: Basis): readonly number[] => (basis.kind === 'polynomial' ? basis.degrees : [2, 2]);

function nameOf(basis: Basis): string {
  return basis.kind === 'polynomial' ? `Degree ${basis.degrees.join(' by ')}` : 'Biquadratics';
}

export function astrogeoidConventions(
  { settings, area, reference, fixed }: AstrogeoidPlan,
  { shift }: Astrogeoid,
): Conventions {
  const hasModel = reference.model !== null;
  const constant = fixed
    ? `From ${fixed.name}${fixed.points.length > 1 ? `, as the mean over ${counted(fixed.points.length, 'point')}` : ''}: ${formatValue('height-anomaly', shift)} from ${hasModel ? 'the reference model’s' : 'a mean of zero'}. Errors are relative to it.`
    : hasModel
      ? 'The reference model’s: the stations do not change the mean over the area. Levelled heights differ by the offset of their datum.'
      : 'Arbitrary: there is neither a model nor a fixed height.';
  return {
    Constant: isHeight(settings.quantity) && settings.hybrid === undefined && constant,
    Area: `The convex hull of the stations, and ${formatDistance(area.margin)} around it. Beyond it there are no results.`,
  };
}

/** An offset between two data sets would pass for a slope of the geoid. */
export function warnOfOffsets(
  { inputs, settings, deflections }: AstrogeoidPlan,
  { stations }: Astrogeoid,
): void {
  if (deflections.length < 2) return;
  for (const { series, standardised, leftOut, status } of stations.checked) {
    const rows = [...status.keys()].filter(
      (row) => status[row] === 'used' && Number.isFinite(standardised[row]),
    );
    if (Math.abs(sum(picked(standardised, rows))) > settings.threshold * Math.sqrt(rows.length))
      inputs.warn(
        `${seriesName(series)} is off the other deflections by ${formatValue('xi', mean(picked(leftOut, rows)))} on average. All must be in one datum: see ${mention('datumShift')} and ${mention('transform')}.`,
      );
  }
}

export function surfaceFindings(
  { settings }: AstrogeoidPlan,
  { stations, densified, offsets }: Astrogeoid,
): Findings {
  const { trials, fit } = stations;
  const isInUse = (_: number, row: number): boolean => stations.slopes.variances[row] < Infinity;
  const trialTable = (name: string, title: string, rows: readonly Trial[]): Table =>
    tabulate(name, title, rows, [
      text('surface', 'Surface', ({ fit: { basis } }) => nameOf(basis)),
      whole('degree', 'Degree', ({ fit: { basis } }) => Math.max(...degreesOf(basis)), { detail: true }),
      whole('terms', 'Terms', ({ fit: { basis } }) => termCount(basis)),
      unitless('free-terms', 'Effective terms', (trial) => trial.fit.freeTerms, 1),
      arcseconds('misfit', 'Misfit', (trial) => rootMeanSquare(trial.fit.misfit.filter(isInUse))),
      arcseconds('left-out', 'Left out', ({ score }) => score),
      text('choice', 'Choice', (trial) => (nameOf(trial.fit.basis) === nameOf(fit.basis) ? 'taken' : '')),
    ]);
  const polynomials = trials.filter((trial) => trial.fit.basis.kind === 'polynomial');
  const heading = 'Surfaces tried, with the RMS of what they leave at the stations';
  const table = trialTable('degrees', heading, trials);
  const curve = trialTable('degree-curve', 'Polynomials tried', polynomials);
  const [north, east] = densified?.degrees ?? degreesOf(fit.basis);
  const biquadratic =
    bestTrial(trials.filter((trial) => trial.fit.basis.kind === 'biquadratic'))?.score ?? NaN;
  const offsetText =
    offsets &&
    `ξ ${formatSpread('xi', offsets[0].value, offsets[0].sigma)}, η ${formatSpread('eta', offsets[1].value, offsets[1].sigma)}`;
  return {
    sections: [
      {
        title: 'Surface',
        text: [
          `${fit.basis.kind === 'polynomial' ? 'The slopes of a polynomial are' : 'A biquadratic for each component is'} fitted to ${densified ? 'the astronomical less the gravimetric deflections' : 'the residual deflections'}.`,
          'Degrees are northwards by eastwards.',
          settings.smoothing && 'Smoothing leaves fewer effective terms than a polynomial has.',
          offsetText && `The datum’s offset of ${offsetText} is then taken out.`,
        ],
        figures: [
          polynomials.length > 1 &&
            lineChart('RMS at the stations, by degree', curve, 'degree', ['left-out', 'misfit'], {
              yLabel: 'RMS',
            }),
        ],
        tables: [table],
      },
    ],
    parts: [table, curve],
    described: settings.polynomial === undefined ? { polynomial: `${north} by ${east}` } : {},
    summary: {
      degreeNorth: north,
      degreeEast: east,
      offsetXi: offsets && offsets[0].value / ARCSECOND,
      offsetEta: offsets && offsets[1].value / ARCSECOND,
      biquadraticRms: biquadratic / ARCSECOND,
    },
    headline: [
      fact('Polynomial', `Degree ${north} by ${east}`),
      ...(offsets ?? []).map(({ value, sigma }, axis) =>
        fact(`Offset of ${'ξη'[axis]}`, formatSpread('xi', value, sigma)),
      ),
    ],
  };
}

export function densificationFindings({ deflections, stations, densified }: Astrogeoid): Findings {
  const { nodes, gravimetric, corrections, degrees, misfit, omission } = densified!;
  const count = nodes.latitude.length;
  const observed = seriesIn(deflections);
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
  const heading = 'Astronomical deflections against gravimetric ones';
  const statistics = statisticsTable('densification', heading, rows);
  const shown = [
    ['gravity', 'Gravimetric', gravimetric],
    ['correction', 'Correction to', corrections],
  ] as const;
  const columns = (['xi', 'eta'] as const).flatMap((component, axis) =>
    shown.map(([name, label, values]) =>
      valueColumn<number>(
        `${component}-${name}`,
        `${label} ${'ξη'[axis]}`,
        component,
        values.subarray(axis * count),
      ),
    ),
  );
  const table = tabulate('densified', 'Residual deflections between the stations', range(count), [
    text('id', 'Point', (node) => String(node + 1)),
    ...placeColumns((node: number) => ({ latitude: nodes.latitude[node], longitude: nodes.longitude[node] })),
    ...columns,
  ]);
  return {
    summary: { densified: count, densifiedMisfit: misfit / ARCSECOND },
    headline: [fact('Densified at', counted(count, 'node'))],
    sections: [
      {
        title: 'Densification',
        text: `Vening Meinesz’s integral gives residual deflections at the stations and at ${counted(count, 'node')} between them. A polynomial of degree ${degrees.join(' by ')} follows those to ${formatValue('xi', misfit)}, which stands for about ${formatValue('height-anomaly', omission)} of height. The correction includes the offset of the stations’ datum.`,
        figures: columns.map(({ name, label }) => pointMap(label, table, name)),
        tables: [statistics],
        longTables: [table],
      },
    ],
  };
}
