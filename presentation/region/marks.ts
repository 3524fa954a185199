// What a regional map is made of, in pixels. The window paints marks on a canvas, and the report writes them as SVG.

export type Pair = [number, number];

export interface PixelBox {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface Ink {
  readonly fill?: string;
  readonly stroke?: string;
  readonly width?: number;
  readonly opacity?: number;
}

export interface Label {
  readonly kind: 'label';
  readonly text: string;
  readonly x: number;
  /** The middle of the line of text lies here. */
  readonly y: number;
  readonly anchor: 'start' | 'middle' | 'end';
  readonly colour: string;
  /** Degrees, clockwise. */
  readonly angle?: number;
  readonly halo?: string;
}

/** It covers the map's frame. Code 0 is clear, and code n is `colours[n - 1]`. */
export interface Raster {
  readonly kind: 'raster';
  readonly columns: number;
  readonly rows: number;
  readonly codes: Uint8Array;
  readonly colours: readonly string[];
}

export type Mark =
  | ({ readonly kind: 'path'; readonly path: string } & Ink)
  | ({ readonly kind: 'dot'; readonly x: number; readonly y: number; readonly radius: number } & Ink)
  | Label
  | Raster;

export const FONT_SIZE: number = 11;
/** From the middle of a line of text to its baseline. */
export const BASELINE: number = 0.36 * FONT_SIZE;

/** A generous estimate, since there is no font to measure. */
export function textWidth(text: string): number {
  return 0.58 * FONT_SIZE * text.length;
}

export function linePath(points: readonly Pair[]): string {
  return `M${points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join('L')}`;
}

export function boxPath({ left, top, width, height }: PixelBox): string {
  return `M${left.toFixed(1)},${top.toFixed(1)}h${width.toFixed(1)}v${height.toFixed(1)}h${(-width).toFixed(1)}Z`;
}

export function isInside(
  { left, top, width, height }: PixelBox,
  x: number,
  y: number,
  margin: number = 0,
): boolean {
  return x >= left + margin && x <= left + width - margin && y >= top + margin && y <= top + height - margin;
}

/** `density` is the number of its cells to a pixel. */
export function blankRaster(
  { width, height }: PixelBox,
  density: number,
  colours: readonly string[],
): Raster {
  const [columns, rows] = [Math.round(width * density), Math.round(height * density)];
  return { kind: 'raster', columns, rows, codes: new Uint8Array(columns * rows), colours };
}
