import type { z } from 'zod';
import { sum } from '../../../core/numeric/statistics.ts';
import { mapInTurn } from '../../../core/progress.ts';
import type { CovariancePlan } from '../covariance/choice.ts';
import { reconcile } from '../covariance/fitting.ts';
import { secondsOf } from '../field/estimate.ts';
import { lessError, mended, withGrossErrors } from '../field/gross-errors.ts';
import type { KnownField } from '../field/known-field.ts';
import { countValues, mapSeries, seriesIn, type ReducedSet, type Series } from '../field/observations.ts';
import type { Places } from '../field/places.ts';
import type { Reference } from '../field/reference.ts';
import type { Inputs } from '../inputs.ts';
import { withKnownFiltered } from '../lines/condensed-sets.ts';
import { levelByField, type LevelledLines } from '../lines/levels.ts';
import type { LinesPlan } from '../lines/plan.ts';
import type { Estimate, RunContext } from '../method.ts';
import type { Findings } from '../results/findings.ts';
import { Chain, type Checked } from './chain.ts';
import { bytesFor, checkMemory, solvingWork } from './estimate.ts';
import { findOffsets, thinned } from './offsets.ts';
import { Parameters, setsNamed } from './parameters.ts';
import { solverSettings, type editingSettings, type offsetSettings } from './settings.ts';

// Mends the observations before the solve: with a solver's own means where it has them, and else by collocation.

export interface ScreeningTask {
  readonly inputs: Inputs;
  readonly reference: Reference;
  readonly observed: readonly Places[];
  readonly lines: LinesPlan | null;
  readonly settings: z.output<typeof offsetSettings> &
    z.output<typeof editingSettings> & { readonly density: number };
}

/** What a solver can do about faults itself. The rest is done by collocation beforehand. */
export interface OwnMeans {
  readonly estimatesOffsets: boolean;
  readonly rejects: (set: Places) => boolean;
  /** The covariance for that collocation. */
  readonly covarianceOf: (sets: readonly Places[]) => CovariancePlan;
}

export interface Screened {
  /** For a solver without such means these are less their offsets and tilts, and a rejected value has given way to its prediction. */
  readonly sets: readonly ReducedSet[];
  /** These were found to be offset, though they were not named. */
  readonly offset: readonly Places[];
  /** These are given only if every observation was predicted from the others. */
  readonly checked?: readonly Checked[];
  readonly findings?: Findings;
  readonly lines?: LevelledLines;
}

export interface Screening {
  /** The solver's estimate, with this work added. */
  added(estimate: Estimate, workers: number): Estimate;
  run(sets: readonly ReducedSet[], field: KnownField, context: RunContext): Promise<Screened>;
}

/** Offsets alone are estimated from about this many values. */
const MOST_FOR_OFFSETS = 5000;

const isDeflection = ({ kind }: Places): boolean => kind === 'deflection';

export function planScreening(task: ScreeningTask, solver: OwnMeans): Screening {
  const { inputs, settings, observed } = task;
  const [named, tilt] = (['bias', 'tilt'] as const).map((key) =>
    setsNamed(inputs, key, settings[key], observed),
  );
  const edits = settings.reject === true && !observed.some(solver.rejects);
  const solving = { ...solverSettings.parse({}), ...settings, leaveOneOut: edits };
  const [sized, count] = [{ inputs, settings: solving }, sum(observed, countValues)];
  inputs.decide('reject', 'only gross errors');
  if (edits) checkMemory(sized, count);

  async function byCollocation(
    sets: readonly ReducedSet[],
    bias: readonly Places[],
    context: RunContext,
  ): Promise<Omit<Screened, 'offset'>> {
    const deflections = observed.filter(isDeflection);
    const shared = deflections.every((set) => bias.includes(set)) ? [] : deflections;
    const parameters = new Parameters(observed, { bias, tilt, shared });
    // Deflections are compared only with each other, since they may all be in a local datum.
    const groups = [...Map.groupBy(observed, isDeflection).values()].filter(
      (group) => edits || group.some((set) => bias.includes(set) || tilt.includes(set)),
    );
    const stages = await mapInTurn(groups, (group) => {
      const covariance = solver.covarianceOf(group);
      const whole = sets.filter(({ name }) => group.some((set) => set.name === name));
      const own = (edits ? whole : thinned(whole, MOST_FOR_OFFSETS)).map((set) =>
        reconcile(inputs, covariance, set),
      );
      const chain = new Chain({
        inputs,
        context,
        parameters,
        demands: seriesIn(own),
        settings: solving,
        spareBytes: 0,
      });
      return chain.addStage([own], covariance);
    });
    parameters.warnOfFound(
      inputs,
      bias.filter((set) => !named.includes(set)),
      stages,
    );
    const estimates = stages.flatMap(({ solution }) => solution.parameters());
    const checked = edits ? stages.flatMap((stage) => stage.checked) : undefined;
    const mend = (series: Series): Series => {
      const own = checked?.find(({ series: { places } }) => places.name === series.places.name);
      const level = lessError(series, parameters.trendOf(series, estimates));
      return solver.rejects(series.places) ? level : mended(level, own?.rejected);
    };
    return {
      sets: mapSeries(sets, mend),
      checked,
      findings: parameters.findings(stages),
    };
  }

  return {
    added: ({ seconds, bytes, size }, workers) => ({
      seconds: seconds + (edits ? secondsOf([solvingWork(solving, count, observed.length)], workers) : 0),
      bytes: Math.max(bytes, edits ? bytesFor(sized, count, workers) : 0),
      size,
    }),
    async run(given, field, context) {
      const reduced = await withKnownFiltered(task.lines?.condensed ?? [], field, given);
      context.progress('Looking for gross errors and offsets', 0);
      const marked = mapSeries(reduced, (series) => withGrossErrors(series, settings));
      const offset = settings.bias === undefined ? await findOffsets(task, solver, marked, context) : [];
      const biased = [...named, ...offset];
      const lines = task.lines
        ? levelByField(task.lines, marked, () => solver.covarianceOf(observed), biased)
        : undefined;
      const sets = lines?.sets ?? marked;
      if (solver.estimatesOffsets) return { sets, offset, lines };
      return { offset, lines, ...(await byCollocation(sets, biased, context)) };
    },
  };
}
