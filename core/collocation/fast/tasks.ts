import { fillTable } from '../covariance-table.ts';
import type { Executor } from '../tasks.ts';
import { explainLocally, probeErrors } from './local-errors.ts';
import { applyDomains, factorDomains, invertDomains } from './local-factors.ts';
import { multiplyPairs, sumAtTargets } from './products.ts';
import { findSkeletons } from './skeleton.ts';

export const FAST_TASKS = {
  fillTable,
  findSkeletons,
  multiplyPairs,
  sumAtTargets,
  factorDomains,
  applyDomains,
  invertDomains,
  probeErrors,
  explainLocally,
};

export type FastExecutor = Executor<typeof FAST_TASKS>;
