import { addSeconds, secondsBetween, type Epoch } from '../earth/time.ts';
import { minIndex } from '../numeric/statistics.ts';
import type { Ephemeris } from './ephemeris.ts';
import { differ, keysOf, separate, TRUST, type Identity } from './identity.ts';
import { mismatch, mismatchOfPositions, outlineNear, stateOfDate } from './outline.ts';
import { baseName, isAnonymous, isDesignator, knownSatellite, satelliteKey } from './satellites.ts';

export interface OrbitPieces extends Identity {
  readonly pieces: readonly Ephemeris[];
}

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
  const row = minIndex(earlier.times, (time) => Math.abs(time - begin));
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
