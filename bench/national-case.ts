// A simulated national survey of gravity, and the part of its field that neither the model nor the terrain holds.
import { DEGREE, MEAN_RADIUS, MILLIGAL } from '../core/earth/constants.ts';
import { localAxes } from '../core/earth/ellipsoid.ts';
import { seededRandom, type Random } from '../core/numeric/random.ts';
import { directionOf } from '../core/numeric/spatial-index.ts';
import { addScaled, cross, dot, scale, type Vector3 } from '../core/numeric/vector.ts';
import { simulatedGround, type TerrainExtent } from './simulated-terrain.ts';

/** In degrees and metres. */
export type Station = Readonly<Record<'lat' | 'lon' | 'height', number>>;

export const FULL_SIZE: number = 250_000;
export const MODEL_DEGREE: number = 2190;
/** In mGal. */
export const NOISE: number = 1;

const WAVES = 400;
const [LOWEST_DEGREE, HIGHEST_DEGREE] = [150, 6000];
const GRAVITY = 9.81;

/** Six by eight degrees at full size, and as densely surveyed at any other. The sides are whole minutes. */
export function regionOf(count: number): TerrainExtent {
  const side = (degrees: number): number => Math.round(60 * degrees * Math.sqrt(count / FULL_SIZE)) / 60;
  return { south: 44, north: 44 + side(6), west: 20, east: 20 + side(8) };
}

function anywhere({ south, north, west, east }: TerrainExtent, random: Random): [number, number] {
  return [south + (north - south) * random.uniform(), west + (east - west) * random.uniform()];
}

/** Half are scattered, ever more thinly to the east. The rest lie in detailed surveys, and 500 m apart along roads. */
export function simulatedStations(count: number): Station[] {
  const [region, random] = [regionOf(count), seededRandom(1)];
  const { south, north, west, east } = region;
  const stations: Station[] = [];
  const add = (lat: number, lon: number): void => {
    if (stations.length < count && lat > south && lat < north && lon > west && lon < east)
      stations.push({ lat, lon, height: simulatedGround(lat, lon) });
  };
  while (stations.length < 0.5 * count) {
    const [lat, lon] = anywhere(region, random);
    if (random.uniform() > (0.8 * (lon - west)) / (east - west)) add(lat, lon);
  }
  while (stations.length < 0.8 * count) {
    const [[lat, lon], radius] = [anywhere(region, random), 0.03 + 0.1 * random.uniform()];
    for (let station = 0; station < 500; station++)
      add(lat + radius * random.normal(), lon + 1.5 * radius * random.normal());
  }
  while (stations.length < count) {
    let [[lat, lon], azimuth] = [anywhere(region, random), 2 * Math.PI * random.uniform()];
    for (let station = 0; station < 200; station++, azimuth += 0.2 * random.normal())
      add((lat += 0.0045 * Math.cos(azimuth)), (lon += 0.0066 * Math.sin(azimuth)));
  }
  return stations;
}

/** A sectorial harmonic about its own pole: a train of waves along a great circle. */
interface Wave {
  readonly degree: number;
  readonly axes: readonly Vector3[];
  readonly phase: number;
  /** Of the anomaly on that circle, at sea level. */
  readonly amplitude: number;
}

/** In mGal², for each factor of e in degree: the errors that the simulated model states, and then geology. */
function powerAt(degree: number): number {
  return degree <= MODEL_DEGREE ? 8 / (1 + (degree / 1400) ** 2) : 15 * (MODEL_DEGREE / degree) ** 2;
}

/** The anomaly (mGal) and the height anomaly (m) of random waves over the region. Both are exact on a sphere. */
export function hiddenField(
  region: TerrainExtent,
): (station: Station) => { anomaly: number; height: number } {
  const random = seededRandom(2);
  const span = Math.log(HIGHEST_DEGREE / LOWEST_DEGREE);
  const [lat, lon] = [(region.south + region.north) / 2, (region.west + region.east) / 2];
  const [east, north, up] = localAxes({ latitude: lat * DEGREE, longitude: lon * DEGREE, height: 0 });
  const radius = (Math.hypot(region.north - region.south, region.east - region.west) * DEGREE) / 2;
  const waves = Array.from({ length: WAVES }, (_, index): Wave => {
    const degree = Math.round(LOWEST_DEGREE * Math.exp((span * (index + 0.5)) / WAVES));
    // A train fades within a few times 1/√n of its circle.
    const reach = radius + 2 / Math.sqrt(degree);
    const [azimuth, phase] = [0, 1].map(() => 2 * Math.PI * random.uniform());
    const offset = reach * (2 * random.uniform() - 1);
    const along = addScaled(scale(north, Math.cos(azimuth)), east, Math.sin(azimuth));
    const through = addScaled(scale(up, Math.cos(offset)), cross(up, along), Math.sin(offset));
    const covered = Math.sqrt(Math.PI / degree) / (2 * reach);
    const amplitude = Math.sqrt((2 * powerAt(degree) * span) / WAVES / covered);
    return { degree, axes: [through, along, cross(through, along)], phase, amplitude };
  });
  return (station) => {
    const place = directionOf(station.lat * DEGREE, station.lon * DEGREE);
    const level = Math.log1p(station.height / MEAN_RADIUS);
    let [anomaly, potential] = [0, 0];
    for (const { degree, axes, phase, amplitude } of waves) {
      const fading = (degree / 2) * Math.log1p(-(dot(place, axes[2]) ** 2)) - (degree + 2) * level;
      if (fading < -12) continue;
      const angle = Math.atan2(dot(place, axes[1]), dot(place, axes[0]));
      const own = amplitude * Math.exp(fading) * Math.cos(degree * angle + phase);
      anomaly += own;
      potential += (own * MILLIGAL * (MEAN_RADIUS + station.height)) / (degree - 1);
    }
    return { anomaly, height: potential / GRAVITY };
  };
}
