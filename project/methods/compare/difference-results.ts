import { range } from 'd3-array';
import { fitTrend, type Trend } from '../../../core/geoid/trend-fit.ts';
import { counted } from '../../../core/input-error.ts';
import { median, withoutGaps } from '../../../core/numeric/statistics.ts';
import {
  valueStatistics,
  weightedStatistics,
  type ValueStatistics,
} from '../../../core/numeric/value-statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import { placeColumns } from '../../../presentation/place-columns.ts';
import { tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import { statisticsColumns, unitColumn, type UnitColumn } from '../../framework/results/columns.ts';
import { histogram, valueMap, type Overlay } from '../../framework/results/figures.ts';
import { fact, present, type Findings, type Perhaps } from '../../framework/results/findings.ts';
import { gridPart } from '../../framework/results/grids.ts';
import type { Pairing } from './pairing.ts';
import { SIDES, TREND_WORDS, withUnit } from './wording.ts';

function differenceStatistics(workspace: Workspace, pairing: Pairing, column: UnitColumn): Table {
  const { operands, layout, values, label } = pairing;
  const isPair = operands.length > 1;
  const [difference, latitude, longitude, ...sides] = [
    pairing.difference,
    pairing.latitude,
    pairing.longitude,
    ...values,
  ].map((all) => all.filter((_, index) => !Number.isNaN(pairing.difference[index])));
  type Row = Partial<ValueStatistics> & { stage: string; median?: number };
  const row = (stage: string, own: Float64Array): Row => ({
    stage,
    ...valueStatistics(own),
    median: median(own),
  });
  const lessTrend = (trend: Trend): Perhaps<Row> => {
    const fit = isPair && fitTrend(workspace, trend, { latitude, longitude }, difference);
    return fit && row(`Difference less ${TREND_WORDS[trend].phrase}`, fit.residuals);
  };
  const rows = present([
    ...operands.map(({ name }, side) => isPair && row(name, sides[side])),
    row(label, difference),
    // Nodes crowd together towards the poles, so a wide grid's plain statistics favour high latitudes.
    layout && {
      stage: `${label}, weighted by area`,
      ...weightedStatistics(difference, latitude.map(Math.cos)),
    },
    lessTrend('tilt'),
    lessTrend('four-parameter'),
  ]);
  return tabulate('statistics', isPair ? 'Statistics where both have a value' : 'Statistics', rows, [
    text('stage', 'Values', ({ stage }) => stage),
    whole('count', 'Count', () => difference.length),
    ...statisticsColumns(column, 'mean', 'deviation', 'rms', 'median', 'min', 'max'),
  ]);
}

/** `overlay` goes on the map. */
export function differenceFindings(
  workspace: Workspace,
  pairing: Pairing,
  overlay: Perhaps<Overlay>,
): Findings {
  const { operands, base, layout, latitude, longitude, values, difference, title, label, unit } = pairing;
  const other = operands.find((operand) => operand !== base);
  const column = unitColumn(unit, { decimals: 4 });
  const [place, heading] = layout ? ['node', 'Node'] : ['point', 'Point'];
  const table = tabulate('differences', title, range(difference.length), [
    text('id', heading, (row) => base.points?.[row].name ?? String(row + 1)),
    ...placeColumns((row: number) => ({ latitude: latitude[row], longitude: longitude[row] })),
    column('value', label, (row) => difference[row]),
    ...operands.map(
      ({ name }, side) => other && column(SIDES[side], name, (row: number) => values[side][row]),
    ),
  ]);
  const grid = layout && gridPart('difference', label, { symbol: unit, size: 1 }, layout, difference);
  const { count, mean, deviation, rms, min, max } = valueStatistics(withoutGaps(difference));
  const [places, gaps] = [counted(count, place), difference.length - count];
  return {
    summary: { points: count, unit, mean, deviation, rms, median: median(withoutGaps(difference)), min, max },
    headline: [
      fact(other ? 'RMS of the difference' : 'RMS', withUnit(rms, unit)),
      fact('Mean', withUnit(mean, unit)),
      fact('Standard deviation', withUnit(deviation, unit)),
      fact('Range', `${withUnit(min, unit).replace(unit, '').trim()} to ${withUnit(max, unit)}`),
      fact(other ? 'Compared at' : 'Values at', places),
    ],
    parts: [table, grid],
    sections: [
      {
        title: other ? 'Difference' : 'Values',
        text: [
          other ? `${title}, at ${places} of ${base.name}.` : `${title} alone, at ${places}.`,
          other?.grid &&
            `${other.name} is interpolated bilinearly, and never beyond its outer nodes or into a gap.`,
          other?.points && 'The points are matched by position.',
          gaps > 0 && `Left blank for want of a value: ${counted(gaps, place)}.`,
        ],
        figures: [
          valueMap(title, grid, table, 'value', overlay),
          histogram('Histogram', table, 'value', `${heading}s`),
        ],
        tables: [differenceStatistics(workspace, pairing, column), !layout && table],
        longTables: [layout && table],
      },
    ],
  };
}
