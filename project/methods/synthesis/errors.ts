import {
  commissionVariances,
  omissionVariances,
  omittedSpectrum,
  type OmissionSite,
} from '../../../core/collocation/model-errors.ts';
import type { Functional } from '../../../core/field/functionals.ts';
import { isDifference } from '../../../core/field/harmonics.ts';
import { terrainHeight } from '../../../core/field/terrain/heights.ts';
import { totalOf } from '../../../core/numeric/arrays.ts';
import type { KnownPlan } from '../../framework/field/known-field.ts';
import type { Places } from '../../framework/field/places.ts';
import { present } from '../../framework/results/findings.ts';

export interface SynthesisErrors {
  readonly sigma: Float64Array | null;
  /** What the errors include. */
  readonly text: string;
}

function omissionSites({ terrain }: KnownPlan, { points, sites }: Places): OmissionSite[] {
  const grids = terrain.hasEffects ? terrain.model()!.grids : [];
  return points.map(({ blockSize }, row) => {
    const finest = grids.find((grid) =>
      Number.isFinite(terrainHeight([grid], sites.latitude[row], sites.longitude[row])),
    );
    const terrainStep = finest?.latitudeStep ?? Infinity;
    return { height: sites.height[row], blockSize: blockSize ?? 0, terrainStep };
  });
}

export function synthesisErrors(
  plan: KnownPlan,
  targets: Places,
  functional: Functional,
  lowestDegree: number,
): SynthesisErrors {
  const { model, wholeModel, normal, degree } = plan.reference;
  const commission = model && commissionVariances(model, lowestDegree, functional, targets.sites.height);
  // The Earth's spectrum says nothing of what a difference of fields omits.
  const omission =
    model &&
    !isDifference(model) &&
    omissionVariances(
      omittedSpectrum(wholeModel(), normal, degree),
      functional,
      omissionSites(plan, targets),
    );
  const variances = present([commission, omission]);
  if (variances.length === 0) return { sigma: null, text: 'The model states no errors.' };
  const restored = plan.terrain.hasEffects ? ', less what the terrain restores' : '';
  const sources = present([
    commission && "that of the model's coefficients",
    omission && `the field above degree ${degree}${restored}`,
  ]);
  return {
    sigma: totalOf(variances).map(Math.sqrt),
    text: `The error is ${sources.join(' and ')}. It is an average over the Earth, at each point's height.`,
  };
}
