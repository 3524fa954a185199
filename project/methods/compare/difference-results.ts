import { range } from 'd3-array';
import { DEGREE } from '../../../core/earth/constants.ts';
import { fitTrend } from '../../../core/geoid/trend-fit.ts';
import { counted } from '../../../core/input-error.ts';
import { deviation, extent, mean, median, rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import type { Fact, RegionLayer, RegionMap, Section } from '../../../presentation/figures.ts';
import {
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type Grid,
  type Table,
} from '../../../presentation/table.ts';
import type { Summary } from '../../store/runs.ts';
import { finiteOrNull } from '../../framework/field/columns.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Operand } from './operands.ts';
import type { Pairing } from './pairing.ts';

export interface Findings {
  readonly sections: readonly Section[];
  readonly parts: readonly (Table | Grid)[];
  readonly headline: readonly Fact[];
  readonly summary: Summary;
}

export const SIDES = ['first', 'second'] as const;

export function unitOf(operands: readonly Operand[]): string {
  return operands.find(({ unit }) => unit)?.unit ?? '';
}

export function withUnit(value: number, unit: string): string {
  if (!Number.isFinite(value)) return '–';
  // Two good geoids differ by millimetres.
  const decimals = (unit === 'm' || unit === '' ? 3 : 2) + Number(Math.abs(value) < 0.01);
  const digits = value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
  return unit === '″' ? `${digits}″` : `${digits} ${unit}`.trim();
}

const COLUMNS = {
  mean: 'Mean',
  deviation: 'St. dev.',
  rms: 'RMS',
  median: 'Median',
  min: 'Least',
  max: 'Most',
};
type Statistics = Record<keyof typeof COLUMNS, number>;

function statisticsOf(values: Float64Array): Statistics {
  const [min, max] = extent(values);
  return {
    mean: mean(values),
    deviation: deviation(values),
    rms: rootMeanSquare(values),
    median: median(values),
    min,
    max,
  };
}

/** Nodes crowd together towards the poles, so a wide grid's plain statistics favour high latitudes. */
function statisticsByArea(values: Float64Array, latitude: Float64Array): Partial<Statistics> {
  const weights = latitude.map(Math.cos);
  const average = (of: (value: number) => number): number =>
    sum(values.map((value, index) => weights[index] * of(value))) / sum(weights);
  const centre = average((value) => value);
  return {
    mean: centre,
    deviation: Math.sqrt(average((value) => (value - centre) ** 2)),
    rms: Math.sqrt(average((value) => value ** 2)),
  };
}

function describe(
  operands: readonly Operand[],
  { layout, base }: Pairing,
  count: number,
  total: number,
): string {
  const place = layout ? 'node' : 'point';
  const gaps = count < total ? ` Left blank for want of a value: ${counted(total - count, place)}.` : '';
  const other = operands.find((operand) => operand !== base);
  if (!other) return `${base.name} alone, at ${counted(count, place)}.${gaps}`;
  const how = other.grid
    ? `${other.name} is interpolated bilinearly, and never beyond its outer nodes or into a gap.`
    : 'The points are matched by position.';
  return `${operands[0].name} less ${operands[1].name}, at ${counted(count, place)} of ${base.name}. ${how}${gaps}`;
}

/** The difference of two operands, or the values of one. `overlay` goes on its map. */
export function differenceFindings(
  workspace: Workspace,
  operands: readonly Operand[],
  pairing: Pairing,
  overlay: readonly RegionLayer[],
): Findings & { map: RegionMap } {
  const { layout, names, latitude, longitude, values } = pairing;
  const isPair = operands.length > 1;
  const unit = unitOf(operands);
  const label = isPair ? 'Difference' : operands[0].label || 'Value';
  const title = operands.map(({ name }) => name).join(' less ');
  const difference = isPair ? values[0].map((value, index) => value - values[1][index]) : values[0];
  const isKept = (_: number, index: number): boolean => !Number.isNaN(difference[index]);
  const kept = difference.filter(isKept);
  const positions = { latitude: latitude.filter(isKept), longitude: longitude.filter(isKept) };
  const column = (name: string, heading: string, own: Float64Array): ColumnSource<number> =>
    quantity(name, heading, unit, (row) => own[row], { decimals: 4 });
  const table = tabulate<number>('differences', title, range(difference.length), [
    text('id', layout ? 'Node' : 'Point', (row) => names?.[row] ?? String(row + 1)),
    quantity('lat', 'Latitude', '°', (row) => inDegrees(latitude[row]), { decimals: 4 }),
    quantity('lon', 'Longitude', '°', (row) => inDegrees(longitude[row]), { decimals: 4 }),
    column('value', label, difference),
    ...(isPair ? operands.map(({ name }, side) => column(SIDES[side], name, values[side])) : []),
  ]);

  const own = statisticsOf(kept);
  const rows: (Partial<Statistics> & { stage: string })[] = [
    ...(isPair
      ? operands.map(({ name }, side) => ({ stage: name, ...statisticsOf(values[side].filter(isKept)) }))
      : []),
    { stage: label, ...own },
    ...(layout
      ? [{ stage: `${label}, weighted by area`, ...statisticsByArea(kept, positions.latitude) }]
      : []),
    ...(['tilt', 'four-parameter'] as const).flatMap((trend) => {
      const fit = isPair && fitTrend(workspace, trend, positions, kept);
      const stage = `Difference less ${trend === 'tilt' ? 'a tilt' : 'four parameters'}`;
      return fit ? [{ stage, ...statisticsOf(fit.residuals) }] : [];
    }),
  ];
  type Row = (typeof rows)[number];
  const statistics = tabulate<Row>(
    'statistics',
    isPair ? 'Statistics where both have a value' : 'Statistics',
    rows,
    [
      text('stage', 'Values', ({ stage }) => stage),
      whole('count', 'Count', () => kept.length),
      ...Object.entries(COLUMNS).map(([name, heading]) =>
        quantity<Row>(name, heading, unit, (row) => row[name as keyof Statistics], { decimals: 4 }),
      ),
    ],
  );

  const grid: Grid | null = layout && {
    name: 'difference',
    title: label,
    unit,
    south: inDegrees(layout.south),
    west: inDegrees(layout.west),
    step: layout.longitudeStep / DEGREE,
    latitudeStep: layout.latitudeStep / DEGREE,
    columns: layout.columns,
    values: Array.from(difference, finiteOrNull),
  };
  const isArea = grid && layout!.rows > 1 && layout!.columns > 1;
  const map: RegionMap = {
    kind: 'region',
    title,
    layers: [
      isArea ? { kind: 'grid', grid: grid.name } : { kind: 'points', table: table.name, value: 'value' },
      ...overlay,
    ],
  };
  const place = layout ? 'node' : 'point';
  return {
    map,
    sections: [
      {
        title: isPair ? 'Difference' : 'Values',
        text: describe(operands, pairing, kept.length, difference.length),
        figures: [
          map,
          {
            kind: 'histogram',
            title: 'Histogram',
            table: table.name,
            x: 'value',
            yLabel: layout ? 'Nodes' : 'Points',
          },
        ],
        tables: [statistics.name, ...(layout ? [] : [table.name])],
        longTables: layout ? [table.name] : [],
      },
    ],
    parts: [table, ...(grid ? [grid] : []), statistics],
    headline: [
      { label: isPair ? 'RMS of the difference' : 'RMS', value: withUnit(own.rms, unit) },
      { label: 'Mean', value: withUnit(own.mean, unit) },
      { label: 'Standard deviation', value: withUnit(own.deviation, unit) },
      {
        label: 'Range',
        value: `${withUnit(own.min, unit).replace(unit, '').trim()} to ${withUnit(own.max, unit)}`,
      },
      { label: isPair ? 'Compared at' : 'Values at', value: counted(kept.length, place) },
    ],
    summary: { points: kept.length, unit, ...own, deviation: finiteOrNull(own.deviation) },
  };
}
