import { resolve } from 'node:path';
import { InputError } from '../../core/input-error.ts';
import type { Fact } from '../../presentation/figures.ts';
import { withPool, type Pool } from '../../workers/pool.ts';
import { VERSION } from '../installation.ts';
import { methodNamed } from '../methods/index.ts';
import { Inputs } from '../framework/inputs.ts';
import type { Checkpoints, Estimate, Plan } from '../framework/method.ts';
import { storedForm } from '../framework/results/findings.ts';
import { parseSettings } from '../framework/settings.ts';
import { addDataset, listDatasets, type Dataset } from '../store/datasets.ts';
import { linkInputs } from '../store/freshness.ts';
import { whenUnlocked } from '../store/locks.ts';
import { claimName, freeName, inTransaction, requireWritable, type Project } from '../store/project-file.ts';
import { insertRun, type Run, type SettingValues } from '../store/runs.ts';
import { openCheckpoints } from './checkpoints.ts';
import { checkpoint, type JobContext } from './context.ts';

export interface RunRequest {
  readonly method: string;
  readonly name?: string;
  readonly settings: Readonly<Record<string, unknown>>;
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

function prepare(
  project: Project,
  request: RunRequest,
): { inputs: Inputs; settings: SettingValues; plan: Plan; datasets: Dataset[] } {
  const method = methodNamed(request.method);
  const settings = parseSettings(method.settings, request.settings);
  if (request.name !== undefined) claimName(project, request.name);
  // One read transaction, so that the checksums describe exactly what was read.
  return project.transaction(() => {
    const inputs = new Inputs(project);
    return {
      inputs,
      settings: settings as SettingValues,
      plan: method.plan(inputs, settings),
      datasets: listDatasets(project),
    };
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

/** Runs a method, and stores all that it made in one transaction at the end. */
export async function runMethod(
  project: Project,
  request: RunRequest,
  context: JobContext,
  elsewhere?: (inputs: Inputs, plan: Plan) => Venue,
): Promise<Run> {
  const began = performance.now();
  const { method } = request;
  context.progress('Preparing', 0);
  requireWritable(project);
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
    const { products = [], simulatedData = [], used } = result;
    const { parts, conventions, ...shown } = storedForm(result);
    // The name was free at the start. If something has taken it since, the work is still worth keeping.
    const name = freeName(project, request.name?.trim() ?? method, request.name !== undefined);
    const simulated = inputs.isSimulated || simulatedData.length > 0;
    const record = {
      name,
      method,
      version: VERSION,
      finished: new Date().toISOString(),
      seconds: venue.earlierSeconds + milliseconds / 1000,
      simulated,
    };
    const run = insertRun(
      project,
      {
        ...record,
        settings: { ...settings, ...plan.chosen, ...used },
        inputs: inputs.records,
        warnings: inputs.warnings,
        ...shown,
        conventions: [...conventions, ...venue.conventions],
      },
      parts,
    );
    linkInputs(project, run, datasets);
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
