import { range } from 'd3-array';
import { usualSpacing } from '../../collocation/neighbours.ts';
import { signalsAt } from '../../collocation/signals.ts';
import { DEGREE, MEAN_RADIUS } from '../../earth/constants.ts';
import { localAxes } from '../../earth/ellipsoid.ts';
import type { Sites } from '../../field/derivatives.ts';
import { InputError } from '../../input-error.ts';
import { extent, max, min } from '../../numeric/statistics.ts';
import { addScaled, dot, scale, ZERO, type Matrix3 } from '../../numeric/vector.ts';

/**
 * The convex hull of the stations and a margin, on an orthographic chart: x northwards and y eastwards, as sines of
 * angles. Unlike (6-5) of Merry and Vaníček 1974 it holds at the poles, and a datum's tilt is a plane on it.
 */
export interface Area {
  /** East, north and up at the centre. */
  readonly axes: Matrix3;
  /** How far the area reaches in each of `DIRECTIONS`, clockwise from north. */
  readonly reaches: readonly number[];
  /** The middle and the half sides of the box around the area, in x and y. */
  readonly middle: readonly [number, number];
  readonly half: readonly [number, number];
  readonly margin: number;
}

const DIRECTIONS = range(64).map((index) => [
  Math.cos((index * Math.PI) / 32),
  Math.sin((index * Math.PI) / 32),
]);
/** Further from the centre the chart is too distorted. */
const WIDEST = 45 * DEGREE;
/** In metres. */
const NARROWEST = 10;

export function axesAt({ latitude, longitude }: Sites, index: number): Matrix3 {
  return localAxes({ latitude: latitude[index], longitude: longitude[index], height: 0 });
}

function placeOf([x, y, z]: readonly number[]): { latitude: number; longitude: number; height: number } {
  return { latitude: Math.atan2(z, Math.hypot(x, y)), longitude: Math.atan2(y, x), height: 0 };
}

function widthOf(reaches: readonly number[], direction: number): number {
  return reaches[direction] + reaches[direction + DIRECTIONS.length / 2];
}

/** `margin` is in radians. Without it, it is the stations' mean spacing. */
export function areaAround(stations: Sites, margin?: number): Area {
  const ups = Array.from(stations.latitude, (_, index) => axesAt(stations, index)[2]);
  const axes = localAxes(placeOf(ups.reduce((total, up) => addScaled(total, up, 1), ZERO)));
  const farthest = Math.acos(
    Math.min(
      1,
      min(ups, (up) => dot(up, axes[2])),
    ),
  );
  if (farthest > WIDEST)
    throw new InputError(
      `The deflections lie up to ${Math.round(farthest / DEGREE)}° from their centre, and one polynomial serves ${WIDEST / DEGREE}° at most. Split the region, or look for a station with a wrong position.`,
    );
  const places = ups.map((up) => [dot(up, axes[1]), dot(up, axes[0])]);
  const bare = DIRECTIONS.map(([north, east]) => max(places, ([x, y]) => north * x + east * y));
  const [width, length] = extent(range(32), (turn) => widthOf(bare, turn));
  if (length * MEAN_RADIUS < NARROWEST)
    throw new InputError('The deflections are all at one place, so they span no area.');
  const spacing = Math.max(
    Math.sqrt((Math.max(0, width) * length) / ups.length),
    length / ups.length,
    usualSpacing(signalsAt('potential', stations)),
  );
  const taken = Math.max(NARROWEST / MEAN_RADIUS, Math.min(margin ?? spacing, (1 - Math.sin(WIDEST)) / 2));
  const reaches = bare.map((reach) => reach + taken);
  return {
    axes,
    reaches,
    middle: [(reaches[0] - reaches[32]) / 2, (reaches[16] - reaches[48]) / 2],
    half: [(reaches[0] + reaches[32]) / 2, (reaches[16] + reaches[48]) / 2],
    margin: taken,
  };
}

function holds({ reaches }: Area, x: number, y: number): boolean {
  return DIRECTIONS.every(([north, east], index) => north * x + east * y <= reaches[index]);
}

/** The indices of the sites in the area. */
export function indicesInside(area: Area, sites: Sites): number[] {
  return range(sites.latitude.length).filter((index) => {
    const [east, north, along] = area.axes.map((axis) => dot(axis, axesAt(sites, index)[2]));
    return along > 0 && holds(area, north, east);
  });
}

/** About `count` evenly spread sites in the area, at sea level. */
export function latticeIn(area: Area, count: number): Sites {
  const { axes, middle, half, reaches } = area;
  // A strip that runs obliquely fills little of its box.
  const surface = min(range(16), (turn) => widthOf(reaches, turn) * widthOf(reaches, turn + 16));
  const step = Math.sqrt(surface / count);
  const [xs, ys] = half.map((size, axis) => {
    const steps = Math.max(3, Math.round((2 * size) / step));
    return range(steps).map((index) => middle[axis] + size * ((2 * index + 1) / steps - 1));
  });
  const places = xs.flatMap((x) =>
    ys
      .filter((y) => holds(area, x, y))
      .map((y) =>
        placeOf(addScaled(addScaled(scale(axes[2], Math.sqrt(1 - x * x - y * y)), axes[1], x), axes[0], y)),
      ),
  );
  return {
    latitude: Float64Array.from(places, ({ latitude }) => latitude),
    longitude: Float64Array.from(places, ({ longitude }) => longitude),
    height: new Float64Array(places.length),
  };
}
