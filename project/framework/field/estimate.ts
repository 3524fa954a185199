import type { DerivativeOrder } from '../../../core/field/derivatives.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { Estimate } from '../method.ts';
import { present } from '../results/findings.ts';
import type { KnownPlan } from './known-field.ts';
import { countPoints, type Places } from './places.ts';
import { planModel } from './reference.ts';

// Rough costs, for one core of a laptop.
export const BASE_BYTES: number = 3e8;
export const WORKER_BYTES: number = 7e7;
export const TARGET_BYTES: number = 900;
export const FIT_SECONDS: number = 5;
const TERRAIN_SECONDS = 5e-4;
const NODE_SECONDS = 1.5e-5;

/** What a step adds to an estimate. */
export interface Work {
  /** On one core. */
  readonly seconds: number;
  readonly bytes?: number;
  readonly size?: string;
}

/** The cost of evaluating the model and the terrain at some places, and of keeping the results. */
export function evaluationWork(
  { reference, terrain }: KnownPlan,
  places: readonly Places[],
  order: DerivativeOrder = 1,
): Work {
  const seconds = sum(
    places,
    (some) =>
      (planModel(reference, some, order)?.seconds ?? 0) +
      some.points.length * (NODE_SECONDS + (terrain.hasEffects ? TERRAIN_SECONDS : 0)),
  );
  return { seconds, bytes: TARGET_BYTES * countPoints(places) };
}

/** The steps are shared among the workers, and `serialSeconds` are not. */
export function estimateOfSteps(
  steps: readonly Work[],
  workers: number,
  serialSeconds: number = 0,
): Estimate {
  return {
    seconds: 1 + serialSeconds + sum(steps, ({ seconds }) => seconds) / workers,
    bytes: BASE_BYTES + sum(steps, ({ bytes = 0 }) => bytes),
    size: present(steps.map(({ size }) => size)).join(' '),
  };
}
