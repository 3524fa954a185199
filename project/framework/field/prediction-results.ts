import { DEGREE } from '../../../core/earth/constants.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import type { Fact, Figure, RegionLayer, Section } from '../../../presentation/figures.ts';
import { tabulate, type ColumnSource, type Grid, type Table } from '../../../presentation/table.ts';
import { finiteOrNull, pointColumns, statisticsOf, valueColumn } from './columns.ts';
import type { Known } from './known-field.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Places } from './places.ts';
import {
  COMPONENTS,
  componentsOf,
  formatRange,
  formatValue,
  type Component,
  type Quantity,
} from './quantities.ts';

/** One component at the targets. SI. */
export interface Predicted {
  readonly component: Component;
  readonly value: Float64Array;
  readonly sigma: Float64Array | null;
  /** Further columns, such as the parts that make up the value. */
  readonly details: readonly {
    readonly name: string;
    readonly label: string;
    readonly values: Float64Array;
    readonly isMain?: boolean;
  }[];
}

/** A prediction with its parts: the model, the terrain if it is applied, and then a method's `own`. */
export function withDetails(
  { component, value, sigma, model, terrain }: Known & Pick<Predicted, 'value' | 'sigma'>,
  hasTerrain: boolean,
  own: Predicted['details'],
): Predicted {
  const details = [
    { name: 'model', label: 'Model', values: model },
    ...(hasTerrain ? [{ name: 'terrain', label: 'Terrain', values: terrain }] : []),
    ...own,
  ];
  return { component, value, sigma, details };
}

/** A whole deflection's value is its size, and its error the RMS of its components'. */
function valueColumns(results: readonly Predicted[]): ColumnSource<FieldPoint>[] {
  const [first, second] = results;
  const { component } = first;
  const combined = (left: Float64Array, right: Float64Array): Float64Array =>
    left.map((value, index) => Math.hypot(value, right[index]));
  if (!second)
    return [
      valueColumn('value', COMPONENTS[component].label, component, first.value),
      valueColumn('sigma', 'Error', component, first.sigma),
      ...first.details.map(({ name, label, values, isMain }) =>
        valueColumn<FieldPoint>(name, label, component, values, { detail: !isMain }),
      ),
    ];
  const symbol = (part: Component): string => (part === 'xi' ? 'ξ' : 'η');
  return [
    valueColumn('value', 'Deflection', component, combined(first.value, second.value)),
    valueColumn(
      'sigma',
      'Error',
      component,
      first.sigma && combined(first.sigma, second.sigma!).map((error) => error / Math.SQRT2),
      {
        detail: true,
      },
    ),
    ...results.map((result) =>
      valueColumn<FieldPoint>(result.component, symbol(result.component), component, result.value),
    ),
    ...results.map((result) =>
      valueColumn<FieldPoint>(
        `${result.component}-sigma`,
        `Error of ${symbol(result.component)}`,
        component,
        result.sigma,
      ),
    ),
    ...results.flatMap((result) =>
      result.details.map(({ name, label, values }) =>
        valueColumn<FieldPoint>(
          `${result.component}-${name}`,
          `${label}, ${symbol(result.component)}`,
          component,
          values,
          { detail: true },
        ),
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

export interface PredictionResults {
  readonly section: Section;
  readonly parts: readonly (Table | Grid)[];
  readonly headline: readonly Fact[];
  readonly summary: Readonly<Record<string, number | null>>;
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
    readonly text: string;
    /** Where the nodes of a grid lie, if not on the terrain model or at one height. */
    readonly heights?: string;
    readonly withErrorMap: boolean;
    readonly overlay?: readonly RegionLayer[];
    readonly columns?: readonly ColumnSource<FieldPoint>[];
  },
): PredictionResults {
  const { layout, points } = targets;
  const { overlay = [], columns = [] } = options;
  const table = tabulate('predictions', 'Predictions', points, [
    ...pointColumns((point: FieldPoint) => point),
    ...valueColumns(results),
    ...columns,
  ]);
  const grids: Grid[] = [];
  const figures: Figure[] = [];
  results.forEach(({ component, value, sigma }, index) => {
    const { label, unit } = COMPONENTS[component];
    const draw = (
      grid: string,
      column: string,
      title: string,
      values: Float64Array,
      marks: readonly RegionLayer[],
    ): void => {
      if (layout)
        grids.push({
          name: grid,
          title,
          unit: unit.symbol,
          south: inDegrees(layout.south),
          west: inDegrees(layout.west),
          step: layout.longitudeStep / DEGREE,
          columns: layout.columns,
          ...(layout.latitudeStep !== layout.longitudeStep && { latitudeStep: layout.latitudeStep / DEGREE }),
          values: Array.from(values, (node) => finiteOrNull(node / unit.size)),
        });
      const isArea = layout && layout.rows > 1 && layout.columns > 1;
      figures.push({
        kind: 'region',
        title,
        layers: isArea
          ? [{ kind: 'grid', grid }, ...marks]
          : [{ kind: 'points', table: table.name, value: column }],
      });
    };
    const isPair = results.length > 1;
    draw(index === 0 ? 'grid' : 'eta-grid', isPair ? component : 'value', label, value, []);
    if (sigma && options.withErrorMap)
      draw(
        index === 0 ? 'errors' : 'eta-errors',
        isPair ? `${component}-sigma` : 'sigma',
        isPair ? `Standard error of ${label.at(-1)}` : 'Standard error',
        sigma,
        overlay,
      );
  });

  const [{ component, value, sigma }] = results;
  const { size } = COMPONENTS[component].unit;
  const [values, errors] = [
    statisticsOf(component, value),
    statisticsOf(component, sigma ?? new Float64Array()),
  ];
  return {
    section: {
      title: 'Prediction',
      text: layout ? `${options.text} ${options.heights ?? describeHeights(targets)}` : options.text,
      figures,
      tables: layout ? [] : [table.name],
      longTables: layout ? [table.name] : [],
    },
    parts: [table, ...grids],
    headline: [
      {
        label: COMPONENTS[component].label,
        value: formatRange(component, values.least * size, values.most * size),
      },
      {
        label: 'Computed at',
        value: layout ? `${layout.rows} × ${layout.columns} nodes` : counted(points.length, 'point'),
      },
      ...(sigma ? [{ label: 'Mean standard error', value: formatValue(component, errors.mean * size) }] : []),
    ],
    summary: {
      points: points.length,
      min: values.least,
      max: values.most,
      mean: values.mean,
      meanSigma: sigma ? errors.mean : null,
    },
  };
}
