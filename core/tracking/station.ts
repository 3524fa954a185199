import { DAYS_IN_YEAR } from '../earth/constants.ts';
import { localAxes, toGeodetic } from '../earth/ellipsoid.ts';
import { add, addScaled, applyTransposed, subtract, ZERO, type Vector3 } from '../numeric/vector.ts';
import type { Pass } from './pass.ts';

export const STATION_STATUSES = ['fixed', 'weighted', 'free'] as const;
export type StationStatus = (typeof STATION_STATUSES)[number];

/** When something is valid, in modified Julian dates. Null leaves that end open. */
export interface Span {
  readonly firstDay: number | null;
  readonly lastDay: number | null;
}

export interface Eccentricity extends Span {
  /** From the mark to the antenna: east, north and up, in metres. */
  readonly offset: Vector3;
}

/** One term of the motion after an earthquake, as the ITRF models it. */
export interface PostSeismicTerm {
  readonly shape: 'logarithmic' | 'exponential';
  /** East, north or up. */
  readonly axis: 0 | 1 | 2;
  /** The earthquake's modified Julian date. */
  readonly day: number;
  /** In metres. */
  readonly amplitude: number;
  readonly relaxationYears: number;
}

/** One solution for a tracking station's mark in the terrestrial frame. A station has several if its position jumps. */
export interface Station extends Span {
  readonly code: string;
  readonly name: string;
  readonly position: Vector3;
  /** In metres a year, from `referenceDay`. */
  readonly velocity: Vector3;
  readonly referenceDay: number | null;
  readonly status: StationStatus;
  /** The error of each coordinate, in metres. It counts when the station is weighted. */
  readonly sigma: number | null;
  /** The antenna above the mark, in metres. */
  readonly antennaHeight: number;
  readonly eccentricities?: readonly Eccentricity[];
  /** Their sum is added to the position at every date, also at `referenceDay`. */
  readonly postSeismic?: readonly PostSeismicTerm[];
  /** An adjusted station has 3 by 3 blocks in m², with each adjusted station before it in its set, then with itself. */
  readonly covariance?: Float64Array;
}

/** A surveyed vector from one station to another, along the terrestrial axes. */
export interface Tie {
  readonly from: string;
  readonly to: string;
  readonly vector: Vector3;
  readonly sigma: number;
}

/** A fixed station that does not move, and has nothing else to say. */
export function plainStation(code: string, name: string, position: Vector3): Station {
  return {
    code,
    name,
    position,
    velocity: ZERO,
    referenceDay: null,
    firstDay: null,
    lastDay: null,
    status: 'fixed',
    sigma: null,
    antennaHeight: 0,
  };
}

export function stationKey(code: string): string {
  return code.toUpperCase();
}

/** Along the terrestrial axes: Altamimi et al. 2016, ITRF2014, appendix C. */
function postSeismicMotion({ position, postSeismic }: Station, day: number): Vector3 {
  if (!postSeismic) return ZERO;
  const local: [number, number, number] = [0, 0, 0];
  for (const { shape, axis, day: earthquake, amplitude, relaxationYears } of postSeismic) {
    const elapsed = Math.max(0, day - earthquake) / DAYS_IN_YEAR / relaxationYears;
    local[axis] += amplitude * (shape === 'logarithmic' ? Math.log1p(elapsed) : -Math.expm1(-elapsed));
  }
  return applyTransposed(localAxes(toGeodetic(position)), local);
}

export function positionOnDay(station: Station, day: number): Vector3 {
  const { position, velocity, referenceDay } = station;
  const moved = referenceDay ? addScaled(position, velocity, (day - referenceDay) / DAYS_IN_YEAR) : position;
  return add(moved, postSeismicMotion(station, day));
}

/** The station, moved so that it is at `position` on `day`. It keeps its motion. */
export function placedOnDay<Entry extends Station>(station: Entry, position: Vector3, day: number): Entry {
  return { ...station, position: subtract(position, postSeismicMotion(station, day)), referenceDay: day };
}

export function daysOutside({ firstDay, lastDay }: Span, day: number): number {
  return Math.max(0, (firstDay ?? day) - day, day - (lastDay ?? day));
}

/** The last one listed; but of two with spans, the one that holds `day` or lies nearer to it. */
export function validOn<Entry extends Span>(entries: readonly Entry[], day: number): Entry {
  return entries.reduce((rival, entry) =>
    (rival.firstDay ?? rival.lastDay) === null || daysOutside(entry, day) <= daysOutside(rival, day)
      ? entry
      : rival,
  );
}

export function solutionsByStation<Entry extends Station>(stations: readonly Entry[]): Map<string, Entry[]> {
  return Map.groupBy(stations, ({ code }) => stationKey(code));
}

export function stationsOnDay<Entry extends Station>(
  stations: readonly Entry[],
  day: number,
): Map<string, Entry> {
  return new Map([...solutionsByStation(stations)].map(([key, own]) => [key, validOn(own, day)]));
}

/** East, north and up. */
export function eccentricityOn({ eccentricities }: Station, day: number): Vector3 {
  return eccentricities ? validOn(eccentricities, day).offset : ZERO;
}

/**
 * Where the antenna of a pass is on `day`, counted from `mark`. A height that the pass states reaches from the mark to
 * the phase centre, so it stands in place of the eccentricity's. A reduced pass needs no eccentricity.
 */
export function mountAntenna(
  station: Station,
  mark: Vector3,
  day: number,
  pass: Pick<Pass, 'stationAntenna' | 'isReduced'>,
): { stationAntenna: number; stationOffset: Vector3 } {
  const [east, north, up] = pass.isReduced ? ZERO : eccentricityOn(station, day);
  return {
    stationAntenna: (pass.stationAntenna || up) + station.antennaHeight,
    stationOffset: add(
      subtract(positionOnDay(station, day), mark),
      applyTransposed(localAxes(toGeodetic(mark)), [east, north, 0]),
    ),
  };
}
