import { range } from 'd3-array';
import { HOUR } from '../earth/constants.ts';
import type { State } from '../earth/frames.ts';
import { secondsBetween, type Epoch } from '../earth/time.ts';
import { minimiseBetween } from '../numeric/minimise.ts';
import { spread, spreadIndices } from '../numeric/spread.ts';
import { least, mean, median, rootMeanSquare, sum, withoutGaps } from '../numeric/statistics.ts';
import { scale } from '../numeric/vector.ts';
import type { Motion } from '../orbit/two-line.ts';
import { looksFrom, vantageOfRows, type Recording } from './vantage.ts';

// Old or borrowed elements are wrong mostly along the track, by more than a linearisation or a prior can bear.
// But the time of a Doppler curve shows that error directly, and a search finds it.

/** The satellite is `seconds` + `rate` × time ahead of its elements. */
export interface Lead {
  readonly seconds: number;
  readonly rate: number;
}

const MOST_PASSES = 12;
const MOST_POINTS = 16;
const FEWEST_POINTS = 4;
/** With fewer, a drift would take up the very slope that shows the lead. */
const FEWEST_POINTS_FOR_DRIFT = 10;
/** In seconds. The step is well within the bend of a low satellite's curve. */
const SEARCH_REACH = 900;
const SEARCH_STEP = 30;
/** In seconds. The adjustment copes with less. */
const SMALLEST_LEAD = 1;
/** A lead must cut the typical misfit to this share. */
const CLEAR_GAIN = 0.8;

function scatter(times: readonly number[], values: readonly number[], allowsDrift: boolean): number {
  const [offsets, rest] = [times, values].map((series) => {
    const middle = mean(series);
    return series.map((value) => value - middle);
  });
  const slope = allowsDrift
    ? sum(offsets.map((offset, row) => offset * rest[row])) / sum(offsets.map((offset) => offset ** 2)) || 0
    : 0;
  return rootMeanSquare(rest.map((value, row) => value - slope * offsets[row]));
}

interface Timing {
  /** The middle of the pass, in seconds from the origin. */
  readonly time: number;
  readonly misfit: (lead: number, allowsDrift?: boolean) => number;
}

function timingOf(recording: Recording, motion: Motion, origin: Epoch): Timing {
  const { pass } = recording;
  const rows = spreadIndices(pass.times.length, MOST_POINTS);
  const vantage = vantageOfRows(recording, rows);
  return {
    time: secondsBetween(origin, pass.start) + median(vantage.times),
    misfit(lead, allowsDrift = rows.length >= FEWEST_POINTS_FOR_DRIFT) {
      const rest = looksFrom(vantage, motion, lead)?.map(
        ({ rangeRate }, place) => pass.rangeRates[rows[place]] - rangeRate,
      );
      return rest ? scatter(vantage.times, rest, allowsDrift) : Infinity;
    },
  };
}

function bestLead({ misfit }: Timing): number {
  // With a drift, any short piece of a curve would fit the flat ends of another.
  const rough = least(range(-SEARCH_REACH, SEARCH_REACH + 1, SEARCH_STEP), (lead) => misfit(lead, false))!;
  return minimiseBetween(misfit, rough - SEARCH_STEP, rough + SEARCH_STEP, 0.05);
}

/** The line through the leads of the passes, by medians (Theil and Sen). Null if the elements are good enough as they are. */
export function findLead(recordings: readonly Recording[], motion: Motion, origin: Epoch): Lead | null {
  const timings = spread(
    recordings.filter(({ pass }) => pass.times.length >= FEWEST_POINTS),
    MOST_PASSES,
  ).map((recording) => timingOf(recording, motion, origin));
  const isOnTime = ({ misfit }: Timing): boolean =>
    misfit(0) <= Math.min(misfit(-2 * SMALLEST_LEAD), misfit(2 * SMALLEST_LEAD));
  if (timings.every(isOnTime)) return null;

  const leads = timings.map((timing) => ({ time: timing.time, seconds: bestLead(timing) }));
  const rates = leads.flatMap((first) =>
    leads
      .filter(({ time }) => time > first.time + HOUR)
      .map(({ time, seconds }) => (seconds - first.seconds) / (time - first.time)),
  );
  const rate = rates.length > 0 ? median(rates) : 0;
  const seconds = median(leads.map((lead) => lead.seconds - rate * lead.time));
  const leadAt = (time: number): number => seconds + rate * time;
  const isLarge = timings.some(({ time }) => Math.abs(leadAt(time)) > SMALLEST_LEAD);
  // A pass that the elements reach at neither time says nothing.
  const gain = median(withoutGaps(timings, ({ time, misfit }) => misfit(leadAt(time)) / misfit(0)));
  return isLarge && gain < CLEAR_GAIN ? { seconds, rate } : null;
}

/** The state on the same ellipse scaled to a mean motion that is greater by the share `rate`: Kepler's third law. */
export function quickened({ position, velocity }: State, rate: number): State {
  const size = (1 + rate) ** (-2 / 3);
  return { position: scale(position, size), velocity: scale(velocity, size * (1 + rate)) };
}
