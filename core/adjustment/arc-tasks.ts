import { EARTH_GM } from '../earth/constants.ts';
import { addNormalProduct, innerProduct, solveUpper, sumOfSquares } from '../numeric/dense.ts';
import { sum } from '../numeric/statistics.ts';
import { dot, norm, scale, subtract, vectorAt } from '../numeric/vector.ts';
import { copyMatrix, rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { DivergedOrbitError } from '../orbit/dynamics.ts';
import {
  ArcProcessor,
  startingLinearisation,
  type Eliminated,
  type GroupSystem,
  type Linearisation,
} from './arc-system.ts';
import { rowLeverages, type Leverages } from './cofactors.ts';
import type { Arc, Model } from './problem.ts';
import { residualSums, type ResidualSums } from './residual-sums.ts';

/** Some arcs, with their current orbit parameters: the unit of work for one worker. */
export interface ArcBatch {
  readonly model: Model;
  readonly state: Linearisation;
  readonly arcs: readonly { readonly arc: Arc; readonly parameters: Float64Array }[];
}

/** The arcs at their starting parameters, before any global unknown has moved. */
export function startingBatch(model: Model, arcs: readonly Arc[]): ArcBatch {
  return {
    model,
    state: startingLinearisation(model),
    arcs: arcs.map((arc) => ({ arc, parameters: arc.start })),
  };
}

/** Runs `work` on each arc of a batch, and names the arc whose orbit diverges. */
export function mapArcs<Result>(
  workspace: Workspace,
  batch: ArcBatch,
  work: (processor: ArcProcessor, arc: Arc, parameters: Float64Array) => Result,
): Result[] {
  return workspace.scope(() => {
    const processor = new ArcProcessor(workspace, batch.model, batch.state);
    return batch.arcs.map(({ arc, parameters }) => {
      try {
        return workspace.scope(() => work(processor, arc, parameters));
      } catch (error) {
        if (!(error instanceof DivergedOrbitError)) throw error;
        throw new DivergedOrbitError(
          `For ${arc.name}, ${error.message}. Check its observations and its starting orbit.`,
        );
      }
    });
  });
}

/** The corrections to eliminated unknowns, given those to the global ones. Witte 1971, (10-6). */
export function backSubstitute(
  { triangle, rows }: Eliminated,
  globalCorrections: Float64Array,
): Float64Array {
  const right = Float64Array.from({ length: rows.rows }, (_, index) => {
    const row = rowOf(rows, index);
    return row[row.length - 1] - innerProduct(globalCorrections, row);
  });
  return solveUpper(triangle, right);
}

/**
 * A straight step in position and velocity also changes the energy, to second order, and over many revolutions that
 * ruins a long step along a weak direction. So the speed is trimmed to give the energy that the linearisation meant.
 */
export function correctParameters(
  arc: Arc,
  parameters: Float64Array,
  corrections: Float64Array,
  fraction: number = 1,
): Float64Array {
  const corrected = parameters.slice();
  arc.unknowns.forEach(({ index }, column) => (corrected[index] += fraction * corrections[column]));
  const [position, velocity] = [vectorAt(parameters, 0), vectorAt(parameters, 3)];
  const [moved, sped] = [vectorAt(corrected, 0), vectorAt(corrected, 3)];
  const [shift, kick] = [subtract(moved, position), subtract(sped, velocity)];
  const radius = norm(position);
  const excess =
    dot(kick, kick) / 2 + EARTH_GM * (1 / radius - 1 / norm(moved) - dot(position, shift) / radius ** 3);
  corrected.set(scale(sped, 1 - excess / dot(sped, sped)), 3);
  return corrected;
}

/** How much the weighted squares fall when the eliminated unknowns alone are corrected. */
export function ownReduction({ rows }: Eliminated): number {
  return sumOfSquares(Array.from({ length: rows.rows }, (_, row) => rowOf(rows, row)[rows.columns - 1]));
}

/** One group of observations in one sweep. */
interface GroupNormals extends ResidualSums {
  readonly used: number;
  readonly rejected: number;
  /** The residual sizes of the observations that no mask hides. */
  readonly sizes: Float64Array;
  /** Under Huber's rule: those of the used rows. */
  readonly rowSizes: readonly number[];
  readonly visible: readonly boolean[];
  readonly largestUsed: number;
  /** As in `GroupSums`, if there are several variance groups. */
  readonly freedom: number;
  readonly globalShare: number;
}

export interface ArcNormals {
  readonly eliminated: Eliminated;
  /** For an arc with no used observation: what fits its orbit to them all. See `refitsRejected`. */
  readonly lonelyCorrections: Float64Array | null;
  readonly observedSquares: number;
  readonly totalSquares: number;
  readonly ownReduction: number;
  readonly usedRows: number;
  readonly determined: number;
  readonly groups: readonly GroupNormals[];
}

export interface BatchNormals {
  /** The upper triangle, row by row, of the reduced normal matrix bordered by its right side. */
  readonly packed: Float64Array<ArrayBuffer>;
  readonly arcs: readonly ArcNormals[];
}

export function packUpper(normal: Matrix): Float64Array<ArrayBuffer> {
  const size = normal.rows;
  const packed = new Float64Array((size * (size + 1)) / 2);
  for (let row = 0, place = 0; row < size; place += size - row++)
    packed.set(rowOf(normal, row).subarray(row), place);
  return packed;
}

function detach(matrix: Matrix): Matrix {
  return { ...matrix, data: matrix.data.slice(0, matrix.rows * matrix.stride) };
}

function groupNormals(system: GroupSystem, { huber }: Linearisation, leverages?: Leverages): GroupNormals {
  const { linearised, edited, firstRow } = system;
  const { verdicts, sizes, rows, residuals } = edited;
  const total = (values?: Float64Array): number =>
    sum(values?.subarray(firstRow, firstRow + rows.length) ?? []);
  return {
    ...residualSums(system, huber),
    largestUsed: sizes.reduce(
      (largest, size, observation) => (verdicts[observation] === 'used' ? Math.max(largest, size) : largest),
      0,
    ),
    visible: linearised.visible,
    used: verdicts.filter((verdict) => verdict === 'used').length,
    rejected: verdicts.filter((verdict) => verdict === 'rejected').length,
    sizes: sizes.filter((value, observation) => verdicts[observation] !== 'masked' && !Number.isNaN(value)),
    rowSizes: huber ? rows.map((row) => Math.abs(residuals[row]) / linearised.sigmas[row]) : [],
    freedom: rows.length - total(leverages?.own),
    globalShare: total(leverages?.global),
  };
}

export function formNormals(workspace: Workspace, batch: ArcBatch): BatchNormals {
  return workspace.scope(() => {
    const size = batch.model.globalCount + 1;
    const normal = workspace.matrix(size, size);
    const { groupSigmas, probes } = batch.state;
    const root = probes ? copyMatrix(workspace, probes) : workspace.matrix(0, size - 1);
    const arcs = mapArcs(workspace, batch, (processor, arc, parameters): ArcNormals => {
      const equations = processor.equations(arc, parameters, 'joint');
      const design = groupSigmas && copyMatrix(workspace, equations.design);
      const reduced = processor.reduce(arc, equations);
      const leverages = design && rowLeverages(workspace, design, equations.groups, reduced, root);
      const { observedSquares, totalSquares, usedRows, determined } = reduced;
      addNormalProduct(workspace, normal, reduced.remainder);
      const alone =
        usedRows > 0 || !batch.state.refitsRejected
          ? null
          : processor.reduce(arc, processor.equations(arc, parameters, 'alone'));
      return {
        lonelyCorrections: alone && backSubstitute(alone.arc, new Float64Array(0)),
        eliminated: { triangle: reduced.arc.triangle, rows: detach(reduced.arc.rows) },
        observedSquares,
        totalSquares,
        ownReduction: ownReduction(reduced.arc),
        usedRows,
        determined,
        groups: equations.groups.map((system) => groupNormals(system, batch.state, leverages)),
      };
    });
    return { packed: packUpper(normal), arcs };
  });
}
