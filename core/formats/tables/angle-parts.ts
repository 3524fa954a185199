import { InputError, mention } from '../../input-error.ts';
import { quote } from '../text.ts';
import { isAngle } from './split-values.ts';
import { plainName, simplify, type Names, type Vocabulary } from './vocabulary.ts';

// Finds the columns that hold an angle's minutes, seconds and hemisphere.

const ANGLES = ['lat', 'lon'] as const;
const ENDINGS = {
  min: /(?:mm?|(?:arc)?min|minut(?:es?|en|os?|i))$/,
  sec: /(?:ss?|arcsec|se[ckg]|seconds?|secondes|secondi|sekunden|segundos?)$/,
  hemisphere: /(?:ns|sn|ew|we|eo|ow|h|hem|hemi|hemis|hemisphere|hemisferio|dir|direction|ref|sign)$/,
};
/** On their own these headings may mean anything. */
const VAGUE = /^(?:|mm?|ss?|h|dir|direction|ref|sign)$/;
const PAIRS = { lat: /^(?:ns|sn)$/, lon: /^(?:ew|we|eo|ow)$/ };
const LETTERS = {
  lat: /^(?:[NS]|north|norte?|nord|south|s[uü][dlr])$/i,
  lon: /^(?:[EWO]|east|l?este?|o?ost|west|oeste|ouest|ovest)$/i,
};
const DEGREES = /^(?:°|d|dd|deg|degrees?|g|grad|grados?)\.?$/i;

/** What pandas, R and Excel put for an empty heading. */
const UNNAMED = /^(?:|Unnamed: \d+|\.\.\.\d+|X\.\d+|Column\d+)$/;
const WHOLE = /^[+−-]?\d+(?:[.,]0*)?$/;
const FRACTION = /^[+−-]?\d*[.,]\d*[1-9]\d*$/;

type Rows = readonly (readonly string[])[];

