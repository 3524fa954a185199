import { HOUR } from '../earth/constants.ts';
import { mean, sum } from '../numeric/statistics.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { describeParameters, DRAG_PARAMETER, firstEmpirical } from '../orbit/parameters.ts';
import { typeOf } from '../tracking/observation-groups.ts';
import type { Geometry } from '../tracking/observation-type.ts';
import type { ArcResult, GroupResult } from './arc-results.ts';
import { LISTED_CORRELATIONS } from './correlations.ts';
import { editGroup, type Verdict } from './editing.ts';
import type { Arc, ArcGroup } from './problem.ts';

/** An arc with the outcome of its adjustment. */
export interface FittedArc {
  readonly arc: Arc;
  readonly result: ArcResult;
}

export interface FittedGroup<Group = ArcGroup> {
  readonly arc: Arc;
  readonly group: Group;
  readonly result: GroupResult;
}

export function fittedGroups(arcs: readonly FittedArc[]): FittedGroup[] {
  return arcs.flatMap(({ arc, result }) =>
    arc.groups.map((group, place) => ({ arc, group, result: result.groups[place] })),
  );
}

/** A group that is too sparse to be fitted has neither used nor rejected observations. */
export function countVerdicts(
  groups: readonly Pick<GroupResult, 'status' | 'verdicts'>[],
  verdict: Verdict,
): number {
  return sum(groups, ({ status, verdicts }) =>
    status === 'sparse' ? 0 : verdicts.filter((own) => own === verdict).length,
  );
}

export function isUsed({ result }: FittedArc): boolean {
  return result.groups.some(({ status }) => status === 'used');
}

/** The three-dimensional error of the position at the arc's start. */
export function positionSigma({ result }: FittedArc): number {
  return Math.hypot(...result.sigmas.subarray(0, 3));
}

/** The means of the arc's drag coefficients and of their errors. They are NaN without drag. */
export function meanDrag({ arc, result }: FittedArc): { value: number; sigma: number } {
  const [value, sigma] = [result.parameters, result.sigmas].map((values) =>
    mean(values.subarray(DRAG_PARAMETER, firstEmpirical(arc.layout))),
  );
  return { value, sigma };
}

/** Both lists hold the residuals of the same rows. */
export interface RivalResiduals {
  readonly fitted: readonly number[];
  readonly rival: readonly number[];
}

/** Fits a group's own parameters in another geometry: to the observations that were used, and to all above the mask. */
export function rivalResiduals(
  workspace: Workspace,
  { group, result }: FittedGroup,
  geometry: Geometry,
): Record<'used' | 'unedited', RivalResiduals> {
  const linearised = typeOf(group).linearise(group, geometry);
  const among = (visible: readonly boolean[]): RivalResiduals => {
    const { residuals } = editGroup(workspace, { ...linearised, visible }, Infinity, 1);
    const [fitted, rival] = [result.residuals, residuals].map((all) =>
      [...all].filter((_, row) => visible[Math.floor(row / linearised.width)]),
    );
    return { fitted, rival };
  };
  return {
    used: among(result.verdicts.map((verdict) => verdict === 'used')),
    unedited: among(result.verdicts.map((verdict) => verdict !== 'masked')),
  };
}

export interface ArcCorrelation {
  /** The arc's place among all. */
  readonly place: number;
  readonly satellite: string;
  /** The names of the two parameters. */
  readonly first: string;
  readonly second: string;
  readonly value: number;
}

/** The strongest come first. Arcs are much alike, so each pair of parameters is listed only once. */
export function arcCorrelations(arcs: readonly FittedArc[]): ArcCorrelation[] {
  const pairs = arcs
    .flatMap((fitted, place) => {
      const { arc, result } = fitted;
      const described = describeParameters(arc.layout);
      const nameOf = (column: number): string => {
        const { name, time } = described[arc.unknowns[column].index];
        return time > 0 ? `${name}, from ${(time / HOUR).toFixed(1)} h` : name;
      };
      return (isUsed(fitted) ? result.correlations : []).map(({ first, second, value }) => ({
        place,
        satellite: arc.satellite,
        first: nameOf(first),
        second: nameOf(second),
        value,
      }));
    })
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
  const alike = Map.groupBy(pairs, ({ first, second }) => `${first} ${second}`);
  return Array.from(alike.values(), ([strongest]) => strongest).slice(0, LISTED_CORRELATIONS);
}
