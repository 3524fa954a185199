import type { z } from 'zod';
import { mapInTurn } from '../../../core/progress.ts';
import { observationFindings, warnOfStatuses } from '../collocation/check-results.ts';
import { planScreening, type Screening } from '../collocation/screening.ts';
import { reconcile } from '../covariance/fitting.ts';
import { fieldAnswer, surfaceSteps } from '../field/answer.ts';
import { conversionConventions } from '../field/conversion.ts';
import { chosenField, fieldConventions, knownField } from '../field/known-field.ts';
import { HEIGHT_KINDS, reduceSets, seriesIn } from '../field/observations.ts';
import { predictionResults } from '../field/prediction-results.ts';
import { componentsOf, isHeight, isOtherHeight } from '../field/quantities.ts';
import { levelFindings } from '../field/reference.ts';
import { removalFindings } from '../field/removal-results.ts';
import { describeHeightKind } from '../field/targets.ts';
import { withLineErrors } from '../lines/errors.ts';
import type { Method, RunContext } from '../method.ts';
import { pointLayer } from '../results/figures.ts';
import { merge, present, type Findings, type Perhaps } from '../results/findings.ts';
import { asDelivered, controlFindings } from './control.ts';
import { withWholeErrors } from './errors.ts';
import { convertHeights } from './heights.ts';
import { fitCorrector } from './hybrid.ts';
import { planJob, type FieldJob } from './job.ts';
import { levelLongWaves } from './long-waves.ts';
import { planMask, Reach, type Masking } from './reach.ts';
import type { FrameSettings } from './settings.ts';
import type { FieldSolver, SolverPlan } from './solver.ts';
import { RestoredField } from './surface.ts';

interface FramePlan {
  readonly job: FieldJob;
  readonly solver: SolverPlan;
  readonly screening: Screening;
  readonly reach: Reach;
  readonly masking: Masking | null;
}

function datumOf({ hybrid, settings }: FieldJob, own: Perhaps<string>): string {
  if (hybrid) return `That of ${hybrid.name}, through a hybrid surface.`;
  const levelled = isHeight(settings.quantity)
    ? ' Levelled heights differ from it by the offset of their datum.'
    : '';
  return own || `Geocentric, that of the reference model.${levelled}`;
}

function describeNodes({ settings, targets, terrain, ground }: FieldJob): string | undefined {
  const isOnStations =
    targets.layout && isHeight(settings.quantity) && !terrain.model() && ground.hasStations;
  return isOnStations
    ? 'There is no terrain model, so the nodes take their heights from the stations about them.'
    : undefined;
}

