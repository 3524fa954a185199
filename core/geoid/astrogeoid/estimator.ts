import { range } from 'd3-array';
import type { Sites } from '../../field/derivatives.ts';
import {
  factorCholesky,
  innerProduct,
  multiplyAdd,
  solveTransposed,
  solveUpper,
} from '../../numeric/dense.ts';
import { sharedDoubles } from '../../numeric/shared.ts';
import { part, rowOf, type Matrix, type Workspace } from '../../numeric/workspace.ts';
import type { Area } from './area.ts';
import { designOf, sampleCount, termCount, type Basis, type Sampling } from './basis.ts';

export interface AstrogeoidSurface {
  readonly area: Area;
  readonly bases: readonly Basis[];
  readonly coefficients: Float64Array;
}

/** A surface whose coefficients are linear in the values at the stations. */
export interface Estimator extends AstrogeoidSurface {
  /** The coefficients' partials by those values, a row for each. */
  readonly gain: Float64Array;
}

export function matrixOf(workspace: Workspace, values: Float64Array, rows: number): Matrix {
  const columns = values.length / rows;
  return { rows, columns, stride: columns, data: workspace.copy(values) };
}

function joined(pieces: readonly Float64Array[]): Float64Array {
  const whole = sharedDoubles(pieces.reduce((length, piece) => length + piece.length, 0));
  pieces.reduce((first, piece) => (whole.set(piece, first), first + piece.length), 0);
  return whole;
}

export function sumOfEstimators(first: Estimator, second: Estimator): Estimator {
  return {
    area: first.area,
    bases: [...first.bases, ...second.bases],
    coefficients: joined([first.coefficients, second.coefficients]),
    gain: joined([first.gain, second.gain]),
  };
}

export function surfaceAt(
  workspace: Workspace,
  { surface, samplings }: { readonly surface: AstrogeoidSurface; readonly samplings: readonly Sampling[] },
): Float64Array {
  return workspace.scope(() => {
    const values = workspace.matrix(1, sampleCount(samplings));
    const design = designOf(workspace, surface.area, surface.bases, samplings);
    multiplyAdd(workspace, values, matrixOf(workspace, surface.coefficients, 1), design);
    return values.data.slice();
  });
}

/** What must be added to a surface to leave it no mean over the lattice, and nothing that shifts of its datum would give. */
export function datumCorrection(
  workspace: Workspace,
  {
    estimator,
    lattice,
    shifts,
  }: { readonly estimator: Estimator; readonly lattice: Sites; readonly shifts: 0 | 2 | 3 },
): Estimator {
  const { area, bases, coefficients } = estimator;
  const datum: Basis = { kind: 'datum', shifts };
  const size = termCount(datum);
  return workspace.scope(() => {
    const heights = [{ functional: 'height-anomaly', sites: lattice } as const];
    const shapes = designOf(workspace, area, [datum], heights);
    const normal = workspace.matrix(size, size);
    multiplyAdd(workspace, normal, shapes, shapes, { transposeB: true });
    factorCholesky(workspace, normal);
    const shares = workspace.matrix(coefficients.length, size);
    multiplyAdd(workspace, shares, designOf(workspace, area, bases, heights), shapes, {
      transposeB: true,
      alpha: -1,
    });
    for (let term = 0; term < shares.rows; term++)
      solveUpper(normal, solveTransposed(normal, rowOf(shares, term)));
    const own = matrixOf(workspace, estimator.gain, coefficients.length);
    const gain = workspace.matrix(size, own.columns);
    multiplyAdd(workspace, gain, shares, own, { transposeA: true });
    return {
      area,
      bases: [datum],
      coefficients: Float64Array.from(range(size), (shape) =>
        coefficients.reduce((total, value, term) => total + value * shares.data[term * size + shape], 0),
      ),
      gain: gain.data.slice(),
    };
  });
}

/**
 * The part of a polynomial that is due to the stations, if it is fitted to deflections interpolated at `nodes` by a
 * correction (Merry and Vaníček 1974, (5.12)) and then to the stations' own. `gain` is that fit's, over both.
 */
export function throughInterpolation(
  workspace: Workspace,
  input: {
    readonly correction: Estimator;
    readonly nodes: readonly Sampling[];
    readonly values: Float64Array;
    readonly basis: Basis;
    readonly gain: Float64Array;
  },
): Estimator {
  const { correction, nodes, values, basis } = input;
  const [size, count] = [termCount(basis), sampleCount(nodes)];
  return workspace.scope(() => {
    const whole = matrixOf(workspace, input.gain, size);
    const design = designOf(workspace, correction.area, correction.bases, nodes);
    const byTerm = workspace.matrix(size, design.rows);
    multiplyAdd(workspace, byTerm, part(whole, 0, 0, size, count), design, { transposeB: true });
    const own = part(whole, 0, count, size, values.length);
    multiplyAdd(workspace, own, byTerm, matrixOf(workspace, correction.gain, design.rows));
    const rows = range(size).map((term) => rowOf(own, term));
    return {
      area: correction.area,
      bases: [basis],
      coefficients: Float64Array.from(rows, (row) => innerProduct(row, values)),
      gain: joined(rows),
    };
  });
}
