import { sum } from '../../../core/numeric/statistics.ts';
import { mapInTurn } from '../../../core/progress.ts';
import { Chain, type Checked } from '../collocation/chain.ts';
import { bytesFor, checkMemory, solvingSeconds } from '../collocation/estimate.ts';
import { Parameters, setsNamed } from '../collocation/parameters.ts';
import { solverSettings } from '../collocation/settings.ts';
import { reconcile } from '../covariance/fitting.ts';
import { countValues, seriesIn, type ReducedSet, type Series } from '../field/observations.ts';
import type { Estimate, RunContext } from '../method.ts';
import type { Findings } from '../results/findings.ts';
import type { FieldJob } from './job.ts';
import type { SolverPlan } from './solver.ts';

// Offsets, tilts and gross errors for a solver that cannot find them itself.

export interface Screened {
  /** These are less their offsets and tilts. A rejected value has given way to what the others predict for it. */
  readonly sets: readonly ReducedSet[];
  readonly checked: readonly Checked[];
  readonly findings: Findings;
}

export interface Screening {
  /** The solver's estimate, with this work added. */
  added(estimate: Estimate, workers: number): Estimate;
  run(sets: readonly ReducedSet[], context: RunContext): Promise<Screened>;
}

/** The rows stay, so a given grid gets no holes. */
function mended({ series, rejected }: Checked, trend: Float64Array): Series {
  const less = (values: Float64Array): Float64Array =>
    values.map((value, row) => value - trend[row] - (rejected.get(row)?.residual ?? 0));
  const points = series.places.points.map((point, row) =>
    rejected.has(row) ? { ...point, sigma: rejected.get(row)!.sigma } : point,
  );
  return {
    ...series,
    places: { ...series.places, points },
    observed: less(series.observed),
    residual: less(series.residual),
  };
}

/** Null if the settings ask for nothing that the solver lacks. */
export function planScreening(job: FieldJob, solver: SolverPlan): Screening | null {
  const { inputs, settings, observed } = job;
  if (solver.estimatesOffsets) return null;
  const [bias, tilt] = (['bias', 'tilt'] as const).map((key) =>
    setsNamed(inputs, key, settings[key], observed),
  );
  const edits = settings.reject && !solver.rejects;
  // Deflections are compared only with each other, since they may all be in a local datum.
  const groups = [...Map.groupBy(observed, ({ kind }) => kind === 'deflection').values()].filter(
    (sets) => edits || sets.some((set) => bias.includes(set) || tilt.includes(set)),
  );
  if (groups.length === 0) return null;
  const deflections = observed.filter(({ kind }) => kind === 'deflection');
  const shared = deflections.every((set) => bias.includes(set)) ? [] : deflections;
  const parameters = new Parameters(observed, { bias, tilt, shared });
  const [solving, covariances] = [
    { ...solverSettings.parse({}), ...settings },
    groups.map(solver.covarianceOf),
  ];
  const count = sum(groups.flat().map(countValues));
  const sized = { ...job, settings: solving };
  checkMemory(sized, count);

  const run = async (sets: readonly ReducedSet[], context: RunContext): Promise<Screened> => {
    const stages = await mapInTurn([...groups.keys()], (group) => {
      const own = sets.filter(({ name }) => groups[group].some((set) => set.name === name));
      const reconciled = own.map((set) => reconcile(inputs, covariances[group], set));
      const chain = new Chain({
        inputs,
        context,
        parameters,
        demands: seriesIn(own),
        settings: solving,
        spareBytes: 0,
      });
      return chain.addStage([reconciled], covariances[group]);
    });
    const series = stages.flatMap(({ checked, solution }) =>
      checked.map((one) =>
        mended(
          edits ? one : { ...one, rejected: new Map() },
          parameters.trendOf(one.series, solution.parameters()),
        ),
      ),
    );
    const mendedSet = (set: ReducedSet): ReducedSet => {
      const own = series.filter(({ places }) => places.name === set.name);
      return own.length > 0 ? { ...set, series: own } : set;
    };
    return {
      sets: sets.map(mendedSet),
      checked: stages.flatMap(({ checked }) => checked),
      findings: parameters.findings(stages),
    };
  };
  const added = ({ seconds, bytes, size }: Estimate, workers: number): Estimate => ({
    seconds: seconds + solvingSeconds(solving, count, workers),
    bytes: Math.max(bytes, bytesFor(sized, count, workers)),
    size,
  });
  return { added, run };
}
