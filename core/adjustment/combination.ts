import { addNormalProduct, innerProduct } from '../numeric/dense.ts';
import { sum } from '../numeric/statistics.ts';
import { rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { globalAdjustment, type GlobalAdjustment } from './adjust.ts';
import { packUpper } from './arc-tasks.ts';
import { addPacked } from './balancing.ts';
import { cofactorMatrix } from './cofactors.ts';
import { solveGlobal, type GlobalProblem, type GlobalSolution } from './global-solution.ts';
import type { ArcSums } from '../tracking/stored-normals.ts';
import type { VarianceSums } from './testing.ts';
import { estimable, SMALLEST_UNIT_SIGMA } from './variance-groups.ts';

/** An arc's stored normals, with their place in a combination. */
export interface PlacedNormals {
  readonly root: Float32Array;
  readonly sums: ArcSums;
  /** For each unknown of the root: its global column, or null if it is now held. */
  readonly columns: readonly (number | null)[];
  /** For each: the combination's starting value, less the arc's linearisation point. */
  readonly shifts: readonly number[];
  /** Multiplies the weight that the variance component gives. */
  readonly weight: number;
}

export interface Combination extends GlobalAdjustment {
  readonly groups: readonly VarianceSums[];
  /** For each arc, in stated sigmas. */
  readonly squares: readonly number[];
}

export interface CombinationOptions {
  /** If not, each arc keeps the weight that it was stored with. */
  readonly estimatesComponents: boolean;
  /** Awaited between the long steps, so that it can end the work by throwing. */
  readonly progress: (stage: string, fraction: number) => Promise<void>;
}

interface Group {
  readonly name: string;
  readonly arcs: readonly PlacedNormals[];
  /** The sum of their normals, each times `scaleOf`. Bordered and packed, with the border empty. */
  readonly packed: Float64Array;
}

const MOST_ROUNDS = 15;
const TOLERANCE = 0.005;

/** The weighted residuals of the root's rows at these global offsets. */
function residualsOf({ root, columns, shifts }: PlacedNormals, offsets: Float64Array): Float64Array {
  const width = columns.length + 1;
  const moves = Float64Array.from(
    columns,
    (column, place) => shifts[place] + (column === null ? 0 : offsets[column]),
  );
  return Float64Array.from(
    { length: root.length / width },
    (_, row) => root[(row + 1) * width - 1] - innerProduct(moves, root.subarray(row * width)),
  );
}

/** The arc's squared residuals at these offsets, over those at its linearisation point. */
function growthOf(arc: PlacedNormals, offsets: Float64Array): number {
  const { restSquares, weightedSquares } = arc.sums;
  const residuals = residualsOf(arc, offsets);
  return weightedSquares > 0
    ? Math.max(0, innerProduct(residuals, residuals) + restSquares) / weightedSquares
    : 0;
}

function addNormals(workspace: Workspace, normal: Matrix, arc: PlacedNormals, scale: number): void {
  const width = arc.columns.length + 1;
  workspace.scope(() => {
    const rows = workspace.matrix(arc.root.length / width, normal.columns);
    for (let row = 0; row < rows.rows; row++) {
      const target = rowOf(rows, row);
      arc.columns.forEach((column, place) => {
        if (column !== null) target[column] += arc.root[row * width + place];
      });
    }
    addNormalProduct(workspace, normal, rows, scale);
  });
}

function addRightSide(right: Float64Array, arc: PlacedNormals, offsets: Float64Array, scale: number): void {
  const width = arc.columns.length + 1;
  residualsOf(arc, offsets).forEach((residual, row) =>
    arc.columns.forEach((column, place) => {
      if (column !== null) right[column] += scale * residual * arc.root[row * width + place];
    }),
  );
}

/** tr(N Q) for each group: how many of the global unknowns it would determine at unit weight. */
function traces(workspace: Workspace, groups: readonly Group[], root: Float64Array, size: number): number[] {
  return workspace.scope(() => {
    const cofactors = cofactorMatrix(workspace, { rows: size, columns: size, stride: size, data: root });
    return groups.map(({ packed }) => {
      let trace = 0;
      for (let row = 0, place = 0; row < size; place += size + 1 - row++) {
        const own = rowOf(cofactors, row).subarray(row);
        trace += 2 * innerProduct(own, packed.subarray(place)) - own[0] * packed[place];
      }
      return trace;
    });
  });
}

/** Sums arcs' normals at a common linearisation point, and solves them with a variance component for each group. */
export async function combineNormals(
  workspace: Workspace,
  problem: GlobalProblem,
  arcs: readonly PlacedNormals[],
  { estimatesComponents, progress }: CombinationOptions,
): Promise<Combination> {
  const size = problem.unknowns.length;
  // An estimate starts from the stated sigmas, so that runs that had weighted one group differently agree.
  const scaleOf = ({ weight, sums }: PlacedNormals): number =>
    weight * (estimatesComponents ? sums.sigma ** 2 : 1);
  const groups: Group[] = [];
  for (const [name, own] of Map.groupBy(arcs, ({ sums }) => sums.group)) {
    await progress('Summing normals', sum(groups.map((group) => group.arcs.length)) / arcs.length);
    const packed = workspace.scope(() => {
      const normal = workspace.matrix(size + 1, size + 1);
      for (const arc of own) addNormals(workspace, normal, arc, scaleOf(arc));
      return packUpper(normal);
    });
    groups.push({ name, arcs: own, packed });
  }
  const total = (group: Group, read: (sums: ArcSums, arc: PlacedNormals) => number): number =>
    sum(group.arcs.map((arc) => read(arc.sums, arc)));
  const average = (group: Group, read: (sums: ArcSums) => number): number =>
    total(group, (sums) => sums.rows * read(sums)) / total(group, ({ rows }) => rows);

  let variances = groups.map((group) =>
    estimatesComponents ? average(group, ({ sigma }) => sigma ** 2) : 1,
  );
  let offsets = new Float64Array(size);
  let solution: GlobalSolution | undefined;
  for (let round = 1; ; round++) {
    await progress(`Solution ${round}`, 0);
    const packed = new Float64Array(groups[0].packed.length);
    const right = new Float64Array(size);
    groups.forEach((group, index) => {
      addPacked(packed, group.packed, 1 / variances[index]);
      for (const arc of group.arcs) addRightSide(right, arc, offsets, scaleOf(arc) / variances[index]);
    });
    for (let row = 0, place = 0; row < size; place += size + 1 - row++)
      packed[place + size - row] = right[row];
    // With no freedom declared, the solution keeps these weights.
    const normals = { packed, freedom: 0, arcPriorSquares: () => 0, observedShare: 1, correlationFactor: 1 };
    const dampingSigma = solution?.dampingSigma ?? problem.damping?.sigma ?? NaN;
    solution = solveGlobal(workspace, problem, normals, offsets, dampingSigma, 0, solution);
    const { corrections, root } = solution;
    offsets = offsets.map((offset, column) => offset + corrections[column]);

    const growths = new Map(arcs.map((arc) => [arc, growthOf(arc, offsets)]));
    const redundancies = traces(workspace, groups, root, size).map(
      (trace, index) => total(groups[index], ({ freedom }) => freedom) - trace / variances[index],
    );
    const globalLeverage = sum(arcs.map(({ sums }) => sums.freedom)) - sum(redundancies);
    const isEstimated = estimable(
      groups.map((group, index) => ({
        redundancy: redundancies[index],
        correlationFactor: average(group, ({ correlationFactor }) => correlationFactor),
      })),
      globalLeverage,
    );
    const next = groups.map((group, index) => {
      if (!estimatesComponents || !isEstimated[index]) return variances[index];
      const squares = total(
        group,
        ({ noiseSquares, sigma }, arc) => growths.get(arc)! * noiseSquares * sigma ** 2,
      );
      return Math.max(SMALLEST_UNIT_SIGMA ** 2, squares / redundancies[index]);
    });
    const holds = next.every((variance, index) => Math.abs(variance / variances[index] - 1) < TOLERANCE);
    // The first round may start far away, so a second always removes its rounding errors.
    if ((holds && round > 1) || round === MOST_ROUNDS) {
      const squaresOf = (arc: PlacedNormals): number => growths.get(arc)! * arc.sums.statedSquares;
      return {
        ...globalAdjustment(workspace, solution, offsets),
        squares: arcs.map(squaresOf),
        groups: groups.map((group, index) => ({
          name: group.name,
          rows: total(group, ({ rows }) => rows),
          redundancy: redundancies[index],
          squares: sum(group.arcs.map(squaresOf)),
          correlationFactor: average(group, ({ correlationFactor }) => correlationFactor),
        })),
      };
    }
    variances = next;
  }
}
