import { DEGREE } from '../../../core/earth/constants.ts';
import { UNITS, type ObservedKind } from '../../../core/field/field-points.ts';
import type { GeographicGrid } from '../../../core/field/geographic-grid.ts';
import type { QuantityGrid } from '../../../core/formats/grids/grid-file.ts';
import type { Positions } from '../../../core/geoid/trend-fit.ts';
import { counted, InputError, listSome } from '../../../core/input-error.ts';
import { gridsOf, hasSurface } from '../../../presentation/figures.ts';
import { findColumn, geographicGrid, type Grid, type Table } from '../../../presentation/table.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { Run } from '../../store/runs.ts';
import { COMPONENTS } from '../field/quantities.ts';
import type { Inputs } from '../inputs.ts';
import { SURFACE_SOURCES } from './settings.ts';

/** Only those that have a value. */
export interface ValuedPoints extends Positions {
  readonly names: readonly string[];
  /** NaN where it is not known, as for `sigma`. */
  readonly height: Float64Array;
  readonly values: Float64Array;
  readonly sigma: Float64Array;
}

/** One side of a comparison. Its values are in `unit`, not SI. */
export type Operand = {
  readonly name: string;
  /** What it holds. Both are empty if its file did not say. */
  readonly label: string;
  readonly unit: string;
  readonly run?: Run;
  readonly dataset?: Dataset;
} & (
  | { readonly grid: GeographicGrid; readonly points?: never }
  | { readonly grid?: never; readonly points: ValuedPoints }
);

interface Row {
  readonly name: string;
  readonly latitude: number;
  readonly longitude: number;
  readonly height: number;
  readonly value: number;
  readonly sigma: number;
}

/** They give errors and differences, which nobody means by "the last run". */
const DERIVED_METHODS = ['compare', 'accuracy'];

function valuedPoints(all: readonly Row[]): ValuedPoints {
  const rows = all.filter(({ latitude, longitude, value }) => Number.isFinite(latitude + longitude + value));
  const column = (key: Exclude<keyof Row, 'name'>): Float64Array =>
    Float64Array.from(rows, (row) => row[key]);
  return {
    names: rows.map(({ name }) => name),
    latitude: column('latitude'),
    longitude: column('longitude'),
    height: column('height'),
    values: column('value'),
    sigma: column('sigma'),
  };
}

function labelOf(kind: ObservedKind | null): string {
  return kind ? COMPONENTS[kind === 'deflection' ? 'xi' : kind].label : '';
}

function gridOperand(inputs: Inputs, dataset: Dataset, name: string, part: string = '1'): Operand {
  const isTerrain = dataset.kind === 'terrain';
  const grids = inputs.read(isTerrain ? 'terrain' : 'grid', [dataset]);
  const grid = grids[Number(part) - 1];
  if (!grid)
    throw new InputError(
      `${dataset.name} has no grid ${part}. Its grids have the numbers 1 to ${grids.length}.`,
    );
  if (grids.length > 1 && name === dataset.name)
    inputs.warn(`${name} holds ${grids.length} grids, and the first is taken. ${name}:2 is the second.`);
  if (isTerrain) return { name, dataset, label: 'Height', unit: 'm', grid };
  const { quantity } = grid as QuantityGrid;
  const { symbol, size } = quantity ? UNITS[quantity] : { symbol: '', size: 1 };
  const label = quantity === 'deflection' && part === '2' ? COMPONENTS.eta.label : labelOf(quantity);
  return {
    name,
    dataset,
    label,
    unit: symbol,
    grid: { ...grid, values: grid.values.map((value) => value / size) },
  };
}

export function pointOperand(
  inputs: Inputs,
  dataset: Dataset,
  name: string = dataset.name,
  part?: string,
): Operand {
  const kind = dataset.kind as ObservedKind;
  if (part !== undefined && !(kind === 'deflection' && ['xi', 'eta'].includes(part)))
    throw new InputError(`${dataset.name} has no part ${part}. Only deflections have parts: xi and eta.`);
  const { symbol, size } = UNITS[kind];
  const all = inputs.read(kind, [dataset]);
  const used = all.filter(({ excluded }) => !excluded);
  if (used.length < all.length)
    inputs.warn(
      `${counted(all.length - used.length, 'point')} of ${dataset.name} left out, as marked in the data.`,
    );
  const points = valuedPoints(
    used.map((point) => ({
      ...point,
      height: point.height ?? NaN,
      value: ((part === 'eta' ? point.eta : point.value) ?? NaN) / size,
      sigma: (point.sigma ?? NaN) / size,
    })),
  );
  return {
    name,
    dataset,
    label: part === 'eta' ? COMPONENTS.eta.label : labelOf(kind),
    unit: symbol,
    points,
  };
}

