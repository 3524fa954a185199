import { DAY } from '../../earth/constants.ts';
import { epochOfDay, secondsBetween, stampOf, type Epoch } from '../../earth/time.ts';
import { InputError, listSome, mention } from '../../input-error.ts';
import { extent, median } from '../../numeric/statistics.ts';
import { UNIDENTIFIED } from '../../orbit/satellites.ts';
import { splitAtGaps, type Pass } from '../../tracking/pass.ts';
import type { Station } from '../../tracking/station.ts';
import { isContent } from '../tables/fields.ts';
import {
  isFarFrom,
  mapRecords,
  MAXIMUM_CURVE_ROWS,
  parseFrequency,
  passOfCurve,
  siteOf,
} from './recorded-curve.ts';
import { checkRowCount } from '../tables/table.ts';
import { atLine, parseNumber, quote, toNumber, words, type Note } from '../text.ts';
import type { TextFormat } from '../format.ts';

// The files of STRF, the satellite tracking toolkit for radio observations by C. Bassa.

const CURVE_LINE = /^\d{5}\.\d+\s+\d{7,}(?:\.\d*)?\s+\S+\s+\d{1,5}(?:\s+\d{1,5})?$/;
/** The same, as NumPy's savetxt writes it. */
const SAVED_LINE = /^\d\.\d+e\+0?4\s+\d\.\d+e\+(?:0?[6-9]|10)\s+\S+\s+\d\.\d+e\+0?[0-4]$/i;
const SITE_LINE = /^\d{4,5}\s+[A-Za-z]\w(?:\s+[+-]?\d+\.\d*){2}\s+[+-]?\d+\.?\d*(?:\s|$)/;
const SITE_HEADER = /^#\s*No\s+ID\s+Latitude\s+Longitude\s+Elev/i;
/** In Hz: about one channel of a spectrogram. */
const USUAL_SIGMA = 50;
const MAXIMUM_SITES = 1e5;

/** A later record counts too, so that a damaged first one gets its own complaint. */
const beginsLike = (pattern: RegExp, lines: readonly string[]): boolean =>
  lines
    .slice(0, 200)
    .filter(isContent)
    .slice(0, 3)
    .some((line) => pattern.test(line.trim()));

/** A plain table may have such rows too. So where the user has stated a kind, nothing may stand above them. */
function isStrfCurve(lines: readonly string[], hasKind: boolean): boolean {
  return [CURVE_LINE, SAVED_LINE].some((pattern) =>
    hasKind ? pattern.test(lines[0].trim()) : beginsLike(pattern, lines),
  );
}

/** Where the user has stated a kind, STRF's own header must be there too. */
function isStrfSites(lines: readonly string[], hasKind: boolean): boolean {
  return (
    beginsLike(SITE_LINE, lines) &&
    (!hasKind || lines.slice(0, 20).some((line) => SITE_HEADER.test(line.trim())))
  );
}

function siteCode(text: string): string {
  const number = toNumber(text);
  if (!(Number.isInteger(number) && number >= 0 && number < MAXIMUM_SITES))
    throw new InputError(`the site is ${quote(text)}, which is not a site number.`);
  return String(number).padStart(4, '0');
}

/** Number, initials, latitude, longitude, height and observer. */
function readStrfSites(lines: readonly string[], note: Note): Station[] {
  checkRowCount(lines, MAXIMUM_SITES);
  const firstLines = new Map<string, number>();
  const sites = mapRecords(lines, (line, index) => {
    const [number, initials, ...rest] = words(line);
    const code = siteCode(number);
    if (firstLines.has(code))
      throw new InputError(`site ${code} is already on line ${firstLines.get(code)}.`);
    firstLines.set(code, index + 1);
    return siteOf(code, rest.slice(3).join(' ') || initials, rest);
  });
  note(
    'Heights were taken as above the ellipsoid. One above sea level differs by up to 100 m, which such curves do not show.',
  );
  return sites;
}

interface Point {
  readonly index: number;
  readonly epoch: Epoch;
  readonly frequency: number;
  readonly site: string;
}

