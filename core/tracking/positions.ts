import type { LinearisedGroup, OrbitTerm } from './linearised.ts';
import type { EarthFrames } from '../earth/frames.ts';
import { apply, applyTransposed, subtract, vectorAt } from '../numeric/vector.ts';
import { orbitAxes, stateOn, type Orbit } from '../orbit/trajectory.ts';

/** Earth-fixed positions of a satellite, observed at seconds from the arc's start. */
export interface ObservedPositions {
  readonly times: Float64Array;
  readonly positions: Float64Array;
  /** Of each coordinate. */
  readonly sigma: number;
}

/** Each position gives three rows: radial, along track and across it. */
export function linearisePositions(
  { times, positions, sigma }: ObservedPositions,
  orbit: Orbit,
  frames: EarthFrames,
): LinearisedGroup {
  const misclosures = new Float64Array(3 * times.length);
  const orbitTerms: OrbitTerm[][] = [];
  times.forEach((time, index) => {
    const state = stateOn(orbit, time);
    const axes = orbitAxes(state);
    const observed = applyTransposed(frames.rotation(time), vectorAt(positions, 3 * index));
    misclosures.set(apply(axes, subtract(observed, state.position)), 3 * index);
    for (const direction of axes) orbitTerms.push([{ time, direction }]);
  });
  return {
    width: 3,
    misclosures,
    sigmas: new Float64Array(misclosures.length).fill(sigma),
    visible: Array.from(times, () => true),
    local: [],
    orbitTerms,
    global: [],
    details: {},
  };
}
