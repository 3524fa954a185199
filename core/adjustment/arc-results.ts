import {
  inverseRow,
  multiplyAdd,
  propagateVariances,
  solveTransposed,
  sumOfSquares,
} from '../numeric/dense.ts';
import { part, rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { sampleOrbit, type Ephemeris } from '../orbit/ephemeris.ts';
import type { ReducedArc } from './arc-system.ts';
import { mapArcs, type ArcBatch } from './arc-tasks.ts';
import type { EditedGroup } from './editing.ts';

export interface FinalBatch extends ArcBatch {
  /** X, where XᵀX is the cofactor matrix of the global unknowns. */
  readonly root: Float64Array;
  /** Turns cofactors into variances. */
  readonly varianceScale: number;
  /** Seconds between the positions of the fitted orbit. */
  readonly outputStep: number;
}

export interface GroupResult extends Pick<EditedGroup, 'status' | 'verdicts' | 'residuals'> {
  readonly local: Readonly<Record<string, { readonly value: number; readonly sigma: number }>>;
  readonly details: Readonly<Record<string, Float64Array>>;
}

export interface ArcResult {
  readonly parameters: Float64Array;
  /** NaN for a parameter that was not adjusted. */
  readonly sigmas: Float64Array;
  readonly groups: readonly GroupResult[];
  readonly ephemeris: Ephemeris;
  /** The weighted squares of the used residuals. */
  readonly observedSquares: number;
}

/** The cofactors of the arc's unknowns, then of each used group's, with all that they inherit from later unknowns. */
function eliminatedCofactors(workspace: Workspace, { arc, groups }: ReducedArc, root: Matrix): Float64Array {
  const own = arc.triangle.rows;
  const used = groups.filter((group) => group !== null);
  const count = used.reduce((sum, { triangle }) => sum + triangle.rows, own);
  const cofactors = new Float64Array(count);
  // Each unknown as a linear function of the arc's unknowns and the global ones.
  const functions = workspace.matrix(count, own + root.rows);
  for (let row = 0; row < own; row++) rowOf(functions, row)[row] = 1;
  let next = own;
  for (const { triangle, rows } of used) {
    for (let index = 0; index < triangle.rows; index++, next++) {
      const inverse = workspace.copy(inverseRow(triangle, index));
      cofactors[next] = sumOfSquares(inverse);
      workspace.kernels.addRows(
        rowOf(functions, next).byteOffset,
        functions.columns,
        rows.data.byteOffset,
        rows.stride,
        rows.rows,
        inverse.byteOffset,
      );
    }
  }
  for (let row = 0; row < count; row++)
    cofactors[row] += sumOfSquares(solveTransposed(arc.triangle, rowOf(functions, row).subarray(0, own)));
  const global = part(functions, 0, own, count, root.rows);
  multiplyAdd(workspace, global, part(functions, 0, 0, count, own), arc.rows, { alpha: -1 });
  return propagateVariances(workspace, global, root).map((inherited, row) => inherited + cofactors[row]);
}

/** Residuals, errors and orbits at the final parameters. */
export function finishArcs(workspace: Workspace, batch: FinalBatch): ArcResult[] {
  return workspace.scope(() => {
    const size = batch.model.globalCount;
    const root = { rows: size, columns: size, stride: size, data: workspace.copy(batch.root) };
    return mapArcs(workspace, batch, (processor, arc, parameters): ArcResult => {
      const equations = processor.equations(arc, parameters, 'joint');
      const reduced = processor.reduce(arc, equations);
      const errors = eliminatedCofactors(workspace, reduced, root).map((cofactor) =>
        Math.sqrt(batch.varianceScale * cofactor),
      );
      const sigmas = new Float64Array(parameters.length).fill(NaN);
      arc.unknowns.forEach(({ index }, column) => (sigmas[index] = errors[column]));
      let next = arc.unknowns.length;
      const groups = equations.groups.map(
        ({ linearised, edited: { status, verdicts, residuals, localValues } }): GroupResult => {
          const local = linearised.local.map(
            ({ name }, index) =>
              [name, { value: localValues[index], sigma: status === 'used' ? errors[next++] : NaN }] as const,
          );
          return {
            status,
            verdicts,
            residuals,
            local: Object.fromEntries(local),
            details: linearised.details,
          };
        },
      );
      const ephemeris = sampleOrbit(
        arc.satellite,
        equations.orbit,
        equations.frames,
        arc.duration,
        batch.outputStep,
      );
      return { parameters, sigmas, groups, ephemeris, observedSquares: reduced.observedSquares };
    });
  });
}
