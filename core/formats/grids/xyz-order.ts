import { extent, pairs } from 'd3-array';
import { InputError } from '../../input-error.ts';
import { isContent, splitFields } from '../tables/fields.ts';
import { guessShape } from '../tables/table-layout.ts';
import type { Note } from '../text.ts';
import { NOT_GEOGRAPHIC } from './grid-file.ts';

const SAMPLE = 2000;

/** The first two numbers of a line. They serve only as evidence, so a rough reading will do. */
function coordinatesOf(lines: readonly string[], delimiter: Parameters<typeof splitFields>[1]): number[][] {
  return lines
    .filter(isContent)
    .map((line) => (splitFields(line, delimiter) ?? []).slice(0, 2))
    .map((fields) => fields.map((field) => parseFloat(field.replace('−', '-').replace(',', '.'))));
}

/**
 * The columns of a grid without a header. GDAL, GMT and Plumbline write the longitude first, and run along the
 * parallels. If the second column runs fastest, the file may as well be the same with the latitude first.
 */
export function assumeXyzColumns(lines: readonly string[], note: Note): string[] {
  const { delimiter } = guessShape(lines);
  const opening = coordinatesOf(lines.slice(0, SAMPLE), delimiter);
  const stride = Math.ceil(lines.length / SAMPLE);
  const spread = lines.filter((_, index) => index % stride === 0 || index >= lines.length - SAMPLE);
  const rows = [...opening, ...coordinatesOf(spread, delimiter)];
  const [first, second] = [0, 1].map((column) => extent(rows, (row) => row[column]) as [number, number]);
  const [firstReach, secondReach] = [first, second].map(([low, high]) => Math.max(-low, high));
  if (Math.max(firstReach, secondReach) > 1000)
    throw new InputError(`its coordinates reach ${Math.max(firstReach, secondReach)}, so it is ${NOT_GEOGRAPHIC}`);
  if (secondReach > 90 && firstReach <= 90) {
    note('There is no header, and the second column passes 90°, so the columns were taken as lat, lon, value.');
    return ['lat', 'lon', 'value'];
  }
  const held = pairs(opening).filter(([one, next]) => one[0] === next[0]).length;
  if (firstReach <= 90 && first[0] < first[1] && 2 * held >= opening.length) {
    const place = (latitudes: number[], longitudes: number[]): string =>
      `at latitudes ${latitudes.join(' to ')} and longitudes ${longitudes.join(' to ')}`;
    throw new InputError(
      `it has no header, and both orders of its coordinates are possible. With the latitude first it lies ${place(first, second)}, and with the longitude first ${place(second, first)}. Choose the columns: lat,lon,value or lon,lat,value (--columns).`,
    );
  }
  note('There is no header, so the columns were taken as lon, lat, value.');
  return ['lon', 'lat', 'value'];
}
