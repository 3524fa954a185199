import { Box, Typography, useMediaQuery } from '@mui/material';
import { select } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import { useEffect, useMemo, useRef, useState, type ReactNode } from 'react';
import type { Parts, RegionMap } from '../../presentation/figures.ts';
import type { Pair } from '../../presentation/region/marks.ts';
import { readoutAt } from '../../presentation/region/readout.ts';
import { regionOf } from '../../presentation/region/region.ts';
import { usePalette } from '../theme.ts';
import { panByKey } from './pan-keys.ts';
import { Panel } from './panel.tsx';
import { useRegionCanvas } from './use-region-canvas.ts';
import { ZoomButtons } from './zoom-buttons.tsx';

const HINT = 'Point for values. Drag to move.';
const HIGHLIGHT = 16;

/** Until the map is clicked, a plain wheel must go on scrolling the page. */
function isForMap(event: MouseEvent): boolean {
  if (event.type !== 'wheel') return !event.button;
  return event.ctrlKey || event.metaKey || document.activeElement === event.currentTarget;
}

export function RegionView({
  map,
  parts,
  height: wanted = 440,
}: {
  map: RegionMap;
  parts: Parts;
  height?: number;
}): ReactNode {
  // So that the legend shows without scrolling.
  const height = useMediaQuery('(height < 800px)') ? Math.min(wanted, 400) : wanted;
  const palette = usePalette();
  const region = useMemo(() => regionOf(map, parts), [map, parts]);
  const canvas = useRef<HTMLCanvasElement>(null);
  const [view, setView] = useState(zoomIdentity);
  const [cursor, setCursor] = useState<Pair | null>(null);
  const { viewport, remark } = useRegionCanvas(canvas, region, height, view);
  const readout = viewport && cursor && readoutAt(region, viewport, ...cursor);

  const [zooming] = useState(() =>
    zoom<HTMLCanvasElement, unknown>()
      .scaleExtent([1 / 8, 4096])
      .filter(isForMap)
      .on('zoom', ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => setView(transform)),
  );
  useEffect(() => zooming(select(canvas.current!)), [zooming]);
  const zoomBy = (factor: number): void => {
    if (!viewport) return;
    const { frame } = viewport;
    zooming.scaleBy(select(canvas.current!), factor, [
      frame.left + frame.width / 2,
      frame.top + frame.height / 2,
    ]);
  };
  const actions = (
    <ZoomButtons
      whole="Fit to the data"
      onZoom={zoomBy}
      onReset={() => zooming.transform(select(canvas.current!), zoomIdentity)}
    />
  );

  return (
    <Panel drawn={{ figure: map, parts }} title={map.title} remark={remark} actions={actions}>
      <Box sx={{ position: 'relative' }}>
        <canvas
          ref={canvas}
          role="img"
          aria-label={map.title}
          tabIndex={0}
          onKeyDown={(event) =>
            panByKey(event, view.k, (x, y) => zooming.translateBy(select(canvas.current!), x, y))
          }
          style={{ display: 'block', width: '100%', height, cursor: 'crosshair' }}
          onPointerMove={({ nativeEvent }) => setCursor([nativeEvent.offsetX, nativeEvent.offsetY])}
          onPointerLeave={({ currentTarget }) => {
            setCursor(null);
            currentTarget.blur();
          }}
        />
        {readout?.spot && (
          <div
            style={{
              position: 'absolute',
              left: readout.spot[0] - HIGHLIGHT / 2,
              top: readout.spot[1] - HIGHLIGHT / 2,
              width: HIGHLIGHT,
              height: HIGHLIGHT,
              border: `2px solid ${palette.selected}`,
              borderRadius: '50%',
              pointerEvents: 'none',
            }}
          />
        )}
      </Box>
      <Typography
        role="status"
        aria-label="Under the cursor"
        aria-live="off"
        variant="caption"
        noWrap
        sx={{
          mt: 'auto',
          px: 1.5,
          py: 0.5,
          borderTop: 1,
          borderColor: 'divider',
          fontVariantNumeric: 'tabular-nums',
          color: readout ? 'text.primary' : 'text.secondary',
        }}
      >
        {readout?.text ?? HINT}
      </Typography>
    </Panel>
  );
}
