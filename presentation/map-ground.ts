import { geoEqualEarth, geoGraticule, geoPath, type GeoProjection } from 'd3-geo';
import { feature } from 'topojson-client';
import world from 'world-atlas/land-110m.json' with { type: 'json' };
import type { Palette } from './figures.ts';
import { geographyOf } from './region/geography.ts';
import { graticuleMarks } from './region/graticule.ts';
import { scaleBarOf } from './region/legend.ts';
import type { Pair } from './region/marks.ts';
import { aspectOf, viewportOf } from './region/projection.ts';

export const MAP_WIDTH: number = 960;
export const MAP_HEIGHT: number = 472;

/** What lies beneath the layers of a map, as paths. */
export interface Ground {
  readonly projection: GeoProjection;
  readonly outline: string;
  readonly land: string;
  readonly graticule: string;
  /** A scale bar, and its length in metres. */
  readonly bar?: { readonly path: string; readonly metres: number };
}

/** In radians. A wider network is shown on the whole world. */
const WIDEST_NETWORK = 1;
/** Leaves room for the names and shifts of the outer stations. */
const ZOOM = 0.8;

// An equal-area projection shows equal-area blocks as they are.
const projection = geoEqualEarth().fitExtent(
  [
    [2, 2],
    [MAP_WIDTH - 2, MAP_HEIGHT - 2],
  ],
  { type: 'Sphere' },
);
const toPath = geoPath(projection).digits(1);
const topology = world as unknown as Parameters<typeof feature>[0];

export const WORLD: Ground = {
  projection,
  outline: toPath({ type: 'Sphere' })!,
  land: toPath(feature(topology, topology.objects.land))!,
  graticule: toPath(geoGraticule().step([30, 30])())!,
};

/** The surroundings of a local network, or else the world. */
export function groundAbout(stations: readonly Pair[], palette: Palette): Ground {
  const aspect = aspectOf(stations);
  const [[left, top], [right, bottom]] = aspect.bounds;
  const size = Math.max(right - left, bottom - top);
  if (aspect.kind !== 'region' || size === 0 || size > WIDEST_NETWORK) return WORLD;
  const frame = { left: 0, top: 0, width: MAP_WIDTH, height: MAP_HEIGHT };
  const [x, y] = [MAP_WIDTH, MAP_HEIGHT].map((side) => ((1 - ZOOM) * side) / 2);
  const viewport = viewportOf(aspect, frame, { k: ZOOM, x, y });
  const { metres, pixels } = scaleBarOf(viewport)!;
  return {
    projection: viewport.projection,
    outline: `M0,0H${MAP_WIDTH}V${MAP_HEIGHT}H0Z`,
    land: geographyOf(viewport).land,
    graticule: graticuleMarks(viewport, palette).find((mark) => mark.kind === 'path')!.path,
    bar: { path: `M${MAP_WIDTH - 14},${MAP_HEIGHT - 20}v6h-${pixels.toFixed(1)}v-6`, metres },
  };
}
