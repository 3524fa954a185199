import { whenUnlocked } from './locks.ts';
import { parseStored } from './packing.ts';
import type { Project } from './project-file.ts';
import type { Run } from './runs.ts';

// What the window's guides remember. No run reads it, and it is no part of the history.

/** A guide's reason for a run. */
export interface StageMark {
  readonly stage: string;
  /** What the guide had chosen, in a form that it can compare with its present choices. */
  readonly basis: string;
}

const WAIT_MILLISECONDS = 60_000;

export function readGuideState(project: Project, name: string): Record<string, unknown> {
  const state = project
    .prepare<[string], string>('SELECT state FROM guides WHERE name = ?')
    .pluck()
    .get(name);
  return state === undefined ? {} : (parseStored(project, state) as Record<string, unknown>);
}

/** Waits for a job that is writing, without holding up the thread. */
export async function writeGuideState(project: Project, name: string, state: object): Promise<void> {
  project.pragma('busy_timeout = 0');
  await whenUnlocked(WAIT_MILLISECONDS, () =>
    project.prepare('INSERT OR REPLACE INTO guides VALUES (?, ?)').run(name, JSON.stringify(state)),
  );
}

export function markStage(project: Project, { stage, basis }: StageMark, run: Run): void {
  project.prepare('INSERT OR REPLACE INTO guide_stages VALUES (?, ?, ?)').run(stage, basis, run.id);
}

/** Each with the id of the run that it made last, which may be gone. */
export function listStages(project: Project): (StageMark & { runId: number })[] {
  return project
    .prepare<[], StageMark & { runId: number }>('SELECT stage, basis, run_id AS runId FROM guide_stages')
    .all();
}
