import { HOUR } from '../../../core/earth/constants.ts';
import { secondsBetween, stampOf } from '../../../core/earth/time.ts';
import { counted, InputError, listSome } from '../../../core/input-error.ts';
import { joinEphemerides, type Ephemeris } from '../../../core/orbit/ephemeris.ts';
import { gatherElements } from '../../../core/orbit/element-histories.ts';
import { answeringTo } from '../../../core/orbit/identity.ts';
import { gatherOrbits, keysOfOrbit } from '../../../core/orbit/orbit-pieces.ts';
import { satelliteKey } from '../../../core/orbit/satellites.ts';
import { keysOfSet, type ElementSet } from '../../../core/orbit/two-line.ts';
import { truncatePass } from '../../../core/tracking/pass.ts';
import { stationKey, type Station } from '../../../core/tracking/station.ts';
import type { Inputs } from '../inputs.ts';
import { splitList } from '../settings.ts';
import {
  passesOnce,
  spanOf,
  type Screening,
  type SkippedPass,
  type Span,
  type StoredPass,
} from './repeated-passes.ts';
import type { AdjustmentSettings } from './settings.ts';
import { nameUnidentified } from './unidentified.ts';

export type ListedStation = Station & { readonly dataset: string };

/** One satellite's observations, and the orbits that can start its arcs. */
export interface Tracked {
  readonly name: string;
  /** In order of time. */
  readonly passes: readonly StoredPass[];
  readonly positions: Ephemeris | null;
  readonly precise: Ephemeris | null;
  readonly approximate: readonly Ephemeris[];
  readonly elements: readonly ElementSet[];
  readonly stations: readonly Station[];
}

export interface Selection {
  readonly satellites: readonly Tracked[];
  readonly stations: readonly ListedStation[];
  readonly skipped: readonly SkippedPass[];
}

const keysOf = (...names: string[]): string[] => names.filter(Boolean).map(satelliteKey);

/** Keeps what lies within `hours` of the satellite's first observation. */
function limitSpan(tracked: Tracked, hours: number): Tracked {
  const { passes, positions } = tracked;
  const end =
    hours * HOUR -
    1e-6 +
    Math.min(
      passes.length > 0 ? stampOf(passes[0].start) : Infinity,
      positions ? stampOf(positions.start) + positions.times[0] : Infinity,
    );
  const countBefore = ({ start, times }: Pick<Ephemeris, 'start' | 'times'>): number =>
    times.filter((time) => stampOf(start) + time < end).length;
  const count = positions ? countBefore(positions) : 0;
  return {
    ...tracked,
    passes: passes
      .map((pass) => ({ ...truncatePass(pass, countBefore(pass)), id: pass.id }))
      .filter(({ times }) => times.length > 0),
    positions:
      positions && count > 0
        ? {
            ...positions,
            times: positions.times.slice(0, count),
            positions: positions.positions.slice(0, 3 * count),
          }
        : null,
  };
}

const overlap = (a: Span, b: Span): boolean =>
  Math.min(a[1], b[1]) - Math.max(a[0], b[0]) > 1e-3 || Math.abs(a[0] - b[0]) < 1e-3;

export function screenPasses(
  inputs: Inputs,
  passes: readonly StoredPass[],
  stations: readonly Station[],
): Screening {
  const codes = new Set(stations.map(({ code }) => stationKey(code)));
  const unknown = passes.filter(({ station, excluded }) => !excluded && !codes.has(stationKey(station)));
  const names = listSome(
    unknown.map(({ station }) => station),
    12,
  );
  if (unknown.length > 0 && unknown.length === passes.filter(({ excluded }) => !excluded).length) {
    throw new InputError(
      `The project has no coordinates for any station of its passes: ${names}. Import a SINEX file, an STRF site list or a table of stations.`,
    );
  }
  if (unknown.length > 0)
    inputs.warn(
      `Skipped ${counted(unknown.length, 'pass')} of unknown stations: ${names}. Import their coordinates to use them.`,
    );
  const { kept, skipped } = passesOnce(
    inputs,
    passes.filter(({ station, excluded }) => excluded || codes.has(stationKey(station))),
  );
  return { kept, skipped: [...skipped, ...unknown.map((pass) => ({ pass, reason: 'unknown station' }))] };
}

