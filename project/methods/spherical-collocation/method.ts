import { likeliestTrial, type RingTrial } from '../../../core/collocation/spherical/hypotheses.ts';
import { groupBytes, groupOperations } from '../../../core/collocation/spherical/order-groups.ts';
import {
  restoredField,
  ringBands,
  ringsLess,
  type RingBand,
} from '../../../core/collocation/spherical/removal.ts';
import { circleCount, type Ring } from '../../../core/collocation/spherical/rings.ts';
import { harmonicCount, type TideSystem } from '../../../core/field/harmonics.ts';
import { disturbingHarmonics } from '../../../core/field/normal-field.ts';
import { counted } from '../../../core/input-error.ts';
import { max, sum } from '../../../core/numeric/statistics.ts';
import { gather, mapInTurn } from '../../../core/progress.ts';
import { formatNumber } from '../../../presentation/table.ts';
import { say, sentence } from '../../framework/answer.ts';
import { BASE_BYTES, TARGET_BYTES } from '../../framework/field/estimate.ts';
import { KnownField } from '../../framework/field/known-field.ts';
import { gridNodes, placesOf } from '../../framework/field/places.ts';
import type { Reference } from '../../framework/field/reference.ts';
import type { TerrainPlan } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Estimate, Method, RunContext } from '../../framework/method.ts';
import { merge, type Findings } from '../../framework/results/findings.ts';
import { worldGrids } from '../../framework/results/harmonics.ts';
import { mapModel } from '../../framework/tracking/answer.ts';
import { planSpherical, type SphericalPlan } from './plan.ts';
import { ERROR_LATITUDES, sphericalFindings } from './results.ts';
import { ringsOf, valueCount, type RingSet } from './ring-sets.ts';
import { setFindings } from './set-results.ts';
import { sphericalSettings } from './settings.ts';

const NO_TERRAIN: TerrainPlan = { model: () => null, hasEffects: false, density: 2670, reach: 0 };
/** Above this variance factor, the true errors are over 1.4 times the stated ones. */
const MOST_VARIANCE_FACTOR = 2;
const NOISE_ROUNDS = 3;

// Rough costs, for one core of a laptop.
const OPERATION_SECONDS = 1.5e-10;
const TERM_SECONDS = 8e-9;
const VALUE_SECONDS = 1e-5;
const COEFFICIENT_SECONDS = 2e-5;
const COEFFICIENT_BYTES = 600;

function estimateOf({ sets, degree, hypotheses, hasValues }: SphericalPlan, workers: number): Estimate {
  const rings = ringsOf(sets);
  const [values, coefficients] = [valueCount(rings), harmonicCount(degree)];
  const groups = hypotheses.flatMap((hypothesis) => hypothesis.groups);
  const terms = sum(
    hypotheses,
    ({ signalDegree }) =>
      harmonicCount(signalDegree) * sum(rings, ({ blockSize }) => circleCount(blockSize, signalDegree)),
  );
  const evaluations = hasValues ? sum(rings, ({ count, blockSize }) => count * (blockSize > 0 ? 9 : 1)) : 0;
  const solving = sum(groups, groupOperations) * OPERATION_SECONDS + terms * TERM_SECONDS;
  const held = COEFFICIENT_BYTES * coefficients + (hasValues ? 2 * TARGET_BYTES * values : 0);
  return {
    seconds: 1 + evaluations * VALUE_SECONDS + coefficients * COEFFICIENT_SECONDS + solving / workers,
    bytes: BASE_BYTES + held + workers * max(groups, groupBytes),
    size: `${counted(values, 'value')} on ${counted(rings.length, 'parallel')}, for ${hasValues ? 'coefficients' : 'errors alone'} to degree ${degree}.`,
  };
}

