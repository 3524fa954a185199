import { range } from 'd3-array';
import { DEGREE } from '../core/earth/constants.ts';
import { max, withoutGaps } from '../core/numeric/statistics.ts';
import type { Palette } from './figures.ts';
import { findColumn, rowCount, type Table } from './table.ts';

// What a map draws at its stations. Paths count from the station, with north up, and keep their size when the map is zoomed.

export interface Stroke {
  readonly path: string;
  readonly colour: string;
}

/** A bar that gives the scale of one kind of stroke. */
export interface Ruler extends Stroke {
  readonly label: string;
}

export interface StationMarks {
  /** For each row. */
  readonly strokes: readonly (readonly Stroke[])[];
  readonly rulers: readonly Ruler[];
  readonly remark: string;
}

const LONGEST_LINE = 34;
const LONGEST_SEMI_AXIS = 22;

const rounded = (value: number): number => Number(value.toPrecision(2));
const point = (east: number, north: number): string => `${east.toFixed(2)},${(-north).toFixed(2)}`;

function cellsOf(table: Table, names: readonly string[]): (readonly (number | null)[])[] {
  return names.map((name) => (findColumn(table, name)?.values ?? []) as (number | null)[]);
}

/** Its length is the round number next below the `largest` value, which is drawn `reach` long. */
function ruler(name: string, largest: number, reach: number, colour: string): Ruler {
  const decade = 10 ** Math.floor(Math.log10(largest));
  const length = decade * ([5, 2].find((step) => step * decade <= largest) ?? 1);
  return {
    path: `M0,-3v3h${((reach * length) / largest).toFixed(2)}v-3`,
    colour,
    label: `${rounded(length)} m ${name}`,
  };
}

function lines(table: Table, palette: Palette, showsUp: boolean): StationMarks | null {
  const [east, north, up] = cellsOf(table, ['east', 'north', ...(showsUp ? ['up'] : [])]);
  const longest = max([0, ...east.map((value, row) => Math.hypot(value ?? 0, north[row] ?? 0))]);
  const largest = max(withoutGaps([longest, ...(up ?? [])]), Math.abs);
  if (largest === 0) return null;
  const line = (across: number, along: number, colour: string): Stroke => ({
    path: `M0,0l${point((LONGEST_LINE * across) / largest, (LONGEST_LINE * along) / largest)}`,
    colour,
  });
  const [horizontal, vertical] = [palette.rejected, palette.series[1]];
  return {
    strokes: east.map((value, row) =>
      value === null
        ? []
        : [...(up ? [line(0, up[row]!, vertical)] : []), line(value, north[row]!, horizontal)],
    ),
    rulers: [
      ruler('horizontal', largest, LONGEST_LINE, horizontal),
      ...(up ? [ruler('up', largest, LONGEST_LINE, vertical)] : []),
    ],
    remark: up
      ? 'Lines show the horizontal part, and the vertical part with up as north.'
      : `Lines show the horizontal shifts; the longest is ${rounded(longest)} m.`,
  };
}

function ellipses(table: Table, { series: [colour] }: Palette): StationMarks | null {
  const [majors, minors, azimuths] = cellsOf(table, ['major', 'minor', 'azimuth']);
  const largest = max(withoutGaps([0, ...majors]));
  if (largest === 0) return null;
  const outline = (row: number): Stroke => {
    const [major, minor] = [majors, minors].map((axes) => (LONGEST_SEMI_AXIS * axes[row]!) / largest);
    const azimuth = azimuths[row]!;
    const [east, north] = [major * Math.sin(azimuth * DEGREE), major * Math.cos(azimuth * DEGREE)];
    const half = `A${major.toFixed(2)},${minor.toFixed(2)} ${(azimuth - 90).toFixed(1)} 0 1 `;
    return {
      path: `M${point(east, north)}${half}${point(-east, -north)}${half}${point(east, north)}`,
      colour,
    };
  };
  return {
    strokes: majors.map((value, row) => (value === null ? [] : [outline(row)])),
    rulers: [ruler('error', largest, LONGEST_SEMI_AXIS, colour)],
    remark: `Ellipses show one standard deviation; the largest semi-axis is ${rounded(largest)} m.`,
  };
}

export function stationMarks(table: Table, palette: Palette, showsUp: boolean): StationMarks {
  const kinds = [lines(table, palette, showsUp), ellipses(table, palette)].filter((kind) => kind !== null);
  return {
    strokes: range(rowCount(table)).map((row) => kinds.flatMap(({ strokes }) => strokes[row])),
    rulers: kinds.flatMap(({ rulers }) => rulers),
    remark: kinds.map(({ remark }) => remark).join(' '),
  };
}
