import { greatest, mean } from 'd3-array';
import {
  longitudeConstraint,
  positionConstraints,
  tieConstraints,
} from '../../../core/adjustment/constraints.ts';
import type { Constraint, GlobalUnknown } from '../../../core/adjustment/problem.ts';
import { modifiedJulianDate } from '../../../core/earth/time.ts';
import { InputError, listSome } from '../../../core/input-error.ts';
import { norm, subtract, type Vector3 } from '../../../core/numeric/vector.ts';
import {
  positionOnDay,
  stationKey,
  stationsOnDay,
  type Station,
  type StationStatus,
} from '../../../core/tracking/station.ts';
import type { Inputs } from '../inputs.ts';
import type { ListedStation, StoredPass } from './selection.ts';
import type { AdjustmentSettings } from './settings.ts';

export interface NetworkStation {
  readonly station: Station;
  readonly status: StationStatus;
  /** On the network's day, before adjustment. */
  readonly position: Vector3;
  readonly column: number | null;
}

/** The stations of an adjustment, with their unknowns and their datum. */
export interface Network {
  /** The mean modified Julian date of the passes. */
  readonly day: number;
  readonly stations: readonly NetworkStation[];
  readonly indexOf: (code: string) => number;
  readonly unknowns: readonly GlobalUnknown[];
  readonly constraints: readonly Constraint[];
  readonly datum: string;
  /** The adjusted station whose longitude is held, if any. */
  readonly anchor: NetworkStation | null;
}

const MOST_ADJUSTED_STATIONS = 1000;

/** In metres. Data sets that agree this well on a station are not worth a warning. */
const AGREEMENT = 0.01;

function warnOfRivals(
  inputs: Inputs,
  all: readonly ListedStation[],
  used: readonly ListedStation[],
  day: number,
): void {
  const offers = [...Map.groupBy(all, ({ dataset }) => dataset).values()].map((own) =>
    stationsOnDay(own, day),
  );
  const disputed = used.filter((station) =>
    offers.some((offer) => {
      const rival = offer.get(stationKey(station.code));
      return rival && norm(subtract(positionOnDay(rival, day), positionOnDay(station, day))) > AGREEMENT;
    }),
  );
  for (const [dataset, own] of Map.groupBy(disputed, (station) => station.dataset)) {
    inputs.warn(
      `The data sets disagree on the position of ${listSome(own.map(({ code }) => code))}. That in ${dataset} was used.`,
    );
  }
}

/** `holdsOrbits` says that observed or held orbits already fix the frame. */
export function buildNetwork(
  inputs: Inputs,
  settings: AdjustmentSettings,
  all: readonly ListedStation[],
  passes: readonly StoredPass[],
  holdsOrbits: boolean,
): Network {
  const day = mean(passes, ({ start }) => modifiedJulianDate(start)) ?? 0;
  const current = stationsOnDay(all, day);
  const passesOf = Map.groupBy(passes, ({ station }) => stationKey(station));
  const keys = new Set(passesOf.keys());

  const ties = (passes.length > 0 ? inputs.read('ties') : []).filter(({ from, to }) => {
    const missing = [from, to].filter((code) => !current.has(stationKey(code)));
    if (missing.length > 0)
      inputs.warn(
        `The tie from ${from} to ${to} was skipped: the project has no station ${missing.join(' or ')}.`,
      );
    return missing.length === 0;
  });
  // A station without passes takes part if a chain of ties leads to it.
  for (const key of keys) {
    for (const ends of ties.map(({ from, to }) => [stationKey(from), stationKey(to)]))
      if (ends.includes(key)) ends.forEach((end) => keys.add(end));
  }

  const unknowns: GlobalUnknown[] = [];
  const constraints: Constraint[] = [];
  const sorted = [...keys].sort();
  const stations = sorted.map((key): NetworkStation => {
    const station = current.get(key)!;
    const status = settings.stations === 'listed' ? station.status : settings.stations;
    const column = status === 'fixed' ? null : unknowns.length;
    if (column !== null) {
      const remedy = 'It has too few usable observations. Fix or weight it, or exclude its passes.';
      unknowns.push(
        ...['x', 'y', 'z'].map((axis) => ({
          name: `coordinate ${axis} of station ${station.code}`,
          remedy,
          mayRest: true,
        })),
      );
    }
    if (status === 'weighted') {
      const sigma = settings.stationSigma ?? station.sigma;
      if (sigma === null)
        throw new InputError(
          `Station ${station.code} has no sigma to be weighted with. Give it one, or set the station error (--station-sigma).`,
        );
      constraints.push(...positionConstraints(column!, sigma));
    }
    return { station, status, position: positionOnDay(station, day), column };
  });
  if (unknowns.length > 3 * MOST_ADJUSTED_STATIONS)
    throw new InputError(
      `${unknowns.length / 3} stations are to be adjusted, and the limit is ${MOST_ADJUSTED_STATIONS}.`,
    );
  warnOfRivals(
    inputs,
    all,
    sorted.map((key) => current.get(key)!),
    day,
  );

  const indices = new Map(sorted.map((key, index) => [key, index]));
  const indexOf = (code: string): number => indices.get(stationKey(code)) ?? -1;
  for (const tie of ties)
    if (indexOf(tie.from) >= 0)
      constraints.push(...tieConstraints(tie, stations[indexOf(tie.from)], stations[indexOf(tie.to)]));

  const withStatus = (status: StationStatus): string[] =>
    stations.filter((entry) => entry.status === status).map(({ station }) => station.code);
  const isFloating = stations.length > 0 && withStatus('free').length === stations.length && !holdsOrbits;
  const anchorCode =
    settings.fixLongitude ?? (isFloating ? greatest([...passesOf], ([, own]) => own.length)![0] : undefined);
  const anchor = anchorCode === undefined ? undefined : stations[indexOf(anchorCode)];
  if (anchorCode !== undefined && !anchor)
    throw new InputError(`The longitude of ${anchorCode} cannot be held: no such station takes part.`);
  if (anchor && anchor.column !== null) constraints.push(longitudeConstraint(anchor.position, anchor.column));

  const datum = (['fixed', 'weighted'] as const).flatMap((status) => {
    const codes = withStatus(status);
    return codes.length === 0
      ? []
      : [
          codes.length === stations.length
            ? `All stations are ${status}.`
            : `${status === 'fixed' ? 'Fixed' : 'Weighted'}: ${listSome(codes)}.`,
        ];
  });
  if (anchor) datum.push(`The longitude of ${anchor.station.code} is held.`);
  if (holdsOrbits) datum.push('The imported orbits set the frame.');
  return {
    day,
    stations,
    indexOf,
    unknowns,
    constraints,
    datum: datum.join(' '),
    anchor: anchor && anchor.column !== null ? anchor : null,
  };
}
