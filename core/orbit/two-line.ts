import { sgp4, twoline2satrec } from 'satellite.js';
import type { EarthFrames, State } from '../earth/frames.ts';
import { formatEpoch, secondsBetween, type Epoch } from '../earth/time.ts';
import { InputError } from '../input-error.ts';

export interface ElementSet {
  /** From the title line, or empty. */
  readonly name: string;
  readonly catalogueNumber: string;
  /** Such as 2010-013A, or empty. */
  readonly designator: string;
  readonly epoch: Epoch;
  readonly firstLine: string;
  readonly secondLine: string;
}

/** The celestial state at the frames' origin, by SGP4. */
export function stateOfElements(elements: ElementSet, frames: EarthFrames): State {
  const result = sgp4(
    twoline2satrec(elements.firstLine, elements.secondLine),
    secondsBetween(elements.epoch, frames.origin) / 60,
  );
  if (!result || !Number.isFinite(result.position.x)) {
    throw new InputError(
      `the two-line elements of ${formatEpoch(elements.epoch)} give no orbit at ${formatEpoch(frames.origin)}`,
    );
  }
  const [position, velocity] = [result.position, result.velocity].map(
    ({ x, y, z }) => [1000 * x, 1000 * y, 1000 * z] as const,
  );
  return frames.toCelestial(0, frames.temeToTerrestrial(0, { position, velocity }));
}
