import { InputError } from '../../input-error.ts';
import {
  addVectorProduct,
  factorCholesky,
  multiplyAdd,
  SingularMatrixError,
  sumOfSquares,
} from '../../numeric/dense.ts';
import { SinglesBuffer } from '../../numeric/singles.ts';
import { max } from '../../numeric/statistics.ts';
import { part, pointerTo, rowOf, type Matrix, type Workspace } from '../../numeric/workspace.ts';
import { addCovariances, residentTables, type CovarianceTables } from '../assembly.ts';
import { sliceSignals, type Signals } from '../signals.ts';
import { countOf, gatherSignals, type System } from './blocks.ts';

/** Some observations with others around them. Each list has rising indices. */
export interface Domain {
  readonly around: Int32Array;
  readonly own: Int32Array;
}

/** Domains laid end to end, on shared memory. */
export interface PackedDomains {
  /** For each: how many lie around it and in it, and then the indices of both. */
  readonly layout: Int32Array;
  /** For each: its own columns of R⁻¹, where RᵀR is its part of C + D. */
  readonly columns: Float32Array;
}

export type NoisySystem = System & { readonly noise: Float64Array };

const STRIP = 32;

/** The Cholesky factor of the signals' covariances plus their noise. Only blocks on and above the diagonal are assembled. */
export function factorSignals(
  workspace: Workspace,
  tables: CovarianceTables,
  sets: readonly Signals[],
  noise: (row: number, variance: number) => number,
): Matrix {
  const size = countOf(sets);
  const factor = workspace.matrix(size, size);
  for (let first = 0; first < size; first += STRIP) {
    const end = Math.min(size, first + STRIP);
    addCovariances(
      workspace,
      tables,
      part(factor, first, first, end - first, size - first),
      sliceSignals(sets, first, end),
      sliceSignals(sets, first, size),
    );
  }
  for (let row = 0; row < size; row++)
    factor.data[row * (size + 1)] += noise(row, factor.data[row * (size + 1)]);
  try {
    factorCholesky(workspace, factor);
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    throw new InputError(
      'The observations are too dense for their noise. Give a larger noise, or thin them.',
    );
  }
  return factor;
}

/** A domain's own columns of the inverse of its factor; with `isOwnOnly`, just their own rows. */
function inverseColumns(
  workspace: Workspace,
  system: NoisySystem,
  { around, own }: Domain,
  isOwnOnly: boolean,
): Matrix {
  const sets = [around, own].flatMap((indices) => gatherSignals(workspace, system.signals, indices));
  const factor = factorSignals(
    workspace,
    system.tables,
    sets,
    (row) => system.noise[row < around.length ? around[row] : own[row - around.length]],
  );
  const [size, width] = [factor.rows, own.length];
  const inverse = workspace.matrix(size, width);
  const top = isOwnOnly ? around.length : 0;
  for (let end = size; end > top; end -= STRIP) {
    const first = Math.max(top, end - STRIP);
    multiplyAdd(
      workspace,
      part(inverse, first, 0, end - first, width),
      part(factor, first, end, end - first, size - end),
      part(inverse, end, 0, size - end, width),
    );
    for (let row = end - 1; row >= first; row--) {
      const values = rowOf(inverse, row);
      if (row >= around.length) values[row - around.length] -= 1;
      workspace.kernels.addRows(
        values.byteOffset,
        width,
        pointerTo(inverse, row + 1),
        width,
        end - row - 1,
        pointerTo(factor, row, row + 1),
      );
      const scale = -1 / factor.data[row * (size + 1)];
      for (let column = 0; column < width; column++) values[column] *= scale;
    }
  }
  return inverse;
}

function* domainsOf(layout: Int32Array): Generator<Domain & { readonly all: Int32Array }> {
  for (let at = 0; at < layout.length; at += 2 + layout[at] + layout[at + 1]) {
    const all = layout.subarray(at + 2, at + 2 + layout[at] + layout[at + 1]);
    yield { all, around: all.subarray(0, layout[at]), own: all.subarray(layout[at]) };
  }
}

const largestOf = (domains: readonly Domain[]): number =>
  max(domains, ({ around, own }) => (around.length + own.length) * own.length);

/** Fills `columns`, and writes each observation's variance given those before it in its domain to `innovations`. */
export function factorDomains(
  workspace: Workspace,
  input: NoisySystem & PackedDomains & { readonly innovations: Float64Array },
): void {
  workspace.scope(() => {
    const system = { ...input, tables: residentTables(workspace, input.tables) };
    const domains = [...domainsOf(input.layout)];
    const buffer = new SinglesBuffer(workspace, largestOf(domains));
    let start = 0;
    for (const domain of domains) {
      workspace.scope(() => {
        const inverse = inverseColumns(workspace, system, domain, false);
        const { data, columns } = inverse;
        buffer.round(inverse, input.columns.subarray(start, (start += data.length)));
        domain.own.forEach(
          (index, column) =>
            (input.innovations[index] = data[(domain.around.length + column) * columns + column] ** -2),
        );
      });
    }
  });
}

/** Writes Σ U Uᵀ times each vector to `sums`, where U is a domain's columns. */
export function applyDomains(
  workspace: Workspace,
  {
    layout,
    columns,
    vectors,
    sums,
  }: PackedDomains & { readonly vectors: readonly Float64Array[]; readonly sums: readonly Float64Array[] },
): void {
  for (const sum of sums) sum.fill(0);
  const domains = [...domainsOf(layout)];
  workspace.scope(() => {
    const buffer = new SinglesBuffer(workspace, largestOf(domains));
    const tallest = max(domains, ({ all }) => all.length);
    const [values, whitened] = [workspace.vector(tallest), workspace.vector(tallest)];
    let start = 0;
    for (const { all, own } of domains) {
      const block = buffer.load(
        columns.subarray(start, (start += all.length * own.length)),
        all.length,
        own.length,
      );
      vectors.forEach((vector, index) => {
        for (let row = 0; row < all.length; row++) values[row] = vector[all[row]];
        addVectorProduct(workspace, whitened.fill(0, 0, own.length), block, values, true);
        addVectorProduct(workspace, values.fill(0, 0, all.length), block, whitened);
        for (let row = 0; row < all.length; row++) sums[index][all[row]] += values[row];
      });
    }
  });
}

/** Writes the diagonal of the inverse of each domain's C + D, for its own observations, to `diagonal`. */
export function invertDomains(
  workspace: Workspace,
  input: NoisySystem & Pick<PackedDomains, 'layout'> & { readonly diagonal: Float64Array },
): void {
  workspace.scope(() => {
    const system = { ...input, tables: residentTables(workspace, input.tables) };
    for (const domain of domainsOf(input.layout)) {
      workspace.scope(() => {
        const inverse = inverseColumns(workspace, system, domain, true);
        domain.own.forEach(
          (index, row) => (input.diagonal[index] = sumOfSquares(rowOf(inverse, domain.around.length + row))),
        );
      });
    }
  });
}
