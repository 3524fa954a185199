import { range, tickStep } from 'd3-array';
import { contours } from 'd3-contour';
import { extent, withoutGaps } from '../../core/numeric/statistics.ts';
import {
  FONT_SIZE,
  isInside,
  linePath,
  textWidth,
  type Label,
  type Mark,
  type Pair,
  type PixelBox,
} from './marks.ts';
import { inkOn, roundLabel, type Shading } from './shading.ts';
import { LATTICE_STEP, type Lattice } from './surface.ts';

const LEVELS = 14;
const MOST_LEVELS = 40;
/** In pixels: the mean distance between lines, the distance between labels, and that between those of one level. */
const LINE_SPACING = 13;
const LABEL_SPACING = 46;
const REPEAT_SPACING = 230;
/** In vertices. Shorter lines are specks. */
const SHORTEST_LINE = 9;

/** Round, and wider where the surface is rough. Null if it is level. */
function intervalOf({ columns, values }: Lattice, low: number, high: number): number | null {
  if (!(high - low > 1e-9 * Math.max(-low, high))) return null;
  let [sum, count] = [0, 0];
  for (let index = 0; index + columns < values.length; index++) {
    const [across, down] = [values[index + 1] - values[index], values[index + columns] - values[index]];
    if ((index + 1) % columns === 0 || Number.isNaN(across + down)) continue;
    sum += Math.sqrt(across * across + down * down) / LATTICE_STEP;
    count++;
  }
  const slope = count > 0 ? sum / count : 0;
  return tickStep(0, Math.max((high - low) / LEVELS, Math.min(slope * LINE_SPACING, (high - low) / 3)), 1);
}

/** The stretches of consecutive vertices that are kept. */
function stretches(line: readonly Pair[], isKept: (vertex: Pair) => boolean): Pair[][] {
  const found: Pair[][] = [[]];
  for (const vertex of line) {
    if (isKept(vertex)) found[found.length - 1].push(vertex);
    else if (found[found.length - 1].length > 0) found.push([]);
  }
  return found.filter(({ length }) => length > 1);
}

/** In pixels. */
export function contourLines({ columns, rows, values }: Lattice, frame: PixelBox, level: number): Pair[][] {
  const isKnown = (column: number, row: number): boolean =>
    column >= 0 && column < columns && !Number.isNaN(values[row * columns + column] ?? NaN);
  // The tracer closes its rings along gaps and edges, through or beyond the last known values.
  const isCrossing = ([x, y]: Pair): boolean => {
    const [column, row] = [x - 0.5, y - 0.5];
    if (Number.isInteger(column) && Number.isInteger(row))
      return [-1, 1].every((side) => isKnown(column + side, row) && isKnown(column, row + side));
    return isKnown(Math.floor(column), Math.floor(row)) && isKnown(Math.ceil(column), Math.ceil(row));
  };
  const rings = contours()
    .size([columns, rows])
    .contour(values as unknown as number[], level)
    .coordinates.flat() as Pair[][];
  return rings
    .filter(({ length }) => length >= SHORTEST_LINE)
    .flatMap((ring) => stretches(ring, isCrossing))
    .map((line) =>
      line.map(([x, y]): Pair => [
        frame.left + LATTICE_STEP * (x - 0.5),
        frame.top + LATTICE_STEP * (y - 0.5),
      ]),
    );
}

const distance = ([x, y]: Pair, [otherX, otherY]: Pair): number => Math.hypot(x - otherX, y - otherY);

/** Adds labels where the line is nearly straight and others are far. */
function addLabels(
  labels: Label[],
  line: readonly Pair[],
  text: string,
  colour: string,
  frame: PixelBox,
): void {
  const half = Math.ceil((textWidth(text) / 2 + 6) / (0.8 * LATTICE_STEP));
  // Starting from the middle keeps labels off the edges of the data.
  const places = range(2 * half, line.length - 2 * half, 3).sort(
    (a, b) => Math.abs(2 * a - line.length) - Math.abs(2 * b - line.length),
  );
  for (const place of places) {
    const [before, middle, after] = [line[place - half], line[place], line[place + half]];
    const chord = distance(before, after);
    const isStraight =
      chord > textWidth(text) && chord > 0.97 * (distance(before, middle) + distance(middle, after));
    if (!isStraight || !isInside(frame, ...middle, textWidth(text) / 2 + FONT_SIZE / 2)) continue;
    if (
      labels.some(
        (other) =>
          distance([other.x, other.y], middle) < (other.text === text ? REPEAT_SPACING : LABEL_SPACING),
      )
    )
      continue;
    const angle = (Math.atan((after[1] - before[1]) / (after[0] - before[0])) * 180) / Math.PI;
    labels.push({ kind: 'label', text, x: middle[0], y: middle[1], anchor: 'middle', colour, angle });
  }
}

function isUnder({ x, y, text, angle = 0 }: Label, vertex: Pair): boolean {
  const [across, down, reach] = [vertex[0] - x, vertex[1] - y, textWidth(text) / 2 + 2];
  if (Math.abs(across) > reach + FONT_SIZE || Math.abs(down) > reach + FONT_SIZE) return false;
  const [cosine, sine] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  return (
    Math.abs(across * cosine + down * sine) < reach && Math.abs(down * cosine - across * sine) < FONT_SIZE / 2
  );
}

/** The interval suits what is in view, so it narrows as the user zooms in. */
export function contourMarks(
  lattice: Lattice,
  shading: Shading,
  frame: PixelBox,
): { marks: Mark[]; interval: number | null } {
  const known = withoutGaps(lattice.values);
  const [least, most] = known.length > 0 ? extent(known) : [0, 0];
  const [low, high] = [Math.max(least, shading.low), Math.min(most, shading.high)];
  const usual = low < high ? intervalOf(lattice, low, high) : intervalOf(lattice, least, most);
  if (usual === null) return { marks: [], interval: null };
  const interval = Math.max(usual, tickStep(least, most, MOST_LEVELS));
  const labels: Label[] = [];
  const levels = range(Math.floor(least / interval) + 1, Math.ceil(most / interval)).map((index) => {
    const lines = contourLines(lattice, frame, index * interval);
    const stroke = inkOn(shading, index * interval);
    for (const line of lines) addLabels(labels, line, roundLabel(index * interval), stroke, frame);
    return { lines, stroke };
  });
  const paths = levels.map(({ lines, stroke }): Mark => {
    const path = lines
      .flatMap((line) => stretches(line, (vertex) => !labels.some((label) => isUnder(label, vertex))))
      // Every other vertex is enough for the eye, and halves a report.
      .map((line) => linePath(line.filter((_, index) => index % 2 === 0 || index === line.length - 1)))
      .join('');
    return { kind: 'path', path, stroke, width: 0.7, opacity: 0.6 };
  });
  return { marks: [...paths, ...labels], interval };
}
