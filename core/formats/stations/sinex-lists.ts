import { localAxes, toGeodetic } from '../../earth/ellipsoid.ts';
import { counted, InputError, listSome } from '../../input-error.ts';
import { apply } from '../../numeric/vector.ts';
import { validOn, type Eccentricity, type PostSeismicTerm, type Station } from '../../tracking/station.ts';
import { cutShort, parseNumber, quote, type Note } from '../text.ts';
import { identityAt, readBlock, spanIn, type Dated, type SinexIdentity } from './sinex-blocks.ts';
import { readPostSeismic } from './sinex-post-seismic.ts';

// The parts of SINEX that are often published in files of their own, and how they join the positions.

export type MarkedStation = Pick<SinexIdentity, 'mark' | 'key'> & { readonly station: Station };

export interface SiteLists {
  /** By mark. `domes` is empty where it is not known. */
  readonly sites: ReadonlyMap<string, readonly { name: string; domes: string }[]>;
  readonly discontinuities: readonly (Dated & { readonly type: string })[];
  readonly eccentricities: readonly (Dated & { readonly axes: string; readonly values: number[] })[];
  /** By mark. */
  readonly postSeismic: ReadonlyMap<string, readonly PostSeismicTerm[]>;
}

export function readSiteLists(lines: readonly string[]): SiteLists {
  if (!lines.some((line) => line.startsWith('%ENDSNX'))) throw cutShort(lines, 'there is no %ENDSNX');
  const sites = readBlock(lines, 'SITE/ID', (line) => ({
    ...identityAt(line, 1),
    name: line.slice(21, 43).trim(),
    domes: /^\d{5}[MS]\d{3}$/.exec(line.slice(9, 18).toUpperCase())?.[0] ?? '',
  }));
  return {
    sites: Map.groupBy(sites, ({ mark }) => mark),
    postSeismic: readPostSeismic(lines),
    discontinuities: readBlock(lines, 'SOLUTION/DISCONTINUITY', (line) => {
      const type = line.slice(42, 43).toUpperCase();
      if (!/[A-Z]/.test(type))
        throw new InputError('the discontinuity has no type, such as P or V, in column 43.');
      return { ...spanIn(line), type };
    }),
    eccentricities: readBlock(lines, 'SITE/ECCENTRICITY', (line) => {
      const axes = line.slice(42, 45).toUpperCase();
      if (axes !== 'UNE' && axes !== 'XYZ')
        throw new InputError(`the axes of the eccentricity are ${quote(axes)}, not UNE or XYZ.`);
      // A long value takes the space before it.
      const values = [45, 54, 63].map((column) =>
        parseNumber(line.slice(column, column + 9), 'an eccentricity'),
      );
      return { ...spanIn(line), axes, values };
    }),
  };
}

export function listedMarks({ discontinuities, eccentricities, postSeismic }: SiteLists): string[] {
  return [...[...discontinuities, ...eccentricities].map(({ mark }) => mark), ...postSeismic.keys()];
}

export function domesOf({ sites }: SiteLists, mark: string): string[] {
  return [...new Set(sites.get(mark)?.flatMap(({ domes }) => domes || []))];
}

/** A list from another file, less the marks that share no more than their code with those of `own`. */
function withoutNamesakes(list: SiteLists, own: SiteLists, note: Note): SiteLists {
  const namesakes = new Set(
    listedMarks(list).filter((mark) => {
      const [ours, theirs] = [domesOf(own, mark), domesOf(list, mark)];
      return ours.length > 0 && theirs.length > 0 && !ours.some((domes) => theirs.includes(domes));
    }),
  );
  if (namesakes.size > 0)
    note(
      `Another file has other DOMES numbers for ${listSome(namesakes)}, so what it says of them was not used.`,
    );
  const isKept = ({ mark }: SinexIdentity): boolean => !namesakes.has(mark);
  return {
    ...list,
    discontinuities: list.discontinuities.filter(isKept),
    eccentricities: list.eccentricities.filter(isKept),
    postSeismic: new Map([...list.postSeismic].filter(([mark]) => !namesakes.has(mark))),
  };
}

