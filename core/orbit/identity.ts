import { least } from 'd3-array';
import { addSeconds, secondsBetween, stampOf, type Epoch } from '../earth/time.ts';
import { InputError, listSome } from '../input-error.ts';
import type { Ephemeris } from './ephemeris.ts';
import {
  mismatch,
  mismatchOfPositions,
  outlineNear,
  outlineOfState,
  stateOfDate,
  type Outline,
} from './outline.ts';
import {
  baseName,
  isAnonymous,
  isDesignator,
  isProvisional,
  knownSatellite,
  plainNumber,
  satelliteKey,
} from './satellites.ts';
import { fingerprintOf, keysOfSet, motionOf, type ElementSet } from './two-line.ts';

// Which records are of one satellite. SP3 codes and provisional numbers are given out again and again, so under them the orbits must agree.

/** Keys are those of `satelliteKey`. */
export interface Identity {
  readonly name: string;
  /** These name no other satellite. */
  readonly keys: readonly string[];
  /** Others may have these too. */
  readonly aliases: readonly string[];
}

export interface ElementHistory extends Identity {
  readonly elements: readonly ElementSet[];
}

export interface OrbitPieces extends Identity {
  readonly pieces: readonly Ephemeris[];
}

/** Records that agree in a proper name may differ by this many times the usual allowance. */
const TRUST = 20;

/** Each item joins the group whose latest member it fits best, if `misfit` is at most 1. The order of the items is kept. */
function separate<Item>(
  items: readonly Item[],
  startOf: (item: Item) => Epoch,
  misfit: (earlier: Item, later: Item) => number,
): Item[][] {
  const latest: Item[] = [];
  const groupOf = new Map<Item, number>();
  for (const item of items.toSorted((a, b) => secondsBetween(startOf(b), startOf(a)))) {
    const misfits = latest.map((member) => misfit(member, item));
    const best = least(misfits.keys(), (group) => misfits[group]);
    const group = best !== undefined && misfits[best] <= 1 ? best : latest.length;
    latest[group] = item;
    groupOf.set(item, group);
  }
  return [...Map.groupBy(items, (item) => groupOf.get(item)).values()];
}

const differ = (first: string = '', second: string = ''): boolean =>
  first !== '' && second !== '' && first !== second;
const keysOf = (...names: (string | undefined)[]): string[] => [
  ...new Set(names.flatMap((name) => (name ? satelliteKey(name) : []))),
];
const firstOf = ({ start, times }: Ephemeris): Epoch => addSeconds(start, times[0]);

/** In seconds into an overlap. Two orbits may begin at one point, and a prediction drifts away in days. */
const PROBE_DELAY = 600;

function misfitOfPieces(earlier: Ephemeris, later: Ephemeris): number {
  const identifiers = [earlier.identifier, later.identifier];
  if (differ(...identifiers) && identifiers.every((text) => isDesignator(text!))) return Infinity;
  const begin = secondsBetween(earlier.start, firstOf(later));
  const overlap = earlier.times[earlier.times.length - 1] - begin;
  const isNamed = !isAnonymous(later.satellite) && !differ(...identifiers);
  if (isNamed && overlap < 1) return 0;
  const probe = addSeconds(firstOf(later), Math.max(0, Math.min(overlap / 2, PROBE_DELAY)));
  const [first, second] = [earlier, later].map((piece) => outlineNear(piece, probe));
  const row = least(earlier.times.keys(), (index) => Math.abs(earlier.times[index] - begin))!;
  // Pieces that touch may do so at a manoeuvre, which changes all but the position.
  const misfit =
    first && second && Math.abs(overlap) >= 1
      ? mismatch(first, second)
      : mismatchOfPositions(
          stateOfDate(earlier, row).position,
          stateOfDate(later, 0).position,
          earlier.times[row] - begin,
        );
  return isNamed ? misfit / TRUST : misfit;
}

/**
 * The pieces, with new names where several satellites had one: "L01 (a)" and "L01 (b)".
 * In the brackets stands the identifier, the source or a number, whichever first tells them apart.
 */
