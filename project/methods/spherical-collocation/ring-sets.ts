import { pairs } from 'd3-array';
import { findRings, type FoundRing } from '../../../core/collocation/spherical/find-rings.ts';
import type { Ring, RingFunctional } from '../../../core/collocation/spherical/rings.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { extent, mean, min, sum, withoutGaps } from '../../../core/numeric/statistics.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Places } from '../../framework/field/places.ts';
import { COMPONENTS, type Component } from '../../framework/field/quantities.ts';
import type { Inputs } from '../../framework/inputs.ts';

/** A data set, or planned observations, on parallels from south to north. */
export interface RingSet {
  readonly name: string;
  readonly component: Component;
  readonly rings: readonly Ring[];
}

/** In each quantity's own unit. */
const USUAL_NOISE: Readonly<Record<RingFunctional, number>> = {
  anomaly: 1,
  disturbance: 1,
  'height-anomaly': 0.1,
  gradient: 0.01,
};
/** Errors along a parallel may differ by this factor without a warning. */
const EVEN_NOISE = 1.1;
/** In standard deviations: repeated values of one place may differ by this without a warning. */
const AGREEMENT = 5;

export const ringsOf = (sets: readonly RingSet[]): Ring[] => sets.flatMap(({ rings }) => rings);
export const valueCount = (rings: readonly Ring[]): number => sum(rings, ({ count }) => count);

/** The variance in SI of a noise that is given in the quantity's own unit, or else of the usual one. */
export function noiseVariance(inputs: Inputs, name: string, component: Component, given?: number): number {
  const { functional, unit } = COMPONENTS[component];
  const noise = given ?? USUAL_NOISE[functional as RingFunctional];
  if (given === undefined)
    inputs.warn(
      `No noise is given for ${name}, so ${noise} ${unit.symbol} is taken. Set it with ${mention('noise')}.`,
    );
  return (noise * unit.size) ** 2;
}

/** Null if the parallel states no errors. */
function statedVariance(inputs: Inputs, name: string, { places, latitude }: FoundRing): number | null {
  const sigmas = places.flatMap(([{ sigma }]) => sigma ?? []);
  if (sigmas.length === 0) return null;
  const [least, most] = extent(sigmas);
  if (most === 0)
    throw new InputError(
      `${name} is free of noise at latitude ${inDegrees(latitude)}°, and each parallel needs some. Give a small one with ${mention('noise')}.`,
    );
  if (most > EVEN_NOISE * least || sigmas.length < places.length)
    inputs.warn(
      `The errors of ${name} vary along its parallels. Each parallel takes the RMS of those that it states.`,
    );
  return mean(sigmas, (sigma) => sigma ** 2);
}

function blockSizes(name: string, found: readonly FoundRing[], areMeans: boolean): number[] {
  const latitudeStep = min(pairs(found), ([south, north]) => north.latitude - south.latitude);
  return found.map(({ latitude, count, places }) => {
    const where = `at latitude ${inDegrees(latitude)}°`;
    const [[{ blockSize }]] = places;
    if (places.some(([point]) => point.blockSize !== blockSize))
      throw new InputError(`The block size of ${name} varies along the parallel ${where}.`);
    const size = blockSize ?? (areMeans ? (2 * Math.PI) / count : 0);
    if (Math.abs(latitude) + 0.499 * size > Math.PI / 2)
      throw new InputError(
        `The blocks of ${name} ${where} reach across the pole. Block means must be given at the centres of their cells.`,
      );
    if (blockSize === null && areMeans && Math.abs(latitudeStep / size - 1) > 0.01)
      throw new InputError(
        `The cells of ${name} ${where} are not as high as they are wide, which ${mention('means')} needs.`,
      );
    return size;
  });
}

export function ringSetOf(
  inputs: Inputs,
  { name, kind, points }: Places,
  given: number | undefined,
  areMeans: boolean,
): RingSet {
  const component = kind as Component;
  const functional = COMPONENTS[component].functional as RingFunctional;
  const found = findRings(name, points);
  const sizes = blockSizes(name, found, areMeans);
  const rings = found.map((ring, index): Ring => {
    const { places, ...layout } = ring;
    const stated = given === undefined ? statedVariance(inputs, name, ring) : null;
    const noise = stated ?? noiseVariance(inputs, name, component, given);
    const values = Float64Array.from(places, (place) => mean(withoutGaps(place, ({ value }) => value)));
    const limit = AGREEMENT * Math.sqrt(noise);
    if (places.some((place, at) => place.some(({ value }) => Math.abs(value! - values[at]) > limit)))
      inputs.warn(
        `${name} has values that disagree at one place, on a pole or a repeated meridian. Their mean is taken.`,
      );
    return { ...layout, functional, blockSize: sizes[index], noise, values };
  });
  return { name, component, rings };
}
