import {
  commissionVariances,
  omissionVariances,
  omittedSpectrum,
  type OmissionSite,
} from '../../../core/collocation/model-errors.ts';
import { octaveAbove, roughnessAt } from '../../../core/collocation/roughness.ts';
import type { Functional } from '../../../core/field/functionals.ts';
import { gridSites } from '../../../core/field/grid-synthesis.ts';
import { isDifference } from '../../../core/field/harmonics.ts';
import { disturbingHarmonics } from '../../../core/field/normal-field.ts';
import { planSynthesis, synthesiseOnPool } from '../../../core/field/synthesis-plan.ts';
import { hasHeight } from '../../../core/field/terrain/heights.ts';
import { totalOf } from '../../../core/numeric/arrays.ts';
import type { KnownPlan } from '../../framework/field/known-field.ts';
import type { Places } from '../../framework/field/places.ts';
import type { RunContext } from '../../framework/method.ts';
import { present } from '../../framework/results/findings.ts';
import { BUILT_IN_DEGREE, builtInModel } from '../../reference-data.ts';

export interface SynthesisErrors {
  readonly sigma: Float64Array | null;
  /** What the errors include. */
  readonly text: string;
}

function omissionSites({ terrain }: KnownPlan, { points, sites }: Places): OmissionSite[] {
  const grids = terrain.hasEffects ? terrain.model()!.grids : [];
  return points.map(({ blockSize }, row) => {
    const finest = grids.find((grid) => hasHeight([grid], sites.latitude[row], sites.longitude[row]));
    const terrainStep = finest?.latitudeStep ?? Infinity;
    return { height: sites.height[row], blockSize: blockSize ?? 0, terrainStep };
  });
}

/** Gives the variance of the field above the model's degree, as rough as the model shows it to be at each target. */
async function omittedField(
  plan: KnownPlan,
  targets: Places,
  { pool }: RunContext,
): Promise<(functional: Functional) => Float64Array> {
  const { wholeModel, normal, degree, frame } = plan.reference;
  // Tscherning and Rapp's model is too strong in the degrees that the built-in one has, so that serves a shorter one.
  const whole = wholeModel().degree < BUILT_IN_DEGREE ? builtInModel() : wholeModel();
  const { layout, ...degrees } = octaveAbove(degree, whole.degree);
  const harmonics = disturbingHarmonics(whole, normal, degrees);
  const synthesis = { harmonics, ellipsoid: normal, order: 0, frame, sites: gridSites(layout, 0) } as const;
  const { potential } = await synthesiseOnPool(pool, planSynthesis(synthesis, layout));
  const roughnessFor = roughnessAt({ ...layout, values: potential }, targets.sites);
  const [spectrum, sites] = [omittedSpectrum(whole, normal, degree), omissionSites(plan, targets)];
  return (functional) => {
    // Derivatives of the potential gather their variance from waves several times shorter.
    const isSmooth = functional === 'potential' || functional === 'height-anomaly';
    const roughness = roughnessFor(isSmooth ? degree : 3 * degree);
    return omissionVariances(spectrum, functional, sites).map((variance, row) => variance * roughness[row]);
  };
}

/** Gives the errors of any functional at the targets. */
export async function synthesisErrors(
  plan: KnownPlan,
  targets: Places,
  lowestDegree: number,
  context: RunContext,
): Promise<(functional: Functional) => SynthesisErrors> {
  const { model, degree } = plan.reference;
  // The Earth's spectrum says nothing of what a difference of fields omits.
  const omitted = model && !isDifference(model) && (await omittedField(plan, targets, context));
  return (functional) => {
    const commission = model && commissionVariances(model, lowestDegree, functional, targets.sites.height);
    const omission = omitted && omitted(functional);
    const variances = present([commission, omission]);
    if (variances.length === 0) return { sigma: null, text: 'The model states no errors.' };
    const restored = plan.terrain.hasEffects ? ', less what the terrain restores' : '';
    const sources = present([
      commission && "that of the model's coefficients, averaged over the Earth",
      omission && `the field above degree ${degree}${restored}`,
    ]);
    return {
      sigma: totalOf(variances).map(Math.sqrt),
      text: `The error is ${sources.join(', and ')}.`,
    };
  };
}
