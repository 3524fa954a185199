import { HOUR } from '../../../core/earth/constants.ts';
import { stampOf, stampSpanOf } from '../../../core/earth/time.ts';
import { counted, InputError, listSome, mention } from '../../../core/input-error.ts';
import { gatherElements } from '../../../core/orbit/element-histories.ts';
import {
  haveOverlap,
  joinEphemerides,
  slicePositions,
  type Ephemeris,
} from '../../../core/orbit/ephemeris.ts';
import { answeringTo, keysOf } from '../../../core/orbit/identity.ts';
import { gatherOrbits, keysOfOrbit } from '../../../core/orbit/orbit-pieces.ts';
import { satelliteKey } from '../../../core/orbit/satellites.ts';
import { keysOfSet, type ElementSet } from '../../../core/orbit/two-line.ts';
import { truncatePass } from '../../../core/tracking/pass.ts';
import { stationKey, type Station } from '../../../core/tracking/station.ts';
import type { Inputs } from '../inputs.ts';
import { present } from '../results/findings.ts';
import { splitList } from '../settings.ts';
import { wiringsOf } from './observation-wirings.ts';
import {
  ALL_EXCLUDED,
  passesOnce,
  readPasses,
  type ScreenedPasses,
  type SkippedPass,
  type StoredPass,
} from './repeated-passes.ts';
import type { AdjustmentSettings } from './settings.ts';
import { nameUnidentified } from './unidentified.ts';
import { trackingSets } from './usual-passes.ts';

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

/** Keeps what lies within `hours` of the satellite's first observation. */
function limitSpan(tracked: Tracked, hours: number): Tracked {
  const { passes, positions } = tracked;
  const first = Math.min(
    passes.length > 0 ? stampOf(passes[0].start) : Infinity,
    positions ? stampSpanOf(positions)[0] : Infinity,
  );
  const end = hours * HOUR - 1e-6 + first;
  const countBefore = ({ start, times }: Pick<Ephemeris, 'start' | 'times'>): number =>
    times.filter((time) => stampOf(start) + time < end).length;
  const count = positions ? countBefore(positions) : 0;
  return {
    ...tracked,
    passes: passes
      .map((pass) => ({ ...truncatePass(pass, countBefore(pass)), id: pass.id }))
      .filter(({ times }) => times.length > 0),
    positions: positions && count > 0 ? slicePositions(positions, 0, count) : null,
  };
}

/** Leaves out the passes of unknown stations, and those that `passesOnce` does. */
export function screenPasses(
  inputs: Inputs,
  passes: readonly StoredPass[],
  stations: readonly Station[],
): ScreenedPasses {
  const codes = new Set(stations.map(({ code }) => stationKey(code)));
  const { unknown = [], others = [] } = Object.groupBy(passes, ({ station, excluded }) =>
    excluded || codes.has(stationKey(station)) ? 'others' : 'unknown',
  );
  const strangers = unknown.map(({ station }) => station);
  const names = listSome(strangers, 12);
  if (unknown.length > 0 && others.every(({ excluded }) => excluded))
    throw new InputError(
      `The project has no coordinates for any station of its passes: ${names}. Import a SINEX file, an STRF site list or a table of stations.`,
    );
  if (unknown.length > 0)
    inputs.warn(
      `Skipped ${counted(unknown.length, 'pass')} of unknown stations: ${names}. Import their coordinates to use them.`,
    );
  const { kept, skipped } = passesOnce(inputs, others);
  return { kept, skipped: [...skipped, ...unknown.map((pass) => ({ pass, reason: 'unknown station' }))] };
}

/** The imported stations, and then those of the run `from`. */
export function listedStations(inputs: Inputs, from?: string): ListedStation[] {
  const found = from ? [inputs.require(['stations'], from, 'set of stations')] : [];
  return [...new Set([...inputs.list('stations'), ...found])].flatMap((dataset) =>
    inputs.read('stations', [dataset]).map((station) => ({ ...station, dataset: dataset.name })),
  );
}

const keysOfPass = ({ satellite, designator }: StoredPass): string[] => keysOf(satellite, designator);

/** Joins the pieces of one satellite's orbit that are more than a start. */
function preciseOrbit(inputs: Inputs, all: readonly Ephemeris[]): Ephemeris | null {
  const pieces = all.filter(({ approximate }) => !approximate);
  if (haveOverlap(pieces))
    inputs.warn(`The orbits of ${pieces[0].satellite} overlap. There the one imported last is used.`);
  return pieces.length > 0 ? joinEphemerides(pieces) : null;
}

