import { pairs } from 'd3-array';
import { DEGREE } from '../../earth/constants.ts';
import { InputError, mention } from '../../input-error.ts';
import { extent, withoutGaps } from '../../numeric/statistics.ts';
import { sampleOf } from '../list.ts';
import { coastsSuggestSwap, RAISED } from '../points/swapped-positions.ts';
import { isContent, splitFields } from '../tables/fields.ts';
import { guessShape } from '../tables/table-layout.ts';
import type { Lines, Note } from '../text.ts';

const SAMPLE = 2000;

/** The first three numbers of a line. They serve only as evidence, so a rough reading will do. */
function coordinatesOf(lines: readonly string[], delimiter: Parameters<typeof splitFields>[1]): number[][] {
  return lines
    .filter(isContent)
    .map((line) => (splitFields(line, delimiter) ?? []).slice(0, 3))
    .map((fields) => fields.map((field) => parseFloat(field.replace('−', '-').replace(',', '.'))));
}

/** The coastline lacks small islands, so most of the grid must be high ground. */
function isHighGroundAtSea(rows: readonly number[][]): boolean {
  const raised = rows
    .filter(([, , height]) => height > RAISED)
    .map(([first, second]) => ({ longitude: first * DEGREE, latitude: second * DEGREE }));
  return raised.length > 0.8 * rows.length && coastsSuggestSwap(raised);
}

/**
 * The columns of a grid without a header. GDAL, GMT and Plumbline write the longitude first, and run along the
 * parallels. If the second column runs fastest, or mountains lie at sea, the latitude may as well be first.
 */
export function assumeXyzColumns(lines: Lines, isTerrain: boolean, note: Note): string[] {
  const { delimiter } = guessShape(lines);
  const opening = coordinatesOf(lines.slice(0, SAMPLE), delimiter);
  const spread = [...sampleOf(lines, SAMPLE, (index) => lines.at(index)!), ...lines.slice(-SAMPLE)];
  const rows = [...opening, ...coordinatesOf(spread, delimiter)];
  const [first, second] = [0, 1].map((column) => extent(withoutGaps(rows, (row) => row[column])));
  const [firstReach, secondReach] = [first, second].map(([low, high]) => Math.max(-low, high));
  if (Math.max(firstReach, secondReach) > 1000) {
    note('There is no header, so the columns were taken as easting, northing, value.');
    return ['lon', 'lat', 'value'];
  }
  if (secondReach > 90 && firstReach <= 90) {
    note(
      'There is no header, and the second column passes 90°, so the columns were taken as lat, lon, value.',
    );
    return ['lat', 'lon', 'value'];
  }
  const place = (latitudes: number[], longitudes: number[]): string =>
    `at latitudes ${latitudes.join(' to ')} and longitudes ${longitudes.join(' to ')}`;
  const places = `With the latitude first it lies ${place(first, second)}, and with the longitude first ${place(second, first)}.`;
  const isAmbiguous = firstReach <= 90;
  const held = pairs(opening).filter(([one, next]) => one[0] === next[0]).length;
  const isSecondFastest = first[0] < first[1] && 2 * held >= opening.length;
  if (isAmbiguous && (isSecondFastest || (isTerrain && isHighGroundAtSea(rows))))
    throw new InputError(
      `it has no header, and both orders of its coordinates are possible. ${places} Choose the columns: lat,lon,value or lon,lat,value (${mention('import.columns')}).`,
    );
  note(
    `There is no header, so the columns were taken as lon, lat, value.${isAmbiguous ? ` The other order is possible too (${mention('import.columns', 'lat,lon,value')}). ${places}` : ''}`,
  );
  return ['lon', 'lat', 'value'];
}
