import { range } from 'd3-array';
import { DEGREE } from '../earth/constants.ts';
import { localAxes, toGeodetic } from '../earth/ellipsoid.ts';
import type { EarthFrames } from '../earth/frames.ts';
import { minimiseBetween } from '../numeric/minimise.ts';
import { greatest } from '../numeric/statistics.ts';
import { apply, dot, subtract, unit, type Vector3 } from '../numeric/vector.ts';
import type { Orbit } from '../orbit/trajectory.ts';
import { dopplerModel } from './doppler.ts';
import { Link } from './link.ts';

export interface Sighting {
  readonly time: number;
  readonly azimuth: number;
  /** Without refraction. */
  readonly elevation: number;
  readonly range: number;
  readonly rangeRate: number;
}

export interface PredictedPass {
  /** Its place among the marks. */
  readonly station: number;
  readonly rise: Sighting;
  readonly culmination: Sighting;
  readonly set: Sighting;
  /** Whether the satellite is up already when the span begins, or still when it ends. */
  readonly isCut: boolean;
  readonly curve: readonly Sighting[];
}

export interface Watch {
  readonly marks: readonly Vector3[];
  readonly minimumElevation: number;
  /** Seconds between the points of a curve. */
  readonly step: number;
}

const DOWNLINK = { link: 'down', stationAntenna: 0, satelliteAntenna: 0, pressure: null } as const;
/** In seconds. The elevation has at most one maximum in two such steps. */
const SEARCH_STEP = 30;
/** A pass whose top lies between two steps is not lower than this at either. */
const NEAR_MASK = 45 * DEGREE;
const TIME_TOLERANCE = 1e-3;

interface Point {
  readonly time: number;
  readonly elevation: number;
  /** Others may lack light time, and so look higher than a flat top. */
  readonly isMaximum?: boolean;
}

/** Bisects between a time at which the satellite is up and one at which it is not. */
function crossing(isUp: (time: number) => boolean, up: number, down: number): number {
  while (Math.abs(up - down) > TIME_TOLERANCE) {
    const middle = (up + down) / 2;
    if (isUp(middle)) up = middle;
    else down = middle;
  }
  return up;
}

/** Adds each maximum that may reach the mask, so that even a pass shorter than a step is found. */
function withMaxima(points: readonly Point[], elevationAt: (time: number) => number, mask: number): Point[] {
  const maxima = points.flatMap((point, index) => {
    const [before, after] = [points[index - 1] ?? point, points[index + 1] ?? point];
    if (point.elevation < Math.max(before.elevation, after.elevation, mask - NEAR_MASK)) return [];
    const time = minimiseBetween((at) => -elevationAt(at), before.time, after.time, 10 * TIME_TOLERANCE);
    return { time, elevation: elevationAt(time), isMaximum: true };
  });
  return [...points, ...maxima].sort((a, b) => a.time - b.time);
}

/** The passes between two times, as a receiver at each mark would hear them in a vacuum. */
export function predictPasses(
  orbit: Orbit,
  frames: EarthFrames,
  [from, to]: readonly [number, number],
  { marks, minimumElevation, step }: Watch,
): PredictedPass[] {
  const times = [...range(from, to, SEARCH_STEP), to];
  const track =
    marks.length > 0 ? times.map((time) => apply(frames.rotation(time), orbit.position(time))) : [];
  return marks.flatMap((mark, station) => {
    const link = new Link(orbit, frames, mark, DOWNLINK);
    const doppler = dopplerModel(orbit, frames, mark, DOWNLINK, 'none');
    const sight = (time: number): Sighting => {
      const { azimuth, elevation, range: distance } = link.ray(time);
      return { time, azimuth, elevation, range: distance, rangeRate: doppler(time, 0).rangeRate };
    };
    const elevationAt = (time: number): number => link.ray(time).elevation;
    const [, , zenith] = localAxes(toGeodetic(mark));
    const steps = times.map((time, index) => {
      // Light time matters only near the mask.
      const rough = Math.asin(Math.min(1, dot(zenith, unit(subtract(track[index], mark)))));
      return { time, elevation: Math.abs(rough - minimumElevation) < DEGREE ? elevationAt(time) : rough };
    });
    const points = withMaxima(steps, elevationAt, minimumElevation);
    const isUp = (index: number): boolean => points[index]?.elevation >= minimumElevation;
    const edge = (inside: number, outside: number): number =>
      crossing(
        (time) => elevationAt(time) >= minimumElevation,
        points[inside].time,
        (points[outside] ?? points[inside]).time,
      );
    return range(points.length)
      .filter((index) => isUp(index) && !isUp(index - 1))
      .map((first) => {
        let last = first;
        while (isUp(last + 1)) last++;
        const [rise, set] = [edge(first, first - 1), edge(last, last + 1)];
        const own = points.slice(first, last + 1);
        const maxima = own.filter(({ isMaximum }) => isMaximum);
        const top = greatest(maxima.length > 0 ? maxima : own, ({ elevation }) => elevation)!;
        return {
          station,
          rise: sight(rise),
          culmination: sight(top.time),
          set: sight(set),
          isCut: first === 0 || last === points.length - 1,
          curve: range(Math.ceil(rise / step) * step, set, step).map(sight),
        };
      });
  });
}
