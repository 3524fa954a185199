import type { GeographicGrid } from '../../field/geographic-grid.ts';
import { InputError } from '../../input-error.ts';
import { maxIndex, mean, min, sum } from '../../numeric/statistics.ts';
import { isGapWord } from '../gaps.ts';
import { atLine, parseNumber, words } from '../text.ts';
import { axisBetween, buildGrid, type Axis } from './grid-file.ts';

/** Nodes in any order, in degrees. NaN is a gap. */
export interface NodeList {
  readonly latitudes: number[];
  readonly longitudes: number[];
  readonly values: number[];
  /** Counted from zero. */
  readonly lines: number[];
}

/** Coordinates closer than this, about 0.1 m, are the same. */
const SAME = 1e-6;
/** Scattered points with few decimals also lie on a grid, but fill little of it. */
const LEAST_FILLED = 0.02;

export function emptyNodeList(): NodeList {
  return { latitudes: [], longitudes: [], values: [], lines: [] };
}

/** Lines of `width` numbers from `firstLine` on, with the value in `column` and the latitude first or second. */
export function readNodeLines(
  lines: readonly string[],
  firstLine: number,
  {
    width,
    latitudeColumn,
    column,
    gap,
  }: { width: number; latitudeColumn: 0 | 1; column: number; gap: number },
): NodeList {
  const nodes = emptyNodeList();
  for (let index = firstLine; index < lines.length; index++) {
    if (lines[index].trim() === '') continue;
    atLine(index, () => {
      const fields = words(lines[index]);
      if (fields.length !== width)
        throw new InputError(`it has ${fields.length} values, and must have ${width}.`);
      const value = isGapWord(fields[column]) ? NaN : parseNumber(fields[column], 'the value');
      nodes.latitudes.push(parseNumber(fields[latitudeColumn], 'the latitude'));
      nodes.longitudes.push(parseNumber(fields[1 - latitudeColumn], 'the longitude'));
      nodes.values.push(value === gap ? NaN : value);
      nodes.lines.push(index);
    });
  }
  return nodes;
}

function distinct(coordinates: readonly number[]): { sorted: Float64Array; spaces: Float64Array } {
  const sorted = Float64Array.from(new Set(coordinates))
    .sort()
    .filter((value, index, all) => index === 0 || value - all[index - 1] > SAME);
  return { sorted, spaces: sorted.subarray(1).map((value, index) => value - sorted[index]) };
}

/** Joins a region that the convention of its longitudes has cut in two, at 180° or at 0°. */
function joined(longitudes: readonly number[]): readonly number[] {
  const { sorted, spaces } = distinct(longitudes);
  const widest = maxIndex(spaces);
  const roundTheBack = sorted[0] + 360 - sorted[sorted.length - 1];
  // Eastings have no such cut.
  if (sorted[0] < -360 || sorted[sorted.length - 1] > 360) return longitudes;
  if (!(spaces[widest] > 1.5 * Math.max(roundTheBack, min(spaces)))) return longitudes;
  const cut = sorted[widest] + spaces[widest] / 2;
  const turn = sorted[widest + 1] > 180 ? -360 : 0;
  return longitudes.map((longitude) => longitude + turn + (longitude < cut ? 360 : 0));
}

/** Further from its node than rounding explains: to three decimals, or to a small part of a step. */
export function isOffNode({ first, step }: Axis, coordinate: number, node: number): boolean {
  const size = Math.abs(step);
  return Math.abs(coordinate - first - node * step) > Math.max(0.02 * size, Math.min(1e-3, 0.1 * size));
}

function axisThrough(coordinates: readonly number[]): Axis | null {
  const { sorted, spaces } = distinct(coordinates);
  const least = min(spaces);
  const step = mean(spaces.filter((space) => space < 1.5 * least));
  const count = 1 + sum(spaces, (space) => Math.round(space / step));
  const axis = axisBetween(sorted[0], sorted[sorted.length - 1], count, NaN);
  return sorted.some((value) => isOffNode(axis, value, Math.round((value - axis.first) / axis.step)))
    ? null
    : axis;
}

/** The grid that the nodes lie on, with gaps for those that are missing; or null if they are scattered. */
export function gridOfNodes({ latitudes, values, lines, ...nodes }: NodeList): GeographicGrid | null {
  const longitudes = joined(nodes.longitudes);
  const [up, across] = [axisThrough(latitudes), axisThrough(longitudes)];
  if (!up || !across || values.length < Math.max(2, LEAST_FILLED * up.count * across.count)) return null;
  // A single row or column has no spacing of its own.
  const [rowStep, columnStep] = [up.step || across.step, across.step || up.step];
  const grid = buildGrid({ ...up, step: rowStep }, { ...across, step: columnStep }, () => NaN);
  const placeOf = (index: number): number =>
    Math.round((latitudes[index] - up.first) / rowStep) * across.count +
    Math.round((longitudes[index] - across.first) / columnStep);
  values.forEach((value, index) => {
    const place = placeOf(index);
    if (!Number.isNaN(grid.values[place]) && grid.values[place] !== value) {
      const earlier = values.findIndex((_, other) => placeOf(other) === place);
      throw new InputError(
        `line ${lines[index] + 1}: this node has another value on line ${lines[earlier] + 1}.`,
      );
    }
    grid.values[place] = value;
  });
  return grid;
}
