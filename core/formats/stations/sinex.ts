import { localAxes, toGeodetic } from '../../earth/ellipsoid.ts';
import { InputError, listSome } from '../../input-error.ts';
import { apply, type Vector3 } from '../../numeric/vector.ts';
import { validOn, type Eccentricity, type Span, type Station } from '../../tracking/station.ts';
import { parseSinexDay, readBlock } from './sinex-blocks.ts';
import { cutShort, parseNumber, quote, words, type Note } from '../text.ts';
import type { TextFormat } from '../format.ts';
import { writeSinex } from './sinex-writing.ts';

function isSinex(lines: readonly string[]): boolean {
  return lines.find((line) => line.trim() !== '')?.startsWith('%=SNX') ?? false;
}

/** `mark` is a site's code with its point's, and `key` adds the number of the solution. */
interface Identity {
  readonly mark: string;
  readonly key: string;
}

interface Solution extends Identity {
  readonly code: string;
  readonly line: number;
  readonly referenceDay: number | null;
  readonly values: Map<string, number>;
  sigma: number;
}

type Dated = Identity & { readonly span: Span };
type MarkedStation = Identity & { readonly station: Station };

function identityAt(line: string, column: number): Identity {
  const [mark, key] = [7, 12].map((width) => words(line.slice(column, column + width)).join(' '));
  return { mark, key };
}

/** The blocks of epochs, discontinuities and eccentricities begin their lines alike. */
function spanIn(line: string): Dated {
  const [firstDay, lastDay] = [16, 29].map((column) => parseSinexDay(line.slice(column, column + 12)));
  return { ...identityAt(line, 1), span: { firstDay, lastDay } };
}

function readSolutions(lines: readonly string[]): Solution[] {
  const solutions = new Map<string, Solution>();
  readBlock(lines, 'SOLUTION/ESTIMATE', (line, index) => {
    if (!/^ [ \d]{4}\d /.test(line)) throw new InputError(`${quote(line)} is not a SINEX estimate.`);
    const type = line.slice(7, 13).trim();
    if (!/^(?:STA|VEL)[XYZ]$/.test(type)) return;
    const unit = line.slice(40, 44).trim();
    if (unit !== (type.startsWith('STA') ? 'm' : 'm/y'))
      throw new InputError(`${type} has the unit ${quote(unit)}, not m or m/y.`);
    const identity = identityAt(line, 14);
    const solution = solutions.get(identity.key) ?? {
      ...identity,
      code: line.slice(14, 18).trim(),
      line: index,
      referenceDay: parseSinexDay(line.slice(27, 39)),
      values: new Map<string, number>(),
      sigma: 0,
    };
    solution.values.set(type, parseNumber(line.slice(47, 68), type));
    if (type.startsWith('STA'))
      solution.sigma = Math.max(solution.sigma, parseNumber(line.slice(69, 80), `the error of ${type}`));
    solutions.set(identity.key, solution);
  });
  return [...solutions.values()];
}

function vectorOf({ code, line, values }: Solution, prefix: string, fallback?: number): Vector3 {
  const [x, y, z] = ['X', 'Y', 'Z'].map((axis) => {
    const value = values.get(prefix + axis) ?? fallback;
    if (value === undefined)
      throw new InputError(`line ${line + 1}: station ${code} has no ${prefix}${axis}.`);
    return value;
  });
  return [x, y, z];
}

/** The blocks that are often published in files of their own. */
export interface SiteLists {
  readonly discontinuities: readonly (Dated & { readonly type: string })[];
  readonly eccentricities: readonly (Dated & { readonly axes: string; readonly values: number[] })[];
}

function readSiteLists(lines: readonly string[]): SiteLists {
  if (!lines.some((line) => line.startsWith('%ENDSNX'))) throw cutShort(lines, 'there is no %ENDSNX');
  return {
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

/** Null unless this is a SINEX file with such lists and no estimates. */
export function siteListsAlone(lines: readonly string[]): SiteLists | null {
  if (!isSinex(lines) || lines.some((line) => /^\+SOLUTION\/ESTIMATE/i.test(line))) return null;
  const lists = readSiteLists(lines);
  return lists.discontinuities.length + lists.eccentricities.length > 0 ? lists : null;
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
): Station[] {
  const entriesAt = Map.groupBy(entries, ({ mark }) => mark);
  return stations.map(({ mark, key, station }) => {
    const all = entriesAt.get(mark);
    if (!all) return station;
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
    return { ...station, eccentricities };
  });
}

/** Station positions and velocities, with the span and the eccentricities of each solution. `others` come from other files. */
export function readSinex(
  lines: readonly string[],
  note: Note,
  others: readonly SiteLists[] = [],
): Station[] {
  const lists = [readSiteLists(lines), ...others];
  const names = new Map(
    readBlock(lines, 'SITE/ID', (line) => [line.slice(1, 5).trim(), line.slice(21, 43).trim()] as const),
  );
  const spans = new Map(readBlock(lines, 'SOLUTION/EPOCHS', spanIn).map(({ key, span }) => [key, span]));
  const stations = readSolutions(lines).map((solution): MarkedStation => {
    const { mark, key, code, referenceDay, sigma } = solution;
    const station: Station = {
      code,
      name: names.get(code) ?? '',
      position: vectorOf(solution, 'STA'),
      velocity: vectorOf(solution, 'VEL', 0),
      referenceDay,
      ...(spans.get(key) ?? { firstDay: null, lastDay: null }),
      status: 'fixed',
      sigma: sigma || null,
      antennaHeight: 0,
    };
    return { mark, key, station };
  });
  if (stations.length === 0)
    throw new InputError('the file has no station positions in a SOLUTION/ESTIMATE block.');
  const marks = new Set(stations.map(({ mark }) => mark));
  const isForeign = ({ discontinuities, eccentricities }: SiteLists): boolean =>
    ![...discontinuities, ...eccentricities].some(({ mark }) => marks.has(mark));
  if (others.some(isForeign))
    note('A list of discontinuities or eccentricities names none of its stations, and changed nothing.');
  return withEccentricities(
    lists.flatMap(({ eccentricities }) => eccentricities),
    withDiscontinuities(
      lists.flatMap(({ discontinuities }) => discontinuities),
      stations,
      note,
    ),
  );
}

export const sinex: TextFormat = {
  name: 'SINEX',
  subject: 'Stations',
  extensions: ['snx'],
  hasEndMark: true,
  writer: {
    kind: 'stations',
    write: (stations, { credit, software, created }, note) =>
      writeSinex(stations, { output: credit, software, created }, note),
  },
  recognises: ({ lines }) => isSinex(lines),
  read: ({ lines }, _, note) => ({ kind: 'stations', records: readSinex(lines, note) }),
};
