import { multiplyAdd } from './dense.ts';
import { Workspace } from './workspace.ts';

const SIZE = 64;
/** Products enough for the engine to optimise the kernel, and a few more to time it. */
const ROUNDS = 24;

function trial(isWide: boolean): { milliseconds: number; product: Float64Array } {
  const workspace = new Workspace(isWide);
  const [factor, product] = [workspace.matrix(4 * SIZE, SIZE), workspace.matrix(SIZE, SIZE)];
  for (let index = 0; index < factor.data.length; index++) factor.data[index] = 1 / (1 + (index % 97));
  let milliseconds = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const began = performance.now();
    multiplyAdd(workspace, product, factor, factor, { transposeA: true });
    milliseconds = Math.min(milliseconds, performance.now() - began);
  }
  return { milliseconds, product: product.data };
}

/**
 * Whether the kernels that are laid out for 256-bit vectors give the same bits here, and sooner. Where the engine does
 * not join vectors they are a third slower. It must optimise a hot kernel at once, and not in the background.
 */
export function checkWideKernels(): { isSame: boolean; gain: number } {
  const [narrow, wide] = [trial(false), trial(true)];
  return {
    isSame: wide.product.every((value, index) => value === narrow.product[index]),
    gain: narrow.milliseconds / wide.milliseconds,
  };
}
