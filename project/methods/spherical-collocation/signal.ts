import { MOST_SIGNAL_DEGREE } from '../../../core/collocation/spherical/analysis.ts';
import type { Prior } from '../../../core/collocation/spherical/equations.ts';
import {
  groupBytes,
  orderGroups,
  type OrderGroup,
} from '../../../core/collocation/spherical/order-groups.ts';
import type { Ring } from '../../../core/collocation/spherical/rings.ts';
import {
  coefficientDeviation,
  omittedVariance,
  signalRule,
  type SignalRule,
} from '../../../core/collocation/spherical/signal-rules.ts';
import { compareBand } from '../../../core/field/comparison.ts';
import { InputError, listSome, mention } from '../../../core/input-error.ts';
import { max } from '../../../core/numeric/statistics.ts';
import type { Reference } from '../../framework/field/reference.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { UsageError } from '../../framework/settings.ts';
import { MOST_DEGREE, type SphericalSettings } from './settings.ts';

/** What the data may hold above the degrees that are estimated. */
export interface Hypothesis {
  /** Degrees up to this one are modelled, with their aliases. */
  readonly signalDegree: number;
  /** Those above it count as noise. Otherwise there are none. */
  readonly isEndless: boolean;
  readonly groups: readonly OrderGroup[];
}

export interface SignalPlan {
  readonly degree: number;
  /** The data choose among them. */
  readonly hypotheses: readonly Hypothesis[];
  /** Whether the reference model's own errors are the signal in its degrees. */
  readonly weighsModel: boolean;
  readonly priorOf: (hypothesis: Hypothesis) => Prior;
  /** The variance that the degrees above the modelled ones add to each value of a ring. */
  readonly omitted: (hypothesis: Hypothesis, ring: Ring) => number;
}

/** Of C00: 6 m of geoid, more than any normal field of the satellite age is off. */
const MASS_DEVIATION = 1e-6;
const MOST_GROUP_BYTES = 2e9;

function hypothesesOf(
  rings: readonly Ring[],
  { signalDegree }: SphericalSettings,
  degree: number,
  resolved: number,
  hasValues: boolean,
): Hypothesis[] {
  const hypothesis = (highest: number, isEndless: boolean): Hypothesis => {
    const modelled = Math.min(MOST_SIGNAL_DEGREE, Math.max(degree, highest));
    const groups = orderGroups(rings, modelled);
    const bytes = max(groups, groupBytes);
    if (bytes > MOST_GROUP_BYTES) {
      const counts = rings.flatMap(({ count }) => (count > 1 ? String(count) : []));
      throw new InputError(
        `Parallels of ${listSome(counts)} values tie so many orders together that one system needs ${(bytes / 1e9).toFixed(0)} GB, and the limit is ${MOST_GROUP_BYTES / 1e9}. Use spacings that are multiples of each other, or lower ${mention('signalDegree')}.`,
      );
    }
    return { signalDegree: modelled, isEndless, groups };
  };
  if (signalDegree !== undefined) return [hypothesis(signalDegree, false)];
  return [...(hasValues ? [hypothesis(resolved, false)] : []), hypothesis(2 * resolved, true)];
}

/** The RMS error of a coefficient in each degree. Null if the model states none. */
function statedErrors({ model }: Reference): Float64Array | null {
  if (!model?.errors) return null;
  const errors = { ...model, ...model.errors };
  const deviations = Float64Array.from(
    { length: model.degree + 1 },
    (_, n) => compareBand(errors, errors, n, n).first / model.radius / Math.sqrt(2 * n + 1),
  );
  return deviations.some((deviation, n) => n >= 2 && deviation > 0) ? deviations : null;
}

export function planSignal(
  inputs: Inputs,
  settings: SphericalSettings,
  reference: Reference,
  rings: readonly Ring[],
  hasValues: boolean,
): SignalPlan {
  const { model, normal } = reference;
  const resolved = Math.max(2, Math.floor(max(rings, ({ count }) => count) / 2));
  const degree = settings.degree ?? Math.min(resolved, MOST_DEGREE, settings.signalDegree ?? Infinity);
  if ((settings.signalDegree ?? degree) < degree)
    throw new UsageError(
      `The data are said to end at degree ${settings.signalDegree} (${mention('signalDegree')}), so they cannot give degree ${degree}.`,
    );
  if (degree > resolved)
    inputs.warn(
      `The data resolve degree ${resolved} at most. Above it the errors approach the signal itself.`,
    );
  const constants = { gm: model?.gm ?? normal.gm, radius: model?.radius ?? normal.semimajorAxis };
  const rule: SignalRule = signalRule(settings.signal, settings.signalScale, constants);
  const stated = settings.modelErrors === 'stated' ? statedErrors(reference) : null;
  if (model && !stated && settings.modelErrors === 'stated')
    inputs.warn(`${model.name} states no errors, so they are taken to be as large as the field.`);

  // Data may refer to another GM than the normal field's. A mission's planner knows it.
  const hasMass = !model && settings.degreeZero && settings.missionHeight === undefined;
  const deviationOf = (n: number): number => {
    if (n < 2) return n === 0 && hasMass ? MASS_DEVIATION : 0;
    // A degree without stated errors is unknown, not faultless.
    return stated?.[n] || coefficientDeviation(rule, constants, n);
  };
  return {
    degree,
    hypotheses: hypothesesOf(rings, settings, degree, resolved, hasValues),
    weighsModel: stated !== null,
    priorOf: ({ signalDegree }) => ({
      ...constants,
      deviations: Float64Array.from({ length: signalDegree + 1 }, (_, n) => deviationOf(n)),
    }),
    omitted: ({ signalDegree, isEndless }, ring) =>
      isEndless ? omittedVariance(rule, constants.gm, ring, Math.max(signalDegree, reference.degree)) : 0,
  };
}
