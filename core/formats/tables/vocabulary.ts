import type { Measure } from '../units.ts';

/** Plain names in the order of the file, or null for a column that is not read. */
export type Names = readonly (string | null)[];

/** The columns of a kind of table: for each plain name, its other names and the units that it may have. */
export type Vocabulary = Readonly<
  Record<
    string,
    {
      readonly also?: readonly string[];
      readonly unit?: Measure | ((columns: Names) => Measure);
      readonly isDate?: boolean;
    }
  >
>;

const UNIT_SUFFIX =
  /^(.*?)\s*(?:[([](.*)[)\]]|[_ /](m|km|mm|cm|ft|deg|dd|rad|gon|[kmg]?hz|s|hpa|utc|[muµμ]?gal|arcsec))$/i;
/** No heading is as long, and the pattern above is slow on prose. */
const LONGEST_HEADING = 100;

export function simplify(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

export function splitHeading(heading: string): { stem: string; unit: string } {
  const text = heading.trim().slice(0, LONGEST_HEADING);
  const [, stem, bracketed, suffixed] = UNIT_SUFFIX.exec(text) ?? [text, text];
  return { stem, unit: (bracketed ?? suffixed ?? '').trim() };
}

export function plainName(vocabulary: Vocabulary, heading: string): string | null {
  const stem = simplify(splitHeading(heading).stem);
  const name = Object.keys(vocabulary).find((key) =>
    [key, ...(vocabulary[key].also ?? [])].some((candidate) => simplify(candidate) === stem),
  );
  return name ?? null;
}

export function measureOf(vocabulary: Vocabulary, names: Names, column: number): Measure | undefined {
  const name = names[column];
  const unit = name ? vocabulary[name].unit : undefined;
  return typeof unit === 'function' ? unit(names) : unit;
}
