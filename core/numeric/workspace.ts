import { InputError } from '../input-error.ts';
import { binary } from './kernels/binary.js';
import { SCRATCH_LENGTH, type Kernels, type Pointer } from './kernels/contract.ts';

/** A row-major matrix, or a part of one. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly stride: number;
  readonly data: Float64Array;
}

const PAGE_BYTES = 65536;
const MAXIMUM_PAGES = 65535;

let hasWideEngine = false;
let compiled: WebAssembly.Module | undefined;

/** Tells this thread's later workspaces that the engine joins vectors into 256 bits. The results are the same either way. */
export function expectWideVectors(): void {
  hasWideEngine = true;
}

function simdKernels(memory: WebAssembly.Memory, isWide: boolean): Kernels {
  const instance = new WebAssembly.Instance((compiled ??= new WebAssembly.Module(binary)), {
    env: { memory },
    'tiles.as': { wide: Number(isWide) },
  });
  return instance.exports as unknown as Kernels;
}

/**
 * Memory that the kernels can reach, handed out like a stack.
 * Copy an array with `slice()` before it leaves its scope or its thread.
 */
export class Workspace {
  readonly kernels: Kernels;
  readonly scratch: Pointer;
  // Growing a shared memory leaves earlier views valid; growing a private one would detach them.
  readonly #memory = new WebAssembly.Memory({ initial: 1, maximum: MAXIMUM_PAGES, shared: true });
  /** Each growth of the memory gives a new buffer over the same bytes. */
  readonly #buffers = new WeakSet<object>();
  #buffer = this.#memory.buffer;
  #top = 0;

  constructor(isWide: boolean = hasWideEngine) {
    this.kernels = simdKernels(this.#memory, isWide);
    this.scratch = this.vector(SCRATCH_LENGTH).byteOffset;
  }

  /** It holds whatever lay there before. */
  #take(length: number): Float64Array {
    const start = this.#top;
    const end = start + Math.ceil(length / 8) * 64;
    if (end > MAXIMUM_PAGES * PAGE_BYTES) {
      throw new InputError(
        `This step needs ${(end / 2 ** 30).toFixed(1)} GB in one worker, and the limit is 4 GB. Use shorter arcs or fewer blocks.`,
      );
    }
    if (end > this.#buffer.byteLength) {
      this.#memory.grow(Math.ceil((end - this.#buffer.byteLength) / PAGE_BYTES));
      this.#buffers.add((this.#buffer = this.#memory.buffer));
    }
    this.#top = end;
    return new Float64Array(this.#buffer, start, length);
  }

  vector(length: number): Float64Array {
    return this.#take(length).fill(0);
  }

  singles(length: number): Float32Array {
    const { buffer, byteOffset } = this.vector(Math.ceil(length / 2));
    return new Float32Array(buffer, byteOffset, length);
  }

  /** Where the kernels find the values: in place if they lie in this memory, else in a copy. */
  pointerOf(values: Float64Array): Pointer {
    return (this.#buffers.has(values.buffer) ? values : this.copy(values)).byteOffset;
  }

  copy(values: ArrayLike<number>): Float64Array {
    const vector = this.#take(values.length);
    vector.set(values);
    return vector;
  }

  matrix(rows: number, columns: number): Matrix {
    return { rows, columns, stride: columns, data: this.vector(rows * columns) };
  }

  /** Runs `work`, then frees all that it allocated. */
  scope<Result>(work: () => Result): Result {
    const top = this.#top;
    try {
      return work();
    } finally {
      this.#top = top;
    }
  }
}

export function part(
  matrix: Matrix,
  firstRow: number,
  firstColumn: number,
  rows: number,
  columns: number,
): Matrix {
  return {
    rows,
    columns,
    stride: matrix.stride,
    data: matrix.data.subarray(firstRow * matrix.stride + firstColumn),
  };
}

/** For a matrix that is not a part of another. */
export function copyMatrix(workspace: Workspace, matrix: Matrix): Matrix {
  return { ...matrix, data: workspace.copy(matrix.data) };
}

export function rowOf(matrix: Matrix, row: number): Float64Array {
  return matrix.data.subarray(row * matrix.stride, row * matrix.stride + matrix.columns);
}

export function pointerTo(matrix: Matrix, row: number, column: number = 0): Pointer {
  return matrix.data.byteOffset + 8 * (row * matrix.stride + column);
}
