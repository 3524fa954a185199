import { range } from 'd3-array';
import { secondsBetween } from '../earth/time.ts';
import { addScaled, norm, vectorAt } from '../numeric/vector.ts';
import { Workspace } from '../numeric/workspace.ts';
import { ArcIntegrator } from './arc-integrator.ts';
import type { ArcSpan, Forces } from './arc-span.ts';
import { situationOf, sumOfTerms } from './dynamics.ts';
import type { Ephemeris } from './ephemeris.ts';
import type { ForceName } from './forces/force.ts';

export interface ForceSizes {
  /** Seconds from the start of the arc. */
  readonly times: readonly number[];
  /** The size of each acceleration at those times. That of the field leaves out GM/r². */
  readonly forces: readonly { readonly name: ForceName; readonly sizes: readonly number[] }[];
}

const MOST_SAMPLES = 720;

/** `ephemeris` holds the Earth-fixed states of the arc that has these parameters. */
export function forceSizes(
  forces: Forces,
  arc: ArcSpan,
  parameters: Float64Array,
  ephemeris: Ephemeris,
  densityOffsets: Float64Array | null = null,
): ForceSizes {
  const model = new ArcIntegrator(new Workspace(), forces, densityOffsets).forceModel(arc);
  const lead = secondsBetween(model.frames.origin, ephemeris.start);
  const { length } = ephemeris.times;
  const samples = range(0, length, Math.ceil(length / MOST_SAMPLES)).map((row) => {
    const time = lead + ephemeris.times[row];
    const [position, velocity] = [ephemeris.positions, ephemeris.velocities!].map((values) =>
      vectorAt(values, 3 * row),
    );
    const situation = situationOf(model, time, model.frames.toCelestial(time, { position, velocity }), null);
    const sizes = model.forces.map(({ name, terms }) => {
      const central = name === 'field' ? forces.gravity.gm / norm(position) ** 3 : 0;
      return norm(addScaled(sumOfTerms(terms(situation), parameters), situation.position, central));
    });
    return { time, sizes };
  });
  return {
    times: samples.map(({ time }) => time),
    forces: model.forces.map(({ name }, place) => ({
      name,
      sizes: samples.map(({ sizes }) => sizes[place]),
    })),
  };
}
