import { range } from 'd3-array';
import { analyseRings, type RingAnalysis } from '../../../core/collocation/spherical/analysis.ts';
import { groupBytes, groupOperations } from '../../../core/collocation/spherical/order-groups.ts';
import { circleCount, type Ring } from '../../../core/collocation/spherical/rings.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import {
  harmonicCount,
  toDegree,
  type GravityModel,
  type TideSystem,
} from '../../../core/field/harmonics.ts';
import { disturbingHarmonics } from '../../../core/field/normal-field.ts';
import { counted, mention } from '../../../core/input-error.ts';
import { least, max, sum } from '../../../core/numeric/statistics.ts';
import { formatNumber } from '../../../presentation/table.ts';
import { BASE_BYTES, TARGET_BYTES } from '../../framework/field/estimate.ts';
import { planReference, warnOfBuiltInModel, type Reference } from '../../framework/field/reference.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Estimate, Method, MethodResult, RunContext } from '../../framework/method.ts';
import { isNone, UsageError } from '../../framework/settings.ts';
import { planSets, type RingSet } from './data-sets.ts';
import { fieldMaps } from './maps.ts';
import { lessModel } from './removal.ts';
import { sphericalResults } from './results.ts';
import { sphericalSettings, type SphericalSettings } from './settings.ts';
import { planSignal, type SignalPlan } from './signal.ts';

interface SphericalPlan {
  readonly settings: SphericalSettings;
  readonly reference: Reference;
  readonly comparison: GravityModel | null;
  readonly sets: readonly RingSet[];
  readonly signal: SignalPlan;
  readonly hasValues: boolean;
}

const LATITUDES = range(-90, 91, 2).map((latitude) => latitude * DEGREE);
/** Above this variance factor, the errors are too small by half or more. */
const MOST_VARIANCE_FACTOR = 4;

// Rough costs, for one core of a laptop.
const OPERATION_SECONDS = 1.5e-10;
const TERM_SECONDS = 8e-9;
const VALUE_SECONDS = 1e-5;
const COEFFICIENT_SECONDS = 2e-5;
const COEFFICIENT_BYTES = 600;

function estimateOf({ sets, signal, hasValues }: SphericalPlan, workers: number): Estimate {
  const rings = sets.flatMap((set) => set.rings);
  const values = sum(rings.map(({ count }) => count));
  const groups = signal.hypotheses.flatMap((hypothesis) => hypothesis.groups);
  const overRings = (cost: (ring: Ring) => number): number => sum(rings.map(cost));
  const terms = sum(
    signal.hypotheses.map(
      ({ signalDegree }) =>
        harmonicCount(signalDegree) * overRings(({ blockSize }) => circleCount(blockSize, signalDegree)),
    ),
  );
  const evaluations = hasValues ? overRings(({ count, blockSize }) => count * (blockSize > 0 ? 9 : 1)) : 0;
  return {
    seconds:
      1 +
      evaluations * VALUE_SECONDS +
      harmonicCount(signal.degree) * COEFFICIENT_SECONDS +
      (sum(groups.map(groupOperations)) * OPERATION_SECONDS + terms * TERM_SECONDS) / workers,
    bytes:
      BASE_BYTES +
      (hasValues ? 2 * TARGET_BYTES * values : 0) +
      COEFFICIENT_BYTES * harmonicCount(signal.degree) +
      workers * max(groups, groupBytes),
    size: `${counted(values, 'value')} on ${counted(rings.length, 'parallel')}, for ${hasValues ? 'coefficients' : 'errors alone'} to degree ${signal.degree}.`,
  };
}

/** The reference model, or else the normal field, plus what was estimated. */
function restored({ reference, settings }: SphericalPlan, analysis: RingAnalysis): GravityModel {
  const { gm, radius, degree, errors } = analysis;
  const { model, normal } = reference;
  const empty = {
    gm,
    radius,
    degree,
    cosine: analysis.cosine.map(() => 0),
    sine: analysis.sine.map(() => 0),
  };
  const lessNormal = disturbingHarmonics(empty, normal, { lowestDegree: 0, degree });
  const start = model
    ? toDegree(model, degree)
    : { ...empty, cosine: Float64Array.from(lessNormal.cosine, (value) => -value) };
  return {
    name: 'spherical-collocation',
    gm,
    radius,
    degree,
    cosine: start.cosine.map((value, index) => value + analysis.cosine[index]),
    sine: start.sine.map((value, index) => value + analysis.sine[index]),
    errors,
    tideSystem:
      model?.tideSystem ?? (settings.tideSystem?.replace('-', '_') as TideSystem | undefined) ?? 'unknown',
    variable: [],
  };
}

