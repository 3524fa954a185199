import { DEGREE } from '../../earth/constants.ts';
import type { Positions } from '../trend-fit.ts';

/** Twice the cap of the published curve: further apart, two points share no cell. */
const PUBLISHED_REACH = 12 * DEGREE;

export function arcBetween({ latitude, longitude }: Positions, first: number, second: number): number {
  const haversine =
    Math.sin((latitude[second] - latitude[first]) / 2) ** 2 +
    Math.cos(latitude[first]) *
      Math.cos(latitude[second]) *
      Math.sin((longitude[second] - longitude[first]) / 2) ** 2;
  return 2 * Math.asin(Math.sqrt(Math.min(1, haversine)));
}

/** The latitude and longitude at the end of an arc. */
export function endOfArc(
  latitude: number,
  longitude: number,
  arc: number,
  azimuth: number,
): [number, number] {
  const [sine, cosine] = [Math.sin(latitude), Math.cos(latitude)];
  const [north, east] = [Math.sin(arc) * Math.cos(azimuth), Math.sin(arc) * Math.sin(azimuth)];
  return [
    Math.asin(Math.max(-1, Math.min(1, sine * Math.cos(arc) + cosine * north))),
    longitude + Math.atan2(east, cosine * Math.cos(arc) - sine * north),
  ];
}

/** Gives the variance of the second less the first, from the covariances of `count` places. Najafi and others, (12) and (20). */
export function differenceVariance(
  covariances: Float64Array,
  count: number,
  first: number,
  second: number,
): number {
  const at = (row: number, column: number): number => covariances[row * count + column];
  return Math.max(0, at(first, first) + at(second, second) - 2 * at(first, second));
}

/**
 * Najafi and others, (38): an empirical curve for a model of degree 20 and a cap of 6°. It dips below zero near 10°
 * and rises again beyond, so it is cut off there.
 */
export function publishedCorrelation(arc: number): number {
  const degrees = arc / DEGREE;
  return arc >= PUBLISHED_REACH * (1 - 1e-12)
    ? 0
    : Math.max(0, 1 - 0.46824364 * Math.log1p(degrees) + 0.0001206 * degrees ** 3);
}

/** Najafi and others, (21), row by row. The matrix need not be positive definite. */
export function publishedCovariances(places: Positions, variances: Float64Array): Float64Array {
  const count = variances.length;
  return new Float64Array(count * count).map((_, at) => {
    const [row, column] = [Math.floor(at / count), at % count];
    return (
      publishedCorrelation(arcBetween(places, row, column)) * Math.sqrt(variances[row] * variances[column])
    );
  });
}
