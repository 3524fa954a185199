import { useEffect, useRef, type ReactNode } from 'react';
import { crosshairMarks, lineMarks } from '../../presentation/region/line.ts';
import type { Pair } from '../../presentation/region/marks.ts';
import type { Viewport } from '../../presentation/region/projection.ts';
import { usePalette } from '../theme.ts';
import { paintMarks } from './paint.ts';

interface LineOverlayProps {
  readonly viewport: Viewport;
  readonly line: readonly Pair[];
  readonly crosshair: Pair | null;
}

/** A sheet of its own over the map, which so need not be painted again at every move. */
export function LineOverlay({ viewport, line, crosshair }: LineOverlayProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const palette = usePalette();
  useEffect(() => {
    const sheet = canvas.current!;
    sheet.width = sheet.clientWidth * devicePixelRatio;
    sheet.height = sheet.clientHeight * devicePixelRatio;
    const pen = sheet.getContext('2d')!;
    pen.scale(devicePixelRatio, devicePixelRatio);
    const marks = [...lineMarks(line, viewport, palette), ...(crosshair ? crosshairMarks(crosshair) : [])];
    paintMarks(pen, marks, viewport.frame);
  }, [viewport, line, crosshair, palette]);
  return (
    <canvas
      ref={canvas}
      aria-hidden
      style={{ position: 'absolute', inset: 0, width: '100%', height: '100%', pointerEvents: 'none' }}
    />
  );
}