function readPoint(line: string, index: number): Point {
  const fields = words(line);
  if (fields.length < 4 || fields.length > 5)
    throw new InputError(`expected a date, a frequency, a strength and a site, found ${quote(line)}.`);
  if (Number(fields[4] ?? 0) !== 0)
    throw new InputError('a second site marks a radar echo, and only direct signals can be used.');
  const date = parseNumber(fields[0], 'the modified Julian date');
  if (date < 36934 || date >= 1e5)
    throw new InputError(`${date} is not a modified Julian date of 1960 or later.`);
  return {
    index,
    epoch: epochOfDay(Math.floor(date), (date % 1) * DAY, 'UTC'),
    frequency: parseFrequency(fields[1], 'the frequency'),
    site: siteCode(fields[3]),
  };
}

function passOfPoints(points: readonly Point[], sigma: number, carrier: number | undefined): Pass {
  const frequencies = Float64Array.from(points, ({ frequency }) => frequency);
  const usual = carrier ?? median(frequencies);
  const stray = points.find(({ frequency }) => isFarFrom(usual, frequency));
  if (stray)
    atLine(stray.index, () => {
      throw new InputError(`${stray.frequency} Hz is too far from its curve's frequency of ${usual} Hz.`);
    });
  const [lowest, highest] = extent(frequencies);
  const [{ epoch: start, site: station }] = points;
  return passOfCurve({
    station,
    satellite: UNIDENTIFIED,
    designator: '',
    start,
    times: Float64Array.from(points, ({ epoch }) => secondsBetween(start, epoch)),
    frequencies,
    nominal: carrier ?? 1000 * Math.round((lowest + highest) / 2000),
    sigma,
  });
}

/** Modified Julian date (UTC), received frequency, strength and site. `sigma` is in Hz. */
function readStrfCurves(
  lines: readonly string[],
  {
    sigma,
    satellite,
    carrier,
  }: { readonly sigma?: number; readonly carrier?: number; readonly satellite?: string },
  note: Note,
): Pass[] {
  checkRowCount(lines, MAXIMUM_CURVE_ROWS);
  const points = mapRecords(lines, readPoint).sort((a, b) => secondsBetween(b.epoch, a.epoch));
  const curves = [...Map.groupBy(points, ({ site }) => site).values()].flatMap((own) =>
    splitAtGaps(own, ({ epoch }) => stampOf(epoch)),
  );
  const passes = curves
    .map((curve) => passOfPoints(curve, sigma ?? USUAL_SIGMA, carrier))
    .sort((a, b) => secondsBetween(b.start, a.start));
  const assumptions = [
    !carrier && 'The file states no nominal frequency, so the middle of each curve stands for it.',
    !sigma && `Each point is given a sigma of ${USUAL_SIGMA} Hz.`,
    !satellite &&
      `The satellite is left ${UNIDENTIFIED}, whatever the file's name says: run identify, or name it on import (${mention('import.satellite')}).`,
  ].filter(Boolean);
  if (assumptions.length > 0) note(assumptions.join(' '));
  const repeats = curves.flatMap((curve) =>
    curve.filter(({ epoch }, place) => place > 0 && secondsBetween(curve[place - 1].epoch, epoch) === 0),
  );
  if (repeats.length > 0)
    note(
      `These lines repeat the time of another, and were kept, as STRF keeps them: ${listSome(repeats.map(({ index }) => String(index + 1)))}.`,
    );
  return passes;
}

export const strfCurve: TextFormat = {
  name: 'STRF curve',
  subject: 'Doppler',
  extensions: [],
  recognises: ({ lines }, { as, columns }) => !columns && isStrfCurve(lines, as !== undefined),
  read: ({ lines }, options, note) => ({ kind: 'doppler', records: readStrfCurves(lines, options, note) }),
};

export const strfSites: TextFormat = {
  name: 'STRF sites',
  subject: 'Stations',
  extensions: [],
  recognises: ({ lines }, { as, columns }) => !columns && isStrfSites(lines, as !== undefined),
  read: ({ lines }, _, note) => ({ kind: 'stations', records: readStrfSites(lines, note) }),
};
