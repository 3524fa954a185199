import { DEGREE } from '../../../core/earth/constants.ts';
import type { GravityModel } from '../../../core/field/harmonics.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { layoutAround } from '../../../core/geoid/cells.ts';
import { InputError, listSome, mention, UsageError } from '../../../core/input-error.ts';
import { projectGravity, readGravity } from '../../framework/cells/gravity.ts';
import { checkCellCount, formatArc } from '../../framework/cells/layout.ts';
import { planCovariance } from '../../framework/covariance/choice.ts';
import { toReferenceSystem } from '../../framework/field/conversion.ts';
import type { Places } from '../../framework/field/places.ts';
import { checkTableSize } from '../../framework/field/prediction-results.ts';
import { planReference } from '../../framework/field/reference.ts';
import { planTargets } from '../../framework/field/targets.ts';
import { terrainSource } from '../../framework/field/terrain-source.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { planIntegral, planKernel, type IntegralPlan } from '../../framework/integral/plan.ts';
import { checkAmongCells, usualGrid } from '../../framework/integral/targets.ts';
import { cannotBe, isNone, numberList } from '../../framework/settings.ts';
import { withStokesRun, type AccuracySettings } from './settings.ts';

type Settings = AccuracySettings & { readonly quantity: NonNullable<AccuracySettings['quantity']> };

interface Ground extends Pick<IntegralPlan, 'inputs' | 'reference' | 'covariance' | 'layout' | 'choice'> {
  readonly settings: Settings;
  /** Null when a survey is planned, and there are no data. */
  readonly integral: IntegralPlan | null;
  readonly targets: Places;
}

export interface AccuracyPlan extends Ground {
  /** With any degrees that give the far zone. */
  readonly model: GravityModel | null;
  /** Where the user has the baselines start: a row of the targets, or any place. */
  readonly origin:
    { readonly row: number } | { readonly latitude: number; readonly longitude: number } | null;
  /** In metres. */
  readonly lengths: readonly number[] | null;
  /** The number of cells under a cap, and the number of places whose weights can be held at once. */
  readonly weights: number;
  readonly mostPlaces: number;
}

const PLANNED_CELL = (5 / 60) * DEGREE;
/** A planned survey is taken to be this wide, which limits the cap to 6°. */
const PLANNED_SIDE = 18 * DEGREE;
/** In cells: the kernel's rim and the interpolation both reach past the cap. */
const PLANNED_MARGIN = 6;
const MOST_PLACES = 200;
const MOST_WEIGHTS = 6e7;
const MOST_LENGTHS = 40;

function withData(inputs: Inputs, given: Settings): Ground {
  const integral = planIntegral(readGravity(inputs, given));
  const { observed, gridding, layout, reference, terrain } = integral;
  const lattice = gridding === 'given' ? layout : null;
  const settings =
    (given.at ?? given.grid) === undefined
      ? { ...given, grid: usualGrid({ settings: given, reference }, observed, lattice) }
      : given;
  const asGiven = planTargets(inputs, settings, reference, terrain.model);
  const targets = toReferenceSystem(inputs, asGiven, settings, reference, terrain.model);
  checkAmongCells(integral, targets);
  return { ...integral, settings, integral, targets };
}

function withoutData(inputs: Inputs, settings: Settings): Ground {
  if (settings.cellError === undefined)
    throw new InputError(
      `There is no gravity to take errors from. Import some, or give the error of every cell (${mention('cellError')}) to plan a survey.`,
    );
  const reference = planReference(inputs, settings);
  const targets = planTargets(inputs, settings, reference, terrainSource(inputs, settings));
  const step = settings.cell === undefined ? PLANNED_CELL : settings.cell * DEGREE;
  const circumstances = { modelDegree: reference.degree, side: PLANNED_SIDE, cell: step };
  const choice = planKernel(inputs, settings, settings.kernel ?? 'stokes', circumstances);
  const layout = layoutAround(targets.sites, step, choice.cap + PLANNED_MARGIN * step);
  checkCellCount(layout, 'The area of the targets and their caps');
  const covariance = planCovariance(inputs, settings, reference, [], [targets]);
  return { inputs, settings, integral: null, reference, covariance, layout, choice, targets };
}

function originOf(from: string, { name, points, layout }: Places): AccuracyPlan['origin'] {
  const row = layout ? -1 : points.findIndex((point) => point.name.toLowerCase() === from.toLowerCase());
  if (row >= 0) return { row };
  const help = `Give a latitude and a longitude in degrees${layout ? '' : `, or a point of ${name}: ${listSome(points.map((point) => point.name))}`}.`;
  const [latitude, longitude] = numberList(from, 2, 'from', help, ['NS', 'EW']);
  return { latitude: latitude * DEGREE, longitude: longitude * DEGREE };
}

function lengthsOf(list: string): number[] {
  const help = `List up to ${MOST_LENGTHS} lengths, above 0 and up to 20000 km.`;
  const lengths = [...new Set(numberList(list, null, 'lengths', help))].sort((a, b) => a - b);
  if (lengths.length > MOST_LENGTHS || lengths.some((length) => !(length > 0 && length <= 20_000)))
    throw new UsageError(`${cannotBe('lengths', list)} ${help}`);
  return lengths.map((length) => 1000 * length);
}

export function planAccuracy(inputs: Inputs, given: AccuracySettings): AccuracyPlan {
  const { settings: completed, run } = withStokesRun(inputs, given);
  const { observations } = completed;
  const hasGravity = observations === undefined ? projectGravity(inputs).length > 0 : !isNone(observations);
  const ground = (hasGravity ? withData : withoutData)(inputs, {
    ...completed,
    quantity: completed.quantity ?? 'height-anomaly',
  });
  const { settings, integral, reference, layout, choice, targets } = ground;
  checkTableSize(targets, settings.quantity, 4);
  if (run?.settings.hybrid)
    inputs.warn(
      `These heights and errors are those of the gravimetric surface of ${run.name}, without its hybrid correction.`,
    );
  if (integral && settings.continuation)
    inputs.warn(
      "The cells' errors are not carried through the downward continuation, but brought to each point's level to first order. In high ground with small cells, their part is then too small.",
    );
  if (settings.correlation === 'published')
    inputs.warn(
      `The cells' part is correlated by the empirical curve (38) of Najafi and others, which was made for degree 20 and a cap of 6°, and takes no account of this run's cells, its degree ${choice.degree} or its cap of ${formatArc(choice.cap)}. It is only a first look.`,
    );
  const span = 2 * (choice.cap + PLANNED_MARGIN * largestCellArc(layout));
  const poleward = Math.max(-layout.south, layout.south + layout.rows * layout.latitudeStep);
  const weights =
    Math.min(layout.rows, span / layout.latitudeStep) *
    Math.min(layout.columns, span / (layout.longitudeStep * Math.max(0, Math.cos(poleward))));
  return {
    ...ground,
    model: integral?.beyond ? inputs.model(settings.model) : reference.model,
    origin: settings.from === undefined ? null : originOf(settings.from, targets),
    lengths: settings.lengths === undefined ? null : lengthsOf(settings.lengths),
    weights,
    mostPlaces: Math.min(MOST_PLACES, Math.floor(MOST_WEIGHTS / weights)),
  };
}
