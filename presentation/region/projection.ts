import { geoEqualEarth, geoPath, geoStereographic, type GeoProjection } from 'd3-geo';
import { extent, maxIndex } from '../../core/numeric/statistics.ts';
import type { Pair, PixelBox } from './marks.ts';

/** Positions are longitude and latitude, in degrees. */
export interface Aspect {
  /** A region or a pole is stereographic, which keeps shapes. The world is Equal Earth. */
  readonly kind: 'region' | 'pole' | 'world';
  readonly centre: Pair;
  /** The corners of the data in the plane of `projectionOf`. */
  readonly bounds: readonly [Pair, Pair];
}

/** As in d3-zoom: a pixel p of the fitted map goes to k p + (x, y). */
export interface Zoom {
  readonly k: number;
  readonly x: number;
  readonly y: number;
}

export interface Viewport {
  readonly aspect: Aspect;
  readonly frame: PixelBox;
  /** To pixels. Paths are cut at the frame. */
  readonly projection: GeoProjection;
  /** The position at a pixel; null off the globe. */
  readonly locate: (x: number, y: number) => Pair | null;
}

export const FITTED: Zoom = { k: 1, x: 0, y: 0 };

/** In the plane: 76° from the centre, where the stereographic scale has grown by 60 %. */
const WIDEST_REGION = 0.78;
/** In the plane: about 1 km, for a lone point. */
const LEAST_SIZE = 8e-5;
const FILLED_SHARE = 0.94;

/** Into -180° to 180°. */
export function wrapLongitude(longitude: number): number {
  return longitude - 360 * Math.round(longitude / 360);
}

/** The shortest arc that holds them all. */
function longitudeArc(positions: readonly Pair[]): { middle: number; span: number } {
  const sorted = Float64Array.from(positions, ([longitude]) => wrapLongitude(longitude)).sort();
  const gaps = sorted.map((longitude, index) => (sorted[index + 1] ?? sorted[0] + 360) - longitude);
  const widest = maxIndex(gaps);
  const span = 360 - gaps[widest];
  return { middle: wrapLongitude(sorted[widest] - span / 2), span };
}

/** To a plane of unit scale, with the centre at its origin. */
export function projectionOf({ kind, centre }: Omit<Aspect, 'bounds'>): GeoProjection {
  return (kind === 'world' ? geoEqualEarth() : geoStereographic())
    .rotate([-centre[0], -centre[1]])
    .scale(1)
    .translate([0, 0]);
}

function worldAspect(meridian: number): Aspect {
  const world = { kind: 'world', centre: [meridian, 0] as Pair } as const;
  return { ...world, bounds: geoPath(projectionOf(world).precision(1e-3)).bounds({ type: 'Sphere' }) };
}

export function aspectOf(positions: readonly Pair[]): Aspect {
  if (positions.length === 0) return worldAspect(0);
  const { middle, span } = longitudeArc(positions);
  const [south, north] = extent(positions, ([, latitude]) => latitude);
  const kind = span > 180 ? 'pole' : 'region';
  const meridian = span > 270 ? 0 : middle;
  const centre: Pair = [meridian, kind === 'pole' ? (south + north < 0 ? -90 : 90) : (south + north) / 2];
  const projection = projectionOf({ kind, centre });
  const plane = positions.map((position) => projection(position)!);
  if (!plane.every(([x, y]) => x * x + y * y <= WIDEST_REGION ** 2)) return worldAspect(meridian);
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => extent(plane, (place) => place[axis]));
  return {
    kind,
    centre,
    bounds: [
      [left, top],
      [right, bottom],
    ],
  };
}

export function viewportOf(aspect: Aspect, frame: PixelBox, { k, x, y }: Zoom): Viewport {
  const [[left, top], [right, bottom]] = aspect.bounds;
  const scale =
    FILLED_SHARE *
    Math.min(
      frame.width / Math.max(right - left, LEAST_SIZE),
      frame.height / Math.max(bottom - top, LEAST_SIZE),
    );
  const projection = projectionOf(aspect)
    .scale(k * scale)
    .translate([
      x + k * (frame.left + (frame.width - scale * (left + right)) / 2),
      y + k * (frame.top + (frame.height - scale * (top + bottom)) / 2),
    ])
    .clipExtent([
      [frame.left, frame.top],
      [frame.left + frame.width, frame.top + frame.height],
    ]);
  const locate = (across: number, down: number): Pair | null => {
    const position = projection.invert!([across, down])!;
    if (aspect.kind !== 'world') return position;
    // Beyond the outline the inverse gives a position too, but one that lies elsewhere.
    const back = projection(position)!;
    return Math.abs(back[0] - across) + Math.abs(back[1] - down) < 0.5 ? position : null;
  };
  return { aspect, frame, projection, locate };
}

/** The positions at a coarse lattice of the frame's pixels, edges included. */
export function positionsInView({ frame, locate }: Viewport): Pair[] {
  const positions: Pair[] = [];
  const steps = 16;
  for (let row = 0; row <= steps; row++) {
    for (let column = 0; column <= steps; column++) {
      const position = locate(
        frame.left + (frame.width * column) / steps,
        frame.top + (frame.height * row) / steps,
      );
      if (position) positions.push(position);
    }
  }
  return positions;
}

export function middleOfView({ frame, locate, aspect }: Viewport): Pair {
  return locate(frame.left + frame.width / 2, frame.top + frame.height / 2) ?? aspect.centre;
}
