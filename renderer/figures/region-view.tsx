import Close from '@mui/icons-material/Close';
import PolylineOutlined from '@mui/icons-material/PolylineOutlined';
import { Box, IconButton, Typography, useMediaQuery } from '@mui/material';
import { select } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import { useEffect, useMemo, useRef, useState, type PointerEvent, type ReactNode } from 'react';
import type { Parts, RegionMap } from '../../presentation/figures.ts';
import { cornerTable } from '../../presentation/profile.ts';
import type { Pair } from '../../presentation/region/marks.ts';
import { readoutAt } from '../../presentation/region/readout.ts';
import { regionOf } from '../../presentation/region/region.ts';
import { usePalette } from '../theme.ts';
import { LineOverlay } from './line-overlay.tsx';
import { panByKey } from './pan-keys.ts';
import { Panel } from './panel.tsx';
import { ProfileView } from './profile-view.tsx';
import { useLineDrawing } from './use-line-drawing.ts';
import { useRegionCanvas } from './use-region-canvas.ts';
import { ZoomButtons } from './zoom-buttons.tsx';

const HINT = 'Point for values. Drag to move.';
const DRAWING_HINT = 'Drag, or click corners and double-click. Keys: arrows, Enter, Backspace, Esc.';
const HIGHLIGHT = 16;
/** In pixels: what the map gives up so that its profile shows with it, and the least that it keeps. */
const PROFILE_ROOM = 170;
const LEAST_HEIGHT = 300;

/** Until the map is clicked, a plain wheel must go on scrolling the page. */
function isForMap(event: MouseEvent, isDrawing: boolean): boolean {
  if (event.type !== 'wheel') return !event.button && !isDrawing;
  return event.ctrlKey || event.metaKey || document.activeElement === event.currentTarget;
}

const pixelOf = ({ nativeEvent }: PointerEvent): Pair => [nativeEvent.offsetX, nativeEvent.offsetY];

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
  const whole = useMediaQuery('(height < 800px)') ? Math.min(wanted, 400) : wanted;
  const [hasProfile, setHasProfile] = useState(false);
  const height = hasProfile ? Math.min(whole, Math.max(LEAST_HEIGHT, whole - PROFILE_ROOM)) : whole;
  const palette = usePalette();
  const region = useMemo(() => regionOf(map, parts), [map, parts]);
  const canvas = useRef<HTMLCanvasElement>(null);
  const [view, setView] = useState(zoomIdentity);
  const [cursor, setCursor] = useState<Pair | null>(null);
  const { viewport, remark } = useRegionCanvas(canvas, region, height, view);
  const drawing = useLineDrawing(viewport, cursor);
  const { isDrawing, corners, crosshair } = drawing;
  const pointed = crosshair ?? cursor;
  const readout = viewport && pointed && readoutAt(region, viewport, ...pointed);
  const profile = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (hasProfile) profile.current?.scrollIntoView({ block: 'nearest' });
  }, [hasProfile]);

  const [zooming] = useState(() =>
    zoom<HTMLCanvasElement, unknown>()
      .scaleExtent([1 / 8, 4096])
      .on('zoom', ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => setView(transform)),
  );
  useEffect(() => zooming(select(canvas.current!)), [zooming]);
  useEffect(
    () => void zooming.filter((event: MouseEvent) => isForMap(event, isDrawing)),
    [zooming, isDrawing],
  );
  const zoomBy = (factor: number): void => {
    if (!viewport) return;
    const { frame } = viewport;
    zooming.scaleBy(select(canvas.current!), factor, [
      frame.left + frame.width / 2,
      frame.top + frame.height / 2,
    ]);
  };
  const toggleDrawing = (): void => {
    if (isDrawing) return drawing.finish();
    setHasProfile(true);
    drawing.start();
    canvas.current!.focus({ preventScroll: true });
  };
  const closeProfile = (): void => {
    drawing.finish([]);
    setHasProfile(false);
  };
  const actions = (
    <Box sx={{ display: 'flex' }}>
      {hasProfile && (
        <IconButton aria-label="Close the profile" title="Close the profile" onClick={closeProfile}>
          <Close fontSize="small" />
        </IconButton>
      )}
      {region.surface && (
        <IconButton
          aria-label="Draw a profile"
          title="Draw a profile"
          aria-pressed={isDrawing}
          color={isDrawing ? 'primary' : 'default'}
          onClick={toggleDrawing}
        >
          <PolylineOutlined fontSize="small" />
        </IconButton>
      )}
      <ZoomButtons
        whole="Fit to the data"
        onZoom={zoomBy}
        onReset={() => zooming.transform(select(canvas.current!), zoomIdentity)}
      />
    </Box>
  );
  const drawn = useMemo(() => {
    if (corners.length < 2) return { figure: map, parts };
    const table = { ...cornerTable(corners), name: 'drawn-line' };
    const figure: RegionMap = { ...map, layers: [...map.layers, { kind: 'line', table: table.name }] };
    return { figure, parts: new Map([...parts, [table.name, table]]) };
  }, [map, parts, corners]);

  return (
    <Panel drawn={drawn} title={map.title} remark={remark} actions={actions}>
      <Box sx={{ position: 'relative' }}>
        <canvas
          ref={canvas}
          role="img"
          aria-label={map.title}
          tabIndex={0}
          onKeyDown={(event) =>
            isDrawing
              ? drawing.onKeyDown(event)
              : panByKey(event, view.k, (x, y) => zooming.translateBy(select(canvas.current!), x, y))
          }
          style={{ display: 'block', width: '100%', height, cursor: 'crosshair', touchAction: 'none' }}
          onPointerMove={(event) => {
            setCursor(pixelOf(event));
            drawing.hideCrosshair();
          }}
          onPointerDown={(event) => isDrawing && !event.button && drawing.onPointerDown(pixelOf(event))}
          onPointerUp={(event) => isDrawing && drawing.onPointerUp(pixelOf(event))}
          onBlur={() => drawing.hideCrosshair()}
          onDoubleClick={() => isDrawing && corners.length > 1 && drawing.finish()}
          onPointerLeave={({ currentTarget }) => {
            setCursor(null);
            if (!isDrawing) currentTarget.blur();
          }}
        />
        {hasProfile && viewport && (
          <LineOverlay viewport={viewport} line={drawing.line} crosshair={crosshair} />
        )}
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
          mt: hasProfile ? 0 : 'auto',
          px: 1.5,
          py: 0.5,
          borderTop: 1,
          borderColor: 'divider',
          fontVariantNumeric: 'tabular-nums',
          color: readout ? 'text.primary' : 'text.secondary',
        }}
      >
        {readout?.text ?? (isDrawing ? DRAWING_HINT : HINT)}
      </Typography>
      {hasProfile && region.surface && (
        <div ref={profile}>
          <ProfileView surface={region.surface} drawing={drawing} />
        </div>
      )}
    </Panel>
  );
}
