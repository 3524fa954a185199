import type { Entry } from '../../../core/collocation/editing.ts';
import { signalsAt, spreadOf } from '../../../core/collocation/signals.ts';
import { OBSERVED_KINDS, type FieldPoint, type ObservedKind } from '../../../core/field/field-points.ts';
import { counted, InputError, listSome, mention, UsageError } from '../../../core/input-error.ts';
import { difference, picked } from '../../../core/numeric/arrays.ts';
import { sum, withoutGaps } from '../../../core/numeric/statistics.ts';
import { mapInTurn } from '../../../core/progress.ts';
import { pointLikeness } from '../../../core/repeats/field.ts';
import type { Dataset } from '../../store/datasets.ts';
import { countOnce, type Counting } from '../count-once.ts';
import type { Inputs } from '../inputs.ts';
import { toReferenceSystem, type ConversionSettings } from './conversion.ts';
import type { Known, KnownField } from './known-field.ts';
import {
  pickPlaces,
  placesOf,
  readPoints,
  withHeights,
  withOwnHeights,
  type Places,
  type StandIn,
} from './places.ts';
import { componentsOf, isHeight, quantityOf, type Component, type Quantity } from './quantities.ts';
import type { Reference } from './reference.ts';
import { withSeaLevelHeights } from './sea-level.ts';
import type { TerrainPlan } from './terrain.ts';

export const HEIGHT_KINDS = ['height-anomaly', 'geoid-height'] as const;
export const SURFACE_KINDS = [...HEIGHT_KINDS, 'deflection'] as const;
export const OBSERVATION_SOURCES = [...OBSERVED_KINDS, 'grid'] as const;

/** One component of a data set, at the points that have it. SI. */
export interface Series extends Known {
  readonly places: Places;
  readonly observed: Float64Array;
  /** Observed less model and terrain. */
  readonly residual: Float64Array;
  /** The gross errors that were found before the solve. */
  readonly gross?: Entry['rejected'];
}

/** A data set after the removal: one series, or the two of a deflection. */
export interface ReducedSet {
  readonly name: string;
  readonly quantity: Quantity;
  readonly series: readonly Series[];
}

export function observationSet(inputs: Inputs, name: string): Dataset {
  const bare = inputs.find(OBSERVATION_SOURCES, name) ? undefined : inputs.find(['points'], name);
  if (bare)
    throw new InputError(
      `${bare.name} holds only positions. Import it as the quantity that was observed (${mention('import.as')}).`,
    );
  return inputs.require(OBSERVATION_SOURCES, name, 'observations');
}

/** The data sets of each step. Without a list: every set of observations but those `withheld`, gravity first. */
export function chooseSteps(
  inputs: Inputs,
  list: string | undefined,
  withheld: readonly Dataset[],
): Dataset[][] {
  if (list === undefined) {
    const all = OBSERVED_KINDS.flatMap((kind) => inputs.list(kind));
    if (all.length === 0)
      throw new InputError(
        'The project has no gravity-field observations. Import anomalies, gravity, deflections or height anomalies first.',
      );
    const free = all.filter((dataset) => !withheld.includes(dataset));
    return (free.length > 0 ? free : all).map((dataset) => [dataset]);
  }
  const steps = inputs
    .namesIn(list)
    .map((entry) =>
      (inputs.find(OBSERVATION_SOURCES, entry) ? [entry] : entry.split('+')).map((name) =>
        observationSet(inputs, name.trim()),
      ),
    );
  const twice = steps.flat().find((dataset, index, all) => all.indexOf(dataset) !== index);
  if (twice)
    throw new UsageError(
      `${twice.name} is listed twice among the observations (${mention('observations')}).`,
    );
  if (steps.length === 0)
    throw new UsageError(`The list of observations (${mention('observations')}) is empty.`);
  return steps;
}

/** A data set's points, the excluded ones too. */
export interface ObservedSet {
  readonly dataset: Dataset;
  readonly kind: ObservedKind;
  readonly points: readonly FieldPoint[];
}

/** Every method reads its observations through this, so none counts twice. A set that only repeats others is left out. */
export function readOnce(
  inputs: Inputs,
  datasets: readonly Dataset[],
  { withheld = [], groupOf }: { withheld?: readonly Dataset[] } & Pick<Counting<FieldPoint>, 'groupOf'> = {},
): ObservedSet[] {
  const sets = [...new Set([...datasets, ...withheld])].map((dataset) => {
    const { name } = dataset;
    const { kind, points } = readPoints(inputs, dataset);
    if (kind === 'points')
      throw new InputError(`The grid ${name} does not say what it holds. Change its role to that quantity.`);
    return { dataset, kind, records: points, isWithheld: !datasets.includes(dataset) };
  });
  const kept = new Map(
    [...Map.groupBy(sets, ({ kind }) => kind)].flatMap(([kind, own]) =>
      countOnce(inputs, own, { likeness: pointLikeness(kind), noun: 'point', groupOf }).map(
        (points, place) => [own[place], points] as const,
      ),
    ),
  );
  const left = sets.filter(
    (set) => !set.isWithheld && (kept.get(set)!.length > 0 || set.records.length === 0),
  );
  if (left.length === 0 && datasets.length > 0)
    throw new InputError(
      `All the observations are also in ${listSome(withheld.map(({ name }) => name))}, which must be withheld from the fit.`,
    );
  return left.map((set) => ({ dataset: set.dataset, kind: set.kind, points: kept.get(set)! }));
}

