import { InputError } from '../../input-error.ts';
import { quote } from '../text.ts';
import { isAngle } from './split-values.ts';
import { plainName, simplify, type Names, type Vocabulary } from './vocabulary.ts';

// Finds the columns that hold an angle's minutes, seconds and hemisphere.

const PARTS = {
  min: /(?:mm?|min|minut(?:es?|en|os?|i))$/,
  sec: /(?:ss?|se[ckg]|seconds?|secondes|secondi|sekunden|segundos?)$/,
  hemisphere: /(?:ns|sn|ew|we|eo|ow|h|hem|hemi|hemis|hemisphere|hemisferio|dir|direction|ref|sign)$/,
};
const LETTERS = { lat: /^(?:[NS]|north|south)$/i, lon: /^(?:[EWO]|east|west)$/i };

const spelt = (heading: string): string => simplify(heading.replace(/''|["″]/, 'sec').replace(/['′]/, 'min'));

/** The part that a heading names, and its angle if it names that too. */
function partIn(heading: string, vocabulary: Vocabulary): { angle: string | null; part: string } | null {
  const text = spelt(heading);
  for (const [part, ending] of Object.entries(PARTS)) {
    const stem = text.replace(ending, '');
    if (stem === text) continue;
    const angle = stem === '' ? null : plainName(vocabulary, stem);
    if (isAngle(angle)) return { angle, part };
    if (stem === '' && text !== 'h') return { angle: /^(?:ns|sn)$/.test(text) ? 'lat' : /^(?:ew|we|eo|ow)$/.test(text) ? 'lon' : null, part };
  }
  return null;
}

/**
 * `names` with those of the parts filled in: by their headings, under a merged heading, or by their letters.
 * `rows` are the first few. Unless `areGiven`, a heading such as lat_m is taken from the angle itself.
 */
export function withAngleParts(
  names: Names,
  headings: readonly string[],
  rows: readonly (readonly string[])[],
  vocabulary: Vocabulary,
  areGiven: boolean,
): Names {
  if (!('lat-min' in vocabulary)) return names;
  const found = [...names];
  const cellsOf = (column: number): string[] => rows.map((row) => row[column] ?? '').filter(Boolean);
  const all = (column: number, pattern: RegExp): boolean => cellsOf(column).length > 0 && cellsOf(column).every((cell) => pattern.test(cell));
  const angleAt = (column: number): string | undefined => /^(lat|lon)\b/.exec(found[column] ?? '')?.[1];
  // A heading merged over its three columns leaves two without one.
  const areMerged = names.every((name, column) => !isAngle(name) || headings[column + 1] === '');
  headings.forEach((heading, column) => {
    const isRepeat = !areGiven && isAngle(found[column]) && found.indexOf(found[column]) < column;
    if (found[column] && !isRepeat) return;
    const before = angleAt(column - 1);
    const lettered = (['lat', 'lon'] as const).find((angle) => all(column, LETTERS[angle]) && [before, angleAt(column + 1)].includes(angle));
    const named = partIn(heading, vocabulary);
    const next = before && heading === '' && areMerged && (found.includes(`${before}-min`) ? 'sec' : 'min');
    const angle = named?.angle ?? before;
    const name = lettered ? `${lettered}-hemisphere` : named && angle ? `${angle}-${named.part}` : next && `${before}-${next}`;
    const isSound = named?.part !== 'hemisphere' || named.angle !== null || lettered || all(column, /^[+-]$/);
    if (name && isSound && !found.includes(name) && (column < names.length || !areGiven)) found[column] = name;
  });
  const mayHaveMinutes = (angle: string): boolean => {
    const column = found.indexOf(angle);
    return column >= 0 && !found[column + 1] && all(column, /^[+−-]?\d+$/) && all(column + 1, /^[0-5]?\d(?:[.,]\d+)?$/);
  };
  if (!areGiven && mayHaveMinutes('lat') && mayHaveMinutes('lon'))
    throw new InputError(
      `its positions are whole degrees, and the column ${quote(headings[found.indexOf('lat') + 1] ?? '')} may hold their minutes. List the columns on import (--columns), with lat-min, lat-sec, lon-min and lon-sec, or with skip.`,
    );
  return Array.from(found, (name) => name ?? null);
}