export function nameApart<Piece extends Ephemeris>(
  pieces: readonly Piece[],
  sourceOf: (piece: Piece) => string | undefined = () => undefined,
): Piece[] {
  const names = new Map<Piece, string>();
  const observed = pieces.filter(({ approximate }) => !approximate);
  for (const namesakes of Map.groupBy(observed, ({ satellite }) => satelliteKey(satellite)).values()) {
    const groups = separate(namesakes, firstOf, misfitOfPieces);
    if (groups.length === 1) continue;
    const marks = [({ identifier }: Piece): string | undefined => identifier, sourceOf]
      .map((markOf) => groups.map(([first]) => markOf(first)))
      .find((all) => keysOf(...all).length === groups.length);
    groups.forEach((group, place) => {
      for (const piece of group) names.set(piece, `${piece.satellite} (${marks?.[place] ?? place + 1})`);
    });
  }
  return pieces.map((piece) => (names.has(piece) ? { ...piece, satellite: names.get(piece)! } : piece));
}

/** All that an orbit may be asked for by. */
export function keysOfOrbit({ satellite, identifier }: Ephemeris): string[] {
  return keysOf(satellite, baseName(satellite), identifier, knownSatellite(satellite)?.sp3);
}

/** For pieces that have been named apart. */
export function gatherOrbits(all: readonly Ephemeris[]): OrbitPieces[] {
  return [...Map.groupBy(all, ({ satellite }) => satelliteKey(satellite))].map(([key, pieces]) => ({
    name: pieces[0].satellite,
    keys: [key],
    aliases: pieces.flatMap(keysOfOrbit),
    pieces,
  }));
}

const titleOf = ({ name }: ElementSet): string => (isAnonymous(name) ? '' : name);

/** For sets of one number, and if that is provisional, of one title. */
function separateSets(sets: readonly ElementSet[]): ElementSet[][] {
  const isShared = isProvisional(sets[0].catalogueNumber);
  const outlines = new Map<ElementSet, Outline | null>();
  const outlineOf = (set: ElementSet): Outline | null => {
    if (!outlines.has(set)) {
      const state = motionOf(set)(set.epoch, 0);
      outlines.set(set, state && outlineOfState(set.epoch, state));
    }
    return outlines.get(set)!;
  };
  return separate(
    sets,
    ({ epoch }) => epoch,
    (earlier, later) => {
      const isSimultaneous = stampOf(later.epoch) - stampOf(earlier.epoch) < 1;
      const isNamed =
        !differ(earlier.designator, later.designator) &&
        (later.designator !== '' ||
          (isShared ? titleOf(later) !== '' : !differ(titleOf(earlier), titleOf(later))));
      // A designator outlasts the catalogue's changes of title. Beside a provisional number it may be a mere copy.
      if (isNamed && !isSimultaneous && (!isShared || titleOf(later) !== '')) return 0;
      // The satellites of one launch lie too close for their orbits to tell them apart.
      if (!isNamed && isSimultaneous) return fingerprintOf(earlier) === fingerprintOf(later) ? 0 : Infinity;
      const [first, second] = [earlier, later].map(outlineOf);
      return first && second ? mismatch(first, second) / (isNamed ? TRUST : 1) : 0;
    },
  );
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
    const { number, elements } = satellite;
    const rivals = withNumber(satellite);
    const byNumber = rivals.length > 1 ? `${number} (${rivals.indexOf(satellite) + 1})` : number;
    const name = withName(satellite).length > 1 ? byNumber : satellite.name;
    const keys = keysOf(
      name,
      ...(withTitle(satellite).length > 1 ? [] : elements.map(titleOf)),
      ...(rivals.length > 1 || isProvisional(number) ? [] : [number, elements.at(-1).designator]),
    );
    return { name, keys, aliases: [...new Set(elements.flatMap(keysOfSet))], elements };
  });
}

/** The satellites that observations under these names are of. An alias counts only if no key fits, and then must fit just one. */
export function answeringTo<Satellite extends Identity>(
  names: readonly string[],
  satellites: readonly Satellite[],
): Satellite[] {
  const wanted = keysOf(...names);
  const [certain, possible] = (['keys', 'aliases'] as const).map((kind) =>
    satellites.filter((satellite) => satellite[kind].some((key) => wanted.includes(key))),
  );
  if (certain.length > 0) return certain;
  if (possible.length > 1)
    throw new InputError(
      `${names[0]} may be any of ${listSome(possible.map(({ name }) => name))}. Name the orbit or the elements for the run, or import the passes under one of these names (--satellite).`,
    );
  return possible;
}
