import { apply, applyTransposed, subtract, vectorAt } from '../numeric/vector.ts';
import { ORBIT_AXES, orbitAxes, stateOn } from '../orbit/trajectory.ts';
import type {
  Geometry,
  GroupOfType,
  LinearisedGroup,
  ObservationType,
  OrbitTerm,
} from './observation-type.ts';

/** Earth-fixed positions of a satellite. Their times count from the start of their arc. */
export interface PositionGroup extends GroupOfType<'positions', { readonly positions: Float64Array }> {
  /** The error of each coordinate. */
  readonly sigma: number;
}

function linearise(
  { observed: { times, positions }, sigma }: PositionGroup,
  { orbit, frames }: Geometry,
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

/** Each position gives three rows: radial, along track and across it. */
export const POSITIONS: ObservationType<PositionGroup> = {
  title: 'Positions',
  unit: 'm',
  width: 3,
  labelOf: (_, row) => ORBIT_AXES[row % 3],
  sigmaOf: ({ sigma }) => sigma,
  linearise,
};
