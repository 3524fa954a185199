import { useState } from 'react';
import type { DataKind } from '../../core/formats/contents.ts';
import { settingsSignature } from '../../presentation/setting-names.ts';
import type { SettingValues } from '../../project/store/runs.ts';
import { useFields, useRun, type ProjectContents, type RunInfo } from '../api.ts';
import { runJob, useJobs } from '../shell/jobs.tsx';
import { useNotices } from '../shell/notices.tsx';
import type { Guide } from './use-guide.ts';
import { keyedNames, ownDatasets } from './use-settings.ts';

interface StagePlan {
  readonly name: string;
  readonly method: string;
  readonly settings: SettingValues;
  /** What the user has chosen, where the settings also follow from something else. */
  readonly chosen?: SettingValues;
  /** The kinds of data that the method takes unasked, so that a new import changes its result. */
  readonly takes: readonly DataKind[];
}

/** One of a guide's runs. The job ties its result to the stage, so that needs no open window. */
export interface Stage {
  readonly request: { readonly project: string; readonly method: string; readonly settings: SettingValues };
  /** The latest run or its rerun, unless it has been deleted. */
  readonly entry: ProjectContents['runs'][number] | undefined;
  /** That run, once it has been read. */
  readonly run: RunInfo | undefined;
  readonly readingError: Error | null;
  /** Why that run no longer answers the request. */
  readonly staleness: string | null;
  readonly isCurrent: boolean;
  readonly isRunning: boolean;
  readonly failure: string | null;
  readonly start: (extras?: SettingValues) => void;
}

export function useStage(
  guide: Guide,
  { name, method, settings, chosen = settings, takes }: StagePlan,
): Stage {
  const { contents } = guide;
  const request = { project: guide.project.path, method, settings };
  const stage = `${guide.name} ${name}`;
  const choices = settingsSignature(useFields(method), chosen, keyedNames(contents));
  const taken = ownDatasets(contents).filter(({ kind }) => takes.includes(kind));
  const basis = JSON.stringify({ choices, taken: taken.map(({ id }) => id) });

  const made = contents.stages.find((mark) => mark.stage === stage);
  const entry = contents.runs.findLast(({ original }) => original === made?.runId);
  const { data: run, error: readingError } = useRun(request.project, entry);
  const job = useJobs()?.findLast(
    ({ project, mark }) => project === request.project && mark?.stage === stage,
  );
  const [isAwaited, setAwaited] = useState(false);
  const { attempt } = useNotices();
  const isRunning = isAwaited || job?.state === 'running';

  const then = JSON.parse(made?.basis ?? basis) as { choices: string[]; taken: number[] };
  // A rerun has read data sets that were not there for the first run.
  const isNew = (id: number): boolean =>
    !then.taken.includes(id) && !entry?.datasets.some((input) => input.id === id);
  const reasons = [
    ...(entry?.stale ?? []).map((input) => input.name),
    ...taken.filter(({ id }) => isNew(id)).map((dataset) => dataset.name),
    ...(String(then.choices) === String(choices) ? [] : ['the settings']),
  ];
  return {
    request,
    entry,
    run,
    readingError,
    staleness:
      entry && reasons.length > 0
        ? `${entry.name} is out of date: it was run before the changes to ${new Intl.ListFormat('en-GB').format(reasons)}.`
        : null,
    isCurrent: entry !== undefined && reasons.length === 0,
    isRunning,
    failure: !isRunning && job?.state === 'failed' && job.mark?.basis === basis ? job.message : null,
    start(extras) {
      setAwaited(true);
      void attempt(() =>
        runJob({
          kind: 'run',
          ...request,
          settings: { ...settings, ...extras },
          mark: { stage, basis },
        }).finally(() => setAwaited(false)),
      );
    },
  };
}
