import { spreadOf, signalsAt } from '../collocation/signals.ts';
import { distancesToData } from '../collocation/neighbours.ts';
import type { Sites } from '../field/derivatives.ts';

/** The GNSS/levelling that a corrector is fitted to. */
export interface Benchmarks {
  readonly sites: Sites;
  /** The median error of the gravimetric surface at them. */
  readonly gravimetric: number;
  /** The noise that was fitted to their misfits, as a variance. It is zero if they state their own. */
  readonly scatter: number;
}

/**
 * The whole error of a hybrid surface at `sites`, from those of its corrector and of the gravimetric surface.
 *
 * The corrector takes out the gravimetric error that the benchmarks share, and its own error covers the part that varies
 * smoothly among them. To add the gravimetric variance would count both again. Three parts of it remain, by a heuristic:
 * - what it has more than at the benchmarks, as in a gap of the gravity or at its edge;
 * - waves longer than the network, which pass for a bias within it and part from that bias outside, where they
 *   outgrow the corrector's error;
 * - waves too short for the corrector, which pass for noise. Nothing tells the two apart, so each is given half.
 */
export function hybridErrors(
  benchmarks: Benchmarks,
  sites: Sites,
  corrector: Float64Array,
  gravimetric: Float64Array,
): Float64Array {
  const network = signalsAt('potential', benchmarks.sites);
  const size = spreadOf([network]);
  const usual = benchmarks.gravimetric ** 2;
  const short = Math.min(benchmarks.scatter / 2, usual);
  return distancesToData(network, signalsAt('potential', sites)).map((distance, site) => {
    const own = gravimetric[site] ** 2;
    const parted = distance && distance ** 2 / (distance ** 2 + size ** 2);
    const long = 2 * Math.min(own, usual) * parted;
    return Math.sqrt(Math.max(corrector[site] ** 2, long) + Math.max(0, own - usual) + short);
  });
}
