import { DAY } from '../../../core/earth/constants.ts';
import { secondsBetween } from '../../../core/earth/time.ts';
import { isCoarse } from '../../../core/tracking/pass.ts';
import { stationKey } from '../../../core/tracking/station.ts';
import type { Tracked } from '../../framework/tracking/selection.ts';

// The settings of an orbit adjustment that follow from its data.

export function areCoarse(satellites: readonly Tracked[]): boolean {
  return satellites.every(({ passes, positions }) => !positions && passes.every(isCoarse));
}

export const USUAL_ARC_HOURS: number = 24;
const LONGEST_ARC_DAYS = 7;
/** A pass shows little more than a time and a distance, and an orbit with its drag has seven unknowns. */
const PASSES_IN_ARC = 12;

/** A day, unless the passes are coarse or from one station: then the whole days that hold enough of them. */
export function automaticArcHours(tracked: Tracked): number {
  const { passes, positions } = tracked;
  const stations = new Set(passes.map(({ station }) => stationKey(station)));
  if (positions || (stations.size > 1 && !areCoarse([tracked]))) return USUAL_ARC_HOURS;
  const days = secondsBetween(passes[0].start, passes[passes.length - 1].start) / DAY;
  const wanted = Math.ceil((days * PASSES_IN_ARC) / passes.length);
  return USUAL_ARC_HOURS * Math.max(1, Math.min(LONGEST_ARC_DAYS, wanted));
}
