import { degreeLadder, MOST_TERMS } from '../../../core/geoid/astrogeoid/basis.ts';
import { counted } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { chosenCells, estimateCells } from '../../framework/cells/run.ts';
import { covarianceResults } from '../../framework/covariance/results.ts';
import { conversionFacts } from '../../framework/field/conversion.ts';
import { BASE_BYTES, knownFieldSeconds, TARGET_BYTES } from '../../framework/field/estimate.ts';
import { countValues } from '../../framework/field/observations.ts';
import { predictionResults, withDetails, type Predicted } from '../../framework/field/prediction-results.ts';
import { componentsOf } from '../../framework/field/quantities.ts';
import { chosenReference } from '../../framework/field/reference.ts';
import { removalChapter } from '../../framework/field/removal-results.ts';
import { heightFact } from '../../framework/field/targets.ts';
import { terrainFact } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { chosenKernel, integralWork } from '../../framework/integral/plan.ts';
import type { Estimate, Method, MethodResult, RunContext } from '../../framework/method.ts';
import { controlFindings, warnOfStatuses, type Compared } from '../collocation/check-results.ts';
import type { Restored } from '../collocation/surface.ts';
import { planAstrogeoid, type AstrogeoidPlan } from './plan.ts';
import {
  astrogeoidFacts,
  checkFindings,
  densificationFindings,
  gravityChapter,
  surfaceFindings,
  warnOfOffsets,
} from './results.ts';
import { astrogeoidSettings } from './settings.ts';
import { solveAstrogeoid } from './surface.ts';

// Rough costs, for one core of a laptop.
const FLOPS = 1e10;
const PAIR_SECONDS = 2e-8;
const TERM_SECONDS = 3e-8;
const FIT_SECONDS = 2;
const WORKER_BYTES = 7e7;

function estimateAstrogeoid(plan: AstrogeoidPlan, workers: number): Estimate {
  const { settings, deflections, targets, controls, gravity, reference, terrain } = plan;
  const count = sum(deflections.map(countValues));
  const terms = Math.min(
    MOST_TERMS,
    settings.polynomial === undefined ? 3 * count : (settings.polynomial + 1) ** 2,
  );
  const trials = settings.polynomial === undefined ? degreeLadder(plan.area, terms).length / 4 : 1;
  const predictions =
    targets.points.length * componentsOf(settings.quantity).length + sum(controls.map(countValues));
  const fitting =
    (trials + 2) * ((2 * count * terms ** 2 + 5 * terms ** 3) / FLOPS + count * terms * TERM_SECONDS);
  const pair = PAIR_SECONDS + (2 * terms) / FLOPS;
  const predicting =
    predictions * (2 * terms * TERM_SECONDS + (settings.errors ? (count + terms) * pair : 0));
  const known = knownFieldSeconds(
    [...deflections, targets, ...controls],
    reference.degree,
    terrain.hasEffects,
  );
  const integral = gravity && estimateCells(gravity, [], integralWork(gravity, 6), workers);
  const densifying = gravity ? 8 * MOST_TERMS : 0;
  return {
    seconds:
      (settings.reject ? 3 : 1) * (FIT_SECONDS + fitting / workers) +
      count ** 2 * pair +
      (densifying * MOST_TERMS ** 2) / FLOPS +
      (integral?.seconds ?? 0) +
      (known + predicting) / workers,
    bytes:
      (integral?.bytes ?? BASE_BYTES) +
      workers * (WORKER_BYTES + 24 * count * terms) +
      16 * (count * terms + densifying * MOST_TERMS) +
      TARGET_BYTES * targets.points.length,
    size: `${counted(sum(deflections.map(({ points }) => points.length)), 'station')}${gravity ? ` and ${counted(sum(gravity.observed.map(countValues)), 'gravity value')}` : ''}, for ${counted(targets.points.length, targets.layout ? 'node' : 'point')}.`,
  };
}

function ownDetails({ steps, correction }: Restored): Predicted['details'] {
  return [
    ...(steps.length > 1 ? [{ name: 'gravity', label: 'Gravity', values: steps[0] }] : []),
    { name: 'stations', label: 'Stations', values: steps.at(-1)! },
    ...(correction ? [{ name: 'constant', label: 'Constant', values: correction }] : []),
  ];
}

