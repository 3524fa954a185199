import { DAYS_IN_YEAR } from '../earth/constants.ts';
import { addScaled, type Vector3 } from '../numeric/vector.ts';

export const STATION_STATUSES = ['fixed', 'weighted', 'free'] as const;
export type StationStatus = (typeof STATION_STATUSES)[number];

/** A tracking station's mark in the terrestrial frame. Days are modified Julian. */
export interface Station {
  readonly code: string;
  readonly name: string;
  readonly position: Vector3;
  /** In metres a year, from `referenceDay`. */
  readonly velocity: Vector3;
  readonly referenceDay: number | null;
  /** The span of this solution, for a station that has several. */
  readonly firstDay: number | null;
  readonly lastDay: number | null;
  readonly status: StationStatus;
  /** Of each coordinate, in metres. Used when the station is weighted. */
  readonly sigma: number | null;
  /** The antenna above the mark, in metres. */
  readonly antennaHeight: number;
}

/** A surveyed vector from one station to another, along the terrestrial axes. */
export interface Tie {
  readonly from: string;
  readonly to: string;
  readonly vector: Vector3;
  readonly sigma: number;
}

export function stationKey(code: string): string {
  return code.toUpperCase();
}

export function positionOnDay({ position, velocity, referenceDay }: Station, day: number): Vector3 {
  return referenceDay === null
    ? position
    : addScaled(position, velocity, (day - referenceDay) / DAYS_IN_YEAR);
}

/** For each code, the last one listed; but of two with spans, the one that holds `day` or lies nearer to it. */
export function stationsOnDay<Entry extends Station>(
  stations: readonly Entry[],
  day: number,
): Map<string, Entry> {
  const distance = ({ firstDay, lastDay }: Station): number =>
    Math.max(0, (firstDay ?? day) - day, day - (lastDay ?? day));
  const chosen = new Map<string, Entry>();
  for (const station of stations) {
    const rival = chosen.get(stationKey(station.code));
    if (!rival || (rival.firstDay ?? rival.lastDay) === null || distance(station) <= distance(rival))
      chosen.set(stationKey(station.code), station);
  }
  return chosen;
}
