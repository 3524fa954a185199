import type { Matrix, Workspace } from './workspace.ts';

/** Room in a workspace for one matrix at a time, on its way to or from a store of single precision. */
export class SinglesBuffer {
  readonly #workspace: Workspace;
  readonly #singles: Float32Array;
  readonly #doubles: Float64Array;

  constructor(workspace: Workspace, mostEntries: number) {
    const { buffer, byteOffset } = workspace.vector(Math.ceil((mostEntries + 1) / 2));
    this.#workspace = workspace;
    this.#singles = new Float32Array(buffer, byteOffset, mostEntries + 1);
    this.#doubles = workspace.vector(mostEntries);
  }

  /** V8 copies shared memory byte by byte, unless both ends are aligned alike. */
  #alignedWith({ byteOffset, length }: Float32Array): Float32Array {
    const first = (byteOffset / 4) % 2;
    return this.#singles.subarray(first, first + length);
  }

  #widen(singles: Float32Array, rows: number, columns: number): Matrix {
    this.#workspace.kernels.widen(this.#doubles.byteOffset, singles.byteOffset, rows * columns);
    return { rows, columns, stride: columns, data: this.#doubles };
  }

  /** Rounds a whole matrix of the workspace, and keeps it in `store` if there is one. The result holds until the next call. */
  round({ rows, columns, data }: Matrix, store?: Float32Array): Matrix {
    const singles = store ? this.#alignedWith(store) : this.#singles;
    this.#workspace.kernels.narrow(singles.byteOffset, data.byteOffset, rows * columns);
    store?.set(singles);
    return this.#widen(singles, rows, columns);
  }

  /** The result holds until the next call. */
  load(store: Float32Array, rows: number, columns: number): Matrix {
    const singles = this.#alignedWith(store);
    singles.set(store);
    return this.#widen(singles, rows, columns);
  }
}