async function setsLess(
  sets: readonly RingSet[],
  field: Reference,
  stage: string,
  context: RunContext,
): Promise<RingSet[]> {
  const reduced: RingSet[] = [];
  for (const set of sets) reduced.push(await lessModel(set, field, `${stage} ${set.name}`, context));
  return reduced;
}

async function runSpherical(inputs: Inputs, plan: SphericalPlan, context: RunContext): Promise<MethodResult> {
  const { settings, reference, comparison, sets, signal, hasValues } = plan;
  const { normal } = reference;
  const { degree, hypotheses } = signal;
  const reduced = hasValues ? await setsLess(sets, reference, 'Reducing', context) : sets;
  const trials = [];
  for (const hypothesis of hypotheses) {
    const rings = reduced
      .flatMap((set) => set.rings)
      .map((ring) => ({
        ...ring,
        noise: ring.noise + signal.omitted(hypothesis, ring),
        values: hasValues ? ring.values : null,
      }));
    const prior = signal.priorOf(hypothesis);
    const analysis = await analyseRings(
      context.pool,
      { rings, normal, prior, degree, latitudes: LATITUDES },
      (fraction) =>
        context.progress(`Solving by order, with the signal to degree ${hypothesis.signalDegree}`, fraction),
    );
    trials.push({ hypothesis, prior, analysis });
  }
  const likeliest = least(trials, ({ analysis }) => analysis.deviance)!;
  const { analysis } = likeliest;
  const common = {
    ...likeliest,
    settings,
    reference,
    sets,
    latitudes: LATITUDES,
    weighsModel: signal.weighsModel,
  };
  if (!hasValues) return sphericalResults({ ...common, solution: null });

  if (analysis.varianceFactor > MOST_VARIANCE_FACTOR)
    inputs.warn(
      `The variance factor is ${formatNumber(analysis.varianceFactor, 3)}, so the errors are too small. Check the noise, the heights and the units of the data, and the reference model's errors.`,
    );
  const model = restored(plan, analysis);
  const disturbing = disturbingHarmonics(model, normal, {
    lowestDegree: settings.degreeZero ? 0 : 1,
    degree,
  });
  const field = { ...reference, model, degree, disturbing };
  const residuals = await setsLess(sets, field, 'Residuals of', context);
  const maps = await fieldMaps(disturbing, normal, context);
  return sphericalResults({ ...common, solution: { model, comparison, residuals, maps } });
}

/** At the run's epoch, and in its tide system if it names one. */
function namedField(inputs: Inputs, settings: SphericalSettings, model: string, degree?: number): Reference {
  return planReference(inputs, { ...settings, model, degree, plumbLineCurvature: false });
}

function chooseComparison(
  inputs: Inputs,
  settings: SphericalSettings,
  { model }: Reference,
): GravityModel | null {
  const name = settings.compare ?? model?.name ?? inputs.list('model').at(-1)?.name ?? 'none';
  return namedField(inputs, settings, name).model;
}

export const sphericalCollocation: Method<typeof sphericalSettings> = {
  name: 'spherical-collocation',
  title: 'Spherical collocation',
  description:
    'Estimates harmonic coefficients and their errors from global data on parallels, or the errors alone for a planned mission.',
  settings: sphericalSettings,
  plan(inputs, settings) {
    const model = settings.model ?? 'none';
    if (isNone(model) && settings.modelDegree !== undefined)
      throw new UsageError(`${mention('modelDegree')} needs a reference model (${mention('model')}).`);
    const reference = namedField(inputs, settings, model, settings.modelDegree);
    const { sets, chosen } = planSets(inputs, settings, reference);
    const hasValues = !settings.errorsOnly && settings.missionHeight === undefined;
    if (hasValues) warnOfBuiltInModel(inputs, reference);
    const signal = planSignal(
      inputs,
      settings,
      reference,
      sets.flatMap(({ rings }) => rings),
      hasValues,
    );
    const comparison = hasValues ? chooseComparison(inputs, settings, reference) : null;
    const plan = { settings, reference, comparison, sets, signal, hasValues };
    return {
      chosen: {
        ...chosen,
        degree: signal.degree,
        model: reference.model?.name ?? 'none',
        ...(reference.model && { modelDegree: reference.degree }),
        compare: comparison?.name ?? 'none',
      },
      estimate: (workers) => estimateOf(plan, workers),
      run: (context) => runSpherical(inputs, plan, context),
    };
  },
};
