import type { z } from 'zod';
import type { Progress } from '../../core/progress.ts';
import type { Pool } from '../../workers/pool.ts';
import type { SettingValues } from '../store/runs.ts';
import type { NextStep, Outcome } from './answer.ts';
import type { Inputs } from './inputs.ts';
import type { Findings, Perhaps } from './results/findings.ts';

/** Keeps plain data for the same run, should it be interrupted and started again. */
export interface Checkpoints {
  /** Whether the run stops and goes on by design, so that resuming is not worth a warning. */
  readonly isRoutine?: boolean;
  /** A place for the run's next long computation, with what an earlier attempt left there. */
  next<State>(): { readonly saved: State | undefined; readonly save: (state: State) => void };
}

export interface RunContext {
  readonly checkpoints: Checkpoints;
  readonly pool: Pool;
  /** Throws if the run was cancelled. For long work outside the pool. */
  readonly obeyCancellation: () => Promise<void>;
  readonly progress: (stage: string, fraction: number) => void;
}

export function progressOf({ progress }: RunContext, stage: string): Progress {
  return (fraction) => progress(stage, fraction);
}

export interface Estimate {
  readonly seconds: number;
  readonly bytes: number;
  /** What the run will work on, in a sentence. */
  readonly size: string;
  /** The observation equations of an adjustment of arcs. */
  readonly equations?: number;
}

/** A run that is ready to start: its inputs are read and checked. */
export interface Plan {
  /** The settings that were left to the method, with the values it chose. */
  readonly chosen: SettingValues;
  estimate(workers: number): Estimate;
  run(context: RunContext): Promise<Findings>;
}

// Rough sizes of the program itself, and of each thread of its pool.
const PROGRAM_BYTES = 2e8;
const THREAD_BYTES = 1.2e8;

/** For so many independent `tasks`. `work` holds their seconds on one core, and the bytes of their data. */
export function pooledEstimate(tasks: number, work: Estimate): Plan['estimate'] {
  return (workers) => {
    const threads = Math.min(workers, tasks);
    const bytes = PROGRAM_BYTES + THREAD_BYTES * threads + work.bytes;
    return { ...work, seconds: 1 + work.seconds / threads, bytes };
  };
}

/** The form, the flags, the help, the stored run and the report all derive from this. */
export interface Method<Settings extends z.ZodObject = z.ZodObject> {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  readonly settings: Settings;
  /** Whether all its tasks are batches of arcs, which a cluster can share. */
  readonly hasArcs?: boolean;
  /** Whether it adds data to the project, which a rerun would double. */
  readonly simulates?: boolean;
  /** The sentence that opens a result and its report. */
  readonly answer: (outcome: Outcome) => string | undefined;
  readonly nextSteps?: (outcome: Outcome) => readonly Perhaps<NextStep>[];
  plan(inputs: Inputs, settings: z.output<Settings>): Plan;
}