async function runFrame(
  { job, solver, screening, reach, masking }: FramePlan,
  context: RunContext,
): Promise<Findings> {
  const { inputs, settings, terrain, observed, targets, receivers } = job;
  const withErrors = settings.errors ?? true;

  // Remove.
  const field = knownField(inputs, job, [...observed, ...job.asked, ...(solver.places ?? [])], context);
  const gridded = (await solver.remove?.(field)) ?? [];
  const scattered = await reduceSets(
    field,
    observed.filter(({ name }) => !gridded.some((set) => set.name === name)),
  );
  const reduced = [...scattered, ...gridded];
  const controls = seriesIn(await reduceSets(field, job.controls));
  const levelling = await reduceSets(field, present([job.hybrid]));
  const screened = await screening.run(reduced, field, context);

  // Solve.
  const levelled = levelLongWaves(job, solver, screened);
  const [{ sets }, { offset }] = [levelled, screened];
  const steps = job.steps.map((step) => step.map(({ name }) => sets.find((set) => set.name === name)!));
  // Controls and converted points may need both kinds of height.
  const wanted = [
    ...componentsOf(settings.quantity).map((component) => ({ component, places: targets })),
    ...present([
      receivers,
      ...job.controls.filter(({ kind }) => isOtherHeight(kind, settings.quantity)),
    ]).flatMap((places) => HEIGHT_KINDS.map((component) => ({ component, places }))),
  ];
  const demands = [...seriesIn(sets), ...controls, ...seriesIn(levelling), ...wanted];
  const removed = { steps, field, demands, offset, isScreened: screened.checked !== undefined };
  const whole = withWholeErrors(levelled, await solver.solve(removed, context));
  const solved = job.lines && screened.lines ? withLineErrors(job.lines, screened.lines, whole) : whole;

  // Restore.
  const surface = new RestoredField(job, field, solved, reach, solver.blank);
  for (const set of levelling) {
    const covariance = solver.covarianceOf(observed);
    const [series] = reconcile(inputs, { ...covariance, smoothing: undefined }, set).series;
    const misfits = await surface.compare(series, withErrors, 'left out of the hybrid surface');
    surface.corrector = await fitCorrector(job, misfits, covariance.noiseOf, whole.localise, context);
  }
  const predicted = (await surface.predict(settings.quantity, targets, withErrors)).map(
    (one) => masking?.apply(one) ?? one,
  );
  reach.warnOfFar(targets, 'given no value');
  const heights = receivers && (await convertHeights(job, surface, receivers, withErrors));

  // Check.
  const compared = (
    await mapInTurn(controls, (series) => surface.compare(series, withErrors, 'left out of the check'))
  ).filter(({ value }) => value.length > 0);
  const delivered = await mapInTurn(compared, (one) => asDelivered(one, surface, targets, predicted[0]));
  const checks = merge(controlFindings(delivered, terrain.hasEffects), surface.corrector?.findings);
  const checked = solved.checked ?? screened.checked;
  if (checked) warnOfStatuses(inputs, checked, settings.threshold);

  // Publish.
  const account = await solved.describe(predicted, compared);
  context.progress('Tables and maps', 0);
  const prediction = predictionResults(targets, predicted, {
    text: present([
      ...account.text,
      surface.corrector && 'The hybrid correction is added.',
      withErrors && account.errors,
      withErrors &&
        surface.corrector &&
        'The error of that correction replaces the part of them that the levelling shows.',
      masking?.sentence,
    ]).join(' '),
    heights: describeNodes(job),
    withErrorMap: true,
    overlay: [surface.corrector ? pointLayer('hybrid') : checked && pointLayer('residuals')],
    columns: present([...(account.columns ?? []), masking?.column]),
  });
  const Heights = account.heights || describeHeightKind(settings.quantity, terrain.density);
  const conventions = {
    ...fieldConventions(job, { Heights, Datum: datumOf(job, account.datum) }),
    ...conversionConventions(settings),
  };
  return merge(
    prediction,
    { conventions, headline: checks.headline },
    levelFindings(
      job.reference,
      settings.quantity,
      (job.hybrid || account.datum) && datumOf(job, account.datum),
    ),
    removalFindings(seriesIn(reduced), job, seriesIn(scattered)),
    masking?.count(solved.reach ?? Infinity),
    screened.lines?.findings,
    screened.findings,
    levelled.findings,
    account.findings,
    checked && observationFindings(checked, account.check),
    { ...checks, headline: [] },
    heights,
  );
}

/** A method that removes what is known, has its solver find the rest, restores, checks and publishes. */
export function fieldMethod<Schema extends z.ZodObject & z.ZodType<FrameSettings>>(
  definition: Omit<Method<Schema>, 'plan' | 'answer'>,
  fieldSolver: FieldSolver<z.output<Schema>>,
): Method<Schema> {
  return {
    ...definition,
    answer: fieldAnswer,
    nextSteps: surfaceSteps,
    plan(inputs, settings) {
      const offered = planJob(inputs, settings, fieldSolver);
      const solver = fieldSolver.plan(offered);
      const { observed } = solver;
      const job = observed ? { ...offered, observed, steps: observed.map((set) => [set]) } : offered;
      const screening = planScreening(job, solver);
      const reach = new Reach(job);
      const masking = 'mask' in definition.settings.shape ? planMask(job, reach) : null;
      return {
        chosen: {
          ...solver.chosen,
          observations: job.steps.map((step) => step.map(({ name }) => name).join('+')).join(','),
          ...chosenField(job),
          quantity: job.settings.quantity,
          grid: job.settings.grid,
          control: job.controls.map(({ name }) => name).join(',') || 'none',
        },
        estimate: (workers) => screening.added(solver.estimate(workers), workers),
        run: (context) => runFrame({ job, solver, screening, reach, masking }, context),
      };
    },
  };
}
