import type { GeoKeys } from './geotiff-keys.ts';

/** The tags in which keys keep what is no code. */
const [DOUBLES, TEXTS] = [34736, 34737];
/** The keys whose value is a code, which stands in the directory itself. */
const CODES = /(?:Type|Datum|Units|Ellipsoid|^Projection|CoordTrans)GeoKey$/;

/** The three tags that hold a GeoTIFF's keys. `numbers` gives each key's number by its name. */
export function geoKeyTags(
  keys: GeoKeys,
  numbers: Readonly<Record<string, number>>,
): { GeoKeyDirectory: number[]; GeoDoubleParams?: number[]; GeoAsciiParams?: string } {
  const doubles: number[] = [];
  let texts = '';
  const entries = Object.entries(keys)
    .sort(([first], [second]) => numbers[first] - numbers[second])
    .map(([name, value]) => {
      if (typeof value === 'string') {
        texts += `${value}|`;
        return [numbers[name], TEXTS, value.length + 1, texts.length - value.length - 1];
      }
      if (CODES.test(name)) return [numbers[name], 0, 1, Number(value)];
      const own = typeof value === 'number' ? [value] : Array.from(value!);
      return [numbers[name], DOUBLES, own.length, doubles.push(...own) - own.length];
    });
  return {
    GeoKeyDirectory: [1, 1, 0, entries.length, ...entries.flat()],
    ...(doubles.length > 0 && { GeoDoubleParams: doubles }),
    ...(texts && { GeoAsciiParams: texts }),
  };
}
