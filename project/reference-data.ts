import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Proj4 from 'proj4';
import { feature } from 'topojson-client';
import { ARCSECOND } from '../core/earth/constants.ts';
import { OrientationTable, type OrientationDay } from '../core/earth/orientation.ts';
import { seaBeyond, type SeaMap, type Vertex } from '../core/field/coastline.ts';
import type { GravityModel } from '../core/field/harmonics.ts';
import { readUtf8Lines } from '../core/formats/containers/lines.ts';
import { readC04 } from '../core/formats/earth/iers.ts';
import { readIcgem } from '../core/formats/models/icgem.ts';
import type { EvenSamples } from '../core/numeric/interpolation.ts';
import type { SystemRecords } from '../core/systems/records.ts';
import { installedPath } from './installation.ts';

export const BUILT_IN_MODEL: string = 'EGM96-approximation';
export const BUILT_IN_DEGREE: number = 120;

const ignore = (): void => undefined;
const linesOf = (path: string): readonly string[] =>
  readUtf8Lines(readFileSync(installedPath('resources', path)));

function once<Value>(load: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= load());
}

export const builtInModel: () => GravityModel = once(() =>
  readIcgem(linesOf('gravity/egm96-approximation.gfc.gz'), ignore),
);

/** Natural Earth's, at 1:50 million. It counts the Caspian as sea, and all other lakes as land. */
export const builtInCoastline: () => SeaMap = once(() => {
  const topology = createRequire(import.meta.url)('world-atlas/land-50m.json') as Parameters<
    typeof feature
  >[0];
  const { features } = feature(topology, topology.objects.land) as unknown as {
    features: { geometry: { coordinates: Vertex[][][] } }[];
  };
  return seaBeyond(features[0].geometry.coordinates.flat());
});

export const builtInSystems: () => SystemRecords = once(
  () => JSON.parse(linesOf('systems/epsg.json.gz')[0]) as SystemRecords,
);

/** It is slow to load, and most commands go without it. */
export const projectionLibrary: () => typeof Proj4 = once(
  () => createRequire(import.meta.url)('proj4') as typeof Proj4,
);

export const builtInOrientation: () => OrientationDay[] = once(() =>
  readC04(linesOf('earth/eop-c04.txt.gz'), ignore),
);

/** The file holds the first day, then each day's change of X, Y and s in microarcseconds. */
const precession = once((): EvenSamples => {
  const [start, ...changes] = linesOf('earth/precession-nutation.txt.gz').join(' ').split(' ').map(Number);
  const values = Float64Array.from(changes);
  for (let index = 3; index < values.length; index++) values[index] += values[index - 3];
  return { start, step: 1, width: 3, values: values.map((value) => value * 1e-6 * ARCSECOND) };
});

/** The built-in series, overlaid by any imported ones. */
export function orientationTable(imported: readonly (readonly OrientationDay[])[] = []): OrientationTable {
  return new OrientationTable([builtInOrientation(), ...imported], precession());
}
