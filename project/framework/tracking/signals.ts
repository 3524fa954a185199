import { EarthFrames } from '../../../core/earth/frames.ts';
import { modifiedJulianDate } from '../../../core/earth/time.ts';
import { median } from '../../../core/numeric/statistics.ts';
import { satelliteKey } from '../../../core/orbit/satellites.ts';
import { splitByTransmitter } from '../../../core/tracking/identification.ts';
import type { Pass } from '../../../core/tracking/pass.ts';
import { positionOnDay, stationKey, stationsOnDay, type Station } from '../../../core/tracking/station.ts';
import type { Recording } from '../../../core/tracking/vantage.ts';
import type { Stored } from '../../store/datasets.ts';
import type { Inputs } from '../inputs.ts';

/** The curves that one transmitter may have sent, in order of time. */
export interface Signal {
  /** Such as "437.150 MHz". */
  readonly band: string;
  readonly recordings: readonly Recording<Stored<'doppler'>>[];
}

export const isCurve = ({ link, nominalFrequency }: Pass): boolean =>
  link === 'down' && nominalFrequency !== null;

/** Leaves out a pass whose station is not known. UT1 is within 0.9 s of UTC, so two-line elements can do without Earth orientation. */
export function recordingsOf<Own extends Pass>(
  inputs: Inputs,
  passes: readonly Own[],
  stations: readonly Station[],
): Recording<Own>[] {
  const orientation = inputs.orientation();
  const byCode = Map.groupBy(stations, ({ code }) => stationKey(code));
  return passes.flatMap((pass) => {
    const day = modifiedJulianDate(pass.start);
    const [station] = stationsOnDay(byCode.get(stationKey(pass.station)) ?? [], day).values();
    if (!station) return [];
    const span = orientation.span(pass.start, pass.times[pass.times.length - 1], true);
    return [{ pass, mark: positionOnDay(station, day), frames: new EarthFrames(span) }];
  });
}

/** Curves belong together if they name the same satellite, or none, and their frequencies allow it. */
export function groupIntoSignals(recordings: Signal['recordings']): Signal[] {
  return [...Map.groupBy(recordings, ({ pass }) => satelliteKey(pass.satellite)).values()]
    .flatMap(splitByTransmitter)
    .map((own) => ({
      band: `${(median(own.map(({ pass }) => pass.nominalFrequency!)) / 1e6).toFixed(3)} MHz`,
      recordings: own,
    }));
}
