import { InputError } from '../../input-error.ts';
import { quote } from '../text.ts';
import { isAngle } from './split-values.ts';
import { plainName, simplify, type Names, type Vocabulary } from './vocabulary.ts';

// Finds the columns that hold an angle's minutes, seconds and hemisphere.

const ANGLES = ['lat', 'lon'] as const;
const ENDINGS = {
  min: /(?:mm?|min|minut(?:es?|en|os?|i))$/,
  sec: /(?:ss?|se[ckg]|seconds?|secondes|secondi|sekunden|segundos?)$/,
  hemisphere: /(?:ns|sn|ew|we|eo|ow|h|hem|hemi|hemis|hemisphere|hemisferio|dir|direction|ref|sign)$/,
};
/** On their own these headings may mean anything. */
const VAGUE = /^(?:|mm?|ss?|h|dir|direction|ref|sign)$/;
const PAIRS = { lat: /^(?:ns|sn)$/, lon: /^(?:ew|we|eo|ow)$/ };
const LETTERS = { lat: /^(?:[NS]|north|south)$/i, lon: /^(?:[EWO]|east|west)$/i };
const DEGREES = /^(?:°|d|dd|deg|degrees?|g|grad|grados?)\.?$/i;

const spelt = (heading: string): string => simplify(heading.replace(/''|["″]/, 'sec').replace(/['′]/, 'min'));

/** The part that a heading names, and its angle if it names that too. */
function partIn(heading: string, vocabulary: Vocabulary): { angle?: string; part: string } | undefined {
  const text = spelt(heading);
  for (const [part, ending] of Object.entries(ENDINGS)) {
    const stem = text.replace(ending, '');
    if (stem === text) continue;
    if (stem === '') return { angle: ANGLES.find((angle) => PAIRS[angle].test(text)), part };
    const angle = plainName(vocabulary, stem);
    if (isAngle(angle)) return { angle: angle!, part };
  }
  return undefined;
}

/** One row of headings for two, if Latitude and Longitude stand above such as Deg, Min and Sec. Otherwise null. */
export function joinHeadings(
  upper: readonly string[],
  lower: readonly string[],
  vocabulary: Vocabulary,
): string[] | null {
  const isOfAngle = (column: number): boolean => isAngle(plainName(vocabulary, upper[column] ?? ''));
  const opensAngle = (column: number): boolean =>
    isOfAngle(column) &&
    DEGREES.test(lower[column]) &&
    partIn(lower[column + 1] ?? '', vocabulary)?.part === 'min';
  if (!lower.some((_, column) => opensAngle(column))) return null;
  return lower.map((below, column) => {
    if (opensAngle(column)) return upper[column];
    return !upper[column] || isOfAngle(column)
      ? below
      : below
        ? `${upper[column]} (${below})`
        : upper[column];
  });
}

/**
 * `names` with those of the parts filled in: by their headings, under a merged heading, or by their letters.
 * `rows` are the first few. Unless `areGiven`, a heading such as lat_m is no second latitude.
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
  const all = (column: number, pattern: RegExp): boolean => {
    const cells = rows.map((row) => row[column]).filter(Boolean);
    return cells.length > 0 && cells.every((cell) => pattern.test(cell));
  };
  const angleAt = (column: number): string | undefined => /^(lat|lon)\b/.exec(found[column] ?? '')?.[1];
  const nameOf = (heading: string, column: number): string | undefined => {
    const before = angleAt(column - 1);
    const lettered = ANGLES.find(
      (angle) => all(column, LETTERS[angle]) && [before, angleAt(column + 1)].includes(angle),
    );
    if (lettered) return `${lettered}-hemisphere`;
    // A heading merged over its three columns leaves two without one.
    if (heading === '') return before && `${before}-${found.includes(`${before}-min`) ? 'sec' : 'min'}`;
    const { angle = before, part } = partIn(heading, vocabulary) ?? {};
    return part && angle && `${angle}-${part}`;
  };
  const vague: number[] = [];
  headings.slice(0, areGiven ? names.length : Infinity).forEach((heading, column) => {
    const isRepeat = !areGiven && isAngle(found[column]) && found.indexOf(found[column]) < column;
    const name = !found[column] || isRepeat ? nameOf(heading, column) : undefined;
    if (!name || found.includes(name)) return;
    found[column] = name;
    if (VAGUE.test(spelt(heading)) || !partIn(heading, vocabulary)) vague.push(column);
  });
  // A part without a clear heading counts only if the other angle has the same.
  for (const column of vague) {
    const [angle, part] = found[column]!.split('-');
    if (ANGLES.every((either) => found.includes(`${either}-${part}`))) continue;
    if (!areGiven && all(column, LETTERS[angle as 'lat' | 'lon']))
      throw new InputError(
        `the column ${quote(headings[column])} may give the hemisphere of ${angle}. List the columns on import (--columns), with ${angle}-hemisphere or skip for it.`,
      );
    found[column] = null;
  }
  const mayHaveMinutes = (column: number): boolean =>
    column >= 0 &&
    !found[column + 1] &&
    all(column, /^[+−-]?\d+$/) &&
    all(column + 1, /^[0-5]?\d(?:[.,]\d+)?$/);
  if (!areGiven && ANGLES.every((angle) => mayHaveMinutes(found.indexOf(angle))))
    throw new InputError(
      `its positions are whole degrees, and the column ${quote(headings[found.indexOf('lat') + 1] ?? '')} may hold their minutes. List the columns on import (--columns), with lat-min, lat-sec, lon-min and lon-sec, or with skip.`,
    );
  return Array.from(found, (name) => name ?? null);
}
