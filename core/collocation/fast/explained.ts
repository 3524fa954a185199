import { range, sort } from 'd3-array';
import { sharedCopy, sharedDoubles } from '../../numeric/shared.ts';
import { middleOf } from '../../numeric/box-tree.ts';
import { SpatialIndex } from '../../numeric/spatial-index.ts';
import { sum } from '../../numeric/statistics.ts';
import { gather, type Progress } from '../../progress.ts';
import type { CovarianceTables } from '../assembly.ts';
import { placesOfSignals, signalCount } from '../signals.ts';
import { clustersAround, WIDEST_ANGLE, type Fineness } from './clusters.ts';
import { TASK_COUNT } from './hierarchy.ts';
import { driftOf, hasReached, type Neighbourhoods } from './local-errors.ts';
import type { FastExecutor } from './tasks.ts';

/** Each step about doubles the number of clusters. */
const ANGLES = range(10).map((step) => ({ angle: WIDEST_ANGLE * Math.SQRT1_2 ** step, small: 0 }));
/** From 300 km down to 50 m. */
const SMALL_RADII = range(26).map((step) => 0.05 * Math.SQRT1_2 ** step);
/** Many targets are probed roughly, and those whose errors still drift most are probed finely. */
const ROUGH = { probes: 32, clusters: 400 };
const FINE = { probes: 3, clusters: 2000 };
/** The share of a probe's standard error that a wider angle may add. Targets that share clusters lose less. */
const ALLOWED = 0.04;
/** Small clusters are left whole only if no more than this share of all clusters then remains. */
const WORTHWHILE = 0.8;
const TARGETS_A_TASK = { least: 256, most: 4096 };

/** How large a cluster may look from a target. The covariance and the data decide it, so it is found by trial. */
async function chooseFineness(
  executor: FastExecutor,
  input: Neighbourhoods & { readonly targetTables: CovarianceTables },
  order: Int32Array,
): Promise<Fineness> {
  if (sum(input.groups, ({ noise }) => noise.length) <= FINE.clusters) return { angle: 0, small: 0 };
  const probeAll = (probes: number[], most: number): Promise<{ probe: number; sigmas: number[] }[]> =>
    Promise.all(
      probes.map(async (probe) => ({
        probe,
        sigmas: await executor.probeErrors({ ...input, probe, ladder: ANGLES, most }),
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
  const step = Math.max(...steps);
  const { angle } = ANGLES[step];
  if (step === 0) return ANGLES[0];
  // Often only the long waves need so narrow an angle, and they do not see into small clusters.
  // Targets at the data's edge lean on their nearest observations more than the probes may. Hence the half, and the test.
  const relaxed = (small: number): Fineness => ({ angle, small: small / 2 });
  const countAt = (fineness: Fineness): number =>
    sum(
      input.groups,
      (group) => clustersAround(group, input.places, [fine[0].probe], fineness, Infinity)!.length,
    );
  const most = WORTHWHILE * countAt(ANGLES[step]);
  const useful = SMALL_RADII.filter((small) => countAt(relaxed(small)) < most);
  const ladder = useful.map((small) => ({ angle, small }));
  const radii = await Promise.all(
    fine.map(async ({ probe, sigmas }) => {
      const goal = sigmas[step] ?? sigmas.at(-1);
      const found = await executor.probeErrors({ ...input, probe, ladder, most: FINE.clusters, goal });
      return found.length < ladder.length || hasReached(found, goal) ? useful[found.length - 1] : 0;
    }),
  );
  return relaxed(Math.min(...radii));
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
  const order = SpatialIndex.fullOrder(input.places);
  const fineness = await chooseFineness(executor, { ...input, targetTables }, order);
  const share = Math.min(TARGETS_A_TASK.most, Math.max(TARGETS_A_TASK.least, count / TASK_COUNT));
  const runs = (first: number, end: number): Int32Array[] =>
    end - first <= share
      ? [order.slice(first, end)]
      : [...runs(first, middleOf(first, end)), ...runs(middleOf(first, end), end)];
  await gather(
    runs(0, count).map((members) => executor.explainLocally({ ...input, members, fineness, explained })),
    progress,
  );
  return explained;
}
