import { describe, expect, it } from 'vitest';
import {
  addNormalProduct,
  addVectorProduct,
  columnSquares,
  covarianceRoot,
  factorCholesky,
  multiplyAdd,
  propagateVariances,
  SingularMatrixError,
  solveTransposed,
  solveTransposedColumns,
  solveUpper,
} from '../../core/numeric/dense.ts';
import { eliminateColumns } from '../../core/numeric/householder.ts';
import { evenWeights, integrationWeights, unevenWeights } from '../../core/numeric/interpolation.ts';
import { gaussLegendre } from '../../core/numeric/quadrature.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { SinglesBuffer } from '../../core/numeric/singles.ts';
import { part, pointerTo, rowOf, Workspace } from '../../core/numeric/workspace.ts';
import { expectRelative, expectWithin, fc, invert } from '../support/numbers.ts';
import { plainWorkspace } from '../support/plain-kernels.ts';

const [simd, wide, plain] = [new Workspace(false), new Workspace(true), plainWorkspace()];
const size = (max) => fc.integer({ min: 1, max });

/** Inside a larger matrix, so that strides and stray writes show. */
function randomMatrix(workspace, random, rows, columns) {
  const whole = workspace.matrix(rows + 2, columns + 3);
  whole.data.forEach((_, index) => (whole.data[index] = random.normal()));
  return { whole, inner: part(whole, 1, 1, rows, columns) };
}

function expectTwinsAgree(work, tolerance) {
  const [fast, slow, widened] = [simd, plain, wide].map((workspace) =>
    workspace.scope(() => work(workspace, seededRandom(3)).slice()),
  );
  expectWithin(fast, slow, tolerance);
  expectWithin(widened, fast, 0);
}

describe('the SIMD kernels, against their plain twins', () => {
  const product = (rows, columns, depth, options) => (workspace, random) => {
    const a = randomMatrix(workspace, random, ...(options.transposeA ? [depth, rows] : [rows, depth]));
    const b = randomMatrix(workspace, random, ...(options.transposeB ? [columns, depth] : [depth, columns]));
    const c = randomMatrix(workspace, random, rows, columns);
    multiplyAdd(workspace, c.inner, a.inner, b.inner, { alpha: -0.7, ...options });
    return c.whole.data;
  };

  it('multiply matrices of any shape', async () => {
    const options = fc.record({
      transposeA: fc.boolean(),
      transposeB: fc.boolean(),
      upperOnly: fc.boolean(),
    });
    await fc.assert(
      fc.property(size(20), size(20), size(20), options, (...shape) =>
        expectTwinsAgree(product(...shape), 1e-13),
      ),
    );
  });

  it.each([
    [131, 9, 260],
    [5, 2051, 3],
    [2053, 2053, 2],
  ])('multiply across block edges: %i by %i by %i', (...shape) => {
    expectTwinsAgree(product(...shape, { transposeA: true, upperOnly: shape[0] === shape[1] }), 1e-12);
  });

  it.each([1, 3, 4, 7, 13, 38, 96, 97, 203])(
    'factor and solve with %i rows, dropping one that has no weight',
    (count) =>
      expectTwinsAgree((workspace, random) => {
        const { whole, inner } = randomMatrix(workspace, random, count, count + 39);
        for (let row = 0; row < count; row++) rowOf(inner, row)[row] = row === 5 ? Infinity : 10 + count;
        const factor = part(inner, 0, 0, count, count);
        factorCholesky(
          workspace,
          factor,
          new Float64Array(count).map((_, row) => 1e-10 * rowOf(inner, row)[row]),
        );
        solveTransposedColumns(workspace, factor, part(inner, 0, count, count, 39));
        return whole.data.map((value) => Math.min(value, 1e9));
      }, 1e-13),
  );

  it('add rows', async () => {
    await fc.assert(
      fc.property(size(30), size(40), (count, length) =>
        expectTwinsAgree((workspace, random) => {
          const [source, target, weights] = [
            [count, length],
            [1, length],
            [1, count],
          ].map((shape) => randomMatrix(workspace, random, ...shape));
          workspace.kernels.addRows(
            target.inner.data.byteOffset,
            length,
            source.inner.data.byteOffset,
            source.inner.stride,
            count,
            weights.inner.data.byteOffset,
          );
          return target.whole.data;
        }, 1e-13),
      ),
    );
  });

  it('multiply a vector by a matrix, and scale one', async () => {
    await fc.assert(
      fc.property(size(9), size(40), (rows, columns) =>
        expectTwinsAgree((workspace, random) => {
          const { inner } = randomMatrix(workspace, random, rows, columns);
          const target = randomMatrix(workspace, random, 2, Math.max(rows, columns));
          addVectorProduct(workspace, rowOf(target.inner, 0), inner, rowOf(target.inner, 1));
          workspace.kernels.addScaled(pointerTo(target.inner, 1), columns, inner.data.byteOffset, -0.3);
          return target.whole.data;
        }, 1e-13),
      ),
    );
  });

  it('round to single precision as Math.fround does, in a store of either alignment', async () => {
    await fc.assert(
      fc.property(size(7), size(7), size(2), (rows, columns, start) => {
        for (const workspace of [simd, plain])
          workspace.scope(() => {
            const random = seededRandom(3);
            const matrix = workspace.matrix(rows, columns);
            matrix.data.set(matrix.data.map(() => random.normal()));
            const expected = [...matrix.data.map(Math.fround)];
            const whole = new Float32Array(new SharedArrayBuffer(4 * (rows * columns + 3)));
            const store = whole.subarray(start, start + rows * columns);
            const [writer, reader] = [0, 1].map(() => new SinglesBuffer(workspace, rows * columns));
            expect([...writer.round(matrix, store).data]).toEqual(expected);
            expect([...reader.load(store, rows, columns).data]).toEqual(expected);
            expect([...whole].filter(Boolean)).toEqual(expected);
          });
      }),
    );
  });
});

