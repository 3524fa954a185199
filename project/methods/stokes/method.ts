import { InputError, mention } from '../../../core/input-error.ts';
import { extent, max, median } from '../../../core/numeric/statistics.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { text } from '../../../presentation/table.ts';
import { cellMeans, gridResiduals, reduceGiven } from '../../framework/cells/fill.ts';
import { gravitySets, requireGravity } from '../../framework/cells/gravity.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { usableLattice } from '../../framework/cells/plan.ts';
import { filledFindings } from '../../framework/cells/results.ts';
import { chosenCells, estimateCells } from '../../framework/cells/run.ts';
import { HEIGHT_KINDS, SURFACE_KINDS } from '../../framework/field/observations.ts';
import { countedPlaces, joinSites } from '../../framework/field/places.ts';
import { componentsOf, isHeight } from '../../framework/field/quantities.ts';
import { fieldMethod } from '../../framework/frame/field-method.ts';
import type { FieldJob } from '../../framework/frame/job.ts';
import type { Removed, SolvedField, SolverPlan } from '../../framework/frame/solver.ts';
import {
  chosenKernel,
  integralWork,
  planIntegral,
  type IntegralPlan,
} from '../../framework/integral/plan.ts';
import { integrateCells, type Integrated } from '../../framework/integral/solve.ts';
import { checkAmongCells, countMasked, usualGrid } from '../../framework/integral/targets.ts';
import type { Method, RunContext } from '../../framework/method.ts';
import { unitless } from '../../framework/results/columns.ts';
import { fact, merge } from '../../framework/results/findings.ts';
import { integralChapter, integralConventions, partsOf } from './results.ts';
import { stokesSettings, type StokesSettings } from './settings.ts';
import { sweepChapter, sweptKernels } from './sweep.ts';

type Job = FieldJob<StokesSettings>;

/** In metres, between the lowest and the highest station. */
const MOUNTAINOUS = 1000;

function warnOfMountains({ inputs, settings, terrain, gridding, observed }: IntegralPlan): void {
  if (terrain.hasEffects || settings.terrain !== undefined || gridding === 'given') return;
  const [lowest, highest] = extent(joinSites(observed).height, (height) => Math.max(0, height));
  if (highest - lowest > MOUNTAINOUS)
    inputs.warn(
      `The stations' heights span ${Math.round(highest - lowest)} m, and no terrain is removed. Where stations keep to the valleys, the geoid can be decimetres too low, beyond its standard error. Import a fine terrain model.`,
    );
}

async function solve(
  job: Job,
  plan: IntegralPlan,
  removed: Removed,
  context: RunContext,
): Promise<SolvedField> {
  const { inputs, settings, targets, terrain } = job;
  const { choice } = plan;
  const cells = await gridResiduals(plan, { context, field: removed.field, sets: removed.steps.flat() });
  const integral = await integrateCells(cells);
  const isCondensed = settings.reduction === 'helmert';
  let first: Integrated | undefined;
  return {
    isLocal: plan.gridding !== 'given',
    async predict({ known, places }) {
      const result = await integral.restore(known, places);
      if (places === targets) first ??= result;
      return { shares: partsOf(plan, result), sigma: result.sigma, isRestored: true };
    },
    async describe([{ value }], compared) {
      const { coverage } = first!;
      const cause = `The cap of ${formatArc(choice.cap)} leaves the data at every point of ${targets.name}: at best ${Math.floor(100 * max(coverage))} % of the kernel's weight lies on them, and ${Math.round(100 * settings.coverage)} % is asked for.`;
      const masked = countMasked(inputs, targets, value, cause);
      const swept = compared.find(({ series }) => series.observed.length > 2);
      if (settings.sweep && !swept)
        inputs.warn('There is no sweep, because fewer than three control points have a result.');
      const restored = terrain.hasEffects ? `, the ${isCondensed ? 'indirect effect' : 'terrain'}` : '';
      return {
        text: [`The sum of the reference model${restored} and the integral. The edge zone is left empty.`],
        errors:
          'Standard errors join those of the cells, of the gaps, and of what the kernel leaves to the model.',
        heights:
          isCondensed &&
          settings.quantity === 'geoid-height' &&
          `Geoid heights N, for orthometric heights: the co-geoid plus the indirect effect, at ${terrain.density} kg/m³.`,
        columns: [
          unitless('coverage', 'Coverage', (_, row) => coverage[row], { decimals: 2, detail: true }),
          text('status', 'Status', (_, row) => (Number.isNaN(value[row]) ? 'masked' : 'computed')),
        ],
        findings: merge(
          {
            summary: { masked, cap: inDegrees(choice.cap), modificationDegree: choice.degree },
            headline: [fact('Cap', formatArc(choice.cap)), fact('Masked', countedPlaces(targets, masked))],
          },
          filledFindings(cells, !removed.isScreened),
          integral.findings,
          { conventions: integralConventions(plan), sections: [integralChapter(integral, targets, first!)] },
          { sections: [settings.sweep && swept && (await sweepChapter(integral, swept))] },
        ),
      };
    },
  };
}

function planStokes(job: Job): SolverPlan {
  const { settings, targets, controls, asked } = job;
  const plan = planIntegral(job, median(targets.sites.height));
  warnOfMountains(plan);
  checkAmongCells(plan, targets);
  if (settings.sweep && controls.length === 0)
    throw new InputError(
      `A sweep needs control points (${mention('control')}). Import GNSS/levelling as geoid heights or height anomalies, or name them.`,
    );
  const { caps, degrees } = sweptKernels(plan);
  const integrals =
    2 * componentsOf(settings.quantity).length + (settings.sweep ? caps.length * degrees.length : 0);
  return {
    chosen: { ...chosenCells(plan), ...chosenKernel(plan.choice) },
    places: [plan.centres],
    blank: 'where the result is masked',
    ...cellMeans(plan),
    estimate: (workers) => estimateCells(plan, asked, integralWork(plan, integrals), workers),
    remove: (field) => reduceGiven(plan, field),
    solve: (removed, context) => solve(job, plan, removed, context),
  };
}

export const stokes: Method<typeof stokesSettings> = fieldMethod(
  {
    name: 'stokes',
    title: "Stokes's integral",
    description:
      'Computes the geoid or deflections from gravity by remove, compute and restore, with a modified kernel and FFT.',
    settings: stokesSettings,
  },
  {
    checkedBy: SURFACE_KINDS,
    usualObservations: (inputs) => gravitySets(inputs, undefined),
    usualControls(inputs, { quantity }) {
      if (!isHeight(quantity)) return inputs.list('deflection');
      return (quantity === 'geoid-height' ? HEIGHT_KINDS.toReversed() : HEIGHT_KINDS).flatMap((kind) =>
        inputs.list(kind),
      );
    },
    usualGrid: ({ settings, reference, observed }) =>
      usualGrid(
        { settings, reference },
        observed,
        (settings.cell ?? settings.gridding) === undefined ? usableLattice(joinSites(observed)) : null,
      ),
    accept: requireGravity,
    plan: planStokes,
  },
);