/** Programs number a heading that repeats, as in Min.1. */
const spelt = (heading: string): string =>
  simplify(heading.replace(/''|["″]/, 'sec').replace(/['′]/, 'min')).replace(/\d+$/, '');

/** The share of a column's filled cells that fit the pattern. */
function shareOf(rows: Rows, column: number, pattern: RegExp): number {
  const cells = rows.map((row) => row[column]).filter(Boolean);
  return cells.filter((cell) => pattern.test(cell)).length / Math.max(1, cells.length);
}

/** The part that a heading names, and its angle if it names that too. */
function partIn(heading: string, vocabulary: Vocabulary): { angle?: string; part: string } | undefined {
  const text = spelt(heading).replace(/^(min|sec)(l[ao].+)/, '$2$1');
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

/** Names the parts by their headings, under a merged heading, or by their letters. */
function withNamedParts(
  names: Names,
  headings: readonly string[],
  rows: Rows,
  vocabulary: Vocabulary,
  areGiven: boolean,
): Names {
  const found = [...names];
  const angleAt = (column: number): string | undefined => /^(lat|lon)\b/.exec(found[column] ?? '')?.[1];
  const nameOf = (heading: string, column: number): string | undefined => {
    const before = angleAt(column - 1);
    const { angle = before, part } = partIn(heading, vocabulary) ?? {};
    const lettered = ANGLES.find((either) => shareOf(rows, column, LETTERS[either]) === 1);
    const isBeside = [before, angleAt(column + 1)].includes(lettered);
    if (lettered && (isBeside || (part === 'hemisphere' && !VAGUE.test(spelt(heading)))))
      return `${lettered}-hemisphere`;
    // A heading merged over its three columns leaves two without one.
    if (UNNAMED.test(heading))
      return before && `${before}-${found.includes(`${before}-min`) ? 'sec' : 'min'}`;
    return part && angle && `${angle}-${part}`;
  };
  // On its own, lat_s is a latitude with a unit. Beside lat_d it is the seconds.
  const isRepeat = (column: number): boolean =>
    isAngle(names[column]) &&
    names.some(
      (name, other) =>
        name === names[column] &&
        other !== column &&
        (other < column || !partIn(headings[other] ?? '', vocabulary)),
    );
  const vague: number[] = [];
  headings.slice(0, areGiven ? names.length : Infinity).forEach((heading, column) => {
    const name = !found[column] || (!areGiven && isRepeat(column)) ? nameOf(heading, column) : undefined;
    if (!name || found.includes(name)) return;
    found[column] = name;
    if (VAGUE.test(spelt(heading)) || !partIn(heading, vocabulary)) vague.push(column);
  });
  // A part without a clear heading counts only if the other angle has the same.
  for (const column of vague) {
    const [, part] = found[column]!.split('-');
    if (!ANGLES.every((either) => found.includes(`${either}-${part}`))) found[column] = null;
  }
  // Beside lat_max, lat_min is the edge of a block.
  const isEdge = (heading: string = ''): boolean =>
    /min/i.test(heading) && headings.map(spelt).includes(spelt(heading).replace('min', 'max'));
  return Array.from(found, (name, column) =>
    name?.endsWith('-min') && isEdge(headings[column]) ? null : (name ?? null),
  );
}

/** A column of decimal degrees is the whole angle: other forms of it, and what looked like its minutes, are not read. */
function withDecimalsAlone(names: Names, rows: Rows): Names {
  const isDecimal = (column: number): boolean => shareOf(rows, column, FRACTION) > 0.5;
  const degreesIn = (cell: string = ''): number => Number(/\d+/.exec(cell)?.[0] ?? 0);
  return names.map((name, column) => {
    const [, angle, part] = /^(lat|lon)(?:-(.*))?$/.exec(name ?? '') ?? [];
    // Deflections are often headed NS and EW.
    if (part === 'hemisphere') return isDecimal(column) ? null : name;
    const decimal = names.findIndex((other, place) => other === angle && isDecimal(place));
    if (decimal < 0) return name;
    if (part) return rows.some((row) => row[column] && FRACTION.test(row[decimal])) ? null : name;
    const agrees = rows.every((row) => degreesIn(row[column]) === degreesIn(row[decimal]));
    return agrees && !isDecimal(column) ? null : name;
  });
}

/** Refuses unsigned angles if an unread column may put them south or west: one next to them, or one of a pair. */
function checkUnreadHemispheres(names: Names, headings: readonly string[], rows: Rows): void {
  const lettered = ANGLES.map((angle) =>
    [...headings.keys()].filter((column) => !names[column] && shareOf(rows, column, LETTERS[angle]) === 1),
  );
  const isPair = lettered.every(({ length }) => length > 0);
  ANGLES.forEach((angle, place) => {
    if (names.includes(`${angle}-hemisphere`) || shareOf(rows, names.indexOf(angle), /^[−-]|[SWO]/) > 0)
      return;
    const isBeside = (column: number): boolean =>
      [column - 1, column + 1].some((next) => names[next]?.startsWith(angle));
    const column = lettered[place].find(
      (column) => (isPair || isBeside(column)) && shareOf(rows, column, /^[SWO]/i) > 0,
    );
    if (column !== undefined)
      throw new InputError(
        `the column ${quote(headings[column])} may give the hemisphere of ${angle}. List the columns on import (${mention('import.columns')}), with ${angle}-hemisphere or skip for it.`,
      );
  });
}

/** Refuses whole degrees that are followed by what may be their minutes. */
function checkUnreadMinutes(names: Names, headings: readonly string[], rows: Rows): void {
  const lacking = ANGLES.filter((angle) => !names.includes(`${angle}-min`)).map((angle) =>
    names.indexOf(angle),
  );
  const mayHaveMinutes = (column: number): boolean =>
    column >= 0 &&
    !names[column + 1] &&
    shareOf(rows, column, WHOLE) === 1 &&
    shareOf(rows, column + 1, /^[0-5]?\d(?:[.,]\d+)?$/) === 1;
  if (lacking.length > 0 && lacking.every(mayHaveMinutes))
    throw new InputError(
      `its positions are whole degrees, and the column ${quote(headings[lacking[0] + 1] ?? '')} may hold their minutes. List the columns on import (${mention('import.columns')}), with lat-min, lat-sec, lon-min and lon-sec, or with skip.`,
    );
}

/** `names` with those of the parts filled in. `rows` are the first few. Names that `areGiven` by the user stay. */
export function withAngleParts(
  names: Names,
  headings: readonly string[],
  rows: Rows,
  vocabulary: Vocabulary,
  areGiven: boolean,
): Names {
  if (!('lat-min' in vocabulary)) return names;
  const found = withDecimalsAlone(withNamedParts(names, headings, rows, vocabulary, areGiven), rows);
  if (areGiven) return found.map((name, column) => names[column] ?? name);
  checkUnreadHemispheres(found, headings, rows);
  checkUnreadMinutes(found, headings, rows);
  return found;
}
