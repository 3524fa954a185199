import type { Names } from './vocabulary.ts';

// Angles and times that a table spreads over several words or columns.

const LETTER = /^[NSEWO]$/;
const CLOCK = /^\d{1,2}:\d\d/;
const UNDER_SIXTY = String.raw`[0-5]?\d`;
/** By the count of its numbers, less one. */
const ANGLES = ['', ` ${UNDER_SIXTY}['′]?`, ` ${UNDER_SIXTY}['′]? ${UNDER_SIXTY}`].map(
  (rest) => new RegExp(String.raw`^(?:[NSEWO] ?|[+−-])?\d{1,3}°?${rest}(?:[.,]\d+)?[°'′"″]*(?: ?[NSEWO])?$`),
);

export const isAngle = (name: string | null): boolean => name === 'lat' || name === 'lon';

/** Makes one field of each angle of so many `numbers` and perhaps a letter, and of a date and its time of day. */
export function joinWords(words: readonly string[], names: Names, numbers: number): string[] {
  let next = 0;
  const fields = names.map((name) => {
    const first = next++;
    if (isAngle(name)) {
      next += numbers - 1;
      if (LETTER.test(words[first] ?? '') || LETTER.test(words[next] ?? '')) next++;
    } else if (name === 'time' && CLOCK.test(words[next] ?? '')) next++;
    return words.slice(first, next).join(' ');
  });
  return [...fields.filter(Boolean), ...words.slice(next)];
}

/**
 * How many numbers make an angle, if most of these rows, or all, then fit their columns.
 * In a table that `mayHaveSpareColumns`, only a hemisphere letter tells them from minutes and seconds.
 */
export function numbersInAngle(
  rows: readonly (readonly string[])[],
  names: Names,
  {
    mayHaveSpareColumns = false,
    mustAllFit = false,
  }: { mayHaveSpareColumns?: boolean; mustAllFit?: boolean } = {},
): number | undefined {
  const endsInText = [null, 'name'].includes(names[names.length - 1]);
  const fits = (words: readonly string[], numbers: number): boolean => {
    const fields = joinWords(words, names, numbers);
    const angles = fields.filter((_, column) => isAngle(names[column]));
    return (
      fields.length < words.length &&
      (endsInText ? fields.length >= names.length : fields.length === names.length) &&
      angles.every(
        (angle) => ANGLES[numbers - 1].test(angle) && (!mayHaveSpareColumns || /[NSEWO]/.test(angle)),
      )
    );
  };
  const needed = Math.max(1, mustAllFit ? rows.length : rows.length / 2);
  return [3, 2, 1].find((numbers) => rows.filter((words) => fits(words, numbers)).length >= needed);
}
