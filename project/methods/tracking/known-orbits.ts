import { DAY } from '../../../core/earth/constants.ts';
import { secondsBetween, type Epoch } from '../../../core/earth/time.ts';
import { joinEphemerides, type Ephemeris } from '../../../core/orbit/ephemeris.ts';
import { knownSatellite, satelliteKey } from '../../../core/orbit/satellites.ts';
import { keysOfSet, nearestElements, STALE_ELEMENTS, type ElementSet } from '../../../core/orbit/two-line.ts';
import type { Inputs } from '../inputs.ts';

/** What the project knows of one satellite's orbit, for methods that take it as it is. */
export interface KnownOrbit {
  readonly name: string;
  /** Of all its names: see `satelliteKey`. */
  readonly keys: readonly string[];
  readonly ephemeris: Ephemeris | null;
  readonly elements: readonly ElementSet[];
}

/** From the data sets and runs in `list`, or without one from all imported orbits. No `satellites` means all. */
export function knownOrbits(
  inputs: Inputs,
  list: string | undefined,
  satellites: readonly string[],
): KnownOrbit[] {
  const named = inputs.namesIn(list).map((name) => inputs.require(['orbit', 'elements'], name, 'orbit'));
  const chosen = (kind: 'orbit' | 'elements'): typeof named =>
    list === undefined ? inputs.list(kind) : named.filter((dataset) => dataset.kind === kind);
  const wanted = new Set(satellites.map(satelliteKey));
  const isWanted = (key: string): boolean => satellites.length === 0 || wanted.has(key);
  const sets = inputs.read('elements', chosen('elements'), (set) => keysOfSet(set).some(isWanted));
  const orbits = [...Map.groupBy(sets, ({ catalogueNumber }) => catalogueNumber)].map(
    ([number, elements]): KnownOrbit => ({
      name: knownSatellite(number)?.name ?? elements.findLast(({ name }) => name)?.name ?? number,
      keys: [...new Set(elements.flatMap(keysOfSet))],
      ephemeris: null,
      elements,
    }),
  );
  const pieces = inputs.read(
    'orbit',
    chosen('orbit'),
    // A simulation's starting orbit is wrong on purpose.
    ({ satellite, approximate }) => (list !== undefined || !approximate) && isWanted(satelliteKey(satellite)),
  );
  for (const [key, own] of Map.groupBy(pieces, ({ satellite }) => satelliteKey(satellite))) {
    const ephemeris = joinEphemerides(own);
    const place = orbits.findIndex(({ keys }) => keys.includes(key));
    if (place < 0) orbits.push({ name: ephemeris.satellite, keys: [key], ephemeris, elements: [] });
    else orbits[place] = { ...orbits[place], ephemeris };
  }
  // Pieces of one launch often share a title.
  const namesakes = Map.groupBy(orbits, ({ name }) => name);
  return orbits.map((orbit) =>
    namesakes.get(orbit.name)!.length > 1 ? { ...orbit, name: orbit.elements[0].catalogueNumber } : orbit,
  );
}

/** The set nearest to an epoch, with a warning if even that is far. */
export function elementsNear(
  inputs: Inputs,
  { name, elements }: KnownOrbit,
  epoch: Epoch,
): ElementSet | undefined {
  const set = nearestElements(elements, epoch);
  if (set && Math.abs(secondsBetween(set.epoch, epoch)) > STALE_ELEMENTS * DAY)
    inputs.warn(
      `The two-line elements of ${name} are more than ${STALE_ELEMENTS} days away, and may be wrong by many kilometres.`,
    );
  return set;
}
