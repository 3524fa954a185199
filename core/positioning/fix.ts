import type { LinearisedGroup } from '../tracking/observation-type.ts';
import { localAxes, toCartesian, toGeodetic } from '../earth/ellipsoid.ts';
import { counted, InputError } from '../input-error.ts';
import { median, sum } from '../numeric/statistics.ts';
import { add, applyTransposed, dot, norm, subtract, vectorAt, type Vector3 } from '../numeric/vector.ts';
import type { Workspace } from '../numeric/workspace.ts';
import type { DopplerOptions } from '../tracking/doppler.ts';
import { fitLinear, keeping, type LinearFit, type Prior } from './linear-fit.ts';
import { passModel, type KnownPass, type PassModel } from './pass-model.ts';
import { searchGlobe } from './search.ts';

export interface FixOptions {
  readonly doppler: DopplerOptions;
  readonly bias: 'auto' | 'pass' | 'receiver';
  /** Above the ellipsoid, or null to adjust it. */
  readonly height: number | null;
  /** In robust standard deviations; null for no editing. */
  readonly outlierThreshold: number | null;
}

/** The shared unknowns are east, north and up, and then the receiver's bias if there is one. */
export interface Fix extends LinearFit {
  readonly position: Vector3;
  readonly sharesBias: boolean;
  readonly details: readonly LinearisedGroup['details'][];
}

/** A free height is drawn towards zero with this error in metres, since one pass cannot tell it from the distance to the track. */
export const HEIGHT_SIGMA: number = 2000;
const HELD_SIGMA = 1e-5;
const MOST_ITERATIONS = 25;
/** In metres. Passes over which the satellite moves less say little once each has a bias. */
const SHORT_PASS = 200e3;
/** Beyond this height or depth, in metres, the iteration has lost its way. */
const FARTHEST_HEIGHT = 40e3;

/**
 * Twice the logarithm of the odds for the first of two fits to the same data, when their variance is unknown.
 * Correlated residuals count as fewer.
 */
export function evidence(first: LinearFit, second: LinearFit): number {
  const meanSquare = ({ squares, used }: LinearFit): number => squares / used;
  const count = Math.min(first.redundancy, second.redundancy) / first.correlationFactor;
  return count * Math.log(meanSquare(second) / meanSquare(first)) + second.priorSquares - first.priorSquares;
}

function withSharedBias(group: LinearisedGroup): LinearisedGroup {
  const [{ partials }, ...local] = group.local;
  return { ...group, local, global: [...group.global, { column: 3, partials }] };
}

/** Without a choice, the passes share a bias unless Schwarz's (1978) criterion asks for one each. */
function fitBiases(
  workspace: Workspace,
  groups: readonly LinearisedGroup[],
  prior: Prior,
  { bias, outlierThreshold }: FixOptions,
): LinearFit | null {
  const shared = (): LinearFit | null =>
    fitLinear(workspace, groups.map(withSharedBias), prior, outlierThreshold);
  if (bias === 'receiver') return shared();
  const apart = fitLinear(workspace, groups, prior, outlierThreshold);
  if (bias === 'pass' || groups.length === 1) return apart;
  if (!apart) return shared();
  const together = fitLinear(workspace, keeping(groups, apart.groups).map(withSharedBias), prior, null);
  const extra = apart.groups.filter(({ status }) => status === 'used').length - 1;
  return together && evidence(apart, together) <= extra * Math.log(apart.used / apart.correlationFactor)
    ? (shared() ?? apart)
    : apart;
}

function inLocalAxes(group: LinearisedGroup, mark: Vector3): LinearisedGroup {
  const [x, y, z] = group.global.map(({ partials }) => partials);
  return {
    ...group,
    global: localAxes(toGeodetic(mark)).map((axis, column) => ({
      column,
      partials: x.map((_, row) => dot(axis, [x[row], y[row], z[row]])),
    })),
  };
}

/** Gauss-Newton iteration from a place nearby. Null if it does not settle. */
export function refineFix(
  workspace: Workspace,
  models: readonly PassModel[],
  start: Vector3,
  options: FixOptions,
): Fix | null {
  let mark = start;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const site = toGeodetic(mark);
    const groups = models.map((model) => inLocalAxes(model.linearise(mark), mark));
    const sigma = options.height === null ? HEIGHT_SIGMA : HELD_SIGMA;
    const fit = fitBiases(
      workspace,
      groups,
      { column: 2, value: (options.height ?? 0) - site.height, sigma },
      options,
    );
    if (!fit) {
      const visible = sum(groups.map((group) => group.visible.filter(Boolean).length));
      throw new InputError(
        `at a place that fits, it has ${counted(visible, 'observation')} above the elevation mask, which is too few`,
      );
    }
    const step = vectorAt(fit.values, 0);
    const level = toGeodetic(add(mark, applyTransposed(localAxes(site), [step[0], step[1], 0])));
    const height = site.height + step[2];
    if (Math.abs(height) > FARTHEST_HEIGHT) break;
    mark = toCartesian({ ...level, height });
    // What the linear model leaves out: the troposphere's change with height, and the curvature at 500 km of range.
    const neglected = norm(step) * (1e-3 + norm(step) / 5e5);
    if (neglected < 0.02 * Math.sqrt(Math.min(fit.covariance[0][0], fit.covariance[1][1])))
      return {
        ...fit,
        position: mark,
        sharesBias: fit.values.length > 3,
        details: groups.map(({ details }) => details),
      };
  }
  return null;
}

function fixAll(workspace: Workspace, passes: readonly KnownPass[], options: FixOptions): Fix[] {
  const models = passes.map((known) => passModel(known, options.doppler));
  const travel = median(
    models.map(({ pass, stateAt }) =>
      norm(subtract(stateAt(pass.times.length - 1).position, stateAt(0).position)),
    ),
  );
  const sharesBias = options.bias === 'auto' ? travel < SHORT_PASS : options.bias === 'receiver';
  const starts = searchGlobe(models, options.height ?? 0, sharesBias);
  if (starts.length === 0)
    throw new InputError(
      'no place on the Earth sees the satellites at these times. Check their names, the orbits and the clock',
    );
  // Too few observations on either side of the track end the attempt, since that side may be the true one.
  const tried = starts.map((start) => refineFix(workspace, models, start, options));
  if (!tried[0]) throw new InputError('the iteration does not settle. Check the orbits, or hold the height');
  const fixes = tried.filter((fix) => fix !== null);
  if (fixes.length === 1) return fixes;
  const [best, rival] = evidence(fixes[0], fixes[1]) >= 0 ? fixes : fixes.toReversed();
  const isSame =
    norm(subtract(best.position, rival.position)) ** 2 < best.covariance[0][0] + best.covariance[1][1];
  return isSame ? [best] : [best, rival];
}

/** A station's position from its passes alone: the best fit, and then any rival. Otherwise, why there is none. */
export function fixStation(
  workspace: Workspace,
  { passes, options }: { readonly passes: readonly KnownPass[]; readonly options: FixOptions },
): Fix[] | string {
  try {
    return fixAll(workspace, passes, options);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
