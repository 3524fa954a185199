import type { GravityModel, Harmonics } from '../../field/harmonics.ts';
import { least } from '../../numeric/statistics.ts';
import { analyseRings, type RingAnalysis, type RingProblem } from './analysis.ts';
import type { CoefficientPrior } from './equations.ts';
import type { Ring } from './rings.ts';
import { coefficientDeviation, omittedVariance, type SignalRule } from './signal-rules.ts';
import { degreeHeights } from './spectra.ts';

/** What is known of the field before the data, on the constants of its coefficients. */
export interface ExpectedField extends Pick<Harmonics, 'gm' | 'radius'> {
  readonly rule: SignalRule;
  /** A reference model was removed to this degree. */
  readonly removedDegree: number;
  /** The RMS error of that model's coefficients in each degree, if these stand for the signal there. */
  readonly modelErrors: readonly number[] | null;
  /** Whether degree 0 is estimated. */
  readonly hasMass: boolean;
}

/** What the data may hold above the degrees that are estimated. */
export interface Hypothesis {
  /** Degrees up to this one are modelled, with their aliases. */
  readonly signalDegree: number;
  /** Those above it count as noise. Otherwise there are none. */
  readonly isEndless: boolean;
}

export interface RingTrial extends RingAnalysis, Hypothesis {
  readonly prior: CoefficientPrior;
}

/** The prior error of C00. It is 6 m of geoid, more than any normal field of the satellite age is off. */
const MASS_DEVIATION = 1e-6;

/** The RMS error of a coefficient in each degree. Null if the model states none. */
export function statedDeviations(model: GravityModel): number[] | null {
  if (!model.errors) return null;
  const deviations = degreeHeights({ ...model, ...model.errors }).map(
    (height, n) => height / model.radius / Math.sqrt(2 * n + 1),
  );
  return deviations.some((deviation, n) => n >= 2 && deviation > 0) ? deviations : null;
}

function priorOf(field: ExpectedField, signalDegree: number): CoefficientPrior {
  const { gm, radius, rule, modelErrors, hasMass } = field;
  const deviations = Float64Array.from({ length: signalDegree + 1 }, (_, n) => {
    if (n < 2) return n === 0 && hasMass ? MASS_DEVIATION : 0;
    // A degree without stated errors is unknown, not faultless.
    return modelErrors?.[n] || coefficientDeviation(rule, field, n);
  });
  return { gm, radius, deviations };
}

/** Solves under each hypothesis, and keeps the solution under which the data are likeliest. */
export async function likeliestTrial(
  executor: Parameters<typeof analyseRings>[0],
  problem: Omit<RingProblem, 'prior'>,
  field: ExpectedField,
  hypotheses: readonly Hypothesis[],
  progress: (signalDegree: number, fraction: number) => void,
): Promise<RingTrial> {
  const trials: RingTrial[] = [];
  for (const { signalDegree, isEndless } of hypotheses) {
    const omitted = (ring: Ring): number =>
      isEndless
        ? omittedVariance(field.rule, field.gm, ring, Math.max(signalDegree, field.removedDegree))
        : 0;
    const rings = problem.rings.map((ring) => ({ ...ring, noise: ring.noise + omitted(ring) }));
    const prior = priorOf(field, signalDegree);
    const analysis = await analyseRings(executor, { ...problem, rings, prior }, (fraction) =>
      progress(signalDegree, fraction),
    );
    trials.push({ ...analysis, signalDegree, isEndless, prior });
  }
  return least(trials, ({ deviance }) => deviance)!;
}
