import { Box, Stack, Typography, type SxProps } from '@mui/material';
import { select as selectElement } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import { useEffect, useMemo, useRef, useState, type ReactNode } from 'react';
import { legendLabel } from '../../presentation/colours.ts';
import type { Parts, WorldMap } from '../../presentation/figures.ts';
import { MAP_HEIGHT, MAP_WIDTH } from '../../presentation/map-ground.ts';
import { buildScene, type Scene } from '../../presentation/map-scene.ts';
import type { Stroke } from '../../presentation/station-marks.ts';
import { useSelection } from '../shell/selection.ts';
import { usePalette } from '../theme.ts';
import { panByKey } from './pan-keys.ts';
import { Panel } from './panel.tsx';
import { ZoomButtons } from './zoom-buttons.tsx';

function Legend({ scene: { colours, keys } }: { scene: Scene }): ReactNode {
  return (
    <Stack
      direction="row"
      spacing={1}
      sx={{ alignItems: 'center', justifyContent: 'center', minHeight: 26, px: 1 }}
    >
      {colours && (
        <>
          <Typography variant="caption">{legendLabel(colours, 0)}</Typography>
          <Box
            sx={{
              width: 180,
              height: 9,
              background: `linear-gradient(to right, ${colours.ramp.join(', ')})`,
            }}
          />
          <Typography variant="caption">{legendLabel(colours, 1)}</Typography>
          <Typography variant="caption" sx={{ color: 'text.secondary' }}>
            {colours.label}
          </Typography>
        </>
      )}
      {keys.map(({ label, colour }) => (
        <Typography key={label} variant="caption" sx={{ borderBottom: `2px solid ${colour}` }}>
          {label}
        </Typography>
      ))}
    </Stack>
  );
}

function drawStroke({ path, colour }: Stroke, key: number): ReactNode {
  return <path key={key} d={path} fill="none" stroke={colour} strokeWidth={1.6} />;
}

export function MapView({
  map,
  parts,
  maxHeight = 520,
  sx,
}: {
  map: WorldMap;
  parts: Parts;
  maxHeight?: number;
  sx?: SxProps;
}): ReactNode {
  const palette = usePalette();
  const scene = useMemo(() => buildScene(map, parts, palette), [map, parts, palette]);
  const element = useRef<SVGSVGElement>(null);
  const [view, setView] = useState(zoomIdentity);
  const [tip, setTip] = useState<string | undefined>();
  const [{ station }, select] = useSelection();

  const [zooming] = useState(() =>
    zoom<SVGSVGElement, unknown>()
      .scaleExtent([1, 40])
      .translateExtent([
        [0, 0],
        [MAP_WIDTH, MAP_HEIGHT],
      ])
      // A plain wheel must go on scrolling the page.
      .filter((event: MouseEvent) =>
        event.type === 'wheel' ? event.ctrlKey || event.metaKey : event.button === 0,
      )
      .on('zoom', ({ transform }: D3ZoomEvent<SVGSVGElement, unknown>) => setView(transform)),
  );
  useEffect(() => zooming(selectElement(element.current!)), [zooming]);

  // Markers and labels keep nearly their size on screen, however small the map is drawn.
  const [markerScale, setMarkerScale] = useState(1);
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setMarkerScale(Math.max(MAP_WIDTH / contentRect.width, MAP_HEIGHT / contentRect.height) ** 0.6),
    );
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, []);

  const shapes = useMemo(
    () =>
      scene.shapes.map(({ path, fill, stroke, width, tip: text }, index) => (
        <path
          key={index}
          d={path}
          fill={fill}
          fillRule="evenodd"
          stroke={stroke}
          strokeWidth={width}
          vectorEffect="non-scaling-stroke"
          data-tip={text}
          pointerEvents={text ? undefined : 'none'}
        />
      )),
    [scene],
  );
  const actions = (
    <ZoomButtons
      whole={scene.isWorld ? 'Whole world' : 'Fit to the data'}
      onZoom={(factor) => zooming.scaleBy(selectElement(element.current!), factor)}
      onReset={() => zooming.transform(selectElement(element.current!), zoomIdentity)}
    />
  );

  return (
    <Panel
      drawn={{ figure: map, parts }}
      title={map.title}
      remark={tip ?? scene.remark}
      actions={actions}
      sx={sx}
    >
      <svg
        ref={element}
        viewBox={`0 0 ${MAP_WIDTH} ${MAP_HEIGHT}`}
        role="group"
        aria-label={map.title}
        style={{ maxHeight, margin: '0 8px' }}
        tabIndex={view.k > 1 ? 0 : undefined}
        onKeyDown={(event) =>
          panByKey(event, view.k, (x, y) => zooming.translateBy(selectElement(element.current!), x, y))
        }
        onPointerOver={(event) => setTip((event.target as SVGElement).dataset.tip)}
        onPointerLeave={() => setTip(undefined)}
      >
        <g transform={view.toString()}>{shapes}</g>
        {scene.markers.map(({ id, x, y, colour, strokes, hasRoom }, index) => (
          <g
            key={index}
            transform={`translate(${view.apply([x, y]).join(',')}) scale(${markerScale})`}
            onClick={() => select({ station: id })}
            cursor="pointer"
          >
            {strokes.map(drawStroke)}
            <circle
              r={id === station ? 6 : 3.2}
              fill={id === station ? palette.selected : colour}
              stroke={palette.paper}
              data-tip={id}
            />
            {(hasRoom || view.k > 3 || id === station) && (
              <text
                x={x > MAP_WIDTH - 60 ? -7 : 7}
                y={4}
                textAnchor={x > MAP_WIDTH - 60 ? 'end' : 'start'}
                fontSize={10}
                fill={palette.text}
                stroke={palette.paper}
                strokeWidth={2.5}
                paintOrder="stroke"
              >
                {id}
              </text>
            )}
          </g>
        ))}
        <g transform={`translate(2,${MAP_HEIGHT}) scale(${markerScale})`}>
          {scene.rulers.map((ruler, index) => (
            <g key={ruler.label} transform={`translate(0,${-5 - 13 * index})`}>
              {drawStroke(ruler, index)}
              <text x={39} y={2} fontSize={10} fill={palette.text}>
                {ruler.label}
              </text>
            </g>
          ))}
        </g>
      </svg>
      <Legend scene={scene} />
    </Panel>
  );
}
