import { DEGREE } from '../../../core/earth/constants.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import type { Unit } from '../../../core/field/field-points.ts';
import { counted, listSome } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Fact, Figure, Section } from '../../../presentation/figures.ts';
import { quantity, tabulate, text, type Grid, type Table } from '../../../presentation/table.ts';
import type { Summary } from '../../store/runs.ts';
import { covarianceResults } from '../covariance/results.ts';
import { finiteOrNull, pointColumns, statisticsTable, valueColumn } from '../field/columns.ts';
import { conversionFacts } from '../field/conversion.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { COMPONENTS, formatValue } from '../field/quantities.ts';
import { removalChapter } from '../field/removal-results.ts';
import { terrainFact } from '../field/terrain.ts';
import type { Inputs } from '../inputs.ts';
import type { Collocated } from './collocate.ts';
import type { Cells } from './fill.ts';
import { describeCells, formatDistance } from './layout.ts';
import type { CellsPlan } from './plan.ts';

/** A chapter that may draw on grids. */
export interface MappedChapter {
  readonly section: Section;
  readonly parts: readonly (Table | Grid)[];
}

export interface CellResults {
  readonly chapters: readonly MappedChapter[];
  readonly summary: Summary;
  readonly headline: readonly Fact[];
  /** Of the reference field, the terrain and the gridding. */
  readonly conventions: readonly Fact[];
}

const FLAG_BEYOND = 4;
/** A map that only illustrates a step is stored with at most about this many nodes. */
const MOST_MAPPED = 100_000;

/** SI values at the nodes of a layout, thinned if they are many. */
export function mapGrid(
  name: string,
  title: string,
  unit: Unit,
  layout: GridLayout,
  values: Float64Array,
): Grid {
  const every = Math.ceil(Math.sqrt(values.length / MOST_MAPPED));
  const [rows, columns] = [layout.rows, layout.columns].map((count) => Math.ceil(count / every));
  return {
    name,
    title,
    unit: unit.symbol,
    south: inDegrees(layout.south),
    west: inDegrees(layout.west),
    step: (every * layout.longitudeStep) / DEGREE,
    latitudeStep: (every * layout.latitudeStep) / DEGREE,
    columns,
    values: Array.from({ length: rows * columns }, (_, node) =>
      finiteOrNull(
        values[every * (Math.floor(node / columns) * layout.columns + (node % columns))] / unit.size,
      ),
    ),
  };
}

export function mapOf({ name, title }: Grid): Figure {
  return { kind: 'region', title, layers: [{ kind: 'grid', grid: name }] };
}

function describeGridding({ gridding, areMeans, spacing, gapDistance, layout }: CellsPlan): string {
  if (gridding === 'given')
    return `The observations are taken as they are, as the ${areMeans ? 'means' : 'values at the centres'} of ${describeCells(layout)}.`;
  const how =
    gridding === 'surface' ? "Merry and Vaníček's surface fit" : 'collocation from the nearest points';
  return `Means in ${describeCells(layout)}, by ${how}. The data's spacing is ${formatDistance(spacing)}, and gaps begin ${formatDistance(gapDistance)} from them.`;
}

function leftOutFindings(
  inputs: Inputs,
  { sets, component }: Cells,
  { leftOut, leftOutSigma }: Collocated,
): { table: Table; summary: Summary; fact: Fact } {
  const all = sets
    .flatMap(({ name, series }) => series[0].places.points.map((point) => ({ name, point })))
    .map((row, index) => ({ ...row, index, ratio: leftOut[index] / leftOutSigma[index] }))
    .filter(({ ratio }) => Number.isFinite(ratio));
  const flagged = all
    .filter(({ ratio }) => Math.abs(ratio) > FLAG_BEYOND)
    .sort((a, b) => Math.abs(b.ratio) - Math.abs(a.ratio));
  if (flagged.length > 0)
    inputs.warn(
      `${counted(flagged.length, 'observation')} (${listSome(flagged.map(({ point }) => point.name))}) ${flagged.length > 1 ? 'are' : 'is'} more than ${FLAG_BEYOND} σ from what the neighbours predict, and still in use.`,
    );
  const rms = rootMeanSquare(all.map(({ index }) => leftOut[index]));
  const ratio = rootMeanSquare(all.map((row) => row.ratio));
  type Row = (typeof all)[number];
  return {
    table: tabulate<Row>('flagged', 'Flagged observations, worst first', flagged, [
      text('set', 'Data set', ({ name }) => name),
      ...pointColumns(({ point }: Row) => point),
      valueColumn(
        'left-out',
        'Left out',
        component,
        flagged.map(({ index }) => leftOut[index]),
      ),
      quantity('standardised', 'Standardised', 'σ', (row) => row.ratio, { decimals: 2 }),
    ]),
    summary: {
      flagged: flagged.length,
      leftOutRms: finiteOrNull(rms / COMPONENTS[component].unit.size),
      leftOutRatio: finiteOrNull(ratio),
    },
    fact: {
      label: 'Leave-one-out RMS',
      value: Number.isFinite(ratio) ? `${formatValue(component, rms)}, ${ratio.toFixed(2)} σ` : '–',
    },
  };
}

/** The chapters on the removal, the cells and their covariance. */
export function cellResults(inputs: Inputs, plan: CellsPlan, cells: Cells): CellResults {
  const { reference, terrain, settings, gridding } = plan;
  const { layout, component, means, sigma, sets, collocated } = cells;
  const { unit } = COMPONENTS[component];
  const series = sets.flatMap((set) => set.series);
  const gaps = means.filter(Number.isNaN).length;
  const used = series.reduce((count, { residual }) => count + residual.length, 0);
  const checked = collocated && leftOutFindings(inputs, cells, collocated);
  const covariance = collocated && covarianceResults([collocated.fit]);
  const grids = [
    mapGrid('cells', 'Cells after the removal', unit, layout, means),
    ...(gridding === 'given'
      ? []
      : [mapGrid('cell-errors', 'Standard error of the cells', unit, layout, sigma)]),
  ];
  const tables = [
    statisticsTable('cell-statistics', 'Statistics of the cells', [
      { set: 'cells', component, stage: 'residual', values: means },
      { set: 'cells', component, stage: 'standard error', values: sigma },
    ]),
    ...(checked ? [checked.table] : []),
  ];
  const section = {
    title: 'Cells',
    text: `${describeGridding(plan)} ${gaps > 0 ? `${counted(gaps, 'cell')} ${gaps > 1 ? 'have' : 'has'} no value.` : 'Every cell has a value.'}`,
    figures: grids.map(mapOf),
    tables: tables.map(({ name }) => name),
  };
  const removed = { hasModel: reference.model !== null, hasTerrain: terrain.hasEffects };
  return {
    chapters: [
      removalChapter(series, { ...removed, withMaps: gridding !== 'given' }),
      { section, parts: [...grids, ...tables] },
      ...(covariance ? [covariance] : []),
    ],
    summary: { used, cells: means.length, gaps, ...checked?.summary, ...covariance?.summary },
    headline: [
      { label: 'Observations', value: used.toLocaleString('en-US') },
      ...(checked ? [checked.fact] : []),
    ],
    conventions: [
      ...reference.conventions,
      terrainFact(terrain, reference.degree),
      ...conversionFacts(settings),
      { label: 'Gridding', value: describeGridding(plan) },
      ...(covariance ? [covariance.convention] : []),
    ],
  };
}
