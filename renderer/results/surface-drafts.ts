import { gridsOf } from '../../presentation/figures.ts';
import type { RunInfo } from '../api.ts';
import type { Draft } from '../run-form/run-form.tsx';

/** The comparison that keeps a line drawn on one of a run's grids. */
export function profileDraft(run: RunInfo, grid: string, profile: string): Draft {
  if (run.method === 'compare') return { method: 'compare', settings: { ...run.settings, profile } };
  const isMain = grid === 'grid' || !gridsOf(run.sections).some((name) => name !== grid);
  return {
    method: 'compare',
    settings: { first: isMain ? run.name : `${run.name}:${grid}`, second: 'none', profile },
  };
}

/** `other` less `run`, as the view side by side has it. */
export function differenceDraft(
  run: RunInfo,
  other: { name: string },
  grid?: string,
  profile?: string,
): Draft {
  const part = grid === undefined || grid === 'grid' ? '' : `:${grid}`;
  return { method: 'compare', settings: { first: other.name + part, second: run.name + part, profile } };
}
