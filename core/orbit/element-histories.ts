import { secondsBetween, type Epoch } from '../earth/time.ts';
import { differ, keysOf, separate, TRUST, type Identity } from './identity.ts';
import { mismatch, outlineOfState, type Outline } from './outline.ts';
import { isPlaceholder, isProvisional, knownSatellite, plainNumber, satelliteKey } from './satellites.ts';
import { fingerprintOf, keysOfSet, motionOf, type ElementSet } from './two-line.ts';

export interface ElementHistory extends Identity {
  readonly elements: readonly ElementSet[];
}

const titleOf = ({ name }: ElementSet): string => (isPlaceholder(name) || isProvisional(name) ? '' : name);

/** Copies of one set, and what is needed to compare it. */
interface Sighting {
  readonly copies: readonly ElementSet[];
  readonly epoch: Epoch;
  readonly title: string;
  readonly designator: string;
  outline?: Outline | null;
}

function outlineOf(sighting: Sighting): Outline | null {
  if (sighting.outline === undefined) {
    const state = motionOf(sighting.copies[0])(sighting.epoch, 0);
    sighting.outline = state && outlineOfState(sighting.epoch, state);
  }
  return sighting.outline;
}

function misfitOfSets(earlier: Sighting, later: Sighting, isShared: boolean): number {
  const isSimultaneous = secondsBetween(earlier.epoch, later.epoch) < 1;
  const isTitled = isShared ? later.title !== '' : !differ(earlier.title, later.title);
  const isNamed = !differ(earlier.designator, later.designator) && (isTitled || later.designator !== '');
  // The satellites of one launch lie too close for their orbits to tell them apart.
  if (!isNamed && isSimultaneous) return Infinity;
  // A designator outlasts the catalogue's changes of title. Beside a provisional number it may be a mere copy.
  if (isNamed && !isSimultaneous && (isTitled || !isShared)) return 0;
  const [first, second] = [outlineOf(earlier), outlineOf(later)];
  return first && second ? mismatch(first, second) / (isNamed ? TRUST : 1) : 0;
}

/** For sets of one number, and if that is provisional, of one title. */
function separateSets(sets: readonly ElementSet[]): ElementSet[][] {
  if (sets.length === 1) return [[...sets]];
  const isShared = isProvisional(sets[0].catalogueNumber);
  const sightings = [...Map.groupBy(sets, fingerprintOf).values()].map((copies): Sighting => {
    const [set] = copies;
    return { copies, epoch: set.epoch, title: titleOf(set), designator: set.designator };
  });
  return separate(
    sightings,
    ({ epoch }) => epoch,
    (earlier, later) => misfitOfSets(earlier, later, isShared),
  ).map((group) => group.flatMap(({ copies }) => copies));
}

/** The sets of each satellite, under a name that no other has: its title, or else its number. */
export function gatherElements(sets: readonly ElementSet[]): ElementHistory[] {
  const groupKeyOf = (set: ElementSet): string =>
    keysOf(set.catalogueNumber, isProvisional(set.catalogueNumber) ? titleOf(set) : '').join();
  const satellites = [...Map.groupBy(sets, groupKeyOf).values()].flatMap(separateSets).map((elements) => {
    const number = plainNumber(elements[0].catalogueNumber);
    const title = elements.map(titleOf).findLast(Boolean);
    return { number, title, name: knownSatellite(number)?.name ?? title ?? number, elements };
  });
  type Satellite = (typeof satellites)[number];
  const counter = (keyOf: (satellite: Satellite) => string): ((satellite: Satellite) => Satellite[]) => {
    const groups = Map.groupBy(satellites, keyOf);
    return (satellite) => groups.get(keyOf(satellite))!;
  };
  const withName = counter(({ name }) => name);
  const withNumber = counter(({ number }) => satelliteKey(number));
  // Pieces of one launch often share a title. One satellite may also keep its title from a provisional number to its own.
  const withTitle = counter(({ number, title }) => `${title} ${isProvisional(number) && number}`);
  return satellites.map((satellite) => {
    const { number, title, elements } = satellite;
    const rivals = withNumber(satellite);
    const hasOwnTitle = title !== undefined && withTitle(satellite).length === 1;
    const marked = hasOwnTitle ? `${title} (${number})` : `${number} (${rivals.indexOf(satellite) + 1})`;
    const byNumber = rivals.length > 1 ? marked : number;
    const name = withName(satellite).length > 1 ? byNumber : satellite.name;
    const keys = keysOf(
      name,
      ...(hasOwnTitle ? new Set(elements.map(titleOf)) : []),
      ...(rivals.length > 1 || isProvisional(number) ? [] : [number, elements.at(-1).designator]),
    );
    return { name, keys, aliases: [...new Set(elements.flatMap(keysOfSet))], elements };
  });
}
