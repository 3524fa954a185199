import { OBSERVED_KINDS, type PointKind } from '../../field/field-points.ts';
import { InputError, listSome, mention } from '../../input-error.ts';
import type { CoordinateSystem } from '../../systems/coordinate-system.ts';
import { ABOVE_ELLIPSOID, ABOVE_SEA, MAY_BE_HEIGHT } from '../tables/heights.ts';
import { withPlaneNames } from '../tables/plane-columns.ts';
import { plainName, plainNames, simplify, splitHeading } from '../tables/vocabulary.ts';
import { quote, type Note } from '../text.ts';
import { pointVocabulary } from './point-columns.ts';

// Every contractor names the channels in their own way. The patterns are for headings as `simplify` leaves them.

const FREE_AIR = /^(?:final|lev(?:el+ed)?|grv|grav)?(?:fa(?!c|lcon|st|ult)|freeair)/;
/** Reduced from the height above the ellipsoid, a "free-air anomaly" is a disturbance. */
const FROM_ELLIPSOID = /grs80|wgs84|ell(?!ed)/;
/** A correction or an error has the name of its quantity too. */
const BY_PRODUCT = /cor(?!rected)|err|sig|std|noise/;

const VALUES: Partial<Record<PointKind, (stem: string) => boolean>> = {
  anomaly: (stem) => FREE_AIR.test(stem) && !FROM_ELLIPSOID.test(stem),
  disturbance: (stem) => stem.includes('disturb') || (FREE_AIR.test(stem) && FROM_ELLIPSOID.test(stem)),
  gravity: (stem) => /^(?:obs|abs|full)g(?:rav|rv)?|^g(?:rav|rv)?(?:obs|abs)/.test(stem),
};
const TIME = /^(?:f|gps|utc|gmt)?(?:time|sec(?:onds)?|sod)(?:utc|gps|sec|s|1980|ofday)?$|^utc$/;

const stemOf = (channel: string): string => simplify(splitHeading(channel).stem);

function holds(kind: PointKind, channel: string): boolean {
  const stem = stemOf(channel);
  if (plainName(pointVocabulary(kind), channel) === 'value') return stem !== 'value';
  return !BY_PRODUCT.test(stem) && (VALUES[kind]?.(stem) ?? false);
}

/** The kind of gravity that one of the channels names. Surveys give the measured value only beside its reductions. */
export function kindOfChannels(channels: readonly string[]): PointKind | undefined {
  const kinds = ['anomaly', 'disturbance', 'gravity', 'gradient'] as const;
  return kinds.find((kind) => channels.some((channel) => holds(kind, channel)));
}

/** Beside a height that says from where it counts, one that does not may be the ground's or the clearance. */
function settleHeights(names: (string | null)[], channels: readonly string[], note: Note): void {
  const height = names.indexOf('height');
  const isSure = height < 0 || ABOVE_SEA.test(stemOf(channels[height]));
  if (!isSure && names.includes('ellipsoidal-height')) names[height] = null;
  else if (!isSure)
    note(
      `${quote(channels[height])} was read as the sensor's height above sea level. If it counts from the ellipsoid or from the ground, list the columns (${mention('import.columns')}).`,
    );
}

/** The plain name of each channel, or null. Of several with the same meaning the last is taken, as the furthest processed. */
export function nameChannels(
  channels: readonly string[],
  kind: PointKind,
  system: CoordinateSystem | undefined,
  note: Note,
): (string | null)[] {
  const vocabulary = pointVocabulary(kind);
  const names = [...withPlaneNames(plainNames(vocabulary, channels), channels, vocabulary, system)];
  const choose = (name: string, fits: (channel: string) => boolean): void => {
    const places = [...channels.keys()].filter(
      (place) => names[place] === name || (!names[place] && fits(channels[place])),
    );
    for (const place of places) names[place] = place === places.at(-1) ? name : null;
    const others = places.slice(0, -1).map((place) => quote(channels[place]));
    if (others.length > 0)
      note(
        `${quote(channels[places.at(-1)])} was read as the ${name}. To take ${listSome(others)} instead, list the columns (${mention('import.columns')}).`,
      );
  };
  if (OBSERVED_KINDS.some((own) => own === kind)) choose('value', (channel) => holds(kind, channel));
  choose('time', (channel) => TIME.test(stemOf(channel)));
  choose('ellipsoidal-height', (channel) => ABOVE_ELLIPSOID.test(stemOf(channel)));
  choose('height', () => false);
  settleHeights(names, channels, note);
  return names;
}

/** A flight without its heights would be put on the ground. */
export function requireHeights(channels: readonly string[], names: readonly (string | null)[]): void {
  const doubtful = channels.filter((channel) => MAY_BE_HEIGHT.test(channel) || /alt/i.test(channel));
  if (doubtful.length > 0 && !names.some((name) => name?.endsWith('height')))
    throw new InputError(
      `the sensor's height may be in ${listSome(doubtful.map(quote))}. List the columns on import (${mention('import.columns')}), with height for that above sea level, ellipsoidal-height, or skip.`,
    );
}
