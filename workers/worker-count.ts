import { availableParallelism } from 'node:os';

/** One for each core, but no more than there are batches of arcs to share. */
export const DEFAULT_WORKERS: number = Math.min(16, availableParallelism());
