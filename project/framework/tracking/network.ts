import { positionConstraints, tieConstraints } from '../../../core/adjustment/constraints.ts';
import type { Constraint, GlobalUnknown } from '../../../core/adjustment/problem.ts';
import { DAY, DAYS_IN_YEAR } from '../../../core/earth/constants.ts';
import { modifiedJulianDate } from '../../../core/earth/time.ts';
import { InputError, listSome, mention } from '../../../core/input-error.ts';
import { max, mean } from '../../../core/numeric/statistics.ts';
import { norm, subtract, type Vector3 } from '../../../core/numeric/vector.ts';
import { TIE_LIKENESS } from '../../../core/repeats/tracking.ts';
import type { Antennas } from '../../../core/tracking/link.ts';
import type { Pass } from '../../../core/tracking/pass.ts';
import {
  eccentricityOn,
  mountAntenna,
  positionOnDay,
  solutionsByStation,
  stationKey,
  stationsOnDay,
  validOn,
  type Span,
  type Station,
  type StationStatus,
  type Tie,
} from '../../../core/tracking/station.ts';
import { countOnce } from '../count-once.ts';
import type { Inputs } from '../inputs.ts';
import { chooseDatum, isMinimum, type Datum } from './datum.ts';
import type { ListedStation } from './selection.ts';
import type { NetworkSettings } from './settings.ts';

export type NetworkPass = Pick<Pass, 'station' | 'start' | 'times' | 'stationAntenna'>;

/** One solution of a station, with unknowns of its own. */
export interface NetworkStation {
  readonly station: Station;
  /** Counts a station's solutions in order of time, if several are in use. */
  readonly solution: number | null;
  /** The modified Julian dates of its passes. */
  readonly days: readonly number[];
  /** From the start of the first to the end of the last. */
  readonly observed: Span | null;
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
  /** The index of the solution that is valid for a pass. */
  readonly indexOf: (pass: NetworkPass) => number;
  /** That index, and the pass with its antenna in place. */
  readonly mount: (pass: Pass) => { station: number; observed: Pass & Antennas };
  readonly unknowns: readonly GlobalUnknown[];
  readonly constraints: readonly Constraint[];
  readonly datum: Datum;
}

const MOST_ADJUSTED_STATIONS = 1000;

/** In metres. Data sets that agree this well on a station are not worth a warning. */
const AGREEMENT = 0.01;
/** In metres. The phase centres of one antenna lie within this of each other. */
const SAME_ANTENNA = 0.1;

const dayOf = ({ start }: NetworkPass): number => modifiedJulianDate(start);
const endDayOf = (pass: NetworkPass): number => dayOf(pass) + pass.times[pass.times.length - 1] / DAY;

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
      if (!rival || rival.dataset === station.dataset || used.includes(rival)) return false;
      return norm(subtract(positionOnDay(rival, day), positionOnDay(station, day))) > AGREEMENT;
    }),
  );
  for (const [dataset, own] of Map.groupBy(disputed, (station) => station.dataset)) {
    inputs.warn(
      `The data sets disagree on the position of ${listSome(own.map(({ code }) => code))}. That in ${dataset} was used.`,
    );
  }
}

function warnOfHeights(inputs: Inputs, passesOf: ReadonlyMap<Station, readonly NetworkPass[]>): void {
  const codes = [...passesOf].flatMap(([station, passes]) => {
    const disagrees = (pass: NetworkPass): boolean => {
      const [, , up] = eccentricityOn(station, dayOf(pass));
      return up !== 0 && pass.stationAntenna !== 0 && Math.abs(up - pass.stationAntenna) > SAME_ANTENNA;
    };
    return passes.some(disagrees) ? station.code : [];
  });
  if (codes.length > 0)
    inputs.warn(
      `The passes and the eccentricities of ${listSome(codes)} give different antenna heights. Those of the passes were used.`,
    );
}

/** Plates move by centimetres a year. A free station does not depend on where it starts. */
function warnOfEpochs(inputs: Inputs, stations: readonly NetworkStation[]): void {
  const stale = stations.filter(
    ({ station: { velocity, referenceDay }, status, days }) =>
      status !== 'free' &&
      referenceDay !== null &&
      norm(velocity) === 0 &&
      days.some((day) => Math.abs(day - referenceDay) > DAYS_IN_YEAR),
  );
  if (stale.length > 0 && inputs.hasRealTracking)
    inputs.warn(
      `The positions of ${listSome(stale.map(({ station }) => station.code))} are more than a year from their passes, and have no velocities. The plates' motion in between is left out.`,
    );
}

