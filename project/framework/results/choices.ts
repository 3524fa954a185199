import { listSome } from '../../../core/input-error.ts';
import { extent } from '../../../core/numeric/statistics.ts';
import { merge, present, type Findings } from './findings.ts';

function describe(values: readonly (string | number)[]): string {
  const numbers = values.filter((value) => typeof value === 'number');
  if (numbers.length === 0) return listSome(values.map(String), 4);
  return extent(numbers)
    .map((value) => Number(value.toPrecision(4)))
    .join(' to ');
}

/**
 * What automatic settings came to for each satellite, arc or station. Where all agree, that is the value used.
 * Otherwise the values are described, numbers by their range in one of the `units`.
 */
export function usedValues<Key extends string>(
  settings: Readonly<Record<Key, readonly (string | number)[]>>,
  units: Partial<Record<NoInfer<Key>, string>> = {},
): Findings {
  const pieces = (Object.keys(settings) as Key[]).map((key): Findings => {
    const values = [...new Set(settings[key])];
    if (values.length <= 1) return { used: values.length > 0 ? { [key]: values[0] } : {} };
    return { described: { [key]: present([describe(values), units[key]]).join(' ') } };
  });
  return merge(...pieces);
}
