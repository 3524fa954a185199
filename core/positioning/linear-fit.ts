import { range } from 'd3-array';
import { editGroup, editingLimit, localColumns, type EditedGroup } from '../adjustment/editing.ts';
import type { LinearisedGroup } from '../tracking/observation-type.ts';
import { correlationFactor, lagSums } from '../adjustment/serial-correlation.ts';
import { innerProduct, inverseRow, SingularMatrixError, solveUpper, sumOfSquares } from '../numeric/dense.ts';
import { eliminateColumns } from '../numeric/householder.ts';
import { sum } from '../numeric/statistics.ts';
import { rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';

/** An observation of one shared unknown. */
export interface Prior {
  readonly column: number;
  readonly value: number;
  readonly sigma: number;
}

export interface LinearFit {
  /** The values of the unknowns that all groups share. */
  readonly values: Float64Array;
  readonly covariance: readonly (readonly number[])[];
  readonly groups: readonly EditedGroup[];
  readonly used: number;
  /** The squares of the used residuals in stated sigmas, and of all priors in theirs. */
  readonly squares: number;
  readonly priorSquares: number;
  readonly redundancy: number;
  readonly correlationFactor: number;
}

const MOST_ROUNDS = 30;
/** The least error of unit weight, so that flawless data leave the priors a weight. */
const SMALLEST_SCALE = 1e-3;

function shifted(group: LinearisedGroup, values: Float64Array): LinearisedGroup {
  const misclosures = group.misclosures.map(
    (misclosure, row) =>
      misclosure - sum(group.global.map(({ column, partials }) => partials[row] * values[column])),
  );
  return { ...group, misclosures };
}

/** The groups with only those observations visible that were used. */
export function keeping(
  groups: readonly LinearisedGroup[],
  edited: readonly EditedGroup[],
): LinearisedGroup[] {
  return groups.map((group, place) => ({
    ...group,
    visible: edited[place].verdicts.map((verdict) => verdict === 'used'),
  }));
}

/** The share of an unknown that the observations determine, and so take from the redundancy. */
const observedShare = (triangle: Matrix, index: number, priorSigma: number | null): number =>
  priorSigma === null ? 1 : 1 - sumOfSquares(inverseRow(triangle, index)) / priorSigma ** 2;

/** A group's weighted rows without its own parameters. The misclosure comes last in each. */
function reduce(
  workspace: Workspace,
  group: LinearisedGroup,
  { rows, sigmas }: EditedGroup,
): { rows: number[][]; taken: number } {
  const { local, global, misclosures } = group;
  return workspace.scope(() => {
    const rest = workspace.matrix(rows.length + local.length, global.length + 1);
    rows.forEach((row, place) =>
      rowOf(rest, place).set(
        [...global.map(({ partials }) => partials[row]), misclosures[row]].map(
          (value) => value / sigmas[row],
        ),
      ),
    );
    const triangle = eliminateColumns(workspace, localColumns(group, rows, sigmas), rest);
    return {
      rows: range(local.length, rest.rows).map((row) => Array.from(rowOf(rest, row))),
      taken: sum(local.map(({ priorSigma }, index) => observedShare(triangle, index, priorSigma))),
    };
  });
}

function solve(
  workspace: Workspace,
  groups: readonly LinearisedGroup[],
  edited: readonly EditedGroup[],
  prior: Prior,
): Pick<LinearFit, 'values' | 'covariance' | 'redundancy'> | null {
  const size = groups[0].global.length;
  const reduced = groups.flatMap((group, place) =>
    edited[place].status === 'used' ? reduce(workspace, group, edited[place]) : [],
  );
  const priorRow = [...range(size).map((column) => Number(column === prior.column)), prior.value];
  const rows = [priorRow.map((value) => value / prior.sigma), ...reduced.flatMap((own) => own.rows)];
  const columnOf = (column: number): Float64Array => Float64Array.from(rows, (row) => row[column]);
  if (rows.length <= size) return null;
  return workspace.scope(() => {
    const right = { rows: rows.length, columns: 1, stride: 1, data: workspace.copy(columnOf(size)) };
    try {
      const triangle = eliminateColumns(workspace, range(size).map(columnOf), right);
      const root = range(size).map((column) => inverseRow(triangle, column));
      const taken =
        size - 1 + observedShare(triangle, prior.column, prior.sigma) + sum(reduced.map((own) => own.taken));
      return {
        values: solveUpper(triangle, right.data.slice(0, size)),
        covariance: root.map((first) => root.map((second) => innerProduct(first, second))),
        redundancy: rows.length - 1 - taken,
      };
    } catch (error) {
      if (error instanceof SingularMatrixError) return null;
      throw error;
    }
  });
}

/**
 * Solves groups with parameters of their own for a few shared unknowns. The weights follow the size and the serial
 * correlation of the residuals, and outliers are edited beyond `threshold` robust sigmas. Null if the data are too few.
 */
export function fitLinear(
  workspace: Workspace,
  groups: readonly LinearisedGroup[],
  prior: Prior,
  threshold: number | null,
): LinearFit | null {
  const usedIn = (all: readonly EditedGroup[]): number => sum(all.map(({ rows }) => rows.length));
  let [kept, scale] = [groups, 1];
  for (let round = 1; ; round++) {
    const weighted = kept.map((group) => editGroup(workspace, group, Infinity, scale));
    const solution = solve(workspace, kept, weighted, prior);
    if (!solution || solution.redundancy < 0.5) return null;
    const edit = (all: readonly LinearisedGroup[], limit: number): EditedGroup[] =>
      all.map((group) => editGroup(workspace, shifted(group, solution.values), limit, scale));
    const fitted = edit(kept, Infinity);
    const sizes = fitted.flatMap((own, place) =>
      Array.from(own.sizes).filter((size, row) => groups[place].visible[row] && size >= 0),
    );
    // Every observation is judged afresh, so one that was dropped can return.
    const edited = threshold === null ? fitted : edit(groups, editingLimit(sizes, threshold));
    const squares = sum(fitted.flatMap(({ rows, sizes: own }) => rows.map((row) => own[row] ** 2)));
    const factor = correlationFactor(fitted.map((own, place) => lagSums(own, groups[place].sigmas, 1)));
    const next = Math.max(SMALLEST_SCALE, Math.sqrt((factor * squares) / solution.redundancy));
    if ((Math.abs(next / scale - 1) < 0.01 && usedIn(edited) === usedIn(fitted)) || round === MOST_ROUNDS) {
      const priors = fitted.flatMap(({ status, localValues }, place) =>
        status === 'used'
          ? groups[place].local.map(({ priorSigma }, index) => localValues[index] / (priorSigma ?? Infinity))
          : [],
      );
      return {
        ...solution,
        groups: edited,
        used: usedIn(fitted),
        squares,
        priorSquares: sumOfSquares([...priors, (solution.values[prior.column] - prior.value) / prior.sigma]),
        correlationFactor: factor,
      };
    }
    scale = next;
    kept = keeping(groups, edited);
  }
}
