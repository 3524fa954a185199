import { nice } from 'd3-array';
import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { extent, quantile, withoutGaps } from '../core/numeric/statistics.ts';

export interface ColourScale {
  readonly low: number;
  readonly high: number;
  readonly colour: (value: number) => string;
  /** Even steps from `low` to `high`, for a legend. */
  readonly ramp: readonly string[];
}

const RAMP_STEPS = 20;

/** Diverging about zero where the values have both signs, otherwise sequential. Null if they are all equal. */
export function colourScale(values: readonly number[]): ColourScale | null {
  const [least, most] = extent(withoutGaps(values));
  if (!(least < most)) return null;
  const isDiverging = least < 0 && most > 0;
  // A few extremes must not wash out the rest.
  const reach = quantile(withoutGaps(values, Math.abs), 0.995) || Math.max(-least, most);
  const [low, high] = isDiverging ? nice(-reach, reach, 8) : nice(least, most, 5);
  const at = (share: number): string =>
    isDiverging ? interpolateRdBu(1 - share) : interpolateViridis(share);
  return {
    low,
    high,
    colour: (value) => at(Math.max(0, Math.min(1, (value - low) / (high - low)))),
    ramp: Array.from({ length: RAMP_STEPS }, (_, step) => at((step + 0.5) / RAMP_STEPS)),
  };
}

/** The value at `share` of the way along a legend, with enough digits to tell its ends apart. */
export function legendLabel({ low, high }: ColourScale, share: number): string {
  const shared = Math.ceil(Math.log10(Math.max(-low, high) / (high - low)));
  const maximumSignificantDigits = Math.min(17, Math.max(6, shared + 2));
  return (low + share * (high - low)).toLocaleString('en-US', { maximumSignificantDigits });
}
