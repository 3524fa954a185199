import { LocalVariance } from './local-variance.ts';
import { usualSpacing } from './neighbours.ts';
import { chordSquaredTo, placesOfSignals, unitVector, type Signals } from './signals.ts';

/** Observations of one component, as they enter a solution. */
export interface Entry {
  readonly signals: Signals;
  /** The variance of each. */
  readonly noise: Float64Array;
  /** Whether some of the noise is more than was stated or fitted, to keep the equations sound. */
  readonly isRaised?: boolean;
  /** By row, with the leave-one-out residual and error that it was rejected for. */
  readonly rejected: Map<number, { readonly residual: number; readonly sigma: number }>;
}

export type Status = 'used' | 'flagged' | 'rejected';

export interface Residuals {
  /** Observed less filtered. */
  readonly misfit: Float64Array;
  /** Observed less what all the others predict. */
  readonly leftOut: Float64Array;
  readonly leftOutSigma: Float64Array;
}

export interface CheckedEntry extends Entry, Residuals {
  readonly standardised: Float64Array;
  readonly status: readonly Status[];
  readonly local: LocalVariance;
}

// These three are heuristics.
const REJECTION_ROUNDS = 4;
/** A gross error spoils the prediction of its neighbours to about this many spacings. */
const NEIGHBOURHOOD = 5;
/** Further off, it leaves residuals at least this many times smaller than its own. Those wait for the next round. */
const DRAG = 3;

/** Deals out `residuals`, which hold the entries end to end, and flags those beyond `threshold` local standard errors. */
export function checkEntries<Own extends Entry>(
  entries: readonly Own[],
  residuals: Residuals,
  threshold: number,
): (Own & CheckedEntry)[] {
  let end = 0;
  return entries.map((entry) => {
    const { noise, rejected } = entry;
    const first = end;
    end += noise.length;
    const leftOut = noise.map((_, row) => rejected.get(row)?.residual ?? residuals.leftOut[first + row]);
    const even = residuals.leftOutSigma.slice(first, end);
    const local = new LocalVariance(
      placesOfSignals([entry.signals]),
      leftOut.map((residual, row) => (rejected.has(row) ? NaN : residual / even[row])),
    );
    const leftOutSigma = local
      .leftOutErrors(even, noise)
      .map((sigma, row) => rejected.get(row)?.sigma ?? sigma);
    const standardised = leftOut.map((residual, row) => residual / leftOutSigma[row]);
    const status = Array.from(standardised, (ratio, row): Status => {
      if (rejected.has(row)) return 'rejected';
      return Math.abs(ratio) > threshold ? 'flagged' : 'used';
    });
    const misfit = noise.map((_, row) => (rejected.has(row) ? NaN : residuals.misfit[first + row]));
    return { ...entry, misfit, leftOut, leftOutSigma, standardised, status, local };
  });
}

/** Marks as rejected each flagged observation that has no worse one near it. False if none is flagged. */
function rejectWorst(all: readonly CheckedEntry[]): boolean {
  const flagged = all
    .flatMap((checked) => {
      const reach = (NEIGHBOURHOOD * usualSpacing(checked.signals)) ** 2;
      return checked.status.flatMap((status, row) =>
        status === 'flagged' ? [{ checked, row, reach, size: Math.abs(checked.standardised[row]) }] : [],
      );
    })
    .sort((first, second) => second.size - first.size);
  const taken: typeof flagged = [];
  for (const candidate of flagged) {
    const { checked, row, reach } = candidate;
    if (candidate.size < flagged[0].size / DRAG) break;
    const place = unitVector(checked.signals, row);
    if (taken.some((worse) => chordSquaredTo(worse.checked.signals, worse.row, place) <= reach)) continue;
    taken.push(candidate);
    checked.rejected.set(row, { residual: checked.leftOut[row], sigma: checked.leftOutSigma[row] });
  }
  return taken.length > 0;
}

/** With `rejects`, fits again without the worst flagged observations, until none is flagged or the rounds are spent. */
export async function fitWithEditing<Fit extends { readonly checked: readonly CheckedEntry[] }>(
  rejects: boolean,
  attempt: () => Promise<Fit>,
): Promise<Fit> {
  for (let round = 0; ; round++) {
    const fit = await attempt();
    if (!rejects || round === REJECTION_ROUNDS || !rejectWorst(fit.checked)) return fit;
  }
}
