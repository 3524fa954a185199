import { angleOf } from '../../../core/numeric/spatial-index.ts';
import { chordSquaredTo, signalCount, signalsAt, unitVector } from '../../../core/collocation/signals.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { min, sum } from '../../../core/numeric/statistics.ts';
import type { Dataset } from '../../store/datasets.ts';
import {
  planCovariance,
  type CovariancePlan,
  type CovarianceSettings,
} from '../../framework/covariance/choice.ts';
import { namedControls, requireWithheld, warnOfSharedPoints } from '../../framework/field/controls.ts';
import { toReferenceSystem } from '../../framework/field/conversion.ts';
import { chooseSteps, countValues, readObservations } from '../../framework/field/observations.ts';
import {
  joinSites,
  namesOf,
  placesOf,
  POINT_SOURCES,
  readPoints,
  type Places,
} from '../../framework/field/places.ts';
import { checkTableSize } from '../../framework/field/prediction-results.ts';
import { isHeight } from '../../framework/field/quantities.ts';
import { planReference, warnOfBuiltInModel, type Reference } from '../../framework/field/reference.ts';
import { atEllipsoidalHeights } from '../../framework/field/sea-level.ts';
import { planTargets, targetSet, withUsualGrid } from '../../framework/field/targets.ts';
import { planTerrain, terrainSource, type TerrainPlan } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { UsageError } from '../../framework/settings.ts';
import { checkMemory } from './estimate.ts';
import { Parameters } from './parameters.ts';
import type { CollocationSettings } from './settings.ts';

export interface CollocationPlan {
  readonly settings: CollocationSettings;
  readonly reference: Reference;
  readonly terrain: TerrainPlan;
  readonly covariance: CovariancePlan;
  readonly parameters: Parameters;
  readonly steps: readonly (readonly Places[])[];
  readonly targets: Places;
  readonly controls: readonly Places[];
  readonly hybrid: Places | null;
  /** With their ellipsoidal heights. */
  readonly receivers: Places | null;
}

const PROBES = 50;
/** In metres. Observations say next to nothing beyond it. */
const FAR = 300e3;
const HIGH_ABOVE = 20e3;

export function allPlaces({
  steps,
  targets,
  controls,
  hybrid,
  receivers,
}: Omit<CollocationPlan, 'covariance' | 'terrain'>): Places[] {
  return [...steps.flat(), targets, ...controls, hybrid, receivers].filter((places) => places !== null);
}

function withEarlierFit(
  inputs: Inputs,
  settings: CollocationSettings,
  { model, degree }: Reference,
  terrain: string,
): CovarianceSettings {
  if (settings.covariance === undefined) return settings;
  const run = inputs.run(settings.covariance, 'covariance');
  const earlier = run.settings;
  const [oldModel, oldTerrain] = [earlier.model, earlier.terrain].map((name) =>
    inputs.nameToday(run, String(name)),
  );
  if (oldModel !== (model?.name ?? 'none') || earlier.degree !== degree || oldTerrain !== terrain)
    inputs.warn(
      `The covariance of ${run.name} is that of other residuals: the model was ${oldModel} to degree ${earlier.degree}, and the terrain ${oldTerrain}.`,
    );
  const { variance, depth, factor } = run.summary as Record<string, number>;
  const { covarianceModel, b, lowDegrees } = earlier as CovarianceSettings;
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return { variance, depth, factor, covarianceModel, b, lowDegrees, ...Object.fromEntries(given) };
}

function readReceivers(inputs: Inputs, name: string): Places {
  const dataset = inputs.require(POINT_SOURCES, name, 'set of points');
  const { points: stored } = readPoints(inputs, dataset);
  // A list with one column of heights is known to be ellipsoidal by being named here.
  const points = stored.some(({ ellipsoidalHeight }) => ellipsoidalHeight !== undefined)
    ? atEllipsoidalHeights(stored)
    : stored;
  const lacking = points.filter(({ height }) => height === null);
  if (lacking.length > 0)
    throw new InputError(
      `Points of ${namesOf(dataset.name, lacking)} have no ellipsoidal height to convert.`,
    );
  return placesOf(dataset.name, 'points', points);
}

