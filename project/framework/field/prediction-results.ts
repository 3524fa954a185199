import type { FieldPoint } from '../../../core/field/field-points.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { tabulate, type ColumnSource, type Grid } from '../../../presentation/table.ts';
import { valueMap, type Overlay } from '../results/figures.ts';
import {
  fact,
  present,
  type Chapter,
  type Drawing,
  type Findings,
  type Perhaps,
} from '../results/findings.ts';
import { gridPart } from '../results/grids.ts';
import { POINT_COLUMNS, statisticsOf, valueColumn } from './columns.ts';
import type { Known } from './known-field.ts';
import { countedPlaces, type Places } from './places.ts';
import {
  COMPONENTS,
  componentsOf,
  formatRange,
  formatValue,
  type Component,
  type Quantity,
} from './quantities.ts';

type PointColumn = ColumnSource<FieldPoint>;

/** A further column beside a prediction, such as a part of its value. SI. */
export interface Detail {
  readonly name: string;
  readonly label: string;
  readonly values: Float64Array;
  readonly isMain?: boolean;
}

/** One component at the targets. SI. */
export interface Predicted {
  readonly component: Component;
  readonly value: Float64Array;
  readonly sigma: Float64Array | null;
  readonly details: readonly Detail[];
}

export function detail(name: string, label: string, values: Float64Array): Detail {
  return { name, label, values };
}

/** One that the report shows too. */
export function mainDetail(name: string, label: string, values: Float64Array): Detail {
  return { name, label, values, isMain: true };
}

export function knownDetails({ model, terrain }: Known, hasTerrain: boolean): Detail[] {
  return present([detail('model', 'Model', model), hasTerrain && detail('terrain', 'Terrain', terrain)]);
}

/** A whole deflection's value is its size, and its error the RMS of its components'. */
function valueColumns(results: readonly Predicted[]): PointColumn[] {
  const [first, second] = results;
  const column = (name: string, label: string, values: Float64Array | null, detail?: boolean): PointColumn =>
    valueColumn(name, label, first.component, values, { detail });
  if (!second)
    return [
      column('value', COMPONENTS[first.component].label, first.value),
      column('sigma', 'Error', first.sigma),
      ...first.details.map(({ name, label, values, isMain }) => column(name, label, values, !isMain)),
    ];
  const size = first.value.map((value, row) => Math.hypot(value, second.value[row]));
  const error =
    first.sigma && first.sigma.map((value, row) => Math.hypot(value, second.sigma![row]) / Math.SQRT2);
  return [
    column('value', 'Deflection', size),
    column('sigma', 'Error', error, true),
    ...results.map(({ component, value }, axis) => column(component, 'ξη'[axis], value)),
    ...results.map(({ component, sigma }, axis) =>
      column(`${component}-sigma`, `Error of ${'ξη'[axis]}`, sigma),
    ),
    ...results.flatMap(({ component, details }, axis) =>
      details.map(({ name, label, values }) =>
        column(`${component}-${name}`, `${label}, ${'ξη'[axis]}`, values, true),
      ),
    ),
  ];
}

/** A stored table is one JSON string, which ends at 512 MB. */
const MOST_CELLS = 22e6;

/** Refuses targets whose table could not be stored. `details` is the number of further columns for each component. */
export function checkTableSize({ points }: Places, quantity: Quantity, details: number): void {
  const most = Math.floor(MOST_CELLS / (4 + componentsOf(quantity).length * (2 + details)) / 1000) * 1000;
  if (points.length > most)
    throw new InputError(
      `The results at ${counted(points.length, 'point')} are too many to store. This run can have ${most.toLocaleString('en-US')}: take a larger step, or split the region.`,
    );
}

function describeHeights({ sites: { height } }: Places): string {
  return height.every((value) => value === height[0])
    ? `The nodes lie at a height of ${height[0]} m.`
    : 'The nodes lie on the terrain model, or on the sea above it.';
}

export function predictionResults(
  targets: Places,
  results: readonly Predicted[],
  options: {
    readonly title?: string;
    readonly text: Chapter['text'];
    /** Where the nodes of a grid lie, if not on the terrain model or at one height. */
    readonly heights?: string;
    readonly withErrorMap: boolean;
    readonly overlay?: readonly Perhaps<Overlay>[];
    readonly columns?: readonly PointColumn[];
    /** These follow the maps of the values and their errors. */
    readonly figures?: Chapter['figures'];
    readonly tables?: Chapter['tables'];
  },
): Findings {
  const { layout, points } = targets;
  const { title = 'Prediction', overlay = [], columns = [], figures = [], tables = [] } = options;
  const table = tabulate('predictions', 'Predictions', points, [
    ...POINT_COLUMNS,
    ...valueColumns(results),
    ...columns,
  ]);
  const isPair = results.length > 1;
  const maps = results.flatMap(({ component, value, sigma }, index) => {
    const { label, unit } = COMPONENTS[component];
    const mapOf = (
      name: string,
      title: string,
      column: string,
      values: Float64Array,
      marks: typeof overlay,
    ): { grid: Grid | null; figure: Drawing } => {
      const grid = layout && gridPart(index === 0 ? name : `eta-${name}`, title, unit, layout, values);
      return { grid, figure: valueMap(title, grid, table, column, ...(layout ? marks : [])) };
    };
    const errorTitle = isPair ? `Standard error of ${label.at(-1)}` : 'Standard error';
    return present([
      mapOf('grid', label, isPair ? component : 'value', value, []),
      sigma &&
        options.withErrorMap &&
        mapOf('errors', errorTitle, isPair ? `${component}-sigma` : 'sigma', sigma, overlay),
    ]);
  });

  const [{ component, value, sigma }] = results;
  const { label, unit } = COMPONENTS[component];
  const { min, max, mean } = statisticsOf(component, value);
  const meanSigma = sigma && statisticsOf(component, sigma).mean;
  return {
    summary: { points: points.length, min, max, mean, meanSigma },
    headline: [
      fact(label, formatRange(component, min * unit.size, max * unit.size)),
      fact('Computed at', layout ? `${layout.rows} × ${layout.columns} nodes` : countedPlaces(targets)),
      meanSigma !== null && fact('Mean standard error', formatValue(component, meanSigma * unit.size)),
    ],
    parts: [table, ...maps.map(({ grid }) => grid)],
    sections: [
      {
        title,
        text: [...[options.text].flat(), layout && (options.heights ?? describeHeights(targets))],
        figures: [...maps.map(({ figure }) => figure), ...figures],
        tables: [!layout && table, ...tables],
        longTables: [layout && table],
      },
    ],
  };
}
