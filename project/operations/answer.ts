import { findColumn, type Table } from '../../presentation/table.ts';
import type { NextStep, Outcome } from '../framework/answer.ts';
import { present } from '../framework/results/findings.ts';
import { methodNamed } from '../methods/index.ts';
import { listDatasets } from '../store/datasets.ts';
import type { Project } from '../store/project-file.ts';
import { listParts, readPart, type Run } from '../store/runs.ts';
import { settingsToday } from './repeat.ts';

function outcomeOf(project: Project, run: Run): Outcome {
  const parts = listParts(project, run.id);
  const has = (part: string): boolean => parts.some(({ name }) => name === part);
  return {
    ...run,
    ...settingsToday(project, run),
    datasets: listDatasets(project),
    shown: (wanted) =>
      run.headline.find(({ label }) => (typeof wanted === 'string' ? label === wanted : wanted.test(label)))
        ?.value,
    has,
    column: (table, name) =>
      has(table) ? findColumn(readPart(project, run.id, table) as Table, name) : undefined,
  };
}

/** In a sentence. A run that lacks the figures for its method's sentence gives its first one. */
export function answerOf(project: Project, run: Run): string {
  const [{ label, value }] = run.headline;
  return methodNamed(run.method).answer(outcomeOf(project, run)) ?? `${label}: ${value}.`;
}

export function nextStepsOf(project: Project, run: Run): NextStep[] {
  return present(methodNamed(run.method).nextSteps?.(outcomeOf(project, run)));
}