function warnIfFar(inputs: Inputs, sites: Sites, others: readonly Places[]): void {
  const data = signalsAt('potential', sites);
  for (const { name, points } of others) {
    const every = Math.ceil(points.length / PROBES);
    const probes = signalsAt(
      'potential',
      placesOf(
        name,
        'points',
        points.filter((_, index) => index % every === 0),
      ).sites,
    );
    let nearest = Infinity;
    for (let probe = 0; probe < signalCount(probes); probe++) {
      const place = unitVector(probes, probe);
      for (let index = 0; index < signalCount(data); index++)
        nearest = Math.min(nearest, chordSquaredTo(data, index, place));
    }
    const distance = MEAN_RADIUS * angleOf(nearest);
    if (distance > FAR)
      inputs.warn(
        `No observation is near ${name}: they are about ${Math.round(distance / 1000)} km apart. Check both for swapped latitude and longitude, or a lost sign.`,
      );
  }
}

export function planCollocation(inputs: Inputs, given: CollocationSettings): CollocationPlan {
  if ((given.hybrid ?? given.convert) !== undefined && !isHeight(given.quantity))
    throw new UsageError(
      `${mention(given.hybrid === undefined ? 'convert' : 'hybrid')} needs the quantity height-anomaly or geoid-height, not ${given.quantity}.`,
    );
  const reference = planReference(inputs, given);
  const source = terrainSource(inputs, given.terrain);
  const read = (datasets: readonly Dataset[], withheld?: readonly Dataset[]): Places[] =>
    readObservations(inputs, datasets, given, reference, source, withheld);

  const at = targetSet(inputs, given);
  const named = namedControls(inputs, given.control);
  const levelling =
    given.hybrid === undefined
      ? undefined
      : inputs.require(['height-anomaly', 'geoid-height'], given.hybrid, 'GNSS/levelling');
  const datasets = chooseSteps(
    inputs,
    given.observations,
    [at, levelling, ...named].filter((dataset) => dataset !== undefined),
  );
  const isSeen = (dataset: Dataset): boolean => dataset === levelling || datasets.flat().includes(dataset);
  requireWithheld(named, isSeen);
  const observed = read(datasets.flat(), levelling ? [...named, levelling] : named);
  const steps = datasets
    .map((step) => step.flatMap((dataset) => observed.filter(({ name }) => name === dataset.name)))
    .filter((step) => step.length > 0);
  const sites = joinSites(observed);

  const settings = withUsualGrid(given, sites);
  const bare = planTargets(inputs, settings, reference, source);
  const targets = toReferenceSystem(inputs, bare, settings, reference);
  const isControl = at && given.control === undefined && bare.kind !== 'points' && !isSeen(at);
  const plan = {
    settings,
    reference,
    parameters: new Parameters(inputs, settings, observed, reference.degree),
    steps,
    targets,
    controls: read(isControl ? [at] : named),
    hybrid: levelling ? read([levelling])[0] : null,
    receivers: given.convert === undefined ? null : readReceivers(inputs, given.convert),
  };
  if (plan.hybrid && plan.hybrid.points.length < 2)
    throw new InputError(
      `A hybrid surface needs at least 2 points, and ${plan.hybrid.name} has ${counted(plan.hybrid.points.length, 'point')}.`,
    );
  checkTableSize(targets, settings.quantity, steps.length + 3);
  checkMemory(plan, sum(observed.map(countValues)));

  const others = allPlaces(plan).slice(observed.length);
  const terrain = planTerrain(inputs, settings, source, {
    degree: reference.degree,
    sites,
    isAutomatic: true,
  });
  const fitted = withEarlierFit(
    inputs,
    settings,
    reference,
    terrain.hasEffects ? terrain.model()!.name : 'none',
  );
  warnIfFar(inputs, sites, others);
  const drop = min(sites.height) - min(targets.sites.height);
  if (drop > HIGH_ABOVE)
    inputs.warn(
      `Every observation is ${Math.floor(drop / 1000)} km or more above the lowest target. They cannot show the short waves down there, so the errors may be too small.`,
    );
  warnOfSharedPoints(inputs, plan.controls, plan.hybrid ? [...observed, plan.hybrid] : observed);
  warnOfBuiltInModel(inputs, reference);
  return { ...plan, terrain, covariance: planCovariance(inputs, fitted, reference, observed, others) };
}
