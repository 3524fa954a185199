import { usualSpacing } from '../../../core/collocation/neighbours.ts';
import { chordSquaredTo, unitVector, type Signals } from '../../../core/collocation/signals.ts';
import type { CrossValidation, Solution } from '../../../core/collocation/solution.ts';
import type { Series } from '../../framework/field/observations.ts';

/** A series as it enters a solution. */
export interface Entered {
  readonly series: Series;
  readonly signals: Signals;
  readonly noise: Float64Array;
  /** Whether some of the noise is more than was stated or fitted, to keep the equations sound. */
  readonly isRaised?: boolean;
  /** By row, with the leave-one-out residual and error that it was rejected for. */
  readonly rejected: Map<number, { readonly residual: number; readonly sigma: number }>;
}

export type Status = 'used' | 'flagged' | 'rejected';

export interface Checked extends Entered {
  /** Observed less filtered. */
  readonly misfit: Float64Array;
  readonly leftOut: Float64Array;
  readonly leftOutSigma: Float64Array;
  readonly standardised: Float64Array;
  readonly status: readonly Status[];
  /** The bias that the series would get, if it were given one. */
  readonly offset: { readonly value: number; readonly sigma: number };
}

/** A gross error spoils the prediction of its neighbours to about this many spacings. */
const NEIGHBOURHOOD = 5;
/** Further off, it leaves residuals at least this many times smaller than its own. Those wait for the next round. */
const DRAG = 3;

export function checkObservations(
  entries: readonly Entered[],
  solution: Solution,
  validation: CrossValidation | null,
  threshold: number,
): Checked[] {
  const [misfits, offsets] = [solution.noise(), solution.offsets()];
  let end = 0;
  return entries.map((entry, group) => {
    const { noise, rejected } = entry;
    const first = end;
    end += noise.length;
    const leftOut = noise.map(
      (_, row) => rejected.get(row)?.residual ?? validation?.residuals[first + row] ?? NaN,
    );
    const leftOutSigma = noise.map(
      (_, row) => rejected.get(row)?.sigma ?? validation?.sigma[first + row] ?? NaN,
    );
    const standardised = leftOut.map((residual, row) => residual / leftOutSigma[row]);
    const status = Array.from(standardised, (ratio, row): Status => {
      if (rejected.has(row)) return 'rejected';
      return Math.abs(ratio) > threshold ? 'flagged' : 'used';
    });
    const misfit = noise.map((_, row) => (rejected.has(row) ? NaN : misfits[first + row]));
    return { ...entry, misfit, leftOut, leftOutSigma, standardised, status, offset: offsets[group] };
  });
}

/** Marks as rejected each flagged observation that has no worse one near it. False if none is flagged. */
export function rejectWorst(all: readonly Checked[]): boolean {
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
