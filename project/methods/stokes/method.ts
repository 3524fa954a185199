import { counted } from '../../../core/input-error.ts';
import { extent, max } from '../../../core/numeric/statistics.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { quantity, text } from '../../../presentation/table.ts';
import { fillCells } from '../../framework/cells/fill.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { cellFindings } from '../../framework/cells/results.ts';
import { chosenCells, estimateCells } from '../../framework/cells/run.ts';
import { pickSeries, reduceSets, type Series } from '../../framework/field/observations.ts';
import { joinSites, namesOf, type Places } from '../../framework/field/places.ts';
import { checkTableSize, predictionResults } from '../../framework/field/prediction-results.ts';
import { componentsOf } from '../../framework/field/quantities.ts';
import { seriesName } from '../../framework/field/removal-results.ts';
import { heightFact } from '../../framework/field/targets.ts';
import type { Inputs } from '../../framework/inputs.ts';
import {
  chosenKernel,
  integralWork,
  planIntegral,
  type IntegralPlan,
} from '../../framework/integral/plan.ts';
import { integrateCells, type Integral, type Integrated } from '../../framework/integral/solve.ts';
import { countMasked, planIntegralTargets, usualGrid } from '../../framework/integral/targets.ts';
import type { Method, RunContext } from '../../framework/method.ts';
import { fact, merge, type Findings } from '../../framework/results/findings.ts';
import { controlFindings } from '../collocation/check-results.ts';
import { planControls } from './controls.ts';
import { integralChapter, integralFacts, withParts } from './results.ts';
import { stokesSettings, type StokesSettings } from './settings.ts';
import { sweepChapter, sweptKernels } from './sweep.ts';

interface StokesPlan extends IntegralPlan {
  readonly settings: StokesSettings;
  readonly targets: Places;
  readonly controls: readonly Places[];
}

async function compareControls(
  inputs: Inputs,
  plan: StokesPlan,
  integral: Integral,
): Promise<{ series: Series; restored: Integrated }[]> {
  const compared = [];
  for (const whole of (await reduceSets(integral.cells.field, plan.controls)).flatMap(
    ({ series }) => series,
  )) {
    const { value } = await integral.restore(whole, whole.places);
    const series = pickSeries(whole, (row) => !Number.isNaN(value[row]));
    const lost = whole.places.points.filter((_, row) => Number.isNaN(value[row]));
    if (lost.length > 0)
      inputs.warn(
        `The control leaves out ${counted(lost.length, 'point')} of ${namesOf(seriesName(whole), lost)}, where the result is masked.`,
      );
    if (lost.length < value.length)
      compared.push({ series, restored: await integral.restore(series, series.places) });
  }
  return compared;
}

async function runStokes(inputs: Inputs, plan: StokesPlan, context: RunContext): Promise<Findings> {
  const { settings, targets, controls, terrain, choice } = plan;
  const cells = await fillCells(inputs, plan, [targets, ...controls], context);
  const integral = await integrateCells(plan, cells, context);
  const results: Integrated[] = [];
  for (const known of await cells.field.evaluate(settings.quantity, targets))
    results.push(await integral.restore(known, targets));
  const [first] = results;
  const masked = countMasked(inputs, targets, first.value, () => {
    return `The cap of ${formatArc(choice.cap)} leaves the data at every point of ${targets.name}: at best ${Math.floor(100 * max(first.coverage))} % of the kernel's weight lies on them, and ${Math.round(100 * settings.coverage)} % is asked for.`;
  });
  const compared = await compareControls(inputs, plan, integral);
  const swept = compared.find(({ series }) => series.observed.length > 2);
  if (settings.sweep && !swept)
    inputs.warn('There is no sweep, because fewer than three control points have a result.');
  const sweep = settings.sweep && swept && (await sweepChapter(integral, swept, context));

  context.progress('Tables and maps', 0);
  const restored = !terrain.hasEffects
    ? ''
    : settings.reduction === 'helmert'
      ? ', the indirect effect'
      : ', the terrain';
  const own = predictionResults(
    targets,
    results.map((result) => withParts(plan, result)),
    {
      text: `The sum of the reference model${restored} and the integral. The edge zone is left empty. Standard errors join those of the cells, of the gaps, and of what the kernel leaves to the model.`,
      withErrorMap: true,
      columns: [
        quantity('coverage', 'Coverage', '', (_, row) => first.coverage[row], { decimals: 2, detail: true }),
        text('status', 'Status', (_, row) => (Number.isNaN(first.value[row]) ? 'masked' : 'computed')),
      ],
    },
  );
  const steps = cellFindings(inputs, cells);
  const control = compared.length > 0 ? controlFindings(compared, terrain.hasEffects) : null;
  const isCondensedGeoid = settings.reduction === 'helmert' && settings.quantity === 'geoid-height';
  const heights = isCondensedGeoid
    ? fact(
        'Heights',
        `Geoid heights N, for orthometric heights: the co-geoid plus the indirect effect, at ${terrain.density} kg/m³.`,
      )
    : heightFact(settings.quantity, terrain.density);
  return merge(
    { ...own, sections: [own.section] },
    {
      summary: { masked, cap: inDegrees(choice.cap), modificationDegree: choice.degree },
      headline: [
        ...(control?.headline ?? []),
        fact('Cap', formatArc(choice.cap)),
        fact('Masked', counted(masked, targets.layout ? 'node' : 'point')),
      ],
    },
    steps,
    integral.findings,
    { conventions: [heights, ...integralFacts(plan)], sections: [integralChapter(integral, targets, first)] },
    control && { summary: control.summary, sections: [control.section], parts: control.parts },
    { sections: [sweep] },
  );
}

/** In metres, between the lowest and the highest station. */
const MOUNTAINOUS = 1000;

function warnOfMountains(inputs: Inputs, { settings, terrain, gridding, observed }: IntegralPlan): void {
  if (terrain.hasEffects || settings.terrain !== undefined || gridding === 'given') return;
  const [lowest, highest] = extent(joinSites(observed).height, (height) => Math.max(0, height));
  if (highest - lowest > MOUNTAINOUS)
    inputs.warn(
      `The stations' heights span ${Math.round(highest - lowest)} m, and no terrain is removed. Where stations keep to the valleys, the geoid can be decimetres too low, beyond its standard error. Import a fine terrain model.`,
    );
}

export const stokes: Method<typeof stokesSettings> = {
  name: 'stokes',
  title: "Stokes's integral",
  description:
    'Computes the geoid or deflections from gravity by remove, compute and restore, with a modified kernel and FFT.',
  settings: stokesSettings,
  plan(inputs, given) {
    const integral = planIntegral(inputs, given);
    warnOfMountains(inputs, integral);
    const settings = (given.at ?? given.grid) === undefined ? { ...given, grid: usualGrid(integral) } : given;
    const targets = planIntegralTargets(inputs, settings, integral);
    checkTableSize(targets, settings.quantity, 6);
    const plan = { ...integral, settings, targets, controls: planControls(inputs, settings, integral) };
    const { caps, degrees } = sweptKernels(plan);
    const integrals =
      2 * componentsOf(settings.quantity).length + (settings.sweep ? caps.length * degrees.length : 0);
    return {
      chosen: {
        ...chosenCells(plan),
        ...chosenKernel(plan.choice),
        grid: settings.grid,
        control: plan.controls.map(({ name }) => name).join(',') || 'none',
      },
      estimate: (workers) =>
        estimateCells(plan, [targets, ...plan.controls], integralWork(plan, integrals), workers),
      run: (context) => runStokes(inputs, plan, context),
    };
  },
};
