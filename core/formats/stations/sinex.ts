import { InputError, listSome } from '../../input-error.ts';
import { norm, ZERO, type Vector3 } from '../../numeric/vector.ts';
import { solutionsByStation, stationKey, type Span, type Station } from '../../tracking/station.ts';
import type { TextFormat } from '../format.ts';
import { checkStation } from '../tables/station-table.ts';
import { atLine, type Note, type Lines } from '../text.ts';
import { readBlock, readEstimates, spanIn, type SinexEstimate } from './sinex-blocks.ts';
import {
  domesOf,
  listedMarks,
  readSiteLists,
  withSiteLists,
  type MarkedStation,
  type SiteLists,
} from './sinex-lists.ts';
import { withRemarks } from './sinex-remarks.ts';
import { writeSinex } from './sinex-writing.ts';

function isSinex(lines: readonly string[]): boolean {
  return lines.find((line) => line.trim() !== '')?.startsWith('%=SNX') ?? false;
}

/** Null unless this is a SINEX file with lists for its sites and no positions. */
export function siteListsAlone(text: Lines): SiteLists | null {
  if (!isSinex(text.slice(0, 100))) return null;
  const lines = text.slice();
  if (lines.some((line) => /^ [ \d]{5} STA[XYZ] /i.test(line))) return null;
  const lists = readSiteLists(lines);
  return listedMarks(lists).length > 0 ? lists : null;
}

/** The estimates of one solution along the three axes; none if it has none of that kind. */
function tripleOf(estimates: readonly SinexEstimate[], kind: 'STA' | 'VEL'): SinexEstimate[] {
  const own = estimates.filter(({ type }) => type.startsWith(kind));
  if (kind === 'VEL' && own.length === 0) return [];
  const [{ code, index }] = estimates;
  return ['X', 'Y', 'Z'].map((axis) => {
    const [estimate, twin] = own.filter(({ type }) => type === kind + axis);
    if (!estimate) throw new InputError(`line ${index + 1}: station ${code} has no ${kind}${axis}.`);
    if (twin)
      throw new InputError(
        `line ${twin.index + 1}: line ${estimate.index + 1} has ${twin.type} of ${twin.key} too. If these are two stations or solutions, give one another code or number.`,
      );
    return estimate;
  });
}

function stationOf(estimates: readonly SinexEstimate[], name: string, span: Span | undefined): Station {
  const [coordinates, rates] = [tripleOf(estimates, 'STA'), tripleOf(estimates, 'VEL')];
  const vectorOf = ([x, y, z]: readonly SinexEstimate[]): Vector3 => (x ? [x.value, y.value, z.value] : ZERO);
  const [{ code, day, index }] = coordinates;
  return atLine(index, () => {
    if (norm(vectorOf(rates)) > 0 && coordinates.some((other) => other.day === null || other.day !== day))
      throw new InputError(`station ${code} has a velocity, so its three coordinates need one epoch.`);
    return checkStation({
      code,
      name,
      position: vectorOf(coordinates),
      velocity: vectorOf(rates),
      referenceDay: day,
      ...(span ?? { firstDay: null, lastDay: null }),
      status: 'fixed',
      sigma: Math.max(...coordinates.map(({ error }) => error)) || null,
      antennaHeight: 0,
    });
  });
}

const overlap = (first: Span, second: Span): boolean =>
  (first.firstDay ?? -Infinity) < (second.lastDay ?? Infinity) &&
  (second.firstDay ?? -Infinity) < (first.lastDay ?? Infinity);

/** A pass finds its station by code and date. Marks that these do not tell apart get codes of their own. */
function withOwnCodes(marked: readonly MarkedStation[], lists: SiteLists, note: Note): Station[] {
  const shared = new Set<string>();
  const all = marked.map(({ mark, station }) => ({ ...station, mark }));
  for (const [key, own] of solutionsByStation(all)) {
    for (const [place, station] of own.entries()) {
      const rivals = own.slice(0, place).filter((other) => overlap(station, other));
      const domes = domesOf(lists, station.mark);
      if (rivals.some(({ mark }) => mark !== station.mark)) shared.add(key);
      if (domes.length > 1 && rivals.some(({ mark }) => mark === station.mark))
        throw new InputError(
          `the DOMES numbers ${listSome(domes)} share the code and point ${station.mark} at the same time. Give one of them another code.`,
        );
    }
  }
  const renamed = new Set<string>();
  const stations = all.map(({ mark, ...station }) => {
    if (!shared.has(stationKey(station.code))) return station;
    const code = mark.replace(' ', '-');
    renamed.add(code);
    return { ...station, code };
  });
  if (renamed.size > 0)
    note(
      `Some points share a site's code at the same time, and were kept apart as ${listSome(renamed)}. Give the one that your passes mean the plain code.`,
    );
  return stations;
}

/** Station positions and velocities, with all that belongs to each solution. `others` come from other files. */
export function readSinex(
  lines: readonly string[],
  note: Note,
  others: readonly SiteLists[] = [],
): Station[] {
  const lists = readSiteLists(lines);
  const spans = new Map(readBlock(lines, 'SOLUTION/EPOCHS', spanIn).map(({ key, span }) => [key, span]));
  const solutions = Map.groupBy(readEstimates(lines, /^(?:STA|VEL)[XYZ]$/), ({ key }) => key);
  if (solutions.size === 0)
    throw new InputError('the file has no station positions in a SOLUTION/ESTIMATE block.');
  const solved = [...solutions].map(([key, estimates]): MarkedStation => {
    const [{ mark }] = estimates;
    return {
      mark,
      key,
      station: stationOf(estimates, lists.sites.get(mark)?.at(-1)?.name ?? '', spans.get(key)),
    };
  });
  if (lines.some((line) => line.startsWith('+SOLUTION/MATRIX_ESTIMATE')))
    note("The covariance matrix was not read. A station's sigma is the largest of its coordinates'.");
  const marked = withSiteLists(solved, lists, others, note);
  return withRemarks(lines, marked) ?? withOwnCodes(marked, lists, note);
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
