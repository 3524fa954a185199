import { MOST_SIGNAL_DEGREE } from '../../../core/collocation/spherical/analysis.ts';
import {
  statedDeviations,
  type ExpectedField,
  type Hypothesis,
} from '../../../core/collocation/spherical/hypotheses.ts';
import {
  groupBytes,
  orderGroups,
  type OrderGroup,
} from '../../../core/collocation/spherical/order-groups.ts';
import type { Ring } from '../../../core/collocation/spherical/rings.ts';
import { signalRule } from '../../../core/collocation/spherical/signal-rules.ts';
import type { GravityModel } from '../../../core/field/harmonics.ts';
import { InputError, listSome, mention, UsageError } from '../../../core/input-error.ts';
import { max } from '../../../core/numeric/statistics.ts';
import {
  chosenReference,
  planReference,
  warnOfBuiltInModel,
  type Reference,
} from '../../framework/field/reference.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { present } from '../../framework/results/findings.ts';
import { isNone } from '../../framework/settings.ts';
import type { SettingValues } from '../../store/runs.ts';
import { planSets } from './data-sets.ts';
import { ringsOf, type RingSet } from './ring-sets.ts';
import { MOST_DEGREE, type SphericalSettings } from './settings.ts';

export interface SphericalPlan {
  readonly settings: SphericalSettings;
  readonly reference: Reference;
  readonly sets: readonly RingSet[];
  /** False if only errors are asked for. */
  readonly hasValues: boolean;
  readonly degree: number;
  readonly expected: ExpectedField;
  /** The data choose among them. */
  readonly hypotheses: readonly (Hypothesis & { readonly groups: readonly OrderGroup[] })[];
  readonly comparison: GravityModel | null;
  readonly chosen: SettingValues;
}

const MOST_GROUP_BYTES = 2e9;

function planDegrees(
  inputs: Inputs,
  settings: SphericalSettings,
  rings: readonly Ring[],
  hasValues: boolean,
): Pick<SphericalPlan, 'degree' | 'hypotheses'> {
  const { signalDegree: last } = settings;
  const resolved = Math.max(2, Math.floor(max(rings, ({ count }) => count) / 2));
  const degree = settings.degree ?? Math.min(resolved, MOST_DEGREE, last ?? Infinity);
  if ((last ?? degree) < degree)
    throw new UsageError(
      `The data are said to end at degree ${last} (${mention('signalDegree')}), so they cannot give degree ${degree}.`,
    );
  if (degree > resolved)
    inputs.warn(
      `The data resolve degree ${resolved} at most. Above it the errors approach the signal itself.`,
    );
  const hypothesis = (highest: number, isEndless: boolean): SphericalPlan['hypotheses'][number] => {
    const signalDegree = Math.min(MOST_SIGNAL_DEGREE, Math.max(degree, highest));
    const groups = orderGroups(rings, signalDegree);
    const bytes = max(groups, groupBytes);
    if (bytes <= MOST_GROUP_BYTES) return { signalDegree, isEndless, groups };
    const counts = rings.flatMap(({ count }) => (count > 1 ? String(count) : []));
    throw new InputError(
      `Parallels of ${listSome(counts)} values tie so many orders together that one system needs ${(bytes / 1e9).toFixed(0)} GB, and the limit is ${MOST_GROUP_BYTES / 1e9}. Use spacings that are multiples of each other, or lower ${mention('signalDegree')}.`,
    );
  };
  const hypotheses =
    last === undefined
      ? [hasValues && hypothesis(resolved, false), hypothesis(2 * resolved, true)]
      : [hypothesis(last, false)];
  return { degree, hypotheses: present(hypotheses) };
}

function expectedField(
  inputs: Inputs,
  settings: SphericalSettings,
  { model, normal, degree }: Reference,
): ExpectedField {
  const constants = { gm: model?.gm ?? normal.gm, radius: model?.radius ?? normal.semimajorAxis };
  const weighed = settings.modelErrors === 'stated' ? model : null;
  const modelErrors = weighed && statedDeviations(weighed);
  if (weighed && !modelErrors)
    inputs.warn(`${weighed.name} states no errors, so they are taken to be as large as the field.`);
  return {
    ...constants,
    rule: signalRule(settings.signal, settings.signalScale, constants),
    removedDegree: degree,
    modelErrors,
    // Data may refer to another GM than the normal field's. A mission's planner knows it.
    hasMass: !model && settings.degreeZero && settings.missionHeight === undefined,
  };
}

export function planSpherical(inputs: Inputs, settings: SphericalSettings): SphericalPlan {
  const { model: name = 'none', modelDegree } = settings;
  if (isNone(name) && modelDegree !== undefined)
    throw new UsageError(`${mention('modelDegree')} needs a reference model (${mention('model')}).`);
  // Both models are taken at the run's epoch, and in its tide system if it names one.
  const fieldOf = (model: string, degree?: number): Reference =>
    planReference(inputs, { ...settings, model, degree, plumbLineCurvature: false });
  const reference = fieldOf(name, modelDegree);
  const { sets, chosen: ofSets } = planSets(inputs, settings, reference);
  const hasValues = !settings.errorsOnly && settings.missionHeight === undefined;
  if (hasValues) warnOfBuiltInModel(inputs, reference);
  const { degree, hypotheses } = planDegrees(inputs, settings, ringsOf(sets), hasValues);
  const expected = expectedField(inputs, settings, reference);
  const compared = settings.compare ?? reference.model?.name ?? inputs.list('model').at(-1)?.name ?? 'none';
  const comparison = hasValues ? fieldOf(compared).model : null;
  const chosen = {
    ...ofSets,
    ...chosenReference(reference),
    degree,
    modelDegree: reference.model?.degree,
    compare: comparison?.name ?? 'none',
  };
  return { settings, reference, sets, hasValues, degree, expected, hypotheses, comparison, chosen };
}
