import { range } from 'd3-array';
import { harmonicCount, harmonicIndex, type Harmonics } from '../../field/harmonics.ts';
import type { NormalField } from '../../field/normal-field.ts';
import { sumOfSquares } from '../../numeric/dense.ts';
import { sum } from '../../numeric/statistics.ts';
import { gather, type Progress } from '../../progress.ts';
import type { Executor } from '../tasks.ts';
import type { CoefficientPrior } from './equations.ts';
import type { solveOrderGroups } from './group-solution.ts';
import { groupOperations, orderGroups } from './order-groups.ts';
import { circlesOf, frequencyCount, prepareRings, type Ring } from './rings.ts';

export interface RingProblem {
  readonly rings: readonly Ring[];
  readonly normal: NormalField;
  /** To `degree` at least, and to `MOST_SIGNAL_DEGREE` at most. */
  readonly prior: CoefficientPrior;
  readonly degree: number;
  /** Where the errors of the height anomaly are wanted. */
  readonly latitudes: readonly number[];
}

export interface RingAnalysis extends Harmonics {
  readonly errors: Pick<Harmonics, 'cosine' | 'sine'>;
  /** From degree 2: the RMS along each of the latitudes, on the ellipsoid, with the correlations of the coefficients. */
  readonly heightErrors: Float64Array;
  /** yᵀ(C + D)⁻¹y over the number of values: near 1 if the data agree with the signal and the noise. */
  readonly varianceFactor: number;
  /** −2 ln of the likelihood, but for a constant. */
  readonly deviance: number;
}

/** Above it, the sectorial functions underflow where later degrees still matter. */
export const MOST_SIGNAL_DEGREE: number = 1800;
const MOST_TASKS = 64;
const OPERATIONS_A_TASK = 2e8;

/** Least-squares collocation of harmonic coefficients from values on parallels. Sansò and Tscherning 2003. */
export async function analyseRings(
  executor: Executor<{ solveOrderGroups: typeof solveOrderGroups }>,
  { rings, normal, prior, degree, latitudes }: RingProblem,
  progress?: Progress,
): Promise<RingAnalysis> {
  const signalDegree = prior.deviations.length - 1;
  const probes = latitudes.flatMap((latitude) =>
    circlesOf({ functional: 'height-anomaly', latitude, height: 0, blockSize: 0 }, normal, degree),
  );
  const system = { ...prepareRings(rings, normal, signalDegree), prior, degree, probes };
  const groups = orderGroups(rings, signalDegree);
  const tasks = Math.min(
    MOST_TASKS,
    groups.length,
    Math.ceil(sum(groups.map(groupOperations)) / OPERATIONS_A_TASK) || 1,
  );
  const solutions = await gather(
    range(tasks).map((task) =>
      executor.solveOrderGroups({ ...system, groups: groups.filter((_, index) => index % tasks === task) }),
    ),
    progress,
  ).then((batches) => batches.flat());

  const zeros = (): RingAnalysis['errors'] => ({
    cosine: new Float64Array(harmonicCount(degree)),
    sine: new Float64Array(harmonicCount(degree)),
  });
  const [coefficients, errors] = [zeros(), zeros()];
  for (const estimate of solutions.flatMap(({ estimates }) => estimates)) {
    const kind = estimate.isSine ? 'sine' : 'cosine';
    estimate.values.forEach((value, step) => {
      const index = harmonicIndex(estimate.order + step, estimate.order);
      coefficients[kind][index] = value;
      errors[kind][index] = estimate.errors[step];
    });
  }
  // Frequencies above the signal's degree are in no group, and are all noise.
  const beyond = system.rings.map(
    ({ offset, count, noise }) =>
      sumOfSquares(
        system.spectra.subarray(offset + 2 * (signalDegree + 1), offset + 2 * frequencyCount(count)),
      ) / noise,
  );
  const misfit = sum(beyond) + sum(solutions.map((solution) => solution.misfit));
  return {
    gm: prior.gm,
    radius: prior.radius,
    degree,
    ...coefficients,
    errors,
    heightErrors: Float64Array.from(probes, (_, probe) =>
      Math.sqrt(sum(solutions.map(({ probeVariances }) => probeVariances[probe]))),
    ),
    varianceFactor: misfit / sum(rings.map(({ count }) => count)),
    deviance:
      misfit +
      sum(rings.map(({ count, noise }) => count * Math.log(noise))) +
      sum(solutions.map(({ logDeterminant }) => logDeterminant)),
  };
}
