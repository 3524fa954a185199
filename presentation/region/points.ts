import { range } from 'd3-array';
import { DARK, type Palette } from '../figures.ts';
import {
  blankRaster,
  isInside,
  type Ink,
  type Mark,
  type Pair,
  type PixelBox,
  type Raster,
} from './marks.ts';
import type { Viewport } from './projection.ts';
import type { PointSet, Region } from './region.ts';
import { shadeOf } from './shading.ts';

interface Spot {
  readonly row: number;
  readonly x: number;
  readonly y: number;
}

/** More than these are drawn as a raster, which is quick and small however many there are. */
const MOST_DOTS = 3000;
const MOST_RINGS = 500;
export const RING_RADIUS: number = 5.5;

function spotsInView({ plane }: PointSet, rows: readonly number[], { frame, projection }: Viewport): Spot[] {
  const [scale, [left, top]] = [projection.scale(), projection.translate()];
  const spots: Spot[] = [];
  for (const row of rows) {
    const place = plane[row];
    if (!place) continue;
    const [x, y] = [left + scale * place[0], top + scale * place[1]];
    if (isInside(frame, x, y)) spots.push({ row, x, y });
  }
  return spots;
}

/** Several sets without values must be told apart: the first is plain, and the others take a colour each. */
export function neutralInk(
  { pointSets, surface, shading }: Region,
  set: PointSet,
  palette: Palette,
): Ink & { fill: string } {
  const inks = [palette.text, palette.selected, palette.series[2], palette.series[5]];
  const order = pointSets.filter(({ values }) => !values).indexOf(set);
  // Errors are least, and so darkest, where the points are.
  if (order === 0 && surface && !shading?.isDiverging)
    return { fill: DARK.text, stroke: DARK.paper, width: 0.5 };
  return { fill: order < 0 ? palette.muted : inks[order % inks.length], stroke: palette.paper, width: 0.5 };
}

export function ringInk(palette: Palette): Ink {
  return { stroke: palette.rejected, width: 1.4 };
}

function stamp(raster: Raster, [x, y]: Pair, radius: number, code: number): void {
  const { columns, rows, codes } = raster;
  for (let row = Math.max(0, Math.ceil(y - radius - 0.5)); row < Math.min(rows, y + radius - 0.5); row++) {
    const half = Math.sqrt(Math.max(0, radius ** 2 - (row + 0.5 - y) ** 2));
    const end = Math.min(columns, Math.round(x + half));
    for (let column = Math.max(0, Math.round(x - half)); column < end; column++)
      codes[row * columns + column] = code;
  }
}

/** One for each square of a ring's size. */
function spaced(spots: readonly Spot[], { width }: PixelBox): Spot[] {
  const cell = 2 * RING_RADIUS;
  return [
    ...new Map(
      spots.map((spot) => [Math.floor(spot.y / cell) * width + Math.floor(spot.x / cell), spot]),
    ).values(),
  ];
}

export function pointMarks(
  region: Region,
  set: PointSet,
  viewport: Viewport,
  palette: Palette,
  density: number,
): Mark[] {
  const { frame } = viewport;
  const { shading } = region;
  const { values } = set;
  const spots = spotsInView(set, range(set.plane.length), viewport);
  const room = Math.sqrt((frame.width * frame.height) / spots.length);
  const radius = values
    ? Math.max(1.2, Math.min(4.5, 0.36 * room))
    : Math.max(0.6, Math.min(2.8, 0.1 * room));
  const neutral = neutralInk(region, set, palette);
  const colours = [neutral.fill, ...(shading?.ramp ?? [])];
  const shade = (row: number): number =>
    shading && values && !Number.isNaN(values[row]) ? 1 + shadeOf(shading, values[row]) : 0;
  if (spots.length > MOST_DOTS) {
    const raster = blankRaster(frame, density, colours);
    const stampAll = (size: number, code: (row: number) => number): void => {
      for (const { row, x, y } of spots)
        stamp(raster, [density * (x - frame.left), density * (y - frame.top)], density * size, code(row));
    };
    // The pale middle of a diverging ramp needs an outline to show on the land.
    if (values && shading?.isDiverging) stampAll(radius + 0.5, () => 1);
    stampAll(radius, (row) => 1 + shade(row));
    return [raster];
  }
  // On dark land it is the extremes, the darkest colours, that need an outline.
  const outline =
    palette === DARK
      ? { stroke: palette.text, width: radius / 6 }
      : { stroke: palette.muted, width: radius / 9 };
  const edge = values ? outline : radius > 2 ? neutral : {};
  return spots.map(({ row, x, y }) => ({ kind: 'dot', x, y, radius, ...edge, fill: colours[shade(row)] }));
}

export function ringMarks(
  { pointSets }: Region,
  viewport: Viewport,
  palette: Palette,
): { marks: Mark[]; remark: string } {
  const all = pointSets.flatMap((set) => spotsInView(set, set.ringed, viewport));
  const spots = all.length > MOST_RINGS ? spaced(all, viewport.frame) : all;
  return {
    marks: [{ stroke: palette.paper, width: 3.2 }, ringInk(palette)].flatMap((ink) =>
      spots.map(({ x, y }): Mark => ({ kind: 'dot', x, y, radius: RING_RADIUS, ...ink })),
    ),
    remark: spots.length < all.length ? 'Rings that would cover others are left out.' : '',
  };
}
