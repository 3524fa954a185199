import { SingularMatrixError, solveUpper } from '../numeric/dense.ts';
import { eliminateColumns } from '../numeric/householder.ts';
import { median, MEDIAN_TO_SIGMA } from '../numeric/statistics.ts';
import type { Workspace } from '../numeric/workspace.ts';
import type { LinearisedGroup } from '../tracking/observation-type.ts';

export type Verdict = 'used' | 'rejected' | 'masked';

export interface EditedGroup {
  /** `sparse`: too few observations for the group's own parameters. `rejected`: most of them are outliers. */
  readonly status: Verdict | 'sparse';
  readonly verdicts: readonly Verdict[];
  /** The rows of the used observations. */
  readonly rows: readonly number[];
  readonly localValues: Float64Array;
  /** For each row, after the local parameters; NaN where those are unknown. */
  readonly residuals: Float64Array;
  /** For each observation, its residual in units of its stated sigma. */
  readonly sizes: Float64Array;
  /** For each row, the sigma that it is weighted with. */
  readonly sigmas: Float64Array;
  /** For each row, the share of its weight that Huber's rule leaves it; null without that rule. */
  readonly robustWeights: Float64Array | null;
}

type LocalFit = Pick<EditedGroup, 'localValues' | 'residuals' | 'sizes'>;

function rowsOf(observations: readonly number[], width: number): number[] {
  return observations.flatMap((observation) =>
    Array.from({ length: width }, (_, row) => observation * width + row),
  );
}

/** The weighted partials by the local parameters: the given rows, then one for each parameter's prior. */
export function localColumns(
  { local }: LinearisedGroup,
  rows: readonly number[],
  sigmas: Float64Array,
): Float64Array[] {
  return local.map(({ partials, priorSigma }, parameter) => {
    const column = new Float64Array(rows.length + local.length);
    rows.forEach((row, place) => (column[place] = partials[row] / sigmas[row]));
    if (priorSigma !== null) column[rows.length + parameter] = 1 / priorSigma;
    return column;
  });
}

function fitLocal(
  workspace: Workspace,
  group: LinearisedGroup,
  observations: readonly number[],
  weighting: Float64Array,
): LocalFit | null {
  const { local, misclosures, sigmas, width } = group;
  const rows = rowsOf(observations, width);
  if (rows.length <= local.filter(({ priorSigma }) => priorSigma === null).length) return null;
  const localValues = workspace.scope(() => {
    const right = workspace.matrix(rows.length + local.length, 1);
    rows.forEach((row, place) => (right.data[place] = misclosures[row] / weighting[row]));
    try {
      const triangle = eliminateColumns(workspace, localColumns(group, rows, weighting), right);
      return solveUpper(triangle, right.data.slice(0, local.length));
    } catch (error) {
      if (error instanceof SingularMatrixError) return null;
      throw error;
    }
  });
  if (!localValues) return null;
  const residuals = misclosures.map((value, row) =>
    local.reduce((rest, { partials }, parameter) => rest - partials[row] * localValues[parameter], value),
  );
  const sizes = Float64Array.from(group.visible, (_, observation) => {
    let squares = 0;
    for (let row = observation * width; row < (observation + 1) * width; row++)
      squares += (residuals[row] / sigmas[row]) ** 2;
    return Math.sqrt(squares / width);
  });
  return { localValues, residuals, sizes };
}

const HUBER_ROUNDS = 10;

/** Fits the group's own parameters again, with less weight on residuals beyond `bend` stated sigmas. */
function refitRobustly(
  workspace: Workspace,
  group: LinearisedGroup,
  kept: readonly number[],
  plain: EditedGroup,
  bend: number,
): EditedGroup {
  let edited = plain;
  for (let round = 0; round < (group.local.length > 0 ? HUBER_ROUNDS : 1); round++) {
    const robustWeights = edited.residuals.map((residual, row) =>
      Math.min(1, (bend * group.sigmas[row]) / Math.abs(residual)),
    );
    const sigmas = plain.sigmas.map((sigma, row) => sigma / Math.sqrt(robustWeights[row]));
    const fit = fitLocal(workspace, group, kept, sigmas);
    if (!fit) break;
    // The sizes stay those by which the observations were edited.
    edited = { ...plain, ...fit, sizes: plain.sizes, sigmas, robustWeights };
  }
  return edited;
}

/** Fits a group's own parameters, and drops observations beyond `limit` sigmas. Every call starts afresh, so they can return. */
export function editGroup(
  workspace: Workspace,
  group: LinearisedGroup,
  limit: number,
  unitSigma: number,
  bend?: number,
): EditedGroup {
  const weighting = { sigmas: group.sigmas.map((sigma) => unitSigma * sigma), robustWeights: null };
  const visible = group.visible.flatMap((isVisible, observation) => (isVisible ? [observation] : []));
  const verdicts = group.visible.map((isVisible): Verdict => (isVisible ? 'rejected' : 'masked'));
  const whole = fitLocal(workspace, group, visible, weighting.sigmas);
  if (!whole) {
    return {
      status: visible.length === 0 ? 'masked' : 'sparse',
      verdicts,
      rows: [],
      localValues: new Float64Array(group.local.length).fill(NaN),
      residuals: group.misclosures.map(() => NaN),
      sizes: new Float64Array(verdicts.length).fill(NaN),
      ...weighting,
    };
  }
  let kept = visible;
  let fit: LocalFit | null = whole;
  while (fit && 2 * kept.length >= visible.length) {
    const { sizes } = fit;
    const worst = kept.reduce((largest, observation) => Math.max(largest, sizes[observation]), 0);
    if (worst <= limit) {
      for (const observation of kept) verdicts[observation] = 'used';
      const plain = {
        status: 'used',
        verdicts,
        rows: rowsOf(kept, group.width),
        ...fit,
        ...weighting,
      } as const;
      return bend === undefined ? plain : refitRobustly(workspace, group, kept, plain, bend);
    }
    // The worst go first, since one blunder shifts the bias and makes the whole pass look bad.
    kept = kept.filter((observation) => sizes[observation] <= Math.max(limit, 0.7 * worst));
    fit = fitLocal(workspace, group, kept, weighting.sigmas);
  }
  return { status: 'rejected', verdicts, rows: [], ...whole, ...weighting };
}

/** Residuals far below their stated sigma are never outliers, however well the others fit. */
const SMALLEST_SCALE = 0.1;

/** The editing limit for residual sizes: `threshold` times their robust scale. */
export function editingLimit(sizes: Iterable<number>, threshold: number): number {
  return threshold * Math.max(SMALLEST_SCALE, MEDIAN_TO_SIGMA * median(sizes));
}
