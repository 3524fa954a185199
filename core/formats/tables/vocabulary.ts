import { ANY_HEIGHT, REFERENCE_WORDS } from './heights.ts';
import { unitSpelt, type Measure } from '../units.ts';

/** Plain names in the order of the file, or null for a column that is not read. */
export type Names = readonly (string | null)[];

/** The columns of a kind of table: for each plain name, its other names and the units that it may have. */
export type Vocabulary = Readonly<
  Record<
    string,
    {
      readonly also?: readonly string[];
      readonly unit?: Measure | ((columns: Names) => Measure);
      /** For the wizard, where the plain name does not say enough. */
      readonly label?: string;
      readonly isDate?: boolean;
      readonly isText?: boolean;
      /** For names that are too many to list. It is tried on the heading as `simplify` leaves it. */
      readonly pattern?: RegExp;
      /** Names the columns whose headings all mean this, given those headings without their units. */
      readonly settle?: (stems: readonly string[]) => Names;
    }
  >
>;

const UNIT_SUFFIX =
  /^(.*?)\s*(?:[([](.*)[)\]]|[_ /.](m|km|mm|cm|ft|feet|met(?:re|er)s|deg|dd|rad|gon|[kmg]?hz|s|hpa|utc|[muµμ]?gal|arcsec))$/i;
/** No heading is as long, and the pattern above is slow on prose. */
const LONGEST_HEADING = 100;

export function simplify(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

export function splitHeading(heading: string): { stem: string; unit: string } {
  // R turns "height (ft)" into "height..ft.".
  const text = heading
    .trim()
    .slice(0, LONGEST_HEADING)
    .replace(/\.\.(\p{L}+)\.$/u, '($1)');
  const [, stem, bracketed, suffixed] = UNIT_SUFFIX.exec(text) ?? [text, text];
  const unit = (bracketed ?? suffixed ?? '').trim();
  const [phrase = '', reference = ''] = (ANY_HEIGHT.test(simplify(stem)) && REFERENCE_WORDS.exec(unit)) || [];
  return { stem: `${stem} ${reference}`.trim(), unit: unit.replace(phrase, '') };
}

export function plainName(vocabulary: Vocabulary, heading: string): string | null {
  const stem = simplify(splitHeading(heading).stem);
  const name = Object.keys(vocabulary).find((key) =>
    [key, ...(vocabulary[key].also ?? [])].some((candidate) => simplify(candidate) === stem),
  );
  return name ?? Object.keys(vocabulary).find((key) => vocabulary[key].pattern?.test(stem)) ?? null;
}

/** Among headings that differ only by their units, as "elev (m)" and "elev (ft)": the place of the usual unit, or -1. */
function placeOfUsualUnit(headings: readonly string[], measure: Measure = []): number {
  const parts = headings.map(splitHeading);
  const units = parts.map(({ stem, unit }) =>
    stem === parts[0].stem ? unitSpelt(measure, unit) : undefined,
  );
  return units.every(Boolean) && new Set(units).size === units.length ? units.indexOf(measure[0]) : -1;
}

/** The plain name of each heading. Two remain alike unless their units or the vocabulary settle between them. */
export function plainNames(vocabulary: Vocabulary, headings: readonly string[]): Names {
  const names = headings.map((heading) => plainName(vocabulary, heading));
  for (const [name, columns] of Map.groupBy(names.keys(), (column) => names[column])) {
    if (name === null || columns.length === 1) continue;
    const alike = columns.map((column) => headings[column]);
    const usual = placeOfUsualUnit(alike, measureOf(vocabulary, names, columns[0]));
    const settled =
      usual >= 0
        ? alike.map((_, place) => (place === usual ? name : null))
        : vocabulary[name].settle?.(alike.map((heading) => splitHeading(heading).stem));
    settled?.forEach((own, place) => (names[columns[place]] = own));
  }
  return names;
}

/** Lists often have several identifiers. Observations refer to the code. */
export function firstIdentifier(stems: readonly string[]): Names {
  const chosen =
    ['code', 'id'].map((name) => stems.map(simplify).indexOf(name)).find((place) => place >= 0) ?? 0;
  return stems.map((_, place) => (place === chosen ? 'id' : null));
}

export function measureOf(vocabulary: Vocabulary, names: Names, column: number): Measure | undefined {
  const name = names[column];
  const unit = name ? vocabulary[name].unit : undefined;
  return typeof unit === 'function' ? unit(names) : unit;
}
