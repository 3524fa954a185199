import { sum } from '../numeric/statistics.ts';
import { copyMatrix, rowOf, type Workspace } from '../numeric/workspace.ts';
import { sampleOrbit, type Ephemeris } from '../orbit/ephemeris.ts';
import type { GroupSystem } from './arc-system.ts';
import { mapArcs, ownReduction, type ArcBatch } from './arc-tasks.ts';
import { arcCofactors, localCofactors, rowLeverages } from './cofactors.ts';
import { compactRoot, type CompactRoot } from './compact-root.ts';
import { strongestCorrelations, type Correlation } from './correlations.ts';
import type { EditedGroup } from './editing.ts';
import { varianceGroupOf } from './problem.ts';
import { residualSums, type ResidualSums } from './residual-sums.ts';
import { groupSigma } from './variance-groups.ts';

export interface FinalBatch extends ArcBatch {
  /** X, where XᵀX is the cofactor matrix of the global unknowns. */
  readonly root: Float64Array;
  /** Turns cofactors into variances. */
  readonly varianceScale: number;
  /** Seconds between the positions of the fitted orbit. */
  readonly outputStep: number;
  readonly keepsNormals?: boolean;
}

/** Rows of one kind, and the sum of their redundancy numbers. */
export interface RowCount {
  readonly rows: number;
  readonly redundancy: number;
}

/** An arc's reduced normals at the final parameters, weighted as in the last iteration. */
export interface FinalNormals extends CompactRoot {
  /** What the priors of the arc and its passes add to the weighted squares. */
  readonly priorSquares: number;
  /** Used rows, less the pass and arc unknowns that they determine. */
  readonly freedom: number;
}

export interface GroupResult
  extends ResidualSums, Pick<EditedGroup, 'status' | 'verdicts' | 'residuals' | 'robustWeights'> {
  /** What multiplied its stated sigmas in the weights. */
  readonly sigma: number;
  /** For each row; NaN unless it is used. */
  readonly redundancies: Float64Array;
  readonly priors: RowCount;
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
  readonly priors: RowCount;
  /** The arc's unknowns, and those of its used groups. */
  readonly unknownCount: number;
  /** Among `Arc.unknowns`. */
  readonly correlations: readonly Correlation[];
  readonly normals: FinalNormals | null;
}

/** `redundancies` are those of all rows of the arc's equations. */
function groupRedundancies(
  { linearised, edited, firstRow }: GroupSystem,
  redundancies: Float64Array,
): Pick<GroupResult, 'redundancies' | 'priors'> {
  const own = edited.residuals.map(() => NaN);
  edited.rows.forEach((row, place) => (own[row] = redundancies[firstRow + place]));
  const priors = (edited.status === 'used' ? linearised.local : []).flatMap(({ priorSigma }, index) =>
    priorSigma === null ? [] : [redundancies[firstRow + edited.rows.length + index]],
  );
  return { redundancies: own, priors: { rows: priors.length, redundancy: sum(priors) } };
}

/** Residuals, errors and orbits at the final parameters. */
export function finishArcs(workspace: Workspace, batch: FinalBatch): ArcResult[] {
  return workspace.scope(() => {
    const size = batch.model.globalCount;
    const root = { rows: size, columns: size, stride: size, data: workspace.copy(batch.root) };
    const errorOf = (cofactor: number): number => Math.sqrt(batch.varianceScale * cofactor);
    return mapArcs(workspace, batch, (processor, arc, parameters): ArcResult => {
      const equations = processor.equations(arc, parameters, 'joint');
      const design = copyMatrix(workspace, equations.design);
      const reduced = processor.reduce(arc, equations);
      const { observedSquares, totalSquares, usedRows, determined } = reduced;
      const leverages = rowLeverages(workspace, design, equations.groups, reduced, root);
      const redundancies = leverages.own.map((own, row) => Math.max(0, 1 - own - leverages.global[row]));

      const own = arc.unknowns.length;
      const cofactors = arcCofactors(workspace, reduced.arc, root);
      const sigmas = new Float64Array(parameters.length).fill(NaN);
      arc.unknowns.forEach(
        ({ index }, column) => (sigmas[index] = errorOf(rowOf(cofactors, column)[column])),
      );
      const errors = localCofactors(workspace, reduced, root).map(errorOf);
      let next = 0;
      const groups = equations.groups.map((system, place): GroupResult => {
        const { status, verdicts, residuals, robustWeights, localValues } = system.edited;
        const local = system.linearised.local.map(
          ({ name }, index) =>
            [name, { value: localValues[index], sigma: status === 'used' ? errors[next++] : NaN }] as const,
        );
        return {
          status,
          verdicts,
          residuals,
          robustWeights,
          sigma: groupSigma(batch.state, varianceGroupOf(arc.groups[place])),
          ...residualSums(system, batch.state.huber),
          ...groupRedundancies(system, redundancies),
          local: Object.fromEntries(local),
          details: system.linearised.details,
        };
      });
      const { orbit, frames } = equations;
      return {
        parameters,
        sigmas,
        groups,
        ephemeris: sampleOrbit(arc.satellite, orbit, frames, arc.duration, batch.outputStep),
        observedSquares,
        priors: { rows: own, redundancy: sum(redundancies.subarray(redundancies.length - own)) },
        unknownCount: own + errors.length,
        correlations: strongestCorrelations(cofactors),
        normals:
          batch.keepsNormals && usedRows > 0
            ? {
                ...compactRoot(workspace, reduced.remainder),
                priorSquares: Math.max(0, totalSquares - ownReduction(reduced.arc) - observedSquares),
                freedom: usedRows - determined,
              }
            : null,
      };
    });
  });
}
