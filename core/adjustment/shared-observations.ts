import { stampOf } from '../earth/time.ts';
import { sum } from '../numeric/statistics.ts';
import { satelliteKey } from '../orbit/satellites.ts';
import { stationKey } from '../tracking/station.ts';
import type { SeenSpan, StoredNormals } from '../tracking/stored-normals.ts';

// Normals cannot give an observation back, so arcs of several runs can count it once only by being left out whole.

/** The arcs of one run share no observation. */
type ArcOfRun = StoredNormals & { readonly run: string };

/** A pass, or the positions of an arc, from the time stamp `first` to `last`. */
interface Stretch<Arc> {
  readonly arc: Arc;
  /** The station's key, or null for positions. */
  readonly station: string | null;
  readonly first: number;
  readonly last: number;
  /** The longest break, in seconds, that can lie between two neighbouring observations. */
  readonly pause: number;
}

export interface SharedObservations<Arc> {
  /** The remaining arcs hold every observation of these. */
  readonly repeats: readonly Arc[];
  /** Pairs of remaining arcs that have only a part of their observations in common. */
  readonly clashes: readonly (readonly [Arc, Arc])[];
}

/** In seconds. Stretches that overlap by less only touch. */
const SLACK = 0.01;

function stretchesOf<Arc extends ArcOfRun>(arc: Arc): Stretch<Arc>[] {
  const stretch = (station: string | null, { start, seconds }: SeenSpan, pause: number): Stretch<Arc> => {
    const first = stampOf(start);
    return { arc, station, first, last: first + seconds, pause };
  };
  const { stations, observedPositions } = arc.unknowns;
  const passes = stations.flatMap((seen) =>
    seen.passes.map((span) => stretch(stationKey(seen.code), span, 0)),
  );
  if (!observedPositions && passes.length > 0) return passes;
  // An older arc without passes has three rows for each position.
  const positions = observedPositions ?? {
    start: arc.start,
    seconds: arc.duration,
    count: arc.sums.rows / 3,
  };
  // The next arc begins one step after the last position, so a pause of two steps misses one.
  const step = positions.seconds / Math.max(1, positions.count - 1);
  return [...passes, stretch(null, positions, 1.5 * step)];
}

function overlap<Arc extends ArcOfRun>(a: Stretch<Arc>, b: Stretch<Arc>): boolean {
  return a.arc.run !== b.arc.run && Math.min(a.last, b.last) - Math.max(a.first, b.first) > SLACK;
}

/** The `rivals` are in order of time. */
function isCovered<Arc>({ first, last, pause }: Stretch<Arc>, rivals: readonly Stretch<Arc>[]): boolean {
  const reach = rivals.reduce(
    (end, rival) => (rival.first <= end + pause + SLACK ? Math.max(end, rival.last) : end),
    first - pause,
  );
  return reach >= last - SLACK;
}

function sharedWithinSatellite<Arc extends ArcOfRun>(arcs: readonly Arc[]): SharedObservations<Arc> {
  const stretches = new Map(arcs.map((arc) => [arc, stretchesOf(arc)]));
  const inTime = [...stretches.values()].flat().sort((a, b) => a.first - b.first);
  const byStation = Map.groupBy(inTime, ({ station }) => station);
  const kept = new Set(arcs);
  const rivalsOf = (own: Stretch<Arc>): Stretch<Arc>[] =>
    byStation.get(own.station)!.filter((other) => overlap(own, other) && kept.has(other.arc));

  // The run with most observations stays whole, and of equal ones the first.
  const runs = [...Map.groupBy(arcs, ({ run }) => run).values()];
  const rowsOf = (run: readonly Arc[]): number => sum(run, ({ sums }) => sums.rows);
  for (const arc of runs
    .reverse()
    .sort((a, b) => rowsOf(a) - rowsOf(b))
    .flat()) {
    // Normals without a layer cannot stand in for those with one.
    const canReplace = (other: Stretch<Arc>): boolean => !arc.unknowns.layer || !!other.arc.unknowns.layer;
    const pairs = stretches.get(arc)!.map((own) => ({ own, rivals: rivalsOf(own).filter(canReplace) }));
    const isShared = pairs.some(({ rivals }) => rivals.length > 0);
    if (isShared && pairs.every(({ own, rivals }) => isCovered(own, rivals))) kept.delete(arc);
  }
  const clashes = [...kept].flatMap((arc) => {
    const [rival] = stretches.get(arc)!.flatMap(rivalsOf);
    return rival ? [[arc, rival.arc] as const] : [];
  });
  return { repeats: arcs.filter((arc) => !kept.has(arc)), clashes };
}

/** Arcs share what one station saw of one satellite at one time, and that satellite's positions at one time. */
export function sharedObservations<Arc extends ArcOfRun>(arcs: readonly Arc[]): SharedObservations<Arc> {
  const satellites = Map.groupBy(arcs, ({ satellite }) => satelliteKey(satellite));
  const found = Array.from(satellites.values(), sharedWithinSatellite);
  return {
    repeats: found.flatMap(({ repeats }) => repeats),
    clashes: found.flatMap(({ clashes }) => clashes),
  };
}