/** A list of discontinuities says when a solution is valid, where SOLUTION/EPOCHS only says when it was observed. */
function withDiscontinuities(
  entries: SiteLists['discontinuities'],
  stations: readonly MarkedStation[],
  note: Note,
): MarkedStation[] {
  // Each solution has its own velocity, so breaks of type V add nothing.
  const unused = entries.filter(({ type }) => !'PV'.includes(type)).map(({ type }) => type);
  if (unused.length > 0) note(`Discontinuities of type ${listSome(unused)} were not read.`);
  const segments = entries.filter(({ type }) => type === 'P');
  const spans = new Map(segments.map(({ key, span }) => [key, span]));
  const solved = stations.map((entry) => ({
    ...entry,
    station: { ...entry.station, ...spans.get(entry.key) },
  }));

  const solvedAt = Map.groupBy(solved, ({ mark }) => mark);
  const unsolved = segments.flatMap(({ mark, key, span }) => {
    const own = solvedAt.get(mark);
    if (!own || own.some((entry) => entry.key === key)) return [];
    const nearest = validOn(
      own.map(({ station }) => station),
      span.firstDay ?? span.lastDay ?? 0,
    );
    return [{ mark, key, station: { ...nearest, ...span } }];
  });
  if (unsolved.length > 0)
    note(
      `Some spans between the discontinuities of ${listSome(unsolved.map(({ station }) => station.code))} have no position. They take that of the nearest solution.`,
    );
  // A span that has a position of its own comes later, and so wins where they overlap.
  return [...unsolved, ...solved];
}

function withEccentricities(
  entries: SiteLists['eccentricities'],
  stations: readonly MarkedStation[],
): MarkedStation[] {
  const entriesAt = Map.groupBy(entries, ({ mark }) => mark);
  return stations.map(({ mark, key, station }) => {
    const all = entriesAt.get(mark);
    if (!all) return { mark, key, station };
    // Many files give them for the mark as a whole, under any one number.
    const own = all.filter((entry) => entry.key === key);
    const eccentricities = (own.length > 0 ? own : all).map(
      ({ span, axes, values: [first, second, third] }): Eccentricity => ({
        ...span,
        offset:
          axes === 'UNE'
            ? [third, second, first]
            : apply(localAxes(toGeodetic(station.position)), [first, second, third]),
      }),
    );
    return { mark, key, station: { ...station, eccentricities } };
  });
}

function withPostSeismic(
  lists: readonly SiteLists[],
  stations: readonly MarkedStation[],
  note: Note,
): MarkedStation[] {
  const moving = new Set<string>();
  const all = stations.map((entry) => {
    const [postSeismic, ...rivals] = lists.map((list) => list.postSeismic.get(entry.mark)).filter(Boolean);
    if (!postSeismic) return entry;
    if (rivals.some((rival) => JSON.stringify(rival) !== JSON.stringify(postSeismic)))
      throw new InputError(
        `Two files give different post-seismic motion for ${entry.mark}. Import only the model that belongs to the positions.`,
      );
    moving.add(entry.station.code);
    return { ...entry, station: { ...entry.station, postSeismic } };
  });
  if (moving.size > 0)
    note(
      `Post-seismic motion is added, at each date, to the positions of ${counted(moving.size, 'station')}: ${listSome(moving)}.`,
    );
  return all;
}

/** `own` are the lists in the file of the positions. */
export function withSiteLists(
  stations: readonly MarkedStation[],
  own: SiteLists,
  others: readonly SiteLists[],
  note: Note,
): MarkedStation[] {
  const foreign = others.map((list) => withoutNamesakes(list, own, note));
  const marks = new Set(stations.map(({ mark }) => mark));
  if (foreign.some((list) => !listedMarks(list).some((mark) => marks.has(mark))))
    note(
      'A file of discontinuities, eccentricities or post-seismic motion names none of its stations, and changed nothing.',
    );
  const lists = [own, ...foreign];
  const dated = withDiscontinuities(
    lists.flatMap(({ discontinuities }) => discontinuities),
    stations,
    note,
  );
  const mounted = withEccentricities(
    lists.flatMap(({ eccentricities }) => eccentricities),
    dated,
  );
  return withPostSeismic(lists, mounted, note);
}