/** Reads what the settings ask for, and tells which records are of one satellite. */
function gatherSatellites(inputs: Inputs, settings: AdjustmentSettings): Omit<Selection, 'skipped'> {
  const { observe } = settings;
  const datasets = trackingSets(inputs, settings.data, 'set of passes or orbit', ['orbit']);
  const { doppler: passSets = [], orbit: orbitSets = [] } = Object.groupBy(datasets, ({ kind }) => kind);
  const wanted = splitList(settings.satellites);
  const isWanted = (keys: string[]): boolean =>
    wanted.length === 0 || wanted.some((name) => keys.includes(satelliteKey(name)));

  const read = readPasses(inputs, observe === 'positions' ? [] : passSets, (pass) =>
    isWanted(keysOfPass(pass)),
  );
  const stations = read.length > 0 ? listedStations(inputs, settings.stationsFrom) : [];
  const { passes, matched } = nameUnidentified(inputs, read, stations, settings.candidates);
  const observable = inputs.read(
    'orbit',
    observe === 'doppler' ? [] : orbitSets,
    (orbit) => !orbit.approximate && isWanted(keysOfOrbit(orbit)),
  );
  const found = new Set([...[...read, ...passes].flatMap(keysOfPass), ...observable.flatMap(keysOfOrbit)]);
  const absent = wanted.filter((name) => !found.has(satelliteKey(name)));
  if (absent.length > 0)
    throw new InputError(
      `The project has no observations of the satellite ${listSome(absent)} (${mention('satellites')}).`,
    );

  const trackedKeys = new Set(passes.flatMap(keysOfPass));
  const hasPasses = (keys: string[]): boolean => keys.some((key) => trackedKeys.has(key));
  const observedKeys = new Set(observable.map(({ satellite }) => satelliteKey(satellite)));
  // Naming only passes still leaves every orbit free to start them.
  const orbits = gatherOrbits(
    inputs.read(
      'orbit',
      orbitSets.length > 0 ? orbitSets : inputs.list('orbit'),
      (orbit) => observedKeys.has(satelliteKey(orbit.satellite)) || hasPasses(keysOfOrbit(orbit)),
    ),
  );
  const histories = gatherElements(
    inputs.read('elements', passes.length > 0 ? inputs.list('elements') : [], (set) =>
      hasPasses(keysOfSet(set)),
    ),
  );
  const bySatellite = Map.groupBy(passes, ({ satellite }) => satelliteKey(satellite));
  const withPasses = Array.from(bySatellite, ([key, own]) => {
    const names = [own[0].satellite, ...own.map(({ designator }) => designator)];
    const elements = matched.get(key) ?? answeringTo(names, histories).flatMap((history) => history.elements);
    return { own, ownOrbits: answeringTo(names, orbits), elements };
  });
  const observed = orbits.filter(({ keys }) => observedKeys.has(keys[0]));
  const withoutPasses = observed
    .filter((orbit) => !withPasses.some(({ ownOrbits }) => ownOrbits.includes(orbit)))
    .map((orbit) => ({ own: [], ownOrbits: [orbit], elements: [] }));

  const satellites = [...withPasses, ...withoutPasses].map(({ own, ownOrbits, elements }): Tracked => {
    const pieces = ownOrbits.flatMap((orbit) => orbit.pieces);
    const precise = preciseOrbit(inputs, pieces);
    const isObserved =
      (own.length === 0 || observe === 'both') && ownOrbits.some((orbit) => observed.includes(orbit));
    return {
      name: own[0]?.satellite ?? precise!.satellite,
      passes: own,
      positions: isObserved ? precise : null,
      precise,
      approximate: pieces.filter(({ approximate }) => approximate),
      stations,
      elements,
    };
  });
  return { satellites, stations };
}

/** The observations to adjust, satellite by satellite. */
export function selectObservations(inputs: Inputs, settings: AdjustmentSettings): Selection {
  const { hours, observe } = settings;
  const { satellites: all, stations } = gatherSatellites(inputs, settings);
  if (all.length === 0) {
    const sources = present([
      observe !== 'positions' && 'Doppler passes',
      observe !== 'doppler' && 'an SP3 orbit',
    ]);
    throw new InputError(`There is nothing to adjust. Import ${sources.join(' or ')}, or run simulate.`);
  }
  const limited = hours === undefined ? all : all.map((tracked) => limitSpan(tracked, hours));
  const passes = limited.flatMap((tracked) => tracked.passes);
  const { kept, skipped } = screenPasses(inputs, passes, stations);
  const satellites = limited
    .map((tracked) => {
      const ids = new Set(tracked.passes.map(({ id }) => id));
      return { ...tracked, passes: kept.filter(({ id }) => ids.has(id)) };
    })
    .filter((tracked) => wiringsOf(tracked).length > 0);
  if (satellites.length === 0) throw new InputError(ALL_EXCLUDED);
  return { satellites, stations, skipped };
}
