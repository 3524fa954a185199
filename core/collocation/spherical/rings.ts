import { normalGravity, type NormalField } from '../../field/normal-field.ts';
import { parallelAt, type Parallel } from '../../field/parallels.ts';
import { FourierSeries } from '../../numeric/fourier-series.ts';
import { gaussLegendre } from '../../numeric/quadrature.ts';
import { sharedDoubles } from '../../numeric/shared.ts';
import { sum } from '../../numeric/statistics.ts';

export type RingFunctional = 'height-anomaly' | 'anomaly' | 'disturbance' | 'gradient';

/** Values of one kind, evenly spaced all round one parallel. */
export interface Ring {
  readonly functional: RingFunctional;
  /** Geodetic. */
  readonly latitude: number;
  readonly height: number;
  readonly firstLongitude: number;
  readonly count: number;
  /** The side of the blocks that the values are means of, or zero. */
  readonly blockSize: number;
  /** The variance of each value. */
  readonly noise: number;
  /** Eastwards. Null if only errors are wanted. */
  readonly values: Float64Array | null;
}

/** One circle of a ring's quadrature in latitude. Degree n is weighted by a polynomial in n, lowest power first. */
export interface Circle extends Pick<Parallel, 'radius' | 'sine' | 'cosine'> {
  readonly polynomial: readonly [number, number, number];
}

/** A ring as the solver sees it. */
export interface PreparedRing extends Pick<Ring, 'firstLongitude' | 'count' | 'blockSize' | 'noise'> {
  readonly circles: readonly Circle[];
  /** Where its frequencies begin among the spectra. */
  readonly offset: number;
}

/** A point at a pole senses only order zero. */
export function isAtPole({ latitude }: Pick<Ring, 'latitude'>): boolean {
  return Math.abs(latitude) > Math.PI / 2 - 1e-9;
}

export function circleCount(blockSize: number, degree: number): number {
  return blockSize === 0 ? 1 : Math.ceil((blockSize * degree) / 2) + 4;
}

/** Sansò and Tscherning 2003, §2.1, with derivatives along the radius. `gravity` is normal gravity. */
export function degreePolynomial(
  functional: RingFunctional,
  radius: number,
  gravity: number,
): [number, number, number] {
  switch (functional) {
    case 'height-anomaly':
      return [1 / gravity, 0, 0];
    case 'anomaly':
      return [-1 / radius, 1 / radius, 0];
    case 'disturbance':
      return [1 / radius, 1 / radius, 0];
    case 'gradient':
      return [2 / radius ** 2, 3 / radius ** 2, 1 / radius ** 2];
  }
}

/** At the true radius and geocentric latitude. A block's mean is taken at one height above the ellipsoid. */
export function circlesOf(
  { functional, latitude, height, blockSize }: Pick<Ring, 'functional' | 'latitude' | 'height' | 'blockSize'>,
  normal: NormalField,
  degree: number,
): Circle[] {
  const { nodes, weights } = gaussLegendre(circleCount(blockSize, degree));
  const latitudes = nodes.map((node) => latitude + (node * blockSize) / 2);
  const areas = latitudes.map((value, index) => weights[index] * Math.cos(value));
  return latitudes.map((value, index) => {
    const { radius, sine, cosine } = parallelAt(normal, value, height, 'geocentric');
    const share = areas[index] / sum(areas);
    const [constant, linear, square] = degreePolynomial(
      functional,
      radius,
      normalGravity(normal, value, height),
    );
    return { radius, sine, cosine, polynomial: [share * constant, share * linear, share * square] };
  });
}

export function frequencyCount(count: number): number {
  return Math.floor(count / 2) + 1;
}

/** The frequencies 0 and count / 2 have a cosine alone. */
export function lacksSine(frequency: number, count: number): boolean {
  return (2 * frequency) % count === 0;
}

/** The norm of a sampled wave of unit amplitude. */
export function waveNorm(frequency: number, count: number): number {
  return Math.sqrt(lacksSine(frequency, count) ? count : count / 2);
}

/**
 * The rings, and their values in an orthonormal Fourier basis that starts at each ring's first longitude: cosine
 * and sine in turn. White noise keeps its variance there. Sansò and Tscherning 2003, (23).
 */
export function prepareRings(
  rings: readonly Ring[],
  normal: NormalField,
  degree: number,
): { rings: PreparedRing[]; spectra: Float64Array } {
  const spectra = sharedDoubles(2 * sum(rings.map(({ count }) => frequencyCount(count))));
  const transforms = new Map<number, FourierSeries>();
  let end = 0;
  const prepared = rings.map((ring) => {
    const { firstLongitude, count, blockSize, noise, values } = ring;
    const offset = end;
    end += 2 * frequencyCount(count);
    if (values && !transforms.has(count))
      transforms.set(count, new FourierSeries(count, 0, (2 * Math.PI) / count, frequencyCount(count)));
    for (const part of values ? [0, 1] : []) {
      const amplitudes = new Float64Array(2 * count);
      values!.forEach((value, index) => (amplitudes[2 * index + part] = value));
      transforms.get(count)!.evaluate(amplitudes, spectra.subarray(offset + part), 2);
    }
    for (let at = offset; at < end; at++) spectra[at] /= waveNorm((at - offset) >> 1, count);
    return { firstLongitude, count, blockSize, noise, offset, circles: circlesOf(ring, normal, degree) };
  });
  return { rings: prepared, spectra };
}
