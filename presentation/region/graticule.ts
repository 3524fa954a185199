import { range, tickStep } from 'd3-array';
import { geoPath, type GeoContext } from 'd3-geo';
import { extent } from '../../core/numeric/statistics.ts';
import type { Palette } from '../figures.ts';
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
import { middleOfView, positionsInView, wrapLongitude, type Viewport } from './projection.ts';

type Side = 'left' | 'right' | 'top' | 'bottom';

interface Line {
  readonly text: string;
  readonly isParallel: boolean;
  /** What is in view of it. */
  readonly pieces: Pair[][];
}

/** In pixels, roughly. */
const SPACING = 66;
/** How far a label may reach past the right of the frame. */
export const OVERHANG: number = 18;
const SEGMENTS = 90;

export function latitudeLabel(latitude: number, decimals: number): string {
  const size = Math.abs(latitude).toFixed(decimals);
  return `${size}°${Number(size) === 0 ? '' : latitude < 0 ? 'S' : 'N'}`;
}

export function longitudeLabel(longitude: number, decimals: number): string {
  const wrapped = wrapLongitude(longitude);
  const size = Math.abs(wrapped).toFixed(decimals);
  return `${size}°${Number(size) % 180 === 0 ? '' : wrapped < 0 ? 'W' : 'E'}`;
}

/** Round angles from `from` to `to`, about `count` of them. */
function roundAngles([from, to]: Pair, count: number): { angles: number[]; decimals: number } {
  const rough = (to - from) / count;
  const step = rough > 12 ? ([15, 30].find((wide) => rough < 1.5 * wide) ?? 60) : tickStep(from, to, count);
  return {
    angles: range(Math.ceil(from / step), Math.floor(to / step) + 1).map((index) => index * step),
    decimals: Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)),
  };
}

function traced({ projection }: Viewport, [from, to]: Pair, position: (along: number) => Pair): Pair[][] {
  const pieces: Pair[][] = [];
  const pen: Partial<GeoContext> = {
    moveTo: (x, y) => void pieces.push([[x, y]]),
    lineTo: (x, y) => void pieces[pieces.length - 1].push([x, y]),
  };
  const coordinates = range(SEGMENTS + 1).map((step) => position(from + ((to - from) * step) / SEGMENTS));
  geoPath(projection, pen as GeoContext)({ type: 'LineString', coordinates });
  return pieces;
}

function linesOf(viewport: Viewport): Line[] {
  const { aspect, frame, projection } = viewport;
  const isWorld = aspect.kind === 'world';
  const poles = [-90, 90].filter((latitude) => isInside(frame, ...projection([aspect.centre[0], latitude])!));
  const meridian = isWorld || poles.length > 0 ? aspect.centre[0] : middleOfView(viewport)[0];
  const seen = positionsInView(viewport);
  if (seen.length < 2) return [];
  const widened = (values: number[], limit: number): Pair => {
    const [from, to] = extent(values);
    const margin = (to - from) / 12 + 1e-6;
    return [Math.max(-limit, from - margin), Math.min(limit, to + margin)];
  };
  const latitudes = widened([...seen.map(([, latitude]) => latitude), ...poles], 90);
  const offsets = [
    ...seen.map(([longitude]) => wrapLongitude(longitude - meridian)),
    ...(isWorld ? [] : poles.flatMap(() => [-180, 180])),
  ];
  const longitudes = widened(offsets, 180 - 1e-4).map((offset) => meridian + offset) as Pair;
  const isRound = !isWorld && poles.length > 0;
  const parallels = roundAngles(latitudes, Math.max(3, frame.height / SPACING));
  const meridians = isRound
    ? roundAngles([-179, 180], 12)
    : roundAngles(longitudes, Math.max(3, frame.width / SPACING));
  return [
    ...meridians.angles.map((longitude) => ({
      text: longitudeLabel(longitude, meridians.decimals),
      isParallel: false,
      pieces: traced(viewport, latitudes, (latitude) => [longitude, latitude]),
    })),
    ...parallels.angles
      .filter((latitude) => Math.abs(latitude) < 90)
      .map((latitude) => ({
        text: latitudeLabel(latitude, parallels.decimals),
        isParallel: true,
        pieces: traced(viewport, longitudes, (longitude) => [longitude, latitude]),
      })),
  ].filter(({ pieces }) => pieces.length > 0);
}

function sideOf({ left, top, width, height }: PixelBox, [x, y]: Pair): Side | undefined {
  const distances = { left: x - left, right: left + width - x, top: y - top, bottom: top + height - y };
  return (Object.keys(distances) as Side[]).find((side) => distances[side] < 0.01);
}

const PLACING: Record<Side, { shift: Pair; anchor: Label['anchor'] }> = {
  left: { shift: [-4, 0], anchor: 'end' },
  right: { shift: [4, 0], anchor: 'start' },
  top: { shift: [0, -8], anchor: 'middle' },
  bottom: { shift: [0, 10], anchor: 'middle' },
};

/** Where the line leaves the frame or, failing that, on the line. */
function labelsOf(
  { text, isParallel, pieces }: Line,
  { aspect, frame }: Viewport,
  palette: Palette,
): Label[] {
  const usual = isParallel ? 'left' : 'bottom';
  const at = ([x, y]: Pair, side: Side): Label => {
    const { shift, anchor } = PLACING[side];
    return { kind: 'label', text, x: x + shift[0], y: y + shift[1], anchor, colour: palette.muted };
  };
  const start = pieces[0][0];
  if (aspect.kind === 'world' && !sideOf(frame, start)) return [{ ...at(start, usual), halo: palette.paper }];
  const outside = pieces
    .flatMap((piece) => [piece[0], piece[piece.length - 1]])
    .flatMap((end) => {
      const side = sideOf(frame, end);
      // Round a pole, meridians leave on every side.
      const isLabelled = aspect.kind === 'pole' ? !isParallel : side === usual;
      return side && isLabelled ? at(end, side) : [];
    });
  if (outside.length > 0 || !isParallel) return outside;
  const inside = pieces.flat().find((vertex) => isInside(frame, ...vertex, textWidth(text) / 2 + 4));
  return inside ? [{ ...at(inside, 'top'), y: inside[1], colour: palette.text, halo: palette.paper }] : [];
}

export function graticuleMarks(viewport: Viewport, palette: Palette): Mark[] {
  const lines = linesOf(viewport);
  const { left, width } = viewport.frame;
  const labels: Label[] = [];
  for (const label of lines.flatMap((line) => labelsOf(line, viewport, palette))) {
    const isCovered = labels.some(
      ({ x, y, text }) =>
        Math.abs(x - label.x) < textWidth(text + label.text) / 2 + 4 && Math.abs(y - label.y) < FONT_SIZE + 1,
    );
    const isCut = label.anchor === 'middle' && label.x + textWidth(label.text) / 2 > left + width + OVERHANG;
    if (!isCovered && !isCut) labels.push(label);
  }
  const path = lines.flatMap(({ pieces }) => pieces.map(linePath)).join('');
  return [{ kind: 'path', path, stroke: palette.muted, width: 0.6, opacity: 0.4 }, ...labels];
}