/** The data sets with their values less those of a model. */
function setsLess(
  sets: readonly RingSet[],
  reference: Reference,
  stage: string,
  context: RunContext,
): Promise<RingSet[]> {
  return mapInTurn(sets, async ({ name, component, rings }) => {
    const bands = ringBands(rings);
    const report = (fraction: number): void => context.progress(`${stage} ${name}`, fraction);
    const progress: RunContext['progress'] = (_, fraction) =>
      bands.length === 1 ? report(fraction) : undefined;
    const subtract = async (band: RingBand): Promise<Ring[]> => {
      const nodes = gridNodes(band.layout, (node) => {
        const { height, blockSize } = band.rings[Math.floor(node / band.layout.columns)];
        return { height, blockSize: blockSize || null };
      });
      const places = placesOf(name, 'points', nodes, band.layout);
      const field = new KnownField(reference, NO_TERRAIN, places.sites, { ...context, progress });
      const [{ model }] = await field.evaluate(component, places);
      return ringsLess(band, model);
    };
    return { name, component, rings: (await gather(bands.map(subtract), report)).flat() };
  });
}

async function runSpherical(inputs: Inputs, plan: SphericalPlan, context: RunContext): Promise<Findings> {
  const { settings, reference, sets, degree, hasValues, expected, hypotheses } = plan;
  const { normal } = reference;
  const rings = hasValues
    ? ringsOf(await setsLess(sets, reference, 'Reducing', context))
    : ringsOf(sets).map((ring) => ({ ...ring, values: null }));
  const solve = (noiseFactor: number): Promise<RingTrial> => {
    const noisy = rings.map((ring) => ({ ...ring, noise: noiseFactor * ring.noise }));
    const problem = { rings: noisy, normal, degree, latitudes: ERROR_LATITUDES };
    return likeliestTrial(context.pool, problem, expected, hypotheses, (last, fraction) =>
      context.progress(`Solving by order, with the signal to degree ${last}`, fraction),
    );
  };
  let trial = await solve(1);
  if (!hasValues) return merge(sphericalFindings(plan, trial, null), setFindings(sets, null, degree));

  let noiseFactor = 1;
  const rounds = settings.noise === undefined ? NOISE_ROUNDS : 0;
  for (let round = 0; round < rounds && trial.varianceFactor > MOST_VARIANCE_FACTOR; round++)
    trial = await solve((noiseFactor *= trial.varianceFactor));
  if (noiseFactor > 1)
    inputs.warn(
      `The data scatter more than their noise allows, so all noise is taken ${formatNumber(Math.sqrt(noiseFactor), 2)} times as large as listed.`,
    );
  if (trial.varianceFactor > MOST_VARIANCE_FACTOR)
    inputs.warn(
      `The variance factor is ${formatNumber(trial.varianceFactor, 3)}, so the errors are too small. Check the noise, the heights and the units of the data, and the reference model's errors.`,
    );
  const namedSystem = settings.tideSystem?.replace('-', '_') as TideSystem | undefined;
  const model = {
    name: 'spherical-collocation',
    ...restoredField(trial, reference.model, normal),
    errors: trial.errors,
    tideSystem: reference.model?.tideSystem ?? namedSystem ?? 'unknown',
    variable: [],
  };
  const disturbing = disturbingHarmonics(model, normal, {
    lowestDegree: settings.degreeZero ? 0 : 1,
    degree,
  });
  const estimated = { ...reference, model, degree, disturbing };
  const residuals = await setsLess(sets, estimated, 'Residuals of', context);
  context.progress('Maps', 0);
  const maps = await worldGrids(context.pool, disturbing, normal, degree > 45 ? 1 : 2, [
    ['height-anomaly', 'height-anomaly', 'Height anomaly'],
    ['anomaly', 'anomaly', 'Gravity anomaly'],
  ]);
  return merge(sphericalFindings(plan, trial, { model, maps }), setFindings(sets, residuals, degree));
}

export const sphericalCollocation: Method<typeof sphericalSettings> = {
  name: 'spherical-collocation',
  title: 'Spherical collocation',
  description:
    'Estimates harmonic coefficients and their errors from global data on parallels, or the errors alone for a planned mission.',
  settings: sphericalSettings,
  answer: ({ shown }) =>
    sentence(
      say`The coefficients to degree ${shown('Degree')} have a formal geoid error of ${shown('Formal geoid error')}`,
      say`, and the signal exceeds the error to degree ${shown('Signal above error to degree')}`,
    ),
  nextSteps: (outcome) => [mapModel(outcome)],
  plan(inputs, settings) {
    const plan = planSpherical(inputs, settings);
    return {
      chosen: plan.chosen,
      estimate: (workers) => estimateOf(plan, workers),
      run: (context) => runSpherical(inputs, plan, context),
    };
  },
};