function usableTies(inputs: Inputs, known: ReadonlyMap<string, unknown>): Tie[] {
  const sets = inputs.list('ties').map((dataset) => ({ dataset, records: inputs.read('ties', [dataset]) }));
  const ties = countOnce<Tie>(inputs, sets, { likeness: TIE_LIKENESS, noun: 'tie' }).flat();
  return ties.filter(({ from, to }) => {
    const missing = [from, to].filter((code) => !known.has(stationKey(code)));
    if (missing.length > 0)
      inputs.warn(
        `The tie from ${from} to ${to} was skipped: the project has no station ${missing.join(' or ')}.`,
      );
    return missing.length === 0;
  });
}

function unknownsOf({ station, solution, column }: NetworkStation): GlobalUnknown[] {
  if (column === null) return [];
  return ['x', 'y', 'z'].map((axis) => ({
    name: `coordinate ${axis} of station ${station.code}${solution === null ? '' : `, solution ${solution}`}`,
    remedy: 'It has too few usable observations. Fix or weight it, or exclude its passes.',
    mayRest: true,
  }));
}

function priorsOf(
  { station, status, column }: NetworkStation,
  stationSigma: number | undefined,
): Constraint[] {
  if (status !== 'weighted') return [];
  const sigma = stationSigma ?? station.sigma;
  if (sigma === null)
    throw new InputError(
      `Station ${station.code} has no sigma to be weighted with. Give it one, or set the station error (${mention('stationSigma')}).`,
    );
  return positionConstraints(column!, sigma);
}

/** `holdsOrbits` says that observed or held orbits already fix the frame. */
export function buildNetwork(
  inputs: Inputs,
  settings: NetworkSettings,
  all: readonly ListedStation[],
  passes: readonly NetworkPass[],
  holdsOrbits: boolean,
): Network {
  const day = passes.length > 0 ? mean(passes, dayOf) : 0;
  const listed = solutionsByStation(all);
  const solutionOf = (pass: NetworkPass): ListedStation =>
    validOn(listed.get(stationKey(pass.station))!, dayOf(pass));
  const inOrder = passes.toSorted((a, b) => dayOf(a) - dayOf(b));
  const passesOf = Map.groupBy(inOrder, solutionOf);
  const used = solutionsByStation([...passesOf.keys()]);

  const ties = passes.length > 0 ? usableTies(inputs, listed) : [];
  // A station without passes takes part if a chain of ties leads to it.
  for (const key of used.keys()) {
    for (const ends of ties.map(({ from, to }) => [stationKey(from), stationKey(to)]))
      if (ends.includes(key))
        for (const end of ends) if (!used.has(end)) used.set(end, [validOn(listed.get(end)!, day)]);
  }

  const common = isMinimum(settings) ? 'free' : settings.stations;
  let adjusted = 0;
  const stations = [...used.keys()].sort().flatMap((key) =>
    used.get(key)!.map((station, index, own): NetworkStation => {
      const seen = passesOf.get(station);
      const status = common === 'listed' ? station.status : common;
      return {
        station,
        solution: own.length > 1 ? index + 1 : null,
        days: seen?.map(dayOf) ?? [],
        observed: seen ? { firstDay: dayOf(seen[0]), lastDay: max(seen, endDayOf) } : null,
        status,
        position: positionOnDay(station, day),
        column: status === 'fixed' ? null : 3 * adjusted++,
      };
    }),
  );
  if (adjusted > MOST_ADJUSTED_STATIONS)
    throw new InputError(
      `${adjusted} stations are to be adjusted, and the limit is ${MOST_ADJUSTED_STATIONS}.`,
    );
  warnOfRivals(inputs, all, [...used.values()].flat(), day);
  warnOfHeights(inputs, passesOf);
  warnOfEpochs(inputs, stations);

  const indices = new Map(stations.map(({ station }, index) => [station, index]));
  // A tie has no date, so it joins the solutions of the network's day.
  const endOf = (code: string): NetworkStation =>
    stations[indices.get(validOn(used.get(stationKey(code))!, day))!];
  const datum = chooseDatum(inputs, settings, stations, holdsOrbits);
  const indexOf = (pass: NetworkPass): number => indices.get(solutionOf(pass))!;
  return {
    day,
    stations,
    indexOf,
    mount(pass) {
      const index = indexOf(pass);
      const { station, position } = stations[index];
      const antenna = mountAntenna(station, position, dayOf(pass), pass);
      return { station: index, observed: { ...pass, ...antenna } };
    },
    unknowns: stations.flatMap(unknownsOf),
    constraints: [
      ...stations.flatMap((entry) => priorsOf(entry, settings.stationSigma)),
      ...ties
        .filter(({ from }) => used.has(stationKey(from)))
        .flatMap((tie) => tieConstraints(tie, endOf(tie.from), endOf(tie.to))),
      ...datum.constraints,
    ],
    datum,
  };
}