describe('least squares, against Gauss-Jordan inversion', () => {
  const normalOf = (design) =>
    Array.from({ length: design.columns }, (_, i) =>
      Array.from({ length: design.columns }, (_, j) =>
        Array.from({ length: design.rows }, (_, row) => rowOf(design, row)).reduce(
          (sum, row) => sum + row[i] * row[j],
          0,
        ),
      ),
    );

  it.each([1, 5, 96, 97, 150])('solves and inverts %i unknowns by Cholesky', (count) =>
    simd.scope(() => {
      const random = seededRandom(count);
      const design = randomMatrix(simd, random, count + 20, count).inner;
      const inverse = invert(normalOf(design));
      const factor = simd.matrix(count, count);
      addNormalProduct(simd, factor, design);
      factorCholesky(simd, factor);
      const right = randomMatrix(simd, random, 1, count).inner;
      const expected = inverse.map((row) =>
        row.reduce((sum, value, column) => sum + value * right.data[column], 0),
      );
      expectRelative(solveUpper(factor, solveTransposed(factor, rowOf(right, 0).slice())), expected, 1e-11);
      const root = covarianceRoot(simd, factor);
      expectRelative(
        columnSquares(root),
        inverse.map((row, index) => row[index]),
        1e-11,
      );
      expectRelative(
        propagateVariances(simd, right, root)[0],
        expected.reduce((sum, value, index) => sum + value * right.data[index], 0),
        1e-11,
      );
    }),
  );

  it('names the unknown that depends on the others', () =>
    simd.scope(() => {
      const design = randomMatrix(simd, seededRandom(1), 120, 90).inner;
      for (let row = 0; row < 120; row++)
        rowOf(design, row)[70] = rowOf(design, row)[3] - 2 * rowOf(design, row)[66];
      const normal = simd.matrix(90, 90);
      addNormalProduct(simd, normal, design);
      expect(() => factorCholesky(simd, normal)).toThrow(new SingularMatrixError(70));
    }));

  it('leaves the Schur complement after eliminating columns', async () => {
    await fc.assert(
      fc.property(size(4), size(5), fc.nat(1000), (leading, rest, seed) =>
        simd.scope(() => {
          const design = randomMatrix(simd, seededRandom(seed), 20, leading + rest).inner;
          const expected = invert(
            invert(normalOf(design))
              .slice(leading)
              .map((row) => row.slice(leading)),
          );
          const columns = Array.from({ length: leading }, (_, column) =>
            Float64Array.from({ length: 20 }, (_, row) => rowOf(design, row)[column]),
          );
          eliminateColumns(simd, columns, part(design, 0, leading, 20, rest));
          expectRelative(
            normalOf(part(design, leading, leading, 20 - leading, rest)).flat(),
            expected.flat(),
            1e-11,
          );
        }),
      ),
    );
  });
});

describe('rules that are exact for polynomials', () => {
  const weigh = (weights, power) =>
    Array.from(weights).reduce((sum, weight, node) => sum + weight * node ** power, 0);

  it('interpolate and integrate', async () => {
    await fc.assert(
      fc.property(fc.double({ min: 0.5, max: 7, noNaN: true }), fc.nat(7), (x, power) => {
        expectWithin(weigh(evenWeights(x, new Float64Array(8)), power), x ** power, 1e-8);
        expectWithin(unevenWeights([0, 1, 2, 3, 4, 5, 6, 7], x), evenWeights(x, new Float64Array(8)), 1e-13);
        expectWithin(weigh(integrationWeights(8, 0, x), power), x ** (power + 1) / (power + 1), 1e-7);
        expectWithin(
          weigh(integrationWeights(8, 0, x, true), power),
          x ** (power + 2) / (power + 1) / (power + 2),
          1e-7,
        );
      }),
    );
  });

  it.each([1, 2, 7, 20])('include Gauss-Legendre with %i nodes', (count) => {
    const { nodes, weights } = gaussLegendre(count);
    expectWithin(
      nodes.reduce((sum, node, index) => sum + weights[index] * node ** (2 * count - 2), 0),
      2 / (2 * count - 1),
      1e-14,
    );
  });
});

it('refuses a matrix beyond the 4 GB of one memory', () => {
  expect(() => simd.matrix(30000, 30000)).toThrow(/limit is 4 GB/);
});
