import type { Block } from '../field/blocks.ts';
import { harmonicCount, toDegree, type GravityModel } from '../field/harmonics.ts';
import { blockHarmonics } from '../field/layer-harmonics.ts';
import { columnSquares, innerProduct, propagateVariances } from '../numeric/dense.ts';
import { part, rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import type { GlobalAdjustment } from './adjust.ts';

export interface SolvedLayer {
  readonly blocks: readonly Block[];
  /** The errors of the densities, in kg/m². */
  readonly sigmas: Float64Array;
  /** The coefficients of the layer alone. */
  readonly own: GravityModel;
  /** The reference field plus the layer, with the layer's errors. */
  readonly total: GravityModel;
}

/** The layer's coefficients, with the errors that the densities' covariance `varianceScale` RᵀR gives them. */
function layerField(
  workspace: Workspace,
  blocks: readonly Block[],
  root: Matrix,
  varianceScale: number,
  reference: GravityModel,
  degree: number,
): GravityModel {
  const count = harmonicCount(degree);
  const densities = blocks.map(({ density }) => density);
  return workspace.scope(() => {
    const perBlock = {
      rows: 2 * count,
      columns: blocks.length,
      stride: blocks.length,
      data: workspace.copy(blockHarmonics(blocks, degree, reference)),
    };
    const values = Float64Array.from({ length: 2 * count }, (_, row) =>
      innerProduct(densities, rowOf(perBlock, row)),
    );
    const errors = propagateVariances(workspace, perBlock, { ...root, data: workspace.copy(root.data) }).map(
      (cofactor) => Math.sqrt(varianceScale * cofactor),
    );
    const halves = (all: Float64Array): { cosine: Float64Array; sine: Float64Array } => ({
      cosine: all.slice(0, count),
      sine: all.slice(count),
    });
    return { ...reference, degree, ...halves(values), errors: halves(errors) };
  });
}

/** The last unknowns of the adjustment correct the densities of `start`. The layer is expanded to `degree`. */
export function solvedLayer(
  workspace: Workspace,
  { offsets, varianceScale, root: whole }: GlobalAdjustment,
  start: readonly Block[],
  reference: GravityModel,
  degree: number,
): SolvedLayer {
  const first = offsets.length - start.length;
  // The root is lower triangular, so its last rows and columns alone give the covariance of the last unknowns.
  const root = part(whole, first, first, start.length, start.length);
  const sigmas = columnSquares(root).map((cofactor) => Math.sqrt(varianceScale * cofactor));
  const blocks = start.map((block, index) => ({ ...block, density: block.density + offsets[first + index] }));
  const own = layerField(workspace, blocks, root, varianceScale, reference, degree);
  const [padded, total] = [own, reference].map((field) =>
    toDegree(field, Math.max(degree, reference.degree)),
  );
  for (const kind of ['cosine', 'sine'] as const)
    padded[kind].forEach((value, index) => (total[kind][index] += value));
  return { blocks, sigmas, own, total: { ...total, errors: padded.errors } };
}
