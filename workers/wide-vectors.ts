import { setFlagsFromString } from 'node:v8';
import { expectWideVectors } from '../core/numeric/workspace.ts';

/**
 * Asks V8 to join pairs of 128-bit vectors into 256-bit ones, which nearly doubles the speed of matrix products.
 * V8 calls this experimental, so it is used only on the engine that the tests and the validation run on: Node 24's.
 * Call it in each thread, before its kernels first run.
 */
export function useWideVectors(): void {
  const { arch, versions, env } = process;
  const isTested = arch === 'x64' && versions.v8.startsWith('13.6.') && versions.electron === undefined;
  if (!isTested || env.PLUMBLINE_NARROW_VECTORS) return;
  setFlagsFromString('--experimental-wasm-revectorize');
  expectWideVectors();
}
