import { EARTH_FORMATS } from './earth/index.ts';
import type { Format, Subject } from './format.ts';
import { GRID_FORMATS, LOOSE_GRID_FORMATS } from './grids/index.ts';
import { MODEL_FORMATS } from './models/index.ts';
import { ORBIT_FORMATS } from './orbits/index.ts';
import { gravD } from './points/grav-d.ts';
import { icgemPoints } from './points/icgem-points.ts';
import { ngsBenchmarks } from './points/ngs-benchmarks.ts';
import { STATION_FORMATS } from './stations/index.ts';
import { TRACKING_FORMATS } from './tracking/index.ts';

/** Every format with a layout of its own. The first that recognises a file reads it, so those with a signature come first. */
export const FORMATS: readonly Format[] = [
  ...ORBIT_FORMATS,
  ...TRACKING_FORMATS,
  ...STATION_FORMATS,
  icgemPoints,
  gravD,
  ngsBenchmarks,
  ...GRID_FORMATS,
  ...EARTH_FORMATS,
  ...MODEL_FORMATS,
  ...LOOSE_GRID_FORMATS,
];

/** "Orbits: SP3, CCSDS OEM" and so on, for help and messages. */
export function listFormats(): { subject: Subject; names: string }[] {
  return [...Map.groupBy(FORMATS, ({ subject }) => subject)].map(([subject, formats]) => ({
    subject,
    names: formats.map(({ name }) => name).join(', '),
  }));
}

export function describeFormats(): string {
  return listFormats()
    .map(({ subject, names }) => `${subject}: ${names}.`)
    .join(' ');
}
