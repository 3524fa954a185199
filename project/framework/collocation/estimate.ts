import { totalmem } from 'node:os';
import { DEFAULT_WORKERS } from '../../../workers/worker-count.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { cumsum, sum } from '../../../core/numeric/statistics.ts';
import { PANEL_WIDTH, panelBytes } from '../../../core/numeric/tiled-cholesky.ts';
import {
  BASE_BYTES,
  checkingWork,
  estimateOfSteps,
  evaluationWork,
  fitSeconds,
  modelWork,
  TARGET_BYTES,
  WORKER_BYTES,
  type Work,
} from '../field/estimate.ts';
import { countValues } from '../field/observations.ts';
import { countedPlaces, countPoints } from '../field/places.ts';
import { componentsOf } from '../field/quantities.ts';
import type { FieldJob } from '../frame/job.ts';
import type { Estimate } from '../method.ts';
import { present } from '../results/findings.ts';
import { usesFastSolver, type SolverSettings } from './settings.ts';
import type { CollocationJob, Variant } from './solver.ts';

const FLOPS = 4e10;
const PAIR_SECONDS = 7e-9;
// The fast solver's costs, for each observation or target.
const FAST_BYTES = 3700;
/** Spent on speed, if the limit leaves room. */
const KEPT_BYTES = 4500;
const MOST_KEPT_BYTES = 2.5e9;
const FAST_SECONDS = { solving: 2.6e-4, serial: 1.5e-5, predicting: 7e-5, error: 5e-4 };

/** Of the five solutions that rejection may take. */
const USUAL_ROUNDS = 3;

/** An error takes longer among more observations. This follows timings from 10,000 to 250,000. */
const neighbourhoodGrowth = (count: number): number => Math.max(1, count / 10_000) ** 0.3;

type Sized = Pick<FieldJob, 'inputs'> &
  Partial<Pick<FieldJob, 'targets' | 'hybrid'>> & {
    readonly settings: SolverSettings;
    /** A second solution gives the errors. */
    readonly isJudged?: boolean;
    readonly knownBytes?: number;
  };

/** What the reference model and the terrain hold meanwhile. */
export function knownBytesOf(job: FieldJob): number {
  const places = [...job.observed, ...job.asked];
  return modelWork(job).bytes! + evaluationWork(job, places).bytes! - TARGET_BYTES * countPoints(places);
}

export function bytesFor(
  { settings, targets, hybrid, isJudged, knownBytes = 0 }: Sized,
  count: number,
  workers: number,
): number {
  const isFast = usesFastSolver(settings, count);
  // A rejection's new factor is made before the old one is collected.
  const factors =
    (settings.reject || isJudged ? 2 : 1) * (isFast ? FAST_BYTES * count : panelBytes(count)) +
    panelBytes(hybrid?.points.length ?? 0);
  return (
    BASE_BYTES +
    knownBytes +
    factors +
    workers * (WORKER_BYTES + (isFast ? 0 : 8 * PANEL_WIDTH * count)) +
    TARGET_BYTES * (count + (targets?.points.length ?? 0))
  );
}

/** In Electron, the buffers of one process end here. */
const ELECTRON_BYTES = 16 * 2 ** 30;

function memoryLimit({ memory }: Pick<Sized['settings'], 'memory'>): number {
  const usual = 0.8 * Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.min(
    memory === undefined ? usual : 1e9 * memory,
    process.versions.electron ? ELECTRON_BYTES : Infinity,
  );
}

/** What the fast solver may spend on keeping covariances. */
export function spareBytes(plan: Sized, count: number): number {
  const room = memoryLimit(plan.settings) - bytesFor(plan, count, DEFAULT_WORKERS);
  return Math.max(
    0,
    Math.min(KEPT_BYTES * count, MOST_KEPT_BYTES, room / (plan.settings.reject || plan.isJudged ? 2 : 1)),
  );
}

export function checkMemory(plan: Sized, count: number): void {
  const limit = memoryLimit(plan.settings);
  plan.inputs.decide('memory', `${(limit / 1e9).toPrecision(3)} GB`);
  const needed = (size: number): number => bytesFor(plan, size, DEFAULT_WORKERS);
  if (needed(count) <= limit) return;
  let fitting = 0;
  for (let step = 2 ** 24; step >= 1; step /= 2) if (needed(fitting + step) <= limit) fitting += step;
  const rounded = fitting < 1000 ? fitting : 100 * Math.floor(fitting / 100);
  throw new InputError(
    `${counted(count, 'observation')} and ${counted(plan.targets?.points.length ?? 0, 'target')} need ${(needed(count) / 1e9).toPrecision(3)} GB of memory, and the limit is ${(limit / 1e9).toPrecision(3)} GB. ${
      fitting > 0
        ? `${counted(rounded, 'observation')} would fit: thin the data, use block means or split the region.`
        : 'Take fewer targets, or raise the limit.'
    }`,
  );
}

/** It covers the fit of a covariance to so many data sets, and one solution with its checks. */
export function solvingWork(settings: SolverSettings, count: number, sets: number): Work {
  const isFast = usesFastSolver(settings, count);
  const once = isFast
    ? FAST_SECONDS.solving * count
    : ((settings.leaveOneOut ? 2 : 1) * count ** 3) / 3 / FLOPS + (PAIR_SECONDS * count ** 2) / 2;
  const rounds = settings.reject ? USUAL_ROUNDS : 1;
  return {
    seconds: rounds * once,
    serialSeconds: rounds * (fitSeconds(count, sets) + (isFast ? FAST_SECONDS.serial * count : 0)),
  };
}

export function estimateCollocation(
  job: CollocationJob & Sized,
  kind: Variant['steps'],
  workers: number,
): Estimate {
  const { settings, targets, controls, observed } = job;
  const sizes = (kind === 'joint' ? [observed] : job.steps).map((step) => sum(step, countValues));
  const count = sum(sizes);
  const last = kind === 'refitted' ? sizes[sizes.length - 1] : count;
  const isFast = usesFastSolver(settings, last);
  // The fast solver starts afresh at each rigorous step.
  const stages = kind === 'refitted' ? sizes : [isFast ? sum(cumsum(sizes)) : count];
  const predictions =
    targets.points.length * componentsOf(settings.quantity).length + sum(controls, countValues);
  const withErrors = settings.errors ? 1 / job.errorStride ** 2 : 0;
  const predicting = isFast
    ? FAST_SECONDS.predicting + withErrors * FAST_SECONDS.error * neighbourhoodGrowth(last)
    : PAIR_SECONDS * count + (withErrors * last ** 2) / FLOPS;
  const plain = { ...settings, leaveOneOut: false, reject: false };
  const steps = present([
    modelWork(job),
    evaluationWork(job, [...observed, ...job.asked]),
    checkingWork(observed),
    ...stages.map((size) => solvingWork(settings, size, observed.length / stages.length)),
    job.isJudged && solvingWork(plain, count, observed.length),
    { seconds: predictions * predicting },
  ]);
  return {
    seconds: estimateOfSteps(steps, workers).seconds,
    bytes: bytesFor(job, count, workers) + (isFast ? spareBytes(job, count) : 0),
    size: `${counted(count, 'observation')} in ${counted(sizes.length, 'step')}, for ${countedPlaces(targets)}${isFast ? ', by the fast solver' : ''}.`,
  };
}