function runOperand(inputs: Inputs, run: Run, name: string, part?: string): Operand {
  const grids = gridsOf(run.sections);
  const gridNamed = (wanted: string | undefined): Grid | undefined => {
    const found = wanted === undefined ? undefined : inputs.part(run, wanted);
    return found && 'values' in found ? found : undefined;
  };
  const table = inputs.part(run, 'predictions') as Table | undefined;
  // Beside predictions, the grids of later sections show only steps on the way.
  const main = gridNamed('grid') ?? gridNamed((table ? gridsOf(run.sections.slice(0, 1)) : grids).at(0));
  const whole = part === undefined ? main : gridNamed(part);
  if (whole) return { name, run, label: whole.title, unit: whole.unit, grid: geographicGrid(whole) };

  if (!table && !main) throw new InputError(`${run.name} has neither a grid nor predictions at points.`);
  const column = table && findColumn(table, part ?? (findColumn(table, 'xi') ? 'xi' : 'value'));
  if (column?.type !== 'number') {
    const columns = table?.columns.filter(
      ({ name: own, type }) => type === 'number' && own !== 'lat' && own !== 'lon',
    );
    throw new InputError(
      `${run.name} has no grid or column ${part ?? 'value'}. It has: ${listSome([...grids, ...(columns ?? []).map((one) => one.name)], 20)}.`,
    );
  }
  const label = column.name === 'xi' || column.name === 'eta' ? COMPONENTS[column.name].label : column.label;
  const described = { name, run, label, unit: column.unit ?? '' };
  const values = column.values as readonly (number | null)[];
  if (main?.values.length === values.length)
    return { ...described, grid: geographicGrid({ ...main, values }) };
  const [ids, latitudes, longitudes, heights] = ['id', 'lat', 'lon', 'height'].map(
    (wanted) => findColumn(table!, wanted)?.values ?? [],
  );
  const rows = values.map((value, row) => ({
    name: String(ids[row] ?? row + 1),
    latitude: Number(latitudes[row] ?? NaN) * DEGREE,
    longitude: Number(longitudes[row] ?? NaN) * DEGREE,
    height: Number(heights[row] ?? NaN),
    value: value ?? NaN,
    sigma: NaN,
  }));
  return { ...described, points: valuedPoints(rows) };
}

function accepted(inputs: Inputs, operand: Operand): Operand {
  const { name, run, grid, points } = operand;
  if (run) inputs.run(run.name, run.method);
  if (!(grid ?? points).values.some(Number.isFinite)) throw new InputError(`${name} has no values.`);
  return operand;
}

/** `given` is a name, or NAME:PART. A name that itself holds a colon comes first. */
export function operandNamed(inputs: Inputs, given: string): Operand {
  const runs = inputs.runs();
  const colon = given.lastIndexOf(':');
  const readings = [[given], ...(colon > 0 ? [[given.slice(0, colon), given.slice(colon + 1)]] : [])];
  for (const [whole, part] of readings) {
    const named = (name: string): string => (part === undefined ? name : `${name}:${part}`);
    const run =
      whole === 'last' ? runs.at(-1) : runs.find(({ name }) => name.toLowerCase() === whole.toLowerCase());
    if (run) return accepted(inputs, runOperand(inputs, run, named(run.name), part));
    const dataset = inputs.find(SURFACE_SOURCES, whole);
    if (!dataset) continue;
    const read = dataset.kind === 'grid' || dataset.kind === 'terrain' ? gridOperand : pointOperand;
    return accepted(inputs, read(inputs, dataset, named(dataset.name), part));
  }
  const known = [
    ...runs.filter(({ sections }) => hasSurface(sections)),
    ...SURFACE_SOURCES.flatMap((kind) => inputs.list(kind)),
  ].map(({ name }) => name);
  throw new InputError(
    `The project has no run, grid or points with values named ${given}.${known.length > 0 ? ` It has: ${listSome(known, 20)}.` : ''}`,
  );
}

/** The last run, or else the last imported grid. If `like` is given, one that holds the same and is not that one. */
export function latestOperand(inputs: Inputs, like?: Operand): Operand | null {
  for (const run of inputs.runs().toReversed()) {
    if (!hasSurface(run.sections) || DERIVED_METHODS.includes(run.method) || run.id === like?.run?.id)
      continue;
    const operand = runOperand(inputs, run, run.name);
    if (!like || (operand.label === like.label && operand.unit === like.unit))
      return accepted(inputs, operand);
  }
  const dataset = inputs
    .list('grid')
    .findLast(
      (candidate) =>
        candidate !== like?.dataset &&
        inputs.read('grid', [candidate], ({ quantity }) => !like || labelOf(quantity) === like.label).length >
          0,
    );
  return dataset ? accepted(inputs, gridOperand(inputs, dataset, dataset.name)) : null;
}
