import { degreeLadder, MOST_TERMS } from '../../../core/geoid/astrogeoid/basis.ts';
import { counted } from '../../../core/input-error.ts';
import { countGaps, sum } from '../../../core/numeric/statistics.ts';
import { reduceGiven } from '../../framework/cells/fill.ts';
import { projectGravity } from '../../framework/cells/gravity.ts';
import { griddingFindings } from '../../framework/cells/results.ts';
import { chosenCells, estimateCells } from '../../framework/cells/run.ts';
import { describeFit } from '../../framework/covariance/fitting.ts';
import { covarianceResults } from '../../framework/covariance/results.ts';
import {
  BASE_BYTES,
  evaluationWork,
  modelWork,
  secondsOf,
  TARGET_BYTES,
  WORKER_BYTES,
} from '../../framework/field/estimate.ts';
import { countValues, SURFACE_KINDS } from '../../framework/field/observations.ts';
import { countedPlaces, countPoints, warnOfPoints } from '../../framework/field/places.ts';
import type { Predicted } from '../../framework/field/prediction-results.ts';
import { componentsOf } from '../../framework/field/quantities.ts';
import { fieldMethod } from '../../framework/frame/field-method.ts';
import type { FieldJob } from '../../framework/frame/job.ts';
import type { Account, SolverPlan } from '../../framework/frame/solver.ts';
import { chosenKernel, integralWork, kernelConvention } from '../../framework/integral/plan.ts';
import type { Estimate, Method } from '../../framework/method.ts';
import { merge, present } from '../../framework/results/findings.ts';
import {
  acceptStations,
  deflectionsIn,
  fixedSet,
  OUTSIDE,
  planAstrogeoid,
  type AstrogeoidPlan,
} from './plan.ts';
import { astrogeoidConventions, densificationFindings, surfaceFindings, warnOfOffsets } from './results.ts';
import { astrogeoidSettings, type AstrogeoidSettings } from './settings.ts';
import { solveAstrogeoid, type Astrogeoid } from './surface.ts';

// Rough costs, for one core of a laptop.
const FLOPS = 1e10;
const PAIR_SECONDS = 2e-8;
const TERM_SECONDS = 3e-8;
const FIT_SECONDS = 2;

function estimateAstrogeoid(plan: AstrogeoidPlan, workers: number): Estimate {
  const { settings, deflections, targets, controls, gravity, asked } = plan;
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
    predictions *
    (2 * terms * TERM_SECONDS + (settings.errors ? ((count + terms) * pair) / plan.errorStride ** 2 : 0));
  const known = secondsOf([modelWork(plan), evaluationWork(plan, [...deflections, ...asked])], workers);
  const integral = gravity && estimateCells(gravity, [], integralWork(gravity, 6), workers);
  const densifying = gravity ? 8 * MOST_TERMS : 0;
  return {
    seconds:
      (settings.reject ? 3 : 1) * (FIT_SECONDS + fitting / workers) +
      count ** 2 * pair +
      (densifying * MOST_TERMS ** 2) / FLOPS +
      (integral?.seconds ?? 0) +
      known +
      predicting / workers,
    bytes:
      (integral?.bytes ?? BASE_BYTES) +
      workers * (WORKER_BYTES + 24 * count * terms) +
      16 * (count * terms + densifying * MOST_TERMS) +
      TARGET_BYTES * targets.points.length,
    size: `${counted(countPoints(deflections), 'station')}${gravity ? ` and ${counted(sum(gravity.observed.map(countValues)), 'gravity value')}` : ''}, for ${countedPlaces(targets)}.`,
  };
}

function describe(plan: AstrogeoidPlan, solved: Astrogeoid, { value }: Predicted): Account {
  const { reference, terrain, targets } = plan;
  const { stations, densified, offsets } = solved;
  warnOfOffsets(plan, solved);
  const masked = countGaps(value);
  if (!targets.layout)
    warnOfPoints(plan.inputs, targets, (row) => Number.isNaN(value[row]), OUTSIDE, 'given no value');
  const { summary, ...covariance } = covarianceResults(
    [stations.covariance],
    undefined,
    `It is that of ${densified ? 'the astronomical less the gravimetric deflections' : 'the residual deflections'}, and gives the noise and the errors, not the surface.`,
  );
  const fit = plan.settings.gravityNoise === undefined && solved.cells?.collocated?.fit;
  const gravityNoise = fit ? describeFit(fit).noise : undefined;
  const cells = solved.cells && griddingFindings(solved.cells, 'Gravity', 'flagged-gravity');
  return {
    text: [
      `A surface fitted to deflections${densified ? ' that gravity densifies' : ''}${reference.model ? ', on top of the reference model' : ''}${terrain.hasEffects ? ', with the terrain restored' : ''}.`,
      masked > 0 &&
        `Outside the area of the deflections there is no result, at ${countedPlaces(targets, masked)}.`,
      offsets && 'The deflections’ offset from the reference model is taken out.',
    ],
    errors: 'Standard errors follow from the covariance, and include what the surface cannot follow.',
    datum: !offsets && 'That of the deflections, whose mean slope is kept.',
    check:
      'Each station, with both its components, is predicted from all the others. A residual of many σ may be a gross error, or a local feature that the surface cannot follow.',
    findings: merge(
      { summary: { masked, noise: summary!.noise }, conventions: astrogeoidConventions(plan, solved) },
      cells && {
        described: { ...cells.described, gravityNoise },
        sections: cells.sections,
        conventions: { ...cells.conventions, ...kernelConvention(plan.gravity!) },
      },
      densified && densificationFindings(solved),
      surfaceFindings(plan, solved),
      { ...covariance, headline: [] },
    ),
  };
}

function planSolver(job: FieldJob<AstrogeoidSettings>): SolverPlan {
  const plan = planAstrogeoid(job);
  const { deflections, gravity, fixed, datum, covariance } = plan;
  return {
    chosen: { ...(gravity && { ...chosenCells(gravity), ...chosenKernel(gravity.choice) }), datum },
    observed: [...deflections, ...(gravity?.observed ?? [])],
    places: present([gravity?.centres, fixed]),
    blank: OUTSIDE,
    estimatesOffsets: false,
    rejects: ({ kind }) => kind === 'deflection',
    covarianceOf: ([{ kind }]) => (kind === 'deflection' ? { ...covariance, held: {} } : gravity!.covariance),
    estimate: (workers) => estimateAstrogeoid(plan, workers),
    remove: async (field) => (gravity ? reduceGiven(gravity, field) : []),
    async solve(removed, context) {
      const solved = await solveAstrogeoid(plan, removed, context);
      return {
        checked: solved.stations.checked,
        predict: solved.predict,
        describe: ([first]) => describe(plan, solved, first),
      };
    },
  };
}

export const astrogeoid: Method<typeof astrogeoidSettings> = fieldMethod(
  {
    name: 'astrogeoid',
    title: 'Astrogeodetic geoid',
    description:
      'Fits a geoid, with standard errors, to astronomical deflections of the vertical, densified by any gravity.',
    settings: astrogeoidSettings,
  },
  {
    checkedBy: SURFACE_KINDS,
    anchor: fixedSet,
    usualObservations(inputs, withheld) {
      const all = inputs.list('deflection');
      const free = all.filter((dataset) => !withheld.includes(dataset));
      return [...(free.length > 0 ? free : all), ...projectGravity(inputs)];
    },
    accept: acceptStations,
    spanning: deflectionsIn,
    plan: planSolver,
  },
);
