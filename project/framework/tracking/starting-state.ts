import { DAY } from '../../../core/earth/constants.ts';
import type { EarthFrames, State } from '../../../core/earth/frames.ts';
import { formatDay, secondsBetween } from '../../../core/earth/time.ts';
import { InputError, listSome, mention } from '../../../core/input-error.ts';
import { norm } from '../../../core/numeric/vector.ts';
import { covers, orbitOfEphemeris } from '../../../core/orbit/ephemeris.ts';
import { stateOn } from '../../../core/orbit/trajectory.ts';
import { motionOf, nearestElements, stateOfElements, STALE_ELEMENTS } from '../../../core/orbit/two-line.ts';
import { findLead, quickened } from '../../../core/tracking/alignment.ts';
import { recordingsOf } from './signals.ts';
import type { Inputs } from '../inputs.ts';
import type { StoredPass } from './repeated-passes.ts';
import type { Tracked } from './selection.ts';

/** In metres along the track. */
const NOTABLE_SHIFT = 50e3;

/** At the origin of the frames. Elements are first moved along their track to meet the arc's passes. */
export function startingState(
  inputs: Inputs,
  tracked: Tracked,
  frames: EarthFrames,
  passes: readonly StoredPass[],
): State {
  const { origin } = frames;
  const ephemeris = [tracked.precise, ...tracked.approximate].find(
    (candidate) => candidate && covers(candidate, origin, 61),
  );
  if (ephemeris) return stateOn(orbitOfEphemeris(ephemeris, frames), 0);
  const elements = nearestElements(tracked.elements, origin);
  const age = elements ? Math.abs(secondsBetween(elements.epoch, origin)) / DAY : Infinity;
  if (!elements || age > 10 * STALE_ELEMENTS) {
    const others = listSome(inputs.satelliteNames());
    const nearest = elements ? ` (its nearest two-line elements are ${age.toFixed(0)} days away)` : '';
    throw new InputError(
      `there is no starting orbit for that date${nearest || (others ? ` (the project has orbits of ${others})` : '')}. Import two-line elements or an SP3 file of that satellite; if they name it differently, give its name on import (${mention('import.satellite')}), or name the elements for the run (${mention('candidates')})`,
    );
  }
  if (age > STALE_ELEMENTS)
    inputs.warn(
      `Some arcs of ${tracked.name} start from two-line elements more than ${STALE_ELEMENTS} days away.`,
    );

  const lead = findLead(recordingsOf(inputs, passes, tracked.stations), motionOf(elements), origin);
  const state = stateOfElements(elements, frames, lead?.seconds);
  if (!lead) return state;
  const shift = lead.seconds * norm(state.velocity);
  if (Math.abs(shift) > NOTABLE_SHIFT)
    inputs.warn(
      `On ${formatDay(origin.day)} the passes put ${tracked.name} ${Math.abs(shift / 1000).toFixed(0)} km ${shift > 0 ? 'ahead of' : 'behind'} its two-line elements, so the starting orbit was moved there.`,
    );
  return quickened(state, lead.rate);
}
