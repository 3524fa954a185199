import { bisectLeft, pairs } from 'd3-array';
import { DEGREE } from '../earth/constants.ts';

/** Longitude and latitude, in degrees. */
export type Vertex = readonly [longitude: number, latitude: number];

/** Says of each longitude on a parallel whether it is at sea, or gives undefined where that is not known. */
export type SeaMap = (latitude: number) => (longitude: number) => boolean | undefined;

/** In metres: how far a generalised coastline may lie from the true one. */
export const COAST_ERROR: number = 5000;
/** In metres. No polder lies deeper, so ground that does and touches the sea is under it. */
export const DIKED_DEPTH: number = 10;
/** In metres. No basin without an outlet is deeper: the floor of the Dead Sea lies at −730 m. */
export const DEEPEST_BASIN: number = 800;

const CASPIAN = { south: 36, north: 48, west: 46, east: 56, level: -28 };

const signedDegrees = (longitude: number): number =>
  longitude / DEGREE - 360 * Math.floor(longitude / DEGREE / 360 + 0.5);

/** The height of the water's surface, if there is sea at a place. */
export function seaLevelAt(latitude: number, longitude: number): number {
  const [y, x] = [latitude / DEGREE, signedDegrees(longitude)];
  const { south, north, west, east, level } = CASPIAN;
  return y > south && y < north && x > west && x < east ? level : 0;
}

/** By the even-odd rule along each parallel. A ring that passes 180° must have a vertex at −180° there. */
export function seaBeyond(shores: readonly (readonly Vertex[])[]): SeaMap {
  const bands = Array.from({ length: 181 }, (): [Vertex, Vertex][] => []);
  const bandOf = (degrees: number): number => Math.max(0, Math.min(180, Math.floor(degrees + 90)));
  /** The latitudes at which land and sea alternate down the meridian of 180°. */
  const passages: number[] = [];
  for (const edge of shores.flatMap((ring) => pairs(ring))) {
    if (Math.abs(edge[0][0] - edge[1][0]) > 180) {
      const end = edge[0][0] < 0 ? 0 : 1;
      edge[end] = [180, edge[end][1]];
      passages.push(edge[end][1]);
    }
    const [one, other] = [bandOf(edge[0][1]), bandOf(edge[1][1])];
    for (let band = Math.min(one, other); band <= Math.max(one, other); band++) bands[band].push(edge);
  }
  return (latitude) => {
    const y = latitude / DEGREE;
    const before = passages.filter((passage) => passage > y).length;
    const crossings = bands[bandOf(y)]
      .filter(([from, to]) => from[1] > y !== to[1] > y)
      .map(([from, to]) => from[0] + ((to[0] - from[0]) * (y - from[1])) / (to[1] - from[1]))
      .sort((first, second) => first - second);
    return (longitude) => (before + bisectLeft(crossings, signedDegrees(longitude))) % 2 === 0;
  };
}
