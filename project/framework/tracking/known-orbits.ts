import { DAY } from '../../../core/earth/constants.ts';
import { secondsBetween, type Epoch } from '../../../core/earth/time.ts';
import { joinEphemerides, type Ephemeris } from '../../../core/orbit/ephemeris.ts';
import { gatherElements } from '../../../core/orbit/element-histories.ts';
import { type Identity } from '../../../core/orbit/identity.ts';
import { gatherOrbits, keysOfOrbit } from '../../../core/orbit/orbit-pieces.ts';
import { baseName, satelliteKey } from '../../../core/orbit/satellites.ts';
import { keysOfSet, nearestElements, STALE_ELEMENTS, type ElementSet } from '../../../core/orbit/two-line.ts';
import type { Inputs } from '../inputs.ts';

/** What the project knows of one satellite's orbit, for methods that take it as it is. */
export interface KnownOrbit extends Identity {
  readonly ephemeris: Ephemeris | null;
  readonly elements: readonly ElementSet[];
}

/** From the data sets and runs in `list`, or without one from all imported orbits. No `satellites` means all. */
export function knownOrbits(
  inputs: Inputs,
  list: string | undefined,
  satellites: readonly string[],
): KnownOrbit[] {
  const datasets = inputs.namedOrAll(['orbit', 'elements'], list, 'orbit');
  const { orbit: orbitSets = [], elements: elementSets = [] } = Object.groupBy(datasets, ({ kind }) => kind);
  const among = (names: readonly string[]): ((keys: readonly string[]) => boolean) => {
    const wanted = new Set(names.map(satelliteKey));
    return (keys) => wanted.size === 0 || keys.some((key) => wanted.has(key));
  };
  // The name "99999 (2)" is given only once all the sets of that number are read.
  const [isWanted, mayBeWanted] = [among(satellites), among([...satellites, ...satellites.map(baseName)])];
  const sets = inputs.read('elements', elementSets, (set) => mayBeWanted(keysOfSet(set)));
  const orbits = gatherElements(sets)
    .filter(({ keys, aliases }) => isWanted([...keys, ...aliases]))
    .map((history): KnownOrbit => ({ ...history, ephemeris: null }));
  const all = inputs.read(
    'orbit',
    orbitSets,
    // A simulation's starting orbit is wrong on purpose.
    (orbit) => (list !== undefined || !orbit.approximate) && isWanted(keysOfOrbit(orbit)),
  );
  for (const { pieces, ...identity } of gatherOrbits(all)) {
    const ephemeris = joinEphemerides(pieces);
    const place = orbits.findIndex((orbit) => !orbit.ephemeris && orbit.keys.includes(identity.keys[0]));
    if (place < 0) orbits.push({ ...identity, ephemeris, elements: [] });
    else
      orbits[place] = {
        ...orbits[place],
        aliases: [...orbits[place].aliases, ...identity.aliases],
        ephemeris,
      };
  }
  return orbits;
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
