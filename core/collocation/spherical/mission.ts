import { range } from 'd3-array';
import { toGeodetic, type Ellipsoid } from '../../earth/ellipsoid.ts';
import type { Ring } from './rings.ts';

export type RingLayout = Pick<Ring, 'latitude' | 'height' | 'firstLongitude' | 'count' | 'blockSize'>;

/** A circular orbit, whose observations are averaged to a grid. */
export interface Mission {
  /** Above the equator. */
  readonly height: number;
  /** A parallel has this many values. Parallels are as far apart as those values. */
  readonly count: number;
  /** The radius of the cap about each pole that the orbit misses. */
  readonly polarGap: number;
}

/** All at one distance from the Earth's centre, and evenly spaced in geocentric latitude. */
export function missionRings({ height, count, polarGap }: Mission, ellipsoid: Ellipsoid): RingLayout[] {
  const step = (2 * Math.PI) / count;
  const last = Math.floor((Math.PI / 2 - polarGap) / step + 1e-9);
  const radius = ellipsoid.semimajorAxis + height;
  return range(-last, last + 1).map((row) => {
    const place = toGeodetic([radius * Math.cos(row * step), 0, radius * Math.sin(row * step)], ellipsoid);
    const isPole = 4 * Math.abs(row) === count;
    return {
      latitude: place.latitude,
      height: place.height,
      firstLongitude: 0,
      count: isPole ? 1 : count,
      blockSize: 0,
    };
  });
}

/** Block means on the ellipsoid that cover both polar gaps. */
export function gapRings({ count, polarGap }: Mission): RingLayout[] {
  const step = (2 * Math.PI) / count;
  return range(Math.ceil(polarGap / step - 1e-9))
    .flatMap((row) => [-1, 1].map((side) => side * (Math.PI / 2 - (row + 0.5) * step)))
    .sort((first, second) => first - second)
    .map((latitude) => ({ latitude, height: 0, firstLongitude: step / 2, count, blockSize: step }));
}
