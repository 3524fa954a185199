import { useEffect, useMemo, useState, type RefObject } from 'react';
import { viewportOf, type Viewport, type Zoom } from '../../presentation/region/projection.ts';
import type { Region } from '../../presentation/region/region.ts';
import { frameOf, mapContent, mapSurround } from '../../presentation/region/scene.ts';
import { usePalette } from '../theme.ts';
import { paintMarks } from './paint.ts';

interface Content {
  readonly sheet: OffscreenCanvas;
  readonly viewport: Viewport;
  readonly remark: string;
}

/** In milliseconds: so long after the last movement, the content is drawn afresh. */
const PAUSE = 120;
const LEAST_WIDTH = 260;

/** Keeps the canvas painted. While the view moves, the last content is only stretched and shifted. */
export function useRegionCanvas(
  canvas: RefObject<HTMLCanvasElement | null>,
  region: Region,
  height: number,
  zoom: Zoom,
): { viewport: Viewport | null; remark: string } {
  const palette = usePalette();
  const [width, setWidth] = useState(0);
  const [content, setContent] = useState<Content | null>(null);
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setWidth(Math.max(LEAST_WIDTH, Math.round(contentRect.width))),
    );
    observer.observe(canvas.current!);
    return () => observer.disconnect();
  }, [canvas]);
  const viewport = useMemo(
    () => (width > 0 ? viewportOf(region.aspect, frameOf(region, width, height, palette), zoom) : null),
    [region, width, height, palette, zoom],
  );

  useEffect(() => {
    if (!viewport) return;
    const timer = setTimeout(() => {
      const { frame } = viewport;
      const { marks, remark } = mapContent(region, viewport, palette, Math.min(2, devicePixelRatio));
      const sheet = new OffscreenCanvas(frame.width * devicePixelRatio, frame.height * devicePixelRatio);
      const pen = sheet.getContext('2d')!;
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.translate(-frame.left, -frame.top);
      paintMarks(pen, marks, frame);
      setContent({ sheet, viewport, remark });
    }, PAUSE);
    return () => clearTimeout(timer);
  }, [region, viewport, palette]);

  useEffect(() => {
    if (!viewport) return;
    const { frame, projection } = viewport;
    const pen = Object.assign(canvas.current!, {
      width: width * devicePixelRatio,
      height: height * devicePixelRatio,
    }).getContext('2d')!;
    pen.scale(devicePixelRatio, devicePixelRatio);
    if (content) {
      const old = content.viewport;
      const stretch = projection.scale() / old.projection.scale();
      const [left, top] = [old.frame.left, old.frame.top].map(
        (edge, axis) => projection.translate()[axis] + stretch * (edge - old.projection.translate()[axis]),
      );
      pen.save();
      pen.rect(frame.left, frame.top, frame.width, frame.height);
      pen.clip();
      pen.drawImage(content.sheet, left, top, stretch * old.frame.width, stretch * old.frame.height);
      pen.restore();
    }
    paintMarks(pen, mapSurround(region, viewport, palette), frame);
  }, [canvas, content, region, viewport, palette, width, height]);

  return { viewport, remark: content?.remark ?? '' };
}
