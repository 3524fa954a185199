import { InputError } from '../../core/input-error.ts';
import { usedSettings, type UsedSetting } from '../../presentation/used-settings.ts';
import { fieldsOf } from '../framework/settings.ts';
import { methodNamed } from '../methods/index.ts';
import { listStandings, traceInputs, type RunStanding } from '../store/freshness.ts';
import type { Project } from '../store/project-file.ts';
import { requireRun, type Run } from '../store/runs.ts';
import type { JobContext } from './context.ts';
import { settingsToday } from './repeat.ts';
import { runMethod } from './run.ts';

/** What became of one run. */
export type Rerun =
  | {
      readonly run: Run;
      /** The name under which the run that it replaces is kept. */
      readonly previous: string | null;
      readonly notes: readonly string[];
    }
  | { readonly run: Run; readonly failure: string };

/** Whether rerunning all would take this run. */
export function isDue({ method, stale, replacedBy }: RunStanding): boolean {
  return stale.length > 0 && replacedBy === null && !methodNamed(method).simulates;
}

/** Tells the automatic choices that came out otherwise, since the user changed no setting. */
function changedChoices(old: Run, fresh: Run): string[] {
  if (old.asked === null)
    return ['It comes from a version that stored automatic choices as settings, so they were kept.'];
  const fields = fieldsOf(methodNamed(old.method).settings);
  const [before, now] = [old, fresh].map((run) => usedSettings(fields, { ...run, described: null }));
  const formerly = ({ name }: UsedSetting): string =>
    before.find((own) => own.name === name)?.value ?? 'none';
  return now
    .filter((setting) => setting.isAutomatic && setting.value !== formerly(setting))
    .map((setting) => `${setting.label} is now ${setting.value}, and was ${formerly(setting)}.`);
}

function chosenRun(project: Project, name: string): RunStanding {
  const { id } = requireRun(project, name);
  const run = listStandings(project).find((candidate) => candidate.id === id)!;
  if (run.replacedBy !== null)
    throw new InputError(`${run.name} was replaced by ${run.replacedBy}. Rerun that one.`);
  if (methodNamed(run.method).simulates)
    throw new InputError(
      `A rerun of ${run.name} would add its simulated data twice. Start a new run instead.`,
    );
  return run;
}

/**
 * Repeats a run on today's data, or without a name all that are out of date, each after those that it builds on.
 * Each is stored as soon as it ends. One that fails holds up only those that build on it.
 */
export async function* rerun(
  project: Project,
  name: string | undefined,
  context: JobContext,
): AsyncGenerator<Rerun> {
  const tried = new Set<number>();
  const standingOf = (id: number): RunStanding | undefined =>
    listStandings(project).find((run) => run.id === id);
  const dueFoundations = (run: Run): RunStanding[] =>
    traceInputs(project, run)
      .flatMap(({ maker, successor = maker }) => (successor && standingOf(successor.id)) ?? [])
      .filter((foundation) => foundation.id !== run.id && isDue(foundation));

  async function replace(old: RunStanding): Promise<Rerun> {
    const [failed] = dueFoundations(old);
    if (failed) return { run: old, failure: `It builds on ${failed.name}, which is still out of date.` };
    const request = { method: old.method, settings: settingsToday(project, old).asked, replaces: old };
    const progress: JobContext['progress'] = (stage, fraction) =>
      context.progress(`${old.name}: ${stage}`, fraction);
    const gone = old.stale.flatMap(({ name, state }) => (state === 'removed' ? `${name} was removed.` : []));
    try {
      const run = await runMethod(project, request, { ...context, progress });
      return {
        run,
        previous: standingOf(old.id)?.name ?? null,
        notes: [...gone, ...changedChoices(old, run)],
      };
    } catch (error) {
      if (!(error instanceof InputError) || context.signal.aborted) throw error;
      return { run: old, failure: [...gone, error.message].join(' ') };
    }
  }

  async function* inOrder(run: RunStanding): AsyncGenerator<Rerun> {
    if (tried.has(run.id)) return;
    tried.add(run.id);
    for (const foundation of dueFoundations(run)) yield* inOrder(foundation);
    yield await replace(run);
  }

  const runs = name === undefined ? listStandings(project).filter(isDue) : [chosenRun(project, name)];
  for (const run of runs) yield* inOrder(run);
}
