import type { DerivativeOrder } from '../../../core/field/derivatives.ts';
import { harmonicCount } from '../../../core/field/harmonics.ts';
import { terrainCost } from '../../../core/field/terrain/cost.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { Estimate } from '../method.ts';
import { present } from '../results/findings.ts';
import type { KnownPlan } from './known-field.ts';
import { countPoints, joinSites, type Places } from './places.ts';
import { planModel } from './reference.ts';
import { terrainOptions } from './terrain.ts';

// Rough costs, for one core of the machine that docs/performance.md names.
export const BASE_BYTES: number = 1.6e8;
export const WORKER_BYTES: number = 5e7;
export const TARGET_BYTES: number = 900;
/** For each data set that is large enough to fill all the clusters of a fit. */
const FIT = { seconds: 1.1, values: 2000 };
const START_SECONDS = 0.6;
/** To lay a point out or read it, and to store its results. */
const POINT_SECONDS = 3e-6;
/** To screen an observation and to check it. */
const CHECK_SECONDS = 4e-5;
/** To read a coefficient of the model and to prepare it. */
const COEFFICIENT = { seconds: 1e-7, bytes: 100 };

/** What a step adds to an estimate. */
export interface Work {
  /** On one core. The workers share these, and not the `serialSeconds`. */
  readonly seconds: number;
  readonly serialSeconds?: number;
  readonly bytes?: number;
  /** In each worker, and only while the step lasts. */
  readonly workerBytes?: number;
  readonly size?: string;
}

/** The cost of evaluating the model and the terrain at some places, and of keeping the results. */
export function evaluationWork(
  { reference, terrain }: KnownPlan,
  places: readonly Places[],
  order: DerivativeOrder = 1,
): Work {
  const pieces = places.flatMap((some) => planModel(reference, some, order)?.pieces ?? []);
  const grids = terrain.hasEffects ? terrain.model()!.grids : [];
  const effects = terrainCost(grids, terrainOptions(terrain, reference.degree, joinSites(places)));
  const count = countPoints(places);
  return {
    seconds: sum(pieces, ({ seconds }) => seconds) + effects.seconds,
    serialSeconds: POINT_SECONDS * count + effects.serialSeconds,
    bytes: TARGET_BYTES * count + effects.bytes,
    workerBytes: Math.max(0, ...pieces.map(({ bytes }) => bytes)),
  };
}

/** The cost of reading the reference model, all of whose degrees are read. */
export function modelWork({ reference }: Pick<KnownPlan, 'reference'>): Work {
  const count = harmonicCount(reference.storedDegree);
  return { seconds: 0, serialSeconds: COEFFICIENT.seconds * count, bytes: COEFFICIENT.bytes * count };
}

export function fitSeconds(values: number, sets: number): number {
  return FIT.seconds * Math.min(sets, 0.3 + values / FIT.values);
}

export function checkingWork(observed: readonly Places[]): Work {
  return { seconds: 0, serialSeconds: CHECK_SECONDS * countPoints(observed) };
}

export function secondsOf(steps: readonly Work[], workers: number): number {
  return sum(steps, ({ seconds, serialSeconds = 0 }) => serialSeconds + seconds / workers);
}

export function estimateOfSteps(steps: readonly Work[], workers: number): Estimate {
  const inWorker = WORKER_BYTES + Math.max(0, ...steps.map(({ workerBytes = 0 }) => workerBytes));
  return {
    seconds: START_SECONDS + secondsOf(steps, workers),
    bytes: BASE_BYTES + workers * inWorker + sum(steps, ({ bytes = 0 }) => bytes),
    size: present(steps.map(({ size }) => size)).join(' '),
  };
}
