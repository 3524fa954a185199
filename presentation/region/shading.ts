import { nice, range } from 'd3-array';
import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { extent, quantile } from '../../core/numeric/statistics.ts';

/** The colours of a map's values. */
export interface Shading {
  readonly label: string;
  readonly low: number;
  readonly high: number;
  readonly isDiverging: boolean;
  /** Whether some values lie below `low`, and above `high`. */
  readonly overflows: readonly [boolean, boolean];
  /** Even steps from `low` to `high`. */
  readonly ramp: readonly string[];
}

const STEPS = 96;
const TAIL = 0.005;
/** Colours diverge if the values reach at least this far on one side of zero as a share of the other. */
const BALANCE = 0.3;

/** Null if there is no value. NaN is none. */
export function shadingOf(values: Float64Array, label: string): Shading | null {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return null;
  const [least, most] = extent(finite);
  const [lower, upper] = [TAIL, 1 - TAIL].map((share) => quantile(finite, share));
  // A few extremes must not wash out the rest, but a smooth surface keeps its whole range.
  const slack = upper > lower ? 0.2 * (upper - lower) : Infinity;
  const [from, to] = [lower - least > slack ? lower : least, most - upper > slack ? upper : most];
  const reach = Math.max(-from, to);
  const isDiverging = Math.min(-from, to) > BALANCE * reach;
  const spread = from === to ? Math.abs(from) / 10 || 1 : 0;
  const [low, high] = isDiverging ? nice(-reach, reach, 12) : nice(from - spread, to + spread, 12);
  const ramp = range(STEPS)
    .map((step) => (step + 0.5) / STEPS)
    .map((share) => (isDiverging ? interpolateRdBu(1 - share) : interpolateViridis(share)));
  return { label, low, high, isDiverging, overflows: [least < low, most > high], ramp };
}

/** The place of a value's colour in the ramp. */
export function shadeOf({ low, high }: Shading, value: number): number {
  return Math.max(0, Math.min(STEPS - 1, Math.floor((STEPS * (value - low)) / (high - low))));
}

/** Red, green and blue of "#rrggbb" or "rgb(r, g, b)". */
export function channelsOf(colour: string): number[] {
  return colour.startsWith('#')
    ? colour.match(/\w\w/g)!.map((digits) => parseInt(digits, 16))
    : colour.match(/\d+/g)!.map(Number);
}

/** Black or white, whichever shows on the value's colour. Luma as in ITU-R BT.601. */
export function inkOn(shading: Shading, value: number): string {
  const [red, green, blue] = channelsOf(shading.ramp[shadeOf(shading, value)]);
  return 0.299 * red + 0.587 * green + 0.114 * blue < 115 ? '#ffffff' : '#10161d';
}

/** A tick or a contour level, without the noise of binary fractions. */
export function roundLabel(value: number): string {
  return String(Number(value.toPrecision(10))).replace('-', '−');
}
