import { plainWord } from './projection.ts';
import type { SystemRecords } from './records.ts';

export interface FoundSystem {
  readonly code: number;
  readonly name: string;
  readonly area: string;
}

const LISTED = 50;

/** "WGS84 UTM13N" and "WGS 84 / UTM zone 13N" have the same words, but for one. */
function wordsOf(text: string): string[] {
  return (text.match(/\p{L}+|\d+/gu) ?? []).map((word) => plainWord(word).replace('ue', 'u'));
}

/** The current systems whose code, name or area has all the words: those with the fewest other words first. */
export function searchSystems({ systems, areas }: SystemRecords, text: string): FoundSystem[] {
  const wanted = wordsOf(text.replace(/^\s*epsg/i, ''));
  if (wanted.length === 0) return [];
  const isAmong = (words: string[], word: string): boolean =>
    words.some((other) => (/\d/.test(word) ? other === word : other.startsWith(word)));
  return Object.entries(systems)
    .flatMap(([code, record]) => {
      const { name, area, isDeprecated, datum, horizontal, isThreeDimensional } = record!;
      const found = { code: Number(code), name, area: areas[area][0] };
      if (!(datum ?? horizontal)) return [];
      if (wanted.join() === code) return [{ found, rank: -1 }];
      if (isDeprecated || isThreeDimensional) return [];
      const own = wordsOf(name);
      const rest = wanted.filter((word) => !isAmong(own, word));
      if (!rest.every((word) => code.startsWith(word) || isAmong(wordsOf(found.area), word))) return [];
      return [{ found, rank: 100 * rest.length + own.length }];
    })
    .sort((first, second) => first.rank - second.rank)
    .slice(0, LISTED)
    .map(({ found }) => found);
}
