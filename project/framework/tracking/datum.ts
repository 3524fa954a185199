import { longitudeConstraint, minimumConstraints } from '../../../core/adjustment/constraints.ts';
import type { HelmertParameter } from '../../../core/adjustment/helmert.ts';
import type { Constraint } from '../../../core/adjustment/problem.ts';
import { counted, InputError, listSome, mention, UsageError } from '../../../core/input-error.ts';
import { greatest } from '../../../core/numeric/statistics.ts';
import { stationKey, type StationStatus } from '../../../core/tracking/station.ts';
import type { SettingValues } from '../../store/runs.ts';
import type { Inputs } from '../inputs.ts';
import { splitList } from '../settings.ts';
import { parametersNamed } from './helmert-parameters.ts';
import type { NetworkStation } from './network.ts';
import type { NetworkSettings } from './settings.ts';

/** What ties a network to its frame. */
export interface Datum {
  readonly description: string;
  readonly constraints: readonly Constraint[];
  /** The adjusted stations that, taken together, keep these parameters of their starting positions. */
  readonly stations: readonly NetworkStation[];
  readonly parameters: readonly HelmertParameter[];
  /** The values that its automatic settings took. */
  readonly used: SettingValues;
}

const HELD_ORBITS = 'The imported orbits set the frame.';

/** Whether the datum is by minimum constraints. Refuses settings that contradict each other. */
export function isMinimum(settings: NetworkSettings): boolean {
  const { datum, datumStations, datumParameters, fixLongitude, stations } = settings;
  const isDetailed = (datumStations ?? datumParameters) !== undefined;
  if (datum === 'stations' && isDetailed)
    throw new UsageError(
      `Datum stations and parameters belong to minimum constraints (${mention('datum', 'minimum')}).`,
    );
  if (datum !== 'minimum' && !isDetailed) return false;
  if (fixLongitude !== undefined)
    throw new UsageError(
      `Minimum constraints take the place of a held longitude. Leave out ${mention('fixLongitude')}.`,
    );
  if (stations === 'fixed' || stations === 'weighted')
    throw new UsageError(
      `Minimum constraints leave every station free, so ${mention('stations')} cannot be ${stations}.`,
    );
  return true;
}

function named(stations: readonly NetworkStation[], code: string): NetworkStation[] {
  return stations.filter(({ station }) => stationKey(station.code) === stationKey(code));
}

function minimumDatum(settings: NetworkSettings, all: readonly NetworkStation[]): Datum {
  const codes = splitList(settings.datumStations);
  const strangers = codes.filter((code) => named(all, code).length === 0);
  if (strangers.length > 0)
    throw new InputError(
      `The datum cannot rest on ${listSome(strangers)}: no such station takes part (${mention('datumStations')}).`,
    );
  const stations = codes.length > 0 ? [...new Set(codes.flatMap((code) => named(all, code)))] : all;
  const asked = parametersNamed(settings.datumParameters ?? '', 'datumParameters');
  const parameters = asked.includes('rz') ? asked : [...asked, 'rz' as const];
  const constraints = minimumConstraints(stations, parameters);
  if (!constraints)
    throw new InputError(
      `A datum of ${counted(stations.length, 'station')} cannot hold ${parameters.join(', ')}. Give it more stations (${mention('datumStations')}), or fewer parameters (${mention('datumParameters')}).`,
    );
  const over = codes.length > 0 ? listSome(codes, 20) : 'all stations';
  const more =
    parameters.length > 1
      ? ` They also hold ${parameters.filter((name) => name !== 'rz').join(', ')}, which the orbits would determine.`
      : '';
  return {
    description: `Minimum constraints over ${over} allow no net rotation about the axis.${more}`,
    constraints,
    stations,
    parameters,
    used: { datum: 'minimum' },
  };
}

function stationDatum(
  { fixLongitude }: NetworkSettings,
  stations: readonly NetworkStation[],
  holdsOrbits: boolean,
): Datum {
  const withStatus = (status: StationStatus): string[] =>
    stations.filter((entry) => entry.status === status).map(({ station }) => station.code);
  const isFloating = withStatus('free').length === stations.length && !holdsOrbits;
  const candidates =
    fixLongitude === undefined ? (isFloating ? stations : []) : named(stations, fixLongitude);
  const anchor = greatest(candidates, ({ days }) => days.length);
  if (fixLongitude !== undefined && !anchor)
    throw new InputError(
      `The longitude of ${fixLongitude} cannot be held: no such station takes part (${mention('fixLongitude')}).`,
    );

  const sentences = (['fixed', 'weighted'] as const).flatMap((status) => {
    const codes = withStatus(status);
    if (codes.length === 0) return [];
    return codes.length === stations.length
      ? `All stations are ${status}.`
      : `${status === 'fixed' ? 'Fixed' : 'Weighted'}: ${listSome(codes)}.`;
  });
  if (anchor) sentences.push(`The longitude of ${anchor.station.code} is held.`);
  if (holdsOrbits) sentences.push(HELD_ORBITS);
  const held = anchor && anchor.column !== null ? [anchor] : [];
  return {
    description: sentences.join(' '),
    constraints: held.map(({ position, column }) => longitudeConstraint(position, column!)),
    stations: held,
    parameters: held.length > 0 ? ['rz'] : [],
    used: { datum: 'stations', fixLongitude: fixLongitude ?? anchor?.station.code },
  };
}

/** `holdsOrbits` says that observed or held orbits already fix the frame. */
export function chooseDatum(
  inputs: Inputs,
  settings: NetworkSettings,
  stations: readonly NetworkStation[],
  holdsOrbits: boolean,
): Datum {
  if (!isMinimum(settings) || stations.length === 0) return stationDatum(settings, stations, holdsOrbits);
  if (holdsOrbits) inputs.warn(`${HELD_ORBITS} Minimum constraints are not needed, and strain the network.`);
  inputs.decide('datumStations', 'all');
  inputs.decide('datumParameters', 'rz');
  return minimumDatum(settings, stations);
}
