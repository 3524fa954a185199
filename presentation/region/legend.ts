import { ticks } from 'd3-array';
import { geoDistance } from 'd3-geo';
import { MEAN_RADIUS } from '../../core/earth/constants.ts';
import { sum } from '../../core/numeric/statistics.ts';
import type { Palette } from '../figures.ts';
import { findColumn } from '../table.ts';
import { boxPath, linePath, textWidth, type Ink, type Label, type Mark, type PixelBox } from './marks.ts';
import { neutralInk, RING_RADIUS, ringInk } from './points.ts';
import type { Viewport } from './projection.ts';
import type { Region } from './region.ts';
import { roundLabel, type Shading } from './shading.ts';

interface Key {
  readonly text: string;
  readonly symbol: Ink & { readonly radius: number };
}

/** In pixels, as are the rest. */
const LONGEST_SCALE = 84;
const LONGEST_BAR = 380;
const BAR_HEIGHT = 9;
/** Below the frame, past the graticule's labels. */
const BAR_TOP = 25;
const LINE_HEIGHT = 16;
const SYMBOL_ROOM = 16;

function caption(text: string, x: number, y: number, { text: colour }: Palette): Label {
  return { kind: 'label', text, x, y, anchor: 'middle', colour };
}

function shortened(text: string, width: number): string {
  return textWidth(text) <= width ? text : `${text.slice(0, Math.max(1, width / textWidth('0') - 1))}…`;
}

/** True along the middle of the view. Null where the scale varies too much across a world map. */
export function scaleBarOf({ aspect, frame, locate }: Viewport): { metres: number; pixels: number } | null {
  const [x, y] = [frame.left + frame.width / 2, frame.top + frame.height / 2];
  const [from, to] = [locate(x - 0.5, y), locate(x + 0.5, y)];
  if (!from || !to) return null;
  const angle = geoDistance(from, to);
  if (aspect.kind === 'world' && angle * frame.width > 1) return null;
  const longest = MEAN_RADIUS * angle * LONGEST_SCALE;
  const power = 10 ** Math.floor(Math.log10(longest));
  const metres = power * ([5, 2].find((digit) => digit * power <= longest) ?? 1);
  return { metres, pixels: (LONGEST_SCALE * metres) / longest };
}

function scaleMarks(viewport: Viewport, top: number, palette: Palette): Mark[] {
  const bar = scaleBarOf(viewport);
  if (!bar) return [];
  const { left } = viewport.frame;
  const text = bar.metres >= 1000 ? `${roundLabel(bar.metres / 1000)} km` : `${roundLabel(bar.metres)} m`;
  return [
    {
      kind: 'path',
      path: `M${left},${top + 3}v5h${bar.pixels.toFixed(1)}v-5`,
      stroke: palette.text,
      width: 1.2,
    },
    caption(text, left + bar.pixels / 2, top + BAR_HEIGHT + 11, palette),
  ];
}

function colourBarMarks(
  { low, high, ramp, overflows, label }: Shading,
  bar: PixelBox,
  room: number,
  palette: Palette,
): Mark[] {
  const { left, top, width, height } = bar;
  const step = width / ramp.length;
  const widest = Math.max(...ticks(low, high, 8).map((tick) => textWidth(roundLabel(tick))));
  const at = (value: number): number => left + (width * (value - low)) / (high - low);
  const levels = [8, 5, 3, 2]
    .map((count) => ticks(low, high, count))
    .find((own, index) => index === 3 || at(own[1]) - at(own[0]) > widest + 10)!;
  const tip = (x: number, direction: number, fill: string): Mark => ({
    kind: 'path',
    path: `M${x},${top}l${direction * height},${height / 2}L${x},${top + height}Z`,
    fill,
  });
  const half = Math.min(textWidth(label), room) / 2;
  return [
    // Each step reaches under the next, or the paper would show between them.
    ...ramp.map((fill, index): Mark => ({
      kind: 'path',
      path: boxPath({
        ...bar,
        left: left + index * step,
        width: index === ramp.length - 1 ? step : 2 * step,
      }),
      fill,
    })),
    ...(overflows[0] ? [tip(left, -1, ramp[0])] : []),
    ...(overflows[1] ? [tip(left + width, 1, ramp[ramp.length - 1])] : []),
    {
      kind: 'path',
      path:
        boxPath(bar) +
        levels
          .map((level) =>
            linePath([
              [at(level), top + height],
              [at(level), top + height + 3],
            ]),
          )
          .join(''),
      stroke: palette.muted,
      width: 0.6,
    },
    ...levels.map((level) => caption(roundLabel(level), at(level), top + height + 11, palette)),
    caption(
      shortened(label, room),
      left + width - Math.max(width / 2, half),
      top + height + 11 + LINE_HEIGHT,
      palette,
    ),
  ];
}

function keysOf(region: Region, palette: Palette): Key[] {
  const statuses = new Set(
    region.pointSets.flatMap(({ table, ringed }) =>
      ringed.map((row) => findColumn(table, 'status')!.values[row]),
    ),
  );
  const ringText = `${[...statuses].sort().join(' or ')} (${sum(region.pointSets, ({ ringed }) => ringed.length)})`;
  return [
    ...region.pointSets
      .filter(({ values, plane }) => !values && plane.length > 0)
      .map((set) => ({
        text: set.table.title,
        symbol: { radius: 2.6, ...neutralInk(region, set, palette) },
      })),
    ...(statuses.size > 0
      ? [
          {
            text: ringText[0].toUpperCase() + ringText.slice(1),
            symbol: { radius: RING_RADIUS - 1, ...ringInk(palette) },
          },
        ]
      : []),
  ];
}

/** The key's marks, wrapped to `width`, and the height of the whole legend. */
export function keyOf(
  region: Region,
  { left, top, width, height }: PixelBox,
  palette: Palette,
): { marks: Mark[]; depth: number } {
  let depth = BAR_TOP + BAR_HEIGHT + 11 + (region.shading ? LINE_HEIGHT : 0);
  let used = Infinity;
  const marks = keysOf(region, palette).flatMap((key): Mark[] => {
    const text = shortened(key.text, width - SYMBOL_ROOM);
    if (used + SYMBOL_ROOM + textWidth(text) > width) [used, depth] = [0, depth + LINE_HEIGHT];
    const [x, y] = [left + used, top + height + depth];
    used += 1.5 * SYMBOL_ROOM + textWidth(text);
    return [
      { kind: 'dot', x: x + 5, y, ...key.symbol },
      { ...caption(text, x + SYMBOL_ROOM, y, palette), anchor: 'start' },
    ];
  });
  return { marks, depth: depth + 0.75 * LINE_HEIGHT };
}

/** The scale bar, the colour bar and the key, below the frame. */
export function legendMarks(region: Region, viewport: Viewport, palette: Palette): Mark[] {
  const { frame } = viewport;
  const top = frame.top + frame.height + BAR_TOP;
  const width = Math.min(LONGEST_BAR, frame.width - LONGEST_SCALE - 44);
  const bar = { left: frame.left + frame.width - width - 10, top, width, height: BAR_HEIGHT };
  return [
    ...scaleMarks(viewport, top, palette),
    ...(region.shading ? colourBarMarks(region.shading, bar, frame.width, palette) : []),
    ...keyOf(region, frame, palette).marks,
  ];
}
