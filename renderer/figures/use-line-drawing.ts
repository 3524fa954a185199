import { useMemo, useRef, useState, type KeyboardEvent } from 'react';
import { MOST_CORNERS } from '../../presentation/profile.ts';
import { isInside, type Pair } from '../../presentation/region/marks.ts';
import type { Viewport } from '../../presentation/region/projection.ts';

/** In pixels: the crosshair's strides, and the least that two corners lie apart. */
const [STRIDE, FINE_STRIDE] = [24, 2];
const LEAST_APART = 5;
const DIRECTIONS: Record<string, Pair> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export interface LineDrawing {
  readonly isDrawing: boolean;
  readonly corners: readonly Pair[];
  /** The corners, and while drawing the place where the next would go. */
  readonly line: readonly Pair[];
  /** The keyboard's place on the map, in pixels. */
  readonly crosshair: Pair | null;
  start(): void;
  /** Ends the drawing, with these corners if any are given. */
  finish(corners?: readonly Pair[]): void;
  onPointerDown(pixel: Pair): void;
  onPointerUp(pixel: Pair): void;
  hideCrosshair(): void;
  onKeyDown(event: KeyboardEvent): void;
}

const isApart = ([x, y]: Pair, [otherX, otherY]: Pair): boolean =>
  Math.hypot(x - otherX, y - otherY) >= LEAST_APART;

/** A line drawn on a map by clicks, by one drag, or by the keys. `cursor` is the pointer's pixel. */
export function useLineDrawing(viewport: Viewport | null, cursor: Pair | null): LineDrawing {
  const [isDrawing, setDrawing] = useState(false);
  const [corners, setCorners] = useState<readonly Pair[]>([]);
  const [crosshair, setCrosshair] = useState<Pair | null>(null);
  const pressed = useRef<Pair>(null);

  const finish = (given: readonly Pair[] = corners): void => {
    setCorners(given.length > 1 ? given : []);
    setDrawing(false);
    setCrosshair(null);
  };
  const add = (pixel: Pair, isLast: boolean = false): void => {
    const longer = extended(corners, viewport, pixel);
    if (isLast || longer.length === MOST_CORNERS) finish(longer);
    else setCorners(longer);
  };
  const next = isDrawing && corners.length > 0 ? (crosshair ?? cursor) : null;
  const line = useMemo(() => (next ? extended(corners, viewport, next) : corners), [corners, viewport, next]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (!viewport) return;
    const { left, top, width, height } = viewport.frame;
    const here: Pair = crosshair ?? [left + width / 2, top + height / 2];
    const { key, shiftKey } = event;
    if (key in DIRECTIONS) {
      const [x, y] = here.map(
        (value, axis) => value + DIRECTIONS[key][axis] * (shiftKey ? FINE_STRIDE : STRIDE),
      );
      setCrosshair(isInside(viewport.frame, x, y) ? [x, y] : here);
    } else if (key === 'Enter' || key === ' ') {
      setCrosshair(here);
      // Twice at one place ends the line, as a double click does.
      add(here, corners.length > 1 && extended(corners, viewport, here) === corners);
    } else if (key === 'Backspace') setCorners(corners.slice(0, -1));
    else if (key === 'Escape') finish();
    else return;
    event.preventDefault();
  };

  return {
    isDrawing,
    corners,
    line,
    crosshair,
    start: () => {
      setCorners([]);
      setDrawing(true);
    },
    finish,
    onPointerDown: (pixel) => {
      pressed.current = pixel;
      add(pixel);
    },
    onPointerUp: (pixel) => {
      if (pressed.current && isApart(pressed.current, pixel)) add(pixel, true);
      pressed.current = null;
    },
    hideCrosshair: () => setCrosshair(null),
    onKeyDown,
  };
}

/** With a corner at the pixel, unless that is off the map or on the last corner. */
function extended(corners: readonly Pair[], viewport: Viewport | null, pixel: Pair): readonly Pair[] {
  const position = viewport && isInside(viewport.frame, ...pixel) ? viewport.locate(...pixel) : null;
  const last = corners.at(-1);
  if (!position || (last && !isApart(viewport!.projection(last)!, pixel))) return corners;
  // Four decimals, which is 11 m, unless the view is close enough to show more.
  const decimals = viewport!.projection.scale() > 2e5 ? 5 : 4;
  return [...corners, position.map((angle) => Number(angle.toFixed(decimals))) as Pair];
}
