import type { KeyboardEvent } from 'react';

/** In pixels. The map moves against the arrow, as a page does. */
const SHIFTS: Record<string, readonly [number, number]> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
};

/** Moves a map by the arrow keys. `scale` is its zoom, since d3 takes shifts in unzoomed units. */
export function panByKey(event: KeyboardEvent, scale: number, pan: (x: number, y: number) => void): void {
  if (!(event.key in SHIFTS)) return;
  event.preventDefault();
  const [x, y] = SHIFTS[event.key];
  pan(x / scale, y / scale);
}
