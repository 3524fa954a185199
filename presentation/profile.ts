import { pairs, range } from 'd3-array';
import { geoDistance, geoInterpolate } from 'd3-geo';
import { DEGREE, MEAN_RADIUS } from '../core/earth/constants.ts';
import type { NodeSource } from '../core/field/geographic-grid.ts';
import { interpolateNested } from '../core/field/nested-grids.ts';
import { parseAngle } from '../core/formats/angles.ts';
import { InputError } from '../core/input-error.ts';
import { sum } from '../core/numeric/statistics.ts';
import type { Pair } from './region/marks.ts';
import { coordinate, quantity, tabulate, text, type Table } from './table.ts';

// The window and a run take a profile in the same way. A line is its corners, as longitude and latitude in degrees.

export interface ProfileSeries {
  readonly name: string;
  readonly label: string;
  readonly unit: string;
  /** Radians. NaN where there is none. */
  readonly valueAt: (latitude: number, longitude: number) => number;
}

interface Station {
  /** From the first corner. */
  readonly angle: number;
  readonly place: Pair;
  readonly corner: string | null;
}

export const LINE_HELP: string = 'Latitude and longitude of each corner, in degrees: 32,-107,34.5,-105.';
export const MOST_CORNERS: number = 26;
const [LEAST_STATIONS, MOST_STATIONS] = [120, 2000];

export function cornerName(index: number): string {
  return String.fromCharCode(65 + index);
}

/** As `parseLine` reads it, to a metre. */
export function formatLine(line: readonly Pair[]): string {
  return line
    .flatMap(([longitude, latitude]) => [latitude, longitude].map((angle) => Number(angle.toFixed(5))))
    .join(',');
}

/** On the sphere, in metres. */
export function lineLength(line: readonly Pair[]): number {
  return MEAN_RADIUS * sum(pairs(line, geoDistance));
}

/** Commas, semicolons and spaces all part the angles, so a decimal comma could pass for the end of one. */
function anglesIn(line: string): string[] {
  const groups = line.split(/\s*;\s*|,?\s+/);
  const mayHaveDecimalCommas =
    groups.length >= 4 &&
    groups.some((group) => group.includes(',')) &&
    groups.every((group) => /^[^.,]*(?:,\d+\D*)?$/.test(group));
  if (mayHaveDecimalCommas)
    throw new InputError(
      'The commas in this line may be decimal marks. Write decimal points, and only commas between the angles.',
    );
  return line.split(/\s*[,;]\s*|\s+(?![NSEW](?![\w.]))/i);
}

export function parseLine(given: string): Pair[] {
  const angles = anglesIn(given.trim());
  if (angles.length < 4 || angles.length % 2 === 1)
    throw new InputError(`A line needs two or more corners. ${LINE_HELP}`);
  if (angles.length > 2 * MOST_CORNERS) throw new InputError(`A line has at most ${MOST_CORNERS} corners.`);
  const line = range(angles.length / 2).map((index): Pair => {
    const corner = `corner ${cornerName(index)}`;
    const latitude = parseAngle(angles[2 * index], `The latitude of ${corner}, which comes first,`, 'NS');
    return [parseAngle(angles[2 * index + 1], `The longitude of ${corner}`, 'EW'), latitude];
  });
  line.forEach((_, index) => {
    if (index > 0 && geoDistance(line[index - 1], line[index]) > Math.PI - 1e-6)
      throw new InputError(
        `Corners ${cornerName(index - 1)} and ${cornerName(index)} are antipodes. Put a corner between them.`,
      );
  });
  if (lineLength(line) < 1) throw new InputError('The corners of the line coincide.');
  return line;
}

export function cornerTable(line: readonly Pair[]): Table {
  return tabulate(
    'line',
    'Corners of the line',
    [...line.entries()],
    [
      text('id', 'Corner', ([index]) => cornerName(index)),
      coordinate('lat', ([, corner]) => corner[1], 4),
      coordinate('lon', ([, corner]) => corner[0], 4),
      quantity(
        'distance',
        'Distance from A',
        'km',
        ([index]) => lineLength(line.slice(0, index + 1)) / 1000,
        {
          decimals: 2,
        },
      ),
    ],
  );
}

export function gridSeries(
  name: string,
  label: string,
  unit: string,
  nested: readonly NodeSource[],
): ProfileSeries {
  return {
    name,
    label,
    unit,
    valueAt: (latitude, longitude) => interpolateNested(nested, latitude, longitude),
  };
}

/** Along great circles, at every corner and about twice in each `step`, which is that of the finest grid in radians. */
export function profileTable(line: readonly Pair[], step: number, series: readonly ProfileSeries[]): Table {
  const whole = lineLength(line) / MEAN_RADIUS;
  const spacing = whole / Math.max(LEAST_STATIONS, Math.min(MOST_STATIONS, (2 * whole) / step));
  const stations: Station[] = [{ angle: 0, place: line[0], corner: cornerName(0) }];
  pairs(line).forEach(([from, to], leg) => {
    const [start, length, along] = [stations.at(-1).angle, geoDistance(from, to), geoInterpolate(from, to)];
    const count = Math.ceil(length / spacing - 1e-9);
    for (let index = 1; index <= count; index++) {
      const [longitude, latitude] = along(index / count);
      // In the convention of the line's own longitudes.
      const turns = Math.round((from[0] - longitude) / 360);
      stations.push({
        angle: start + (length * index) / count,
        place: index === count ? to : [longitude + 360 * turns, latitude],
        corner: index === count ? cornerName(leg + 1) : null,
      });
    }
  });
  return tabulate<Station>('profile', 'Profile', stations, [
    quantity('distance', 'Distance from A', 'km', ({ angle }) => (MEAN_RADIUS * angle) / 1000, {
      decimals: 2,
    }),
    coordinate('lat', ({ place }) => place[1], 4),
    coordinate('lon', ({ place }) => place[0], 4),
    ...series.map(({ name, label, unit, valueAt }) =>
      quantity<Station>(name, label, unit, ({ place }) => valueAt(place[1] * DEGREE, place[0] * DEGREE), {
        decimals: 3,
      }),
    ),
    text('corner', 'Corner', ({ corner }) => corner, { detail: true }),
  ]);
}
