import { setFlagsFromString } from 'node:v8';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { checkWideKernels } from '../core/numeric/wide-check.ts';
import { expectWideVectors } from '../core/numeric/workspace.ts';
import { tuneEngine } from './engine.ts';

const VERDICT = 'plumbline-wide-vectors';

function tryWideVectors(): boolean {
  const { joining: flag } = tuneEngine();
  if (!flag) return false;
  setFlagsFromString('--wasm-sync-tier-up');
  const { isSame, gain } = checkWideKernels();
  setFlagsFromString('--no-wasm-sync-tier-up');
  if (!isSame) setFlagsFromString(`--no-${flag}`);
  return isSame && gain > 1;
}

/**
 * Asks V8 to join pairs of 128-bit vectors into 256-bit ones, which nearly doubles the speed of matrix products.
 * Call it in each thread, before its kernels first run. Threads inherit the verdict of the one that starts them.
 */
export function useWideVectors(): void {
  const isWide = (getEnvironmentData(VERDICT) as boolean | undefined) ?? tryWideVectors();
  setEnvironmentData(VERDICT, isWide);
  if (isWide) expectWideVectors();
}
