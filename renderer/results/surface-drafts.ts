import { api, type RunInfo } from '../api.ts';
import type { Draft } from '../run-form/run-form.tsx';

const partOf = (grid: string = 'grid'): string => (grid === 'grid' ? '' : `:${grid}`);

export function canRun(project: string, { method, settings }: Draft): Promise<boolean> {
  return api.run.estimate.query({ project, method, settings }).then(
    () => true,
    () => false,
  );
}

/** The comparison that keeps a line drawn on one of a run's grids. */
export function profileDraft(run: RunInfo, grid: string, profile: string): Draft {
  if (run.method === 'compare') return { method: 'compare', settings: { ...run.today.asked, profile } };
  return {
    method: 'compare',
    settings: { first: run.name + partOf(grid), second: 'none', profile },
  };
}

/** `other` less `run`, as the view side by side has it. */
export function differenceDraft(
  run: RunInfo,
  other: { name: string },
  grid?: string,
  profile?: string,
): Draft {
  const part = partOf(grid);
  return { method: 'compare', settings: { first: other.name + part, second: run.name + part, profile } };
}
