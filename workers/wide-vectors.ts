import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { checkWideKernels } from '../core/numeric/wide-check.ts';
import { expectWideVectors } from '../core/numeric/workspace.ts';

const VERDICT = 'plumbline-wide-vectors';
/** V8 has renamed the flag. It prints a complaint at one that it does not know, so the likelier comes first. */
const FLAGS = ['experimental-wasm-revectorize', 'wasm-revectorize'];

/** The tag follows the flags, so it shows whether V8 knows this one. */
function turnOn(flag: string): boolean {
  setFlagsFromString(`--no-${flag}`);
  const without = cachedDataVersionTag();
  setFlagsFromString(`--${flag}`);
  return cachedDataVersionTag() !== without;
}

function tryWideVectors(): boolean {
  if (process.arch !== 'x64' || process.env.PLUMBLINE_NARROW_VECTORS) return false;
  const flag = (parseInt(process.versions.v8) < 15 ? FLAGS : FLAGS.toReversed()).find(turnOn);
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