/** Gathers the observations that the settings ask for, satellite by satellite. */
export function selectObservations(inputs: Inputs, settings: AdjustmentSettings): Selection {
  const named = inputs
    .namesIn(settings.data)
    .map((name) => inputs.require(['doppler', 'orbit'], name, 'set of passes or orbit'));
  const chosen = (kind: 'doppler' | 'orbit'): typeof named =>
    named.length > 0 ? named.filter((dataset) => dataset.kind === kind) : inputs.list(kind);
  const wanted = splitList(settings.satellites);
  const isWanted = (keys: string[]): boolean =>
    wanted.length === 0 || wanted.some((name) => keys.includes(satelliteKey(name)));

  const read = inputs
    .read('doppler', settings.observe === 'positions' ? [] : chosen('doppler'), (pass) =>
      isWanted(keysOf(pass.satellite, pass.designator)),
    )
    .sort((a, b) => secondsBetween(b.start, a.start));
  const found = settings.stationsFrom
    ? [inputs.require(['stations'], settings.stationsFrom, 'set of stations')]
    : [];
  const stations = (read.length > 0 ? [...new Set([...inputs.list('stations'), ...found])] : []).flatMap(
    (dataset) => inputs.read('stations', [dataset]).map((station) => ({ ...station, dataset: dataset.name })),
  );
  const { passes, matched } = nameUnidentified(inputs, read, stations, settings.candidates);
  const trackedKeys = new Set(passes.flatMap((pass) => keysOf(pass.satellite, pass.designator)));
  const observable = inputs.read(
    'orbit',
    settings.observe === 'doppler' ? [] : chosen('orbit'),
    (orbit) => !orbit.approximate && isWanted(keysOfOrbit(orbit)),
  );
  const observedKeys = new Set(observable.map(({ satellite }) => satelliteKey(satellite)));
  // Naming only passes still leaves every orbit free to start them.
  const orbits = gatherOrbits(
    inputs.read(
      'orbit',
      chosen('orbit').length > 0 ? chosen('orbit') : inputs.list('orbit'),
      (orbit) =>
        observedKeys.has(satelliteKey(orbit.satellite)) ||
        keysOfOrbit(orbit).some((key) => trackedKeys.has(key)),
    ),
  );
  const histories = gatherElements(
    inputs.read('elements', passes.length > 0 ? inputs.list('elements') : [], (set) =>
      keysOfSet(set).some((key) => trackedKeys.has(key)),
    ),
  );

  const withPasses = [...Map.groupBy(passes, ({ satellite }) => satelliteKey(satellite))].map(
    ([key, own]) => {
      const names = [own[0].satellite, ...own.map(({ designator }) => designator)];
      const elements =
        matched.get(key) ?? answeringTo(names, histories).flatMap((history) => history.elements);
      return { own, ownOrbits: answeringTo(names, orbits), elements };
    },
  );
  const everyOne = [
    ...withPasses,
    ...orbits
      .filter(
        (orbit) =>
          observedKeys.has(orbit.keys[0]) && !withPasses.some(({ ownOrbits }) => ownOrbits.includes(orbit)),
      )
      .map((orbit) => ({ own: [], ownOrbits: [orbit], elements: [] })),
  ];
  const present = new Set([
    ...[...read, ...passes].flatMap((pass) => keysOf(pass.satellite, pass.designator)),
    ...observable.flatMap(keysOfOrbit),
  ]);
  const absent = wanted.filter((name) => !present.has(satelliteKey(name)));
  if (absent.length > 0)
    throw new InputError(`The project has no observations of the satellite ${listSome(absent)}.`);
  if (everyOne.length === 0) {
    const what =
      { doppler: 'Doppler passes', positions: 'an SP3 orbit' }[settings.observe as string] ??
      'Doppler passes or an SP3 orbit';
    throw new InputError(`There is nothing to adjust. Import ${what}, or run simulate.`);
  }

  const limited = everyOne.map(({ own, ownOrbits, elements }): Tracked => {
    const all = ownOrbits.flatMap((orbit) => orbit.pieces);
    const pieces = all.filter(({ approximate }) => !approximate);
    if (
      pieces.some((piece, index) =>
        pieces.slice(0, index).some((earlier) => overlap(spanOf(piece), spanOf(earlier))),
      )
    ) {
      inputs.warn(`The orbits of ${pieces[0].satellite} overlap. There the one imported last is used.`);
    }
    const precise = pieces.length > 0 ? joinEphemerides(pieces) : null;
    const isObserved =
      (own.length === 0 || settings.observe === 'both') &&
      ownOrbits.some(({ keys }) => observedKeys.has(keys[0]));
    const tracked = {
      name: own[0]?.satellite ?? precise!.satellite,
      passes: own,
      positions: isObserved ? precise : null,
      precise,
      approximate: all.filter(({ approximate }) => approximate),
      stations,
      elements,
    };
    return settings.hours === undefined ? tracked : limitSpan(tracked, settings.hours);
  });

  const { kept, skipped } = screenPasses(
    inputs,
    limited.flatMap((tracked) => tracked.passes),
    stations,
  );
  const satellites = limited
    .map((tracked) => {
      const ids = new Set(tracked.passes.map(({ id }) => id));
      return { ...tracked, passes: kept.filter(({ id }) => ids.has(id)) };
    })
    .filter(({ passes: own, positions }) => own.length > 0 || positions);
  if (satellites.length === 0)
    throw new InputError('Every pass is excluded. Include some in the table of passes.');
  return { satellites, stations, skipped };
}
