import { useState } from 'react';
import { messageOf } from '../../core/input-error.ts';
import type { SettingValues } from '../../project/store/runs.ts';
import { api, type ProjectContents, type RunInfo } from '../api.ts';
import { runJob } from '../shell/jobs.tsx';
import { useKeptState } from '../shell/kept-state.ts';

/** One of the guide's two runs. */
export interface Stage {
  readonly request: { readonly project: string; readonly method: string; readonly settings: SettingValues };
  /** The latest, unless it has been deleted. */
  readonly run: RunInfo | null;
  /** Why that run no longer answers the request. */
  readonly staleness: string | null;
  readonly isRunning: boolean;
  readonly failure: string | null;
  /** Resolves to whether it gave a result. */
  readonly start: (extras?: SettingValues) => Promise<boolean>;
}

/** What a run depends on besides the records that it reads: a new import changes an automatic model or terrain. */
function basisOf(settings: SettingValues, { datasets }: ProjectContents): string {
  const latest = ['model', 'terrain'].map((kind) =>
    settings[kind] === undefined
      ? datasets.findLast((dataset) => dataset.kind === kind && dataset.runId === null)?.id
      : null,
  );
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return JSON.stringify([given.map(([name, value]) => `${name}=${value}`).sort(), latest]);
}

export function useStage(request: Stage['request'], contents: ProjectContents): Stage {
  const { project, settings } = request;
  const [made, setMade] = useKeptState<{ run: RunInfo; basis: string } | null>(`${request.method} run`, null);
  const [failed, setFailed] = useState<{ message: string; basis: string } | null>(null);
  const [isRunning, setRunning] = useState(false);
  const basis = basisOf(settings, contents);
  const entry = contents.runs.find(({ id }) => id === made?.run.id);
  const run = made && entry ? { ...made.run, name: entry.name } : null;
  const changed = entry?.stale.map((input) => input.name) ?? [];

  const start = async (extras: SettingValues = {}): Promise<boolean> => {
    setRunning(true);
    setFailed(null);
    try {
      const job = await runJob({ kind: 'run', ...request, settings: { ...settings, ...extras } });
      if (job.state === 'failed') throw new Error(job.message);
      if (!job.result?.run) return false;
      setMade({ run: await api.run.get.query({ project, run: job.result.run }), basis });
      return true;
    } catch (error) {
      setFailed({ message: messageOf(error), basis });
      return false;
    } finally {
      setRunning(false);
    }
  };
  const reasons = [...changed, ...(made?.basis === basis ? [] : ['the settings'])];
  return {
    request,
    run,
    staleness:
      run && reasons.length > 0
        ? `${run.name} is out of date: it was run before the changes to ${new Intl.ListFormat('en-GB').format(reasons)}.`
        : null,
    isRunning,
    failure: failed?.basis === basis ? failed.message : null,
    start,
  };
}
