import type { Atmosphere } from '../../earth/atmosphere.ts';
import { apply, cross, dot, norm, scale, type Vector3 } from '../../numeric/vector.ts';
import {
  DRAG_PARAMETER,
  EMPIRICAL_TERMS,
  firstEmpirical,
  intervalAt,
  RADIATION_PARAMETER,
  type ParameterLayout,
} from '../parameters.ts';
import { drag, meanSunlitFraction, radiationPressure, type Shadow } from '../perturbations.ts';
import { orbitAxes } from '../trajectory.ts';
import type { Force } from './force.ts';

// The forces on a satellite's surface, and the accelerations that stand for what their models miss.

export function dragForce(atmosphere: Atmosphere, areaToMass: number, layout: ParameterLayout): Force {
  return {
    name: 'drag',
    terms: ({ time, position, velocity, rotation, site, sun }) => [
      {
        acceleration: drag(
          position,
          velocity,
          rotation[2],
          atmosphere(time, site, apply(rotation, sun)),
          areaToMass,
        ),
        parameter: DRAG_PARAMETER + intervalAt(layout.drag, time),
      },
    ],
  };
}

export function radiationForce(shadow: Shadow, areaToMass: number, step: number): Force {
  return {
    name: 'radiation',
    terms: ({ position, velocity, sun }) => [
      {
        acceleration: radiationPressure(
          position,
          sun,
          areaToMass * meanSunlitFraction(shadow, position, velocity, sun, step),
        ),
        parameter: RADIATION_PARAMETER,
      },
    ],
  };
}

/** The sine of the inclination below which the node is too restless to count from. */
const EQUATORIAL = 0.02;

export function empiricalForce(layout: ParameterLayout, startingNormal: Vector3): Force {
  const isEquatorial = Math.hypot(startingNormal[0], startingNormal[1]) < EQUATORIAL * norm(startingNormal);
  return {
    name: 'empirical',
    terms(situation) {
      const axes = orbitAxes(situation);
      const node = cross(isEquatorial ? [0, 1, 0] : [0, 0, 1], axes[2]);
      const waves = {
        constant: 1,
        cosine: dot(axes[0], node) / norm(node),
        sine: -dot(axes[1], node) / norm(node),
      };
      const first =
        firstEmpirical(layout) + EMPIRICAL_TERMS.length * intervalAt(layout.empirical, situation.time);
      return EMPIRICAL_TERMS.map(({ axis, wave }, term) => ({
        acceleration: scale(axes[axis], waves[wave]),
        parameter: first + term,
      }));
    },
  };
}
