import { range } from 'd3-array';
import { counted, InputError } from '../../input-error.ts';
import type { Segment } from '../ccsds.ts';
import { toNumber, words } from '../text.ts';

// What the standard has no keyword for is kept in comments, so that an exported pass comes back whole.

/** A line of the standard has at most 254 characters. */
const VALUES_A_LINE = 8;

const prefixOf = (name: string): string => `Plumbline ${name} = `;

export const remarkLine = (name: string, text: string): string => `COMMENT ${prefixOf(name)}${text}`;

/** The text of all comments of this name. */
export function remark({ comments }: Segment, name: string): string | undefined {
  const own = comments.filter((comment) => comment.startsWith(prefixOf(name)));
  return own.map((comment) => comment.slice(prefixOf(name).length)).join(' ') || undefined;
}

/** A value for each record, or one that holds for all. `unit` has no digits. */
export function valueLines(name: string, values: readonly number[], unit: string): string[] {
  const listed = values.every((value) => value === values[0]) ? values.slice(0, 1) : values;
  return range(0, listed.length, VALUES_A_LINE).map((first) =>
    remarkLine(name, `${listed.slice(first, first + VALUES_A_LINE).join(' ')} ${unit}`),
  );
}

export function remarkedValues(segment: Segment, name: string, count: number): number[] | undefined {
  const values = words(remark(segment, name) ?? '')
    .map(toNumber)
    .filter(Number.isFinite);
  if (values.length === 0) return undefined;
  if (values.length === 1) return new Array<number>(count).fill(values[0]);
  if (values.length === count) return values;
  throw new InputError(
    `line ${segment.index + 1}: the comments of this segment give the ${name} of ${counted(values.length, 'value')}, and it has ${count}. If records were added or removed, delete those comments.`,
  );
}
