import { DAY, MOON_GM, SUN_GM } from '../../earth/constants.ts';
import type { EarthFrames } from '../../earth/frames.ts';
import { tidalArguments } from '../../earth/tidal-arguments.ts';
import { modifiedJulianDate } from '../../earth/time.ts';
import { HarmonicField } from '../../field/harmonic-field.ts';
import { harmonicCount, type Harmonics } from '../../field/harmonics.ts';
import type { BlockAttractions } from '../../field/layer.ts';
import { oceanTides, type TideWave } from '../../field/ocean-tides.ts';
import { addLoveCorrections, addPoleTide, addSolidTides, SOLID_TIDE_DEGREE } from '../../field/tides.ts';
import { add, apply, applyTransposed, multiply, transpose } from '../../numeric/vector.ts';
import { part, type Matrix, type Workspace } from '../../numeric/workspace.ts';
import { relativity, solidTide, thirdBody, thirdBodyGradient } from '../perturbations.ts';
import type { Force, ForceName, Situation } from './force.ts';

export function fieldForce(workspace: Workspace, harmonics: Harmonics): Force {
  const field = new HarmonicField(harmonics, workspace);
  return {
    name: 'field',
    terms({ rotation, terrestrial }) {
      const { acceleration, gradient } = field.at(terrestrial);
      return [
        {
          acceleration: applyTransposed(rotation, acceleration),
          gradient: multiply(transpose(rotation), multiply(gradient, rotation)),
        },
      ];
    },
  };
}

/** `store` has three rows of work space; then, if the density partials are wanted, three rows for each node. */
export function layerForce(attractions: BlockAttractions, densities: Float64Array, store: Matrix): Force {
  return {
    name: 'layer',
    terms({ rotation, terrestrial, node }) {
      const target = part(store, node === null || store.rows === 3 ? 0 : 3 + 3 * node, 0, 3, store.columns);
      const { data, stride } = target;
      data.fill(0, 0, 3 * stride);
      attractions(terrestrial, target);
      let x = 0;
      let y = 0;
      let z = 0;
      for (let block = 0; block < densities.length; block++) {
        x += densities[block] * data[block];
        y += densities[block] * data[stride + block];
        z += densities[block] * data[2 * stride + block];
      }
      return [{ acceleration: applyTransposed(rotation, [x, y, z]) }];
    },
  };
}

export const BODY_FORCES: readonly Force[] = (
  [
    ['moon', MOON_GM],
    ['sun', SUN_GM],
  ] as const
).map(([name, gm]) => ({
  name,
  terms: (situation) => [
    {
      acceleration: thirdBody(situation.position, situation[name], gm),
      gradient: thirdBodyGradient(situation.position, situation[name], gm),
    },
  ],
}));

export const SIMPLE_TIDE_FORCE: Force = {
  name: 'solid-tides',
  terms: ({ position, sun, moon }) => [
    { acceleration: add(solidTide(position, sun, SUN_GM), solidTide(position, moon, MOON_GM)) },
  ],
};

/** The attraction of coefficients that `fill` adds up afresh at each time. */
function tidalForce(
  workspace: Workspace,
  name: ForceName,
  { gm, radius }: Harmonics,
  degree: number,
  fill: (changes: Harmonics, situation: Situation) => void,
): Force {
  const [cosine, sine] = [0, 1].map(() => new Float64Array(harmonicCount(degree)));
  const changes = { gm, radius, degree, cosine, sine };
  const field = new HarmonicField(changes, workspace);
  return {
    name,
    terms(situation) {
      cosine.fill(0);
      sine.fill(0);
      fill(changes, situation);
      field.reloadCoefficients();
      return [
        { acceleration: applyTransposed(situation.rotation, field.at(situation.terrestrial).acceleration) },
      ];
    },
  };
}

/** With the pole tide, unless the pole is unknown. */
export function solidTideForce(
  workspace: Workspace,
  reference: Harmonics,
  frames: EarthFrames,
  hasPole: boolean,
): Force {
  return tidalForce(
    workspace,
    'solid-tides',
    reference,
    SOLID_TIDE_DEGREE,
    (changes, { time, rotation, sun, moon }) => {
      addSolidTides(changes, { sun: apply(rotation, sun), moon: apply(rotation, moon) });
      addLoveCorrections(changes, tidalArguments(frames.origin, time));
      if (hasPole) addPoleTide(changes, frames.pole(time), modifiedJulianDate(frames.origin) + time / DAY);
    },
  );
}

export function oceanTideForce(
  workspace: Workspace,
  reference: Harmonics,
  { origin }: EarthFrames,
  waves: readonly TideWave[],
): Force {
  const addWaves = oceanTides(waves);
  return tidalForce(
    workspace,
    'ocean-tides',
    reference,
    Math.max(...waves.map(({ degree }) => degree)),
    (changes, { time }) => addWaves(changes, tidalArguments(origin, time)),
  );
}

export const RELATIVITY_FORCE: Force = {
  name: 'relativity',
  terms: ({ position, velocity, rotation, sun }) => [
    { acceleration: relativity(position, velocity, rotation[2], sun) },
  ],
};