/** The points in use, with heights, in the reference system. Those that a `withheld` set has too are left to it. */
export function readObservations(
  inputs: Inputs,
  datasets: readonly Dataset[],
  settings: ConversionSettings,
  reference: Reference,
  terrain: TerrainPlan['model'],
  withheld?: readonly Dataset[],
  standIn?: StandIn,
): Places[] {
  return readOnce(inputs, datasets, { withheld }).map((set) =>
    placesInUse(inputs, set, settings, reference, terrain, standIn),
  );
}

function placesInUse(
  inputs: Inputs,
  { dataset: { name }, kind, points }: ObservedSet,
  settings: ConversionSettings,
  reference: Reference,
  terrain: TerrainPlan['model'],
  standIn: StandIn | undefined,
): Places {
  const used = points.filter(({ excluded, value, eta }) => !excluded && (value ?? eta) !== null);
  if (used.length === 0) throw new InputError(`${name} has no observations in use.`);
  if (used.length < points.length)
    inputs.warn(
      `${counted(points.length - used.length, 'point')} of ${name} left out, as marked in the data.`,
    );
  const levelled = withSeaLevelHeights(inputs, name, used, reference);
  const located =
    kind === 'gravity'
      ? withHeights(inputs, name, withOwnHeights(inputs, name, levelled), terrain, null)
      : withHeights(inputs, name, levelled, terrain, 0, isHeight(kind) ? standIn : undefined);
  return toReferenceSystem(inputs, placesOf(name, kind, located), settings, reference, terrain);
}

export function holdsHeights({ kind }: Pick<Places, 'kind'>): boolean {
  return isHeight(kind);
}

/**
 * Heights and deflections come in local datums. But deflections keep their mean where nothing else gives the slope:
 * no other data, and less than one wavelength of the model across them.
 */
export function usuallyBiased(sets: readonly Places[], degree: number): Places[] {
  const hasSlope = ({ sites }: Places): boolean =>
    sets.some(({ kind }) => kind !== 'deflection') ||
    degree * spreadOf([signalsAt('xi', sites)]) > 2 * Math.PI;
  return sets.filter((set) => holdsHeights(set) || (set.kind === 'deflection' && hasSlope(set)));
}

/** NaN where it was not observed. */
export function observedValues({ points }: Places, component: Component): Float64Array {
  return Float64Array.from(points, ({ value, eta }) => (component === 'eta' ? eta : value) ?? NaN);
}

export function countValues(places: Places): number {
  const components = componentsOf(quantityOf(places.kind as ObservedKind));
  return sum(components, (component) => withoutGaps(observedValues(places, component)).length);
}

export function pickSeries(series: Series, isKept: (row: number) => boolean): Series {
  if (!series.places.layout && series.observed.every((_, row) => isKept(row))) return series;
  const rows = [...series.observed.keys()].filter(isKept);
  return {
    places: pickPlaces(series.places, rows),
    component: series.component,
    observed: picked(series.observed, rows),
    model: picked(series.model, rows),
    terrain: picked(series.terrain, rows),
    residual: picked(series.residual, rows),
  };
}

export function seriesOf(
  places: Places,
  { component, model, terrain }: Known,
  observed: Float64Array,
): Series {
  const residual = observed.map((value, row) => value - model[row] - terrain[row]);
  return pickSeries(
    { places, component, observed, model, terrain, residual },
    (row) => !Number.isNaN(observed[row]),
  );
}

export function seriesIn(sets: readonly ReducedSet[]): Series[] {
  return sets.flatMap(({ series }) => series);
}

export function mapSeries(sets: readonly ReducedSet[], change: (series: Series) => Series): ReducedSet[] {
  return sets.map((set) => ({ ...set, series: set.series.map((series) => change(series)) }));
}

export function reduceSets(field: KnownField, sets: readonly Places[]): Promise<ReducedSet[]> {
  return mapInTurn(sets, async (places) => {
    const quantity = quantityOf(places.kind as ObservedKind);
    const series = (await field.evaluate(quantity, places)).map((known) =>
      seriesOf(places, known, observedValues(places, known.component)),
    );
    return { name: places.name, quantity, series: series.filter(({ observed }) => observed.length > 0) };
  });
}

/** The sets with more taken from their residuals. */
export function lessParts(
  sets: readonly ReducedSet[],
  partsOf: (series: Series) => Promise<readonly Float64Array[]>,
): Promise<ReducedSet[]> {
  return mapInTurn(sets, async (set) => ({
    ...set,
    series: await mapInTurn(set.series, async (series) => ({
      ...series,
      residual: (await partsOf(series)).reduce(difference, series.residual),
    })),
  }));
}
