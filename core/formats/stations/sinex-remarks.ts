import { InputError } from '../../input-error.ts';
import { STATION_STATUSES, type Eccentricity, type Station } from '../../tracking/station.ts';
import { checkStation } from '../tables/station-table.ts';
import { atLine, parseNumber, quote } from '../text.ts';
import { identityAt, readBlock } from './sinex-blocks.ts';
import type { MarkedStation } from './sinex-lists.ts';

// What SINEX has no field for, or too short a one, is kept in comments, so that an exported station comes back whole.

const PREFIX = ' Plumbline ';
const TEXT_COLUMN = PREFIX.length + 13;

/** `identity` is the site's code, the point's and the number of the solution. */
export function remarkLines(
  { code, name, status, sigma, antennaHeight }: Station,
  identity: string,
): string[] {
  const text = [code, name, status, sigma ?? '', antennaHeight]
    .map((field) => encodeURIComponent(String(field).toWellFormed()))
    .join();
  return text
    .match(new RegExp(`.{1,${80 - TEXT_COLUMN}}`, 'g'))!
    .map((part) => `${PREFIX}${identity} ${part}`);
}

/** The writer adds the antenna's height to each eccentricity, and gives a station without one a zero. */
function withoutAntenna(entries: readonly Eccentricity[], height: number): Eccentricity[] | undefined {
  const own = entries.map(({ offset: [east, north, up], ...span }): Eccentricity => ({
    ...span,
    offset: [east, north, Number((up - Number(height.toFixed(4))).toFixed(4))],
  }));
  return own.some(({ offset }) => offset.some(Boolean)) ? own : undefined;
}

function decode(field: string): string {
  try {
    return decodeURIComponent(field);
  } catch {
    throw new InputError(`${quote(field)} is not encoded as in a URL.`);
  }
}

function restore({ eccentricities: written = [], ...station }: Station, text: string): Station {
  const [code, name, statusText, sigma, antenna] = text.split(',').map(decode);
  const status = STATION_STATUSES.find((candidate) => candidate === statusText);
  if (!code || !status)
    throw new InputError('this comment must give a code, a name, a status, a sigma and an antenna height.');
  const antennaHeight = parseNumber(antenna, 'the antenna height');
  const eccentricities = withoutAntenna(written, antennaHeight);
  return checkStation({
    ...station,
    code,
    name,
    status,
    sigma: sigma === '' ? null : parseNumber(sigma, 'the sigma'),
    antennaHeight,
    ...(eccentricities && { eccentricities }),
  });
}

/** Null unless the file has such comments. */
export function withRemarks(lines: readonly string[], marked: readonly MarkedStation[]): Station[] | null {
  const parts = readBlock(lines, 'FILE/COMMENT', (line, index) =>
    line.startsWith(PREFIX)
      ? { ...identityAt(line, PREFIX.length), index, text: line.slice(TEXT_COLUMN).trim() }
      : [],
  ).flat();
  const remarks = Map.groupBy(parts, ({ key }) => key);
  if (!marked.some(({ key }) => remarks.has(key))) return null;
  return marked.map(({ key, station }) => {
    const own = remarks.get(key);
    return own ? atLine(own[0].index, () => restore(station, own.map(({ text }) => text).join(''))) : station;
  });
}
