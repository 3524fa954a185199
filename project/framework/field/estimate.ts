import { harmonicCount } from '../../../core/field/harmonics.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { Estimate } from '../method.ts';
import { present } from '../results/findings.ts';
import type { KnownPlan } from './known-field.ts';
import { countPoints, type Places } from './places.ts';

// Rough costs, for one core of a laptop.
export const BASE_BYTES: number = 3e8;
export const WORKER_BYTES: number = 7e7;
export const TARGET_BYTES: number = 900;
export const FIT_SECONDS: number = 5;
const TERM_SECONDS = 1.5e-9;
const TERRAIN_SECONDS = 5e-4;
const NODE_SECONDS = 1.5e-5;
/** A parallel of a grid costs about as much as this many points. */
const POINTS_A_PARALLEL = 12;

/** What a step adds to an estimate. */
export interface Work {
  /** On one core. */
  readonly seconds: number;
  readonly bytes?: number;
  readonly size?: string;
}

/** The cost of evaluating the model and the terrain at some places, and of keeping the results. */
export function evaluationWork({ reference, terrain }: KnownPlan, places: readonly Places[]): Work {
  const terms = harmonicCount(reference.degree);
  const seconds = sum(
    places,
    ({ points, layout }) =>
      (layout ? POINTS_A_PARALLEL * layout.rows : points.length) * terms * TERM_SECONDS +
      points.length * (NODE_SECONDS + (terrain.hasEffects ? TERRAIN_SECONDS : 0)),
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
