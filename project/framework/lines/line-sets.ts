import { findCrossovers, type Crossover, type Line } from '../../../core/collocation/lines/crossovers.ts';
import { smoothnessOf, withoutSpikes, type Smoothness } from '../../../core/collocation/lines/smoothness.ts';
import { trackOf } from '../../../core/collocation/lines/tracks.ts';
import { median, withoutGaps } from '../../../core/numeric/statistics.ts';
import type { Places } from '../field/places.ts';
import { present } from '../results/findings.ts';

/** A data set of gravity with lines. */
export interface LineSet {
  readonly places: Places;
  readonly lines: readonly Line[];
  readonly smoothness: Smoothness;
  /** In m/s. NaN without times. */
  readonly speed: number;
  readonly height: number;
  /** It was recorded under way. Stations on the ground may have line numbers too. */
  readonly isMoving: boolean;
}

/** With fewer crossovers, the noise rests mostly on what is assumed. */
export const FEW_CROSSOVERS: number = 10;
/** A data set with this many of its own can do without others. */
const ENOUGH_CROSSOVERS = 100;
/** In seconds. No station is read and left more quickly. */
const LONGEST_INTERVAL = 120;
/** In metres: above every ship, and below every flight. */
const DECK = 40;

export function lineSetOf(places: Places, keepsSpikes: boolean): LineSet | null {
  if (places.kind !== 'anomaly' && places.kind !== 'disturbance') return null;
  const lined = places.points.filter(({ line, blockSize }) => line !== undefined && blockSize === null);
  const given = present(
    Array.from(
      Map.groupBy(lined, ({ line }) => line!),
      ([name, own]) => trackOf(name, own),
    ),
  );
  if (given.length === 0) return null;
  const cleared = withoutSpikes(given);
  const smoothness = smoothnessOf(cleared);
  const interval = median(withoutGaps(given, (track) => track.interval));
  const spacing = median(given, (track) => track.spacing);
  const isMoving = interval ? interval <= LONGEST_INTERVAL : smoothness.isOversampled;
  // Between values that are far apart, a spike may be the field's.
  const isDense = isMoving && smoothness.isOversampled;
  const lines = (keepsSpikes || !isDense ? given : cleared).map((track) => ({ ...track, smoothness }));
  return {
    places,
    lines,
    smoothness,
    speed: spacing / interval,
    height: median(places.sites.height),
    isMoving,
  };
}

export interface Network {
  /** Those of all the sets, in their order. */
  readonly lines: readonly (Line & { readonly set: LineSet })[];
  readonly crossovers: readonly Crossover[];
}

export function networkOf(sets: readonly LineSet[]): Network {
  const lines = sets.flatMap((set) => set.lines.map((line) => ({ ...line, set })));
  const crossovers = findCrossovers(lines).filter(
    ({ passages: [first, second] }) =>
      lines[first.line].set.places.kind === lines[second.line].set.places.kind,
  );
  return { lines, crossovers };
}

export function crossoversAmong({ lines, crossovers }: Network, sets: readonly LineSet[]): Crossover[] {
  return crossovers.filter(({ passages }) => passages.every(({ line }) => sets.includes(lines[line].set)));
}

export const isFlown = ({ isMoving, height }: LineSet): boolean => isMoving && height > DECK;

function areAlike(first: LineSet, second: LineSet): boolean {
  return (
    first.places.kind === second.places.kind &&
    first.isMoving === second.isMoving &&
    isFlown(first) === isFlown(second) &&
    Math.abs(Math.log2(first.smoothness.length / second.smoothness.length)) < 1
  );
}

/** The data sets that share their noise and are levelled together, as the passes or the flights of one survey are. */
export function surveysOf(network: Network, sets: readonly LineSet[]): LineSet[][] {
  const isWhole = new Map(
    sets.map((set) => [set, crossoversAmong(network, [set]).length >= ENOUGH_CROSSOVERS]),
  );
  const surveys: LineSet[][] = [];
  for (const set of sets) {
    const own = surveys.find(
      (others) =>
        areAlike(others[0], set) && !(isWhole.get(set) && others.some((other) => isWhole.get(other))),
    );
    if (own) own.push(set);
    else surveys.push([set]);
  }
  return surveys;
}
