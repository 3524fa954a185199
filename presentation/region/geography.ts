import { geoDistance, geoPath } from 'd3-geo';
import { feature, mesh } from 'topojson-client';
import coarse from 'world-atlas/countries-110m.json' with { type: 'json' };
import fine from 'world-atlas/countries-50m.json' with { type: 'json' };
import { DEGREE } from '../../core/earth/constants.ts';
import { max, withoutGaps } from '../../core/numeric/statistics.ts';
import type { Pair } from './marks.ts';
import { middleOfView, positionsInView, wrapLongitude, type Viewport } from './projection.ts';

/** A shape, and a cap that holds it. */
interface Capped<Shape> {
  readonly shape: Shape;
  readonly centre: Pair;
  readonly radius: number;
}

interface Atlas {
  readonly land: Capped<Pair[][]>[];
  readonly coasts: Capped<Pair[]>[];
  readonly borders: Capped<Pair[]>[];
}

/** In radians from the middle of the view. A wider one has no room for borders and fine outlines. */
const WIDEST_FINE_VIEW = 0.6;

type Geography = Record<keyof Atlas, string>;

const atlases = new Map<object, Atlas>();

/** Along the parallel and then the meridian: never shorter than the great circle, and far quicker to find. */
function reachOf(outline: readonly Pair[], [longitude, latitude]: Pair): number {
  const shrink = Math.cos(latitude * DEGREE);
  let reach = 0;
  for (let place = 0; place < outline.length; place++) {
    const across = shrink * Math.abs(wrapLongitude(outline[place][0] - longitude));
    reach = Math.max(reach, DEGREE * (across + Math.abs(outline[place][1] - latitude)));
  }
  return reach;
}

function capped<Shape>(shape: Shape, outline: Pair[]): Capped<Shape> {
  const centre = outline[outline.length >> 1];
  const radius = reachOf(outline, centre);
  // A cap wider than a hemisphere need not hold what its outline encloses.
  return { shape, centre, radius: radius > Math.PI / 2 ? Math.PI : radius };
}

/** The atlas cuts the land at 180° and round the south pole, where there is no coast. */
function withoutCuts(line: Pair[]): Pair[][] {
  const isOnCut = ([longitude, latitude]: Pair): boolean => Math.abs(longitude) > 179.99 || latitude < -89;
  const pieces: Pair[][] = [];
  line.forEach((position, index) => {
    if (index === 0 || (isOnCut(position) && isOnCut(line[index - 1]))) pieces.push([]);
    pieces[pieces.length - 1].push(position);
  });
  return pieces.filter(({ length }) => length > 1);
}

function decode(source: object): Atlas {
  const topology = source as Parameters<typeof feature>[0];
  const countries = topology.objects.countries as Parameters<typeof mesh>[1];
  const lines = (isCoast: boolean): Capped<Pair[]>[] =>
    (mesh(topology, countries, (one, other) => (one === other) === isCoast).coordinates as Pair[][])
      .flatMap(withoutCuts)
      .map((line) => capped(line, line));
  const { features } = feature(topology, topology.objects.land) as unknown as {
    features: { geometry: { coordinates: Pair[][][] } }[];
  };
  return {
    land: features[0].geometry.coordinates.map((rings) => capped(rings, rings.flat())),
    coasts: lines(true),
    borders: lines(false),
  };
}

function draw(viewport: Viewport): Geography {
  const middle = middleOfView(viewport);
  const distances = withoutGaps(positionsInView(viewport), (position) => geoDistance(middle, position));
  const reach = 1.2 * (distances.length > 0 ? max(distances) : Math.PI);
  const source = reach > WIDEST_FINE_VIEW ? coarse : fine;
  if (!atlases.has(source)) atlases.set(source, decode(source));
  const { land, coasts, borders } = atlases.get(source)!;
  const near = <Shape>(all: Capped<Shape>[]): Shape[] =>
    all
      .filter(({ centre, radius }) => geoDistance(centre, middle) <= radius + reach)
      .map(({ shape }) => shape);
  const toPath = geoPath(viewport.projection).digits(1);
  return {
    land: toPath({ type: 'MultiPolygon', coordinates: near(land) }) ?? '',
    coasts: toPath({ type: 'MultiLineString', coordinates: near(coasts) }) ?? '',
    borders: toPath({ type: 'MultiLineString', coordinates: source === fine ? near(borders) : [] }) ?? '',
  };
}

/** The maps of a report mostly share one view. */
let last: { view: string; geography: Geography } | undefined;

/** Natural Earth's outlines within the view, as paths. */
export function geographyOf(viewport: Viewport): Geography {
  const { frame, projection } = viewport;
  const view = JSON.stringify([frame, projection.scale(), projection.translate(), positionsInView(viewport)]);
  if (last?.view !== view) last = { view, geography: draw(viewport) };
  return last.geography;
}
