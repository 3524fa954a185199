import { resolve } from 'node:path';
import { InputError, mention } from '../../core/input-error.ts';
import type { Fact } from '../../presentation/figures.ts';
import { startPool, withPool, type Pool } from '../../workers/pool.ts';
import { VERSION } from '../installation.ts';
import { methodNamed } from '../methods/index.ts';
import { Inputs, UnknownNameError } from '../framework/inputs.ts';
import type { Checkpoints, Estimate, Method, Plan } from '../framework/method.ts';
import { storedForm } from '../framework/results/findings.ts';
import { givenAmong, parseSettings } from '../framework/settings.ts';
import { addDataset, listDatasets, type Dataset } from '../store/datasets.ts';
import { linkInputs } from '../store/freshness.ts';
import { markStage, type StageMark } from '../store/guides.ts';
import { whenUnlocked } from '../store/locks.ts';
import { claimName, freeName, inTransaction, requireWritable, type Project } from '../store/project-file.ts';
import {
  insertRun,
  listRuns,
  renameRun,
  type Descriptions,
  type Run,
  type SettingValues,
} from '../store/runs.ts';
import { openCheckpoints } from './checkpoints.ts';
import { checkpoint, type JobContext } from './context.ts';
import { checkFoundations } from './foundations.ts';

export interface RunRequest {
  readonly method: string;
  readonly name?: string;
  readonly settings: Readonly<Record<string, unknown>>;
  /** The new run takes the name of this one, which stays under another. */
  readonly replaces?: Run;
  /** The stage of a guide that the run is made for. */
  readonly mark?: StageMark;
}

/** Where a run's tasks are computed, and where it keeps what it needs to resume. */
export interface Venue {
  readonly checkpoints: Checkpoints & { discard(): void };
  readonly lendPool: <Result>(work: (pool: Pool) => Promise<Result>) => Promise<Result>;
  /** What other processes have spent on the run. */
  readonly earlierSeconds: number;
  readonly conventions: readonly Fact[];
}

/** A finished run waits this long for a locked file, or as long as it took if that is more. */
const LEAST_WAIT_MILLISECONDS = 60_000;

/** A name that the project lacks is laid to the setting that gives it. */
function planOf(method: Method, inputs: Inputs, settings: SettingValues): Plan {
  try {
    return method.plan(inputs, settings);
  } catch (error) {
    if (!(error instanceof UnknownNameError)) throw error;
    const gives = (value: SettingValues[string]): boolean =>
      typeof value === 'string' && [value, ...value.split(/\s*[,+]\s*/)].includes(error.wanted);
    const key = Object.keys(settings).find((name) => gives(settings[name]));
    throw key ? new InputError(`${mention(key)}: ${error.message}`) : error;
  }
}

function prepare(
  project: Project,
  request: RunRequest,
): { inputs: Inputs; settings: SettingValues; plan: Plan; datasets: Dataset[] } {
  const method = methodNamed(request.method);
  const settings = parseSettings(method.settings, request.settings) as SettingValues;
  if (request.name !== undefined) claimName(project, request.name);
  // One read transaction, so that the checksums describe exactly what was read.
  return project.transaction(() => {
    const inputs = new Inputs(project);
    const plan = planOf(method, inputs, settings);
    checkFoundations(project, inputs);
    return { inputs, settings, plan, datasets: listDatasets(project) };
  })();
}

export function estimateRun(
  project: Project,
  request: RunRequest,
  workers: number,
): Estimate & { chosen: SettingValues; warnings: string[] } {
  const { inputs, plan } = prepare(project, request);
  return { ...plan.estimate(workers), chosen: plan.chosen, warnings: inputs.warnings };
}

function thisMachine(identity: readonly unknown[], inputs: Inputs, { workers, signal }: JobContext): Venue {
  const read = inputs.records.map(({ name, kind, checksum }) => [name, kind, checksum]);
  return {
    checkpoints: openCheckpoints([VERSION, ...identity, read], (message) => inputs.warn(message)),
    lendPool: (work) => withPool(workers, signal, work),
    earlierSeconds: 0,
    conventions: [],
  };
}

