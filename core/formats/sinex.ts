import { DAY } from '../earth/constants.ts';
import { dayOfDate } from '../earth/time.ts';
import { InputError } from '../input-error.ts';
import type { Vector3 } from '../numeric/vector.ts';
import type { Station } from '../tracking/station.ts';
import { atLine, cutShort, parseNumber, quote, words, type Note } from './text.ts';

export function isSinex(lines: readonly string[]): boolean {
  return lines.find((line) => line.trim() !== '')?.startsWith('%=SNX') ?? false;
}

/** yy:ddd:sssss as a modified Julian date. All zeros mean that the span is open. */
function parseDay(text: string): number | null {
  const match = /^(\d{2}|\d{4}):(\d{3}):(\d{5})$/.exec(text.trim());
  if (!match) throw new InputError(`the epoch ${quote(text)} is not of the form yy:ddd:sssss.`);
  const [year, day, seconds] = match.slice(1).map(Number);
  if (year === 0 && day === 0) return null;
  return dayOfDate(year > 1000 ? year : year + (year > 50 ? 1900 : 2000), 1, day) + seconds / DAY;
}

interface Solution {
  readonly code: string;
  readonly line: number;
  readonly referenceDay: number | null;
  readonly values: Map<string, number>;
  sigma: number;
}

/** Station positions and velocities, with the span of each solution. */
export function readSinex(lines: readonly string[], note: Note): Station[] {
  if (!lines.some((line) => line.startsWith('%ENDSNX'))) throw cutShort(lines, 'there is no %ENDSNX');
  const names = new Map<string, string>();
  const spans = new Map<string, (number | null)[]>();
  const solutions = new Map<string, Solution>();
  let block = '';
  lines.forEach((line, index) =>
    atLine(index, () => {
      if (line.startsWith('+')) block = words(line.slice(1))[0].toUpperCase();
      else if (line.startsWith('-')) block = '';
      if (/^[-+*%]/.test(line) || line.trim() === '') return;
      if (block === 'SITE/ID') {
        names.set(line.slice(1, 5).trim(), line.slice(21, 43).trim());
      } else if (block === 'SOLUTION/EPOCHS') {
        spans.set(words(line.slice(1, 13)).join(' '), [
          parseDay(line.slice(16, 28)),
          parseDay(line.slice(29, 41)),
        ]);
      } else if (block === 'SOLUTION/ESTIMATE') {
        if (!/^ [ \d]{4}\d /.test(line)) throw new InputError(`${quote(line)} is not a SINEX estimate.`);
        const type = line.slice(7, 13).trim();
        if (!/^(?:STA|VEL)[XYZ]$/.test(type)) return;
        const unit = line.slice(40, 44).trim();
        if (unit !== (type.startsWith('STA') ? 'm' : 'm/y'))
          throw new InputError(`${type} has the unit ${quote(unit)}, not m or m/y.`);
        const key = words(line.slice(14, 26)).join(' ');
        const solution = solutions.get(key) ?? {
          code: line.slice(14, 18).trim(),
          line: index,
          referenceDay: parseDay(line.slice(27, 39)),
          values: new Map<string, number>(),
          sigma: 0,
        };
        solution.values.set(type, parseNumber(line.slice(47, 68), type));
        if (type.startsWith('STA'))
          solution.sigma = Math.max(solution.sigma, parseNumber(line.slice(69, 80), `the error of ${type}`));
        solutions.set(key, solution);
      }
    }),
  );
  if (solutions.size === 0)
    throw new InputError('the file has no station positions in a SOLUTION/ESTIMATE block.');
  if (lines.some((line) => line.startsWith('+SITE/ECCENTRICITY'))) {
    note(
      'Eccentricities are not read. DORIS passes bring their own antenna heights; for other stations, enter them in the table.',
    );
  }
  return [...solutions].map(([key, { code, line, referenceDay, values, sigma }]) => {
    const vector = (prefix: string, fallback?: number): Vector3 => {
      const [x, y, z] = ['X', 'Y', 'Z'].map((axis) => {
        const value = values.get(prefix + axis) ?? fallback;
        if (value === undefined)
          throw new InputError(`line ${line + 1}: station ${code} has no ${prefix}${axis}.`);
        return value;
      });
      return [x, y, z];
    };
    const [firstDay, lastDay] = spans.get(key) ?? [null, null];
    return {
      code,
      name: names.get(code) ?? '',
      position: vector('STA'),
      velocity: vector('VEL', 0),
      referenceDay,
      firstDay,
      lastDay,
      status: 'fixed',
      sigma: sigma || null,
      antennaHeight: 0,
    };
  });
}
