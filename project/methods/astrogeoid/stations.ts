import { checkEntries, fitWithEditing } from '../../../core/collocation/editing.ts';
import { ARCSECOND } from '../../../core/earth/constants.ts';
import { locate, type ComponentAt } from '../../../core/geoid/astrogeoid/astro-geoid.ts';
import { degreeLadder, termCount, type Basis } from '../../../core/geoid/astrogeoid/basis.ts';
import { bestTrial, settleFit, tryBases, type Trial } from '../../../core/geoid/astrogeoid/choice.ts';
import type { SurfaceComponent } from '../../../core/geoid/astrogeoid/gravimetry.ts';
import type { SlopeFit, Slopes } from '../../../core/geoid/astrogeoid/slope-fit.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { concatenate } from '../../../core/numeric/concatenate.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Checked, Demand } from '../../framework/collocation/chain.ts';
import {
  firstRejections,
  fitToSets,
  meanPartials,
  noiseVariances,
  type FittedCovariance,
} from '../../framework/covariance/fitting.ts';
import { seriesIn, type ReducedSet, type Series } from '../../framework/field/observations.ts';
import { progressOf, type RunContext } from '../../framework/method.ts';
import { FEWEST_FOR_BIQUADRATIC, stationCount, type AstrogeoidPlan } from './plan.ts';

/** The surface through what the model, the terrain and any gravity leave of the observed deflections. */
export interface StationFit {
  readonly covariance: FittedCovariance;
  readonly slopes: Slopes;
  /** The observations' own variances, laid out as the slopes are. */
  readonly noise: Float64Array;
  readonly trials: readonly Trial[];
  readonly fit: SlopeFit;
  readonly checked: readonly Checked[];
}

/** Keeps a weight finite where the data claim to be faultless. */
const LEAST_SIGMA = 0.001 * ARCSECOND;
/** A smoothed polynomial gains nothing from more terms than this many for each value. */
const TERMS_A_VALUE = 3;

export function placed({ component, places }: Demand): ComponentAt {
  return { component: component as SurfaceComponent, sites: places.sites };
}

function partnersOf(all: readonly Series[]): Int32Array {
  const points = all.flatMap(({ places }) => places.points);
  const partners = new Int32Array(points.length).fill(-1);
  const firstRows = new Map<object, number>();
  points.forEach((point, row) => {
    const other = firstRows.get(point);
    if (other === undefined) firstRows.set(point, row);
    else [partners[row], partners[other]] = [other, row];
  });
  return partners;
}

function candidates({ settings, area, gravity, deflections }: AstrogeoidPlan, count: number): Basis[] {
  const { polynomial, smoothing, correction } = settings;
  const ladder =
    polynomial === undefined
      ? degreeLadder(area, smoothing ? TERMS_A_VALUE * count : count)
      : [[polynomial, polynomial] as const];
  const canCompare =
    correction === 'biquadratic' || (gravity && stationCount(deflections) >= FEWEST_FOR_BIQUADRATIC);
  return [
    ...ladder.map((degrees): Basis => ({ kind: 'polynomial', degrees })),
    ...(canCompare ? [{ kind: 'biquadratic' } as const] : []),
  ];
}

function undetermined({ settings: { correction, polynomial } }: AstrogeoidPlan, count: number): InputError {
  const values = `The ${counted(count, 'value')} of ξ and η`;
  if (correction === 'biquadratic')
    return new InputError(
      `${values} do not determine a biquadratic: it needs ${FEWEST_FOR_BIQUADRATIC} stations that are spread over the area. Take the polynomial correction.`,
    );
  const degree = polynomial ?? 1;
  return new InputError(
    `${values} do not determine the ${termCount({ kind: 'polynomial', degrees: [degree, degree] })} terms of a polynomial of degree ${degree}. Lower the degree, or allow smoothing.`,
  );
}

/** `gravimetric` holds, for each series, the variances of the deflections that were subtracted. */
export function fitStations(
  plan: AstrogeoidPlan,
  context: RunContext,
  sets: readonly ReducedSet[],
  gravimetric: readonly Float64Array[] | null,
): Promise<StationFit> {
  const { settings, area } = plan;
  const all = seriesIn(sets);
  const rejections = firstRejections(sets);
  const located = all.map((series) => locate(placed(series)));
  const workspace = new Workspace();

  return fitWithEditing(settings.reject === true, async () => {
    context.progress('Fitting the covariance', 0);
    await context.obeyCancellation();
    const covariance = fitToSets(workspace, plan.covariance, sets, meanPartials, rejections);
    const noises = sets.flatMap(({ series }, set) =>
      series.map((one) => noiseVariances(plan.covariance, one, covariance.sigmas[set] ?? NaN)),
    );
    const slopes = {
      samplings: located.map(({ sampling }) => sampling),
      values: concatenate(all.map(({ residual }) => residual)),
      // Merry and Vaníček 1974, (5.6).
      variances: concatenate(
        noises.map((noise, index) =>
          noise.map((variance, row) =>
            rejections.get(all[index])!.has(row)
              ? Infinity
              : Math.max(LEAST_SIGMA ** 2, variance + (gravimetric?.[index][row] ?? 0)),
          ),
        ),
      ),
      partners: partnersOf(all),
    };
    const progress = progressOf(context, 'Trying degrees');
    const request = { area, slopes, isSmoothed: settings.smoothing };
    const count = slopes.variances.filter(Number.isFinite).length;
    const trials = await tryBases(context.pool, request, candidates(plan, count), progress);
    const best = bestTrial(trials.filter(({ fit }) => fit.basis.kind === settings.correction));
    if (!best) throw undetermined(plan, count);
    const fit = await settleFit(context.pool, request, best.fit);
    const entries = all.map((series, index) => ({
      series,
      signals: located[index].signals,
      noise: noises[index],
      rejected: rejections.get(series)!,
    }));
    const checked = checkEntries(entries, fit, settings.threshold);
    return { covariance, slopes, noise: concatenate(noises), trials, fit, checked };
  });
}
