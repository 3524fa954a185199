import { geoPath } from 'd3-geo';
import { LIGHT, type Palette } from '../figures.ts';
import { cornerName } from '../profile.ts';
import { isInside, type Mark, type Pair } from './marks.ts';
import type { Viewport } from './projection.ts';

/** Dark on a pale band in either theme, which shows on every colour of the ramps. */
export function lineMarks(line: readonly Pair[], { frame, projection }: Viewport, palette: Palette): Mark[] {
  const path =
    line.length > 1 ? geoPath(projection).digits(1)({ type: 'LineString', coordinates: [...line] }) : null;
  const corners = line.flatMap((corner, index): Mark[] => {
    const [x, y] = projection(corner)!;
    if (!isInside(frame, x, y)) return [];
    return [
      { kind: 'dot', x, y, radius: 7.5, fill: LIGHT.paper, stroke: palette.selected, width: 1.6 },
      { kind: 'label', text: cornerName(index), x, y, anchor: 'middle', colour: LIGHT.text },
    ];
  });
  return [
    { kind: 'path', path: path ?? '', stroke: LIGHT.paper, width: 4.2 },
    { kind: 'path', path: path ?? '', stroke: LIGHT.text, width: 1.8 },
    ...corners,
  ];
}

/** Where the keyboard will put the next corner. */
export function crosshairMarks([x, y]: Pair): Mark[] {
  const path = `M${x - 14},${y}h28M${x},${y - 14}v28`;
  return [
    { kind: 'path', path, stroke: LIGHT.paper, width: 3.6 },
    { kind: 'path', path, stroke: LIGHT.text, width: 1.2 },
  ];
}
