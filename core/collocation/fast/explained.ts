import { range, sort, sum } from 'd3-array';
import { sharedCopy, sharedDoubles } from '../../numeric/shared.ts';
import { gather, type Progress } from '../../progress.ts';
import type { CovarianceTables } from '../assembly.ts';
import { signalCount } from '../signals.ts';
import { TASK_COUNT } from './hierarchy.ts';
import { driftOf, type Neighbourhoods } from './local-errors.ts';
import type { FastExecutor } from './tasks.ts';
import { middleOf, placesOfSignals, sortSpatially } from './tree.ts';

/** Each step about doubles the number of clusters. */
const ANGLES = range(10).map((step) => 0.25 * Math.SQRT1_2 ** step);
/** Many targets are probed roughly, and those whose errors still drift most are probed finely. */
const ROUGH = { probes: 32, clusters: 400 };
const FINE = { probes: 3, clusters: 2000 };
/** The share of a probe's standard error that a wider angle may add. Targets that share clusters lose less. */
const ALLOWED = 0.04;
const TARGETS_A_TASK = { least: 256, most: 4096 };

/** How large a cluster may look from a target. The covariance and the data decide it, so it is found by trial. */
async function chooseAngle(
  executor: FastExecutor,
  input: Neighbourhoods & { readonly targetTables: CovarianceTables },
  order: Int32Array,
): Promise<number> {
  if (sum(input.groups, ({ noise }) => noise.length) <= FINE.clusters) return 0;
  const probeAll = (probes: number[], most: number): Promise<{ probe: number; sigmas: number[] }[]> =>
    Promise.all(
      probes.map(async (probe) => ({
        probe,
        sigmas: await executor.probeErrors({ ...input, probe, angles: ANGLES, most }),
      })),
    );
  const spread = range(0, order.length, Math.ceil(order.length / ROUGH.probes)).map((rank) => order[rank]);
  const rough = await probeAll(spread, ROUGH.clusters);
  const hardest = sort(rough, ({ sigmas }) => -driftOf(sigmas)).slice(0, FINE.probes);
  const fine = await probeAll(
    hardest.map(({ probe }) => probe),
    FINE.clusters,
  );
  const steps = [...rough, ...fine].map(
    ({ sigmas }) => 1 + sigmas.findLastIndex((sigma) => Math.abs(sigma / sigmas.at(-1) - 1) > ALLOWED),
  );
  return ANGLES[Math.max(...steps)];
}

/** The part of each target's variance that the observations explain. `targetTables` give the whole of that variance. */
export async function explainTargets(
  executor: FastExecutor,
  given: Omit<Neighbourhoods, 'places'>,
  targetTables: CovarianceTables,
  progress: Progress,
): Promise<Float64Array> {
  const count = signalCount(given.targets);
  const explained = sharedDoubles(count);
  if (count === 0) return explained;
  const input = { ...given, places: sharedCopy(placesOfSignals([given.targets])) };
  const order = sortSpatially(input.places, Int32Array.from(range(count)), 1);
  const angle = await chooseAngle(executor, { ...input, targetTables }, order);
  const share = Math.min(TARGETS_A_TASK.most, Math.max(TARGETS_A_TASK.least, count / TASK_COUNT));
  const runs = (first: number, end: number): Int32Array[] =>
    end - first <= share
      ? [order.slice(first, end)]
      : [...runs(first, middleOf(first, end)), ...runs(middleOf(first, end), end)];
  await gather(
    runs(0, count).map((members) => executor.explainLocally({ ...input, members, angle, explained })),
    progress,
  );
  return explained;
}
