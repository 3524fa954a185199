import { DEGREE } from '../../../core/earth/constants.ts';
import type { NamedPlace } from '../../../core/field/common-places.ts';
import { UNITS, type ObservedKind } from '../../../core/field/field-points.ts';
import type { GridLayout, NodeSource } from '../../../core/field/geographic-grid.ts';
import { coveringLayout, nestedGrids } from '../../../core/field/nested-grids.ts';
import { joinTiles } from '../../../core/field/raster/join.ts';
import { asFlooded } from '../../../core/field/terrain/cells.ts';
import { describeGrid } from '../../../core/formats/grids/grid-file.ts';
import { counted, InputError, listSome } from '../../../core/input-error.ts';
import { gridsOf, hasSurface } from '../../../presentation/figures.ts';
import { findColumn, geographicGrid, type Grid, type Table } from '../../../presentation/table.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import { UnknownNameError, type Inputs } from '../../framework/inputs.ts';
import { titleOfContent } from '../../framework/results/grids.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { Run } from '../../store/runs.ts';
import { SURFACE_SOURCES } from './settings.ts';

export interface ValuedPoint extends NamedPlace {
  readonly value: number;
  /** NaN if it is not known. */
  readonly sigma: number;
}

interface Gridded {
  /** It gives the nodes. */
  readonly grid: GridLayout;
  /** They give the values, finest first. */
  readonly nested: readonly NodeSource[];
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
  | (Gridded & { readonly points?: never })
  | { readonly grid?: never; readonly nested?: never; readonly points: readonly ValuedPoint[] }
);

/** They give errors and differences, which nobody means by "the last run". */
const DERIVED_METHODS = ['compare', 'accuracy'];
/** Nested grids are compared at the spacing of the finest, if that gives no more nodes than these. */
const JOINED_NODES = 1e6;

const isWhole = ({ latitude, longitude, value }: ValuedPoint): boolean =>
  Number.isFinite(latitude + longitude + value);

function gridded(nested: readonly NodeSource[]): Gridded {
  return { grid: nested.length === 1 ? nested[0] : coveringLayout(nested, JOINED_NODES), nested };
}

function gridOperand(inputs: Inputs, dataset: Dataset, name: string, part?: string): Operand {
  const kind = dataset.kind === 'terrain' ? 'terrain' : 'grid';
  const grids = inputs.read(kind, [dataset]);
  const chosen =
    part === undefined ? nestedGrids(grids) : grids.filter((_, index) => index + 1 === Number(part));
  if (chosen.length === 0)
    throw new InputError(
      `${dataset.name} has no grid ${part}. Its grids have the numbers 1 to ${grids.length}.`,
    );
  if (part === undefined && chosen.length < grids.length)
    inputs.warn(
      `${name} holds several grids on the same nodes, and the first is taken. ${name}:2 is the second.`,
    );
  const { holds, symbol, size } = describeGrid(chosen[0]);
  const label = holds === 'deflection' && part === '2' ? COMPONENTS.eta.label : titleOfContent(holds);
  const nested =
    kind === 'terrain'
      ? joinTiles(chosen).map(asFlooded)
      : chosen.map((grid) => ({ ...grid, values: grid.values!.map((value) => value / size) }));
  return { name, dataset, label, unit: symbol, ...gridded(nested) };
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
  const points = used.map((point) => ({
    ...point,
    height: point.height ?? NaN,
    value: ((part === 'eta' ? point.eta : point.value) ?? NaN) / size,
    sigma: (point.sigma ?? NaN) / size,
  }));
  const label = part === 'eta' ? COMPONENTS.eta.label : titleOfContent(kind);
  return { name, dataset, label, unit: symbol, points: points.filter(isWhole) };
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
  if (whole) return { name, run, label: whole.title, unit: whole.unit, ...gridded([geographicGrid(whole)]) };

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
    return { ...described, ...gridded([geographicGrid({ ...main, values })]) };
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
  return { ...described, points: rows.filter(isWhole) };
}

function accepted(inputs: Inputs, operand: Operand): Operand {
  const { name, run, nested, points } = operand;
  if (run) inputs.run(run.name, run.method);
  const isEmpty = (grid: NodeSource): boolean => 'values' in grid && !grid.values.some(Number.isFinite);
  if (nested ? nested.every(isEmpty) : points.length === 0) throw new InputError(`${name} has no values.`);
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
  throw new UnknownNameError(
    given,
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
        inputs.read(
          'grid',
          [candidate],
          (grid) => !like || titleOfContent(describeGrid(grid).holds) === like.label,
        ).length > 0,
    );
  return dataset ? accepted(inputs, gridOperand(inputs, dataset, dataset.name)) : null;
}