async function runAstrogeoid(
  inputs: Inputs,
  plan: AstrogeoidPlan,
  context: RunContext,
): Promise<MethodResult> {
  const { settings, reference, terrain, targets } = plan;
  const [hasModel, hasTerrain] = [reference.model !== null, terrain.hasEffects];
  const solved = await solveAstrogeoid(inputs, plan, context);
  const { stations, densified, gravimetry } = solved;
  const restored: Restored[] = [];
  for (const known of await solved.field.evaluate(settings.quantity, targets))
    restored.push(await solved.restore(known, targets));
  const compared: Compared[] = [];
  for (const series of solved.controls.flatMap((set) => set.series))
    compared.push({ series, restored: await solved.restore(series, series.places) });

  context.progress('Tables and maps', 0);
  warnOfStatuses(inputs, stations.checked, settings.threshold);
  warnOfOffsets(inputs, plan, solved);
  const masked = restored[0].value.filter(Number.isNaN).length;
  const own = predictionResults(
    targets,
    restored.map((one) => withDetails(one, hasTerrain, ownDetails(one))),
    {
      text: [
        `A surface fitted to deflections${densified ? ' that gravity densifies' : ''}${hasModel ? ', on top of the reference model' : ''}${hasTerrain ? ', with the terrain restored' : ''}.`,
        settings.errors &&
          'Standard errors follow from the covariance, and include what the surface cannot follow.',
        masked > 0 &&
          `Outside the area of the deflections there is no result, at ${counted(masked, targets.layout ? 'node' : 'point')}.`,
      ]
        .filter(Boolean)
        .join(' '),
      withErrorMap: true,
      overlay: [{ kind: 'points', table: 'residuals' }],
    },
  );
  const covariance = covarianceResults([stations.covariance]);
  const cells = gravimetry && gravityChapter(inputs, plan.gravity!, gravimetry);
  const findings = [
    ...(densified ? [densificationFindings(solved)] : []),
    surfaceFindings(plan, solved),
    checkFindings(solved),
    ...(compared.length > 0 ? [controlFindings(compared, hasTerrain)] : []),
  ];
  const chapters = [
    own,
    removalChapter(
      [...solved.deflections, ...(gravimetry?.cells.sets ?? [])].flatMap(({ series }) => series),
      { hasModel, hasTerrain },
    ),
    ...(cells ? [cells] : []),
    ...findings,
    {
      ...covariance,
      section: {
        ...covariance.section,
        text: `It is that of ${densified ? 'the astronomical less the gravimetric deflections' : 'the residual deflections'}, and gives the noise and the errors, not the surface. ${covariance.section.text}`,
      },
    },
  ];
  return {
    summary: Object.assign(
      { masked, noise: covariance.summary.noise },
      ...[own, ...findings].map(({ summary }) => summary),
    ) as MethodResult['summary'],
    headline: [own, ...findings].flatMap(({ headline }) => headline),
    conventions: [
      ...reference.conventions,
      heightFact(settings.quantity, terrain.density),
      ...astrogeoidFacts(plan, solved, hasModel),
      terrainFact(terrain, reference.degree),
      ...(cells?.facts ?? []),
      ...conversionFacts(settings),
      covariance.convention,
    ],
    sections: chapters.map(({ section }) => section),
    parts: chapters.flatMap(({ parts }) => parts),
    products: [],
  };
}

export const astrogeoid: Method<typeof astrogeoidSettings> = {
  name: 'astrogeoid',
  title: 'Astrogeodetic geoid',
  description:
    'Fits a geoid, with standard errors, to astronomical deflections of the vertical, densified by any gravity.',
  settings: astrogeoidSettings,
  plan(inputs, settings) {
    const plan = planAstrogeoid(inputs, settings);
    const { reference, terrain, deflections, gravity } = plan;
    return {
      chosen: {
        ...(gravity && { ...chosenCells(gravity), ...chosenKernel(gravity.choice) }),
        observations: [...deflections, ...(gravity?.observed ?? [])].map(({ name }) => name).join(','),
        ...chosenReference(reference),
        terrain: terrain.hasEffects ? terrain.model()!.name : 'none',
        grid: plan.settings.grid,
        datum: plan.settings.datum,
      },
      estimate: (workers) => estimateAstrogeoid(plan, workers),
      run: (context) => runAstrogeoid(inputs, plan, context),
    };
  },
};
