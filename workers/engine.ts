import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';

/** V8 has renamed the flag. It prints a complaint at one that it does not know, so the likelier comes first. */
const JOINING_FLAGS = ['experimental-wasm-revectorize', 'wasm-revectorize'];
const GENERATION = parseInt(process.versions.v8);

let tuned: { readonly joining?: string } | undefined;

/** The tag follows the flags, so it shows whether V8 knows this one. */
function turnOn(flag: string): boolean {
  setFlagsFromString(`--no-${flag}`);
  const without = cachedDataVersionTag();
  setFlagsFromString(`--${flag}`);
  return cachedDataVersionTag() !== without;
}

/**
 * Sets V8's flags for computing, and returns the one that joins vectors into 256 bits, if there is one. Call it before
 * the methods are loaded: cached bytecode serves only under the flags that it was made with, which the workers have.
 */
export function tuneEngine(): { readonly joining?: string } {
  if (tuned) return tuned;
  // Otherwise V8 13 goes through the whole heap after every 64 MB of arrays, which took a fifth of a large run.
  if (GENERATION === 13) setFlagsFromString('--external-memory-accounted-in-global-limit');
  const mayJoin = process.arch === 'x64' && !process.env.PLUMBLINE_NARROW_VECTORS;
  const flags = GENERATION < 15 ? JOINING_FLAGS : JOINING_FLAGS.toReversed();
  return (tuned = { joining: mayJoin ? flags.find(turnOn) : undefined });
}
