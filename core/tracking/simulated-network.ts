import { localAxes, toCartesian, toGeodetic } from '../earth/ellipsoid.ts';
import type { Random } from '../numeric/random.ts';
import { add, apply, scale, type Vector3 } from '../numeric/vector.ts';
import { placedOnDay, positionOnDay, solutionsByStation, validOn, type Station } from './station.ts';

export interface SimulatedStation {
  readonly listed: Station;
  /** From the listed position to the true one: east, north and up, in metres. */
  readonly shift: Vector3;
  readonly truth: Station;
  /** The true position on the day of the simulation. */
  readonly position: Vector3;
}

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** One of `count` places that spread evenly over the ellipsoid: a Fibonacci lattice. */
export function latticePosition(index: number, count: number): Vector3 {
  const latitude = Math.asin(1 - (2 * index + 1) / count);
  return toCartesian({ latitude, longitude: index * GOLDEN_ANGLE, height: 0 });
}

/** The solutions that are valid at some time from the day `first` to `last`. */
export function solutionsBetween(stations: readonly Station[], first: number, last: number): Station[] {
  return [...solutionsByStation(stations).values()].flatMap((own) => {
    const changes = own.flatMap(({ firstDay }) => firstDay ?? []).filter((day) => day > first && day < last);
    const valid = new Set([first, ...changes, last].map((day) => validOn(own, day)));
    return own.filter((station) => valid.has(station));
  });
}

/** Moves a station at random, with the standard deviation `sigma` in each coordinate. */
export function displaceStation(
  listed: Station,
  sigma: number,
  day: number,
  random: Random,
): SimulatedStation {
  const displacement = scale([random.normal(), random.normal(), random.normal()], sigma);
  const position = add(positionOnDay(listed, day), displacement);
  const shift = apply(localAxes(toGeodetic(position)), displacement);
  return { listed, shift, position, truth: placedOnDay(listed, position, day) };
}