/** Shared code decides for all methods, of which each has only some of the settings. */
function decidedFor(method: string, settings: SettingValues, { decided }: Inputs): Descriptions {
  const open = Object.keys(methodNamed(method).settings.shape).filter((key) => settings[key] === undefined);
  return Object.fromEntries(open.filter((key) => key in decided).map((key) => [key, decided[key]]));
}

/** The name was free at the start. If something has taken it since, the work is still worth keeping. */
function takeName(project: Project, { method, name, replaces }: RunRequest): string {
  if (!replaces) return freeName(project, name?.trim() ?? method, name !== undefined);
  const old = listRuns(project).find(({ id }) => id === replaces.id);
  if (old) renameRun(project, old.id, freeName(project, `${old.name}-old`));
  return freeName(project, (old ?? replaces).name);
}

/** Runs a method, and stores all that it made in one transaction at the end. */
export async function runMethod(
  project: Project,
  request: RunRequest,
  context: JobContext,
  elsewhere?: (inputs: Inputs, plan: Plan) => Venue,
): Promise<Run> {
  const began = performance.now();
  const { method, replaces } = request;
  context.progress('Preparing', 0);
  requireWritable(project);
  if (!elsewhere) startPool(context.workers);
  const { inputs, settings, plan, datasets } = prepare(project, request);
  const venue =
    elsewhere?.(inputs, plan) ?? thisMachine([resolve(project.name), method, settings], inputs, context);
  const { checkpoints } = venue;
  const result = await venue
    .lendPool((pool) =>
      plan.run({
        pool,
        progress: context.progress,
        checkpoints,
        obeyCancellation: () => checkpoint(context),
      }),
    )
    .catch((error: unknown) => {
      // The same run would fail in the same way.
      if (error instanceof InputError && !context.signal.aborted) checkpoints.discard();
      // What was skipped is often why a run fails.
      throw error instanceof InputError && inputs.warnings.length > 0
        ? new InputError(`${error.message} Also: ${inputs.warnings.join(' ')}`)
        : error;
    });
  await checkpoint(context);
  const milliseconds = performance.now() - began;

  const store = (): Run => {
    const { products = [], simulatedData = [], used, described = {} } = result;
    const { parts, conventions, ...shown } = storedForm(result);
    const name = takeName(project, request);
    const simulated = inputs.isSimulated || simulatedData.length > 0;
    const record = {
      name,
      method,
      version: VERSION,
      finished: new Date().toISOString(),
      seconds: venue.earlierSeconds + milliseconds / 1000,
      simulated,
      original: replaces ? (replaces.original ?? replaces.id) : null,
    };
    const run = insertRun(
      project,
      {
        ...record,
        settings: { ...settings, ...plan.chosen, ...used },
        asked: givenAmong(settings, request.settings),
        described: { ...decidedFor(method, settings, inputs), ...described },
        inputs: inputs.records,
        warnings: inputs.warnings,
        ...shown,
        conventions: [...conventions, ...venue.conventions],
      },
      parts,
    );
    linkInputs(project, run, datasets);
    if (request.mark) markStage(project, request.mark, run);
    const origin = { source: `run ${name}`, format: method, simulated };
    for (const product of products) addDataset(project, { ...origin, name, runId: run.id }, product);
    for (const { suffix, contents } of simulatedData)
      addDataset(project, { ...origin, name: freeName(project, `${name}-${suffix}`) }, contents);
    return run;
  };
  const run = await whenUnlocked(
    Math.max(LEAST_WAIT_MILLISECONDS, milliseconds),
    () => inTransaction(project, store),
    () => {
      context.progress('Waiting for another program to release the project', 1);
      context.signal.throwIfAborted();
    },
  );
  checkpoints.discard();
  return run;
}
