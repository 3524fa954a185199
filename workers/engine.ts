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
 * Sets V8's flag that joins vectors into 256 bits, and returns its name, if there is one. Call it before
 * the methods are loaded: cached bytecode serves only under the flags that it was made with, which the workers have.
 */
export function tuneEngine(): { readonly joining?: string } {
  if (tuned) return tuned;
  const mayJoin = process.arch === 'x64' && !process.env.PLUMBLINE_NARROW_VECTORS;
  const flags = GENERATION < 15 ? JOINING_FLAGS : JOINING_FLAGS.toReversed();
  return (tuned = { joining: mayJoin ? flags.find(turnOn) : undefined });
}

/**
 * For work that makes gigabytes of short-lived arrays. V8 13 goes through its whole heap after every 64 MB of them, which
 * takes a fifth of the time. Spared that for a whole run, it would hold a third more memory.
 */
export async function withFewCollections<Result>(work: () => Promise<Result>): Promise<Result> {
  if (GENERATION !== 13) return work();
  setFlagsFromString('--external-memory-accounted-in-global-limit');
  try {
    return await work();
  } finally {
    setFlagsFromString('--no-external-memory-accounted-in-global-limit');
  }
}
