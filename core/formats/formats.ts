import { orientationTableFormat } from './earth/iers-csv.ts';
import { c04, finals } from './earth/iers.ts';
import { oceanTidesFormat } from './earth/ocean-tides.ts';
import { spaceWeather } from './earth/space-weather.ts';
import type { Format, Subject } from './format.ts';
import { byn } from './grids/byn.ts';
import { esriAscii } from './grids/esri-ascii.ts';
import { gdf } from './grids/gdf.ts';
import { geotiff } from './grids/geotiff.ts';
import { gravsoftGrid } from './grids/gravsoft-grid.ts';
import { gtx } from './grids/gtx.ts';
import { isg } from './grids/isg.ts';
import { netcdf } from './grids/netcdf.ts';
import { ngsAscii, ngsBinary } from './grids/ngs.ts';
import { srtm } from './grids/srtm.ts';
import { surferAscii, surferBinary } from './grids/surfer.ts';
import { xyz } from './grids/xyz.ts';
import { coefficientTableFormat } from './models/coefficient-table.ts';
import { icgem } from './models/icgem.ts';
import { shm } from './models/shm.ts';
import { manoeuvreList } from './orbits/manoeuvres.ts';
import { oem } from './orbits/oem.ts';
import { omm, ommCsv, ommJson } from './orbits/omm.ts';
import { sp3 } from './orbits/sp3.ts';
import { tle } from './orbits/tle.ts';
import { geosoft } from './points/geosoft.ts';
import { gravD } from './points/grav-d.ts';
import { icgemPoints } from './points/icgem-points.ts';
import { ngsBenchmarks } from './points/ngs-benchmarks.ts';
import { sinex } from './stations/sinex.ts';
import { doptrack } from './tracking/doptrack.ts';
import { dorisExchange } from './tracking/doris-exchange.ts';
import { dorisRinex } from './tracking/doris-rinex.ts';
import { strfCurve, strfSites } from './tracking/strf.ts';
import { tdm } from './tracking/tdm.ts';

/** Every format with a layout of its own. The first that recognises a file reads it, so those with a signature come first. */
export const FORMATS: readonly Format[] = [
  sp3,
  oem,
  omm,
  ommJson,
  ommCsv,
  tle,
  manoeuvreList,
  dorisRinex,
  dorisExchange,
  tdm,
  strfCurve,
  strfSites,
  sinex,
  icgemPoints,
  gravD,
  ngsBenchmarks,
  geotiff,
  netcdf,
  surferBinary,
  srtm,
  // A big-endian NGS grid would pass for GTX.
  ngsBinary,
  gtx,
  byn,
  isg,
  gdf,
  esriAscii,
  surferAscii,
  spaceWeather,
  oceanTidesFormat,
  finals,
  c04,
  orientationTableFormat,
  icgem,
  shm,
  coefficientTableFormat,
  geosoft,
  // These have no signature.
  ngsAscii,
  gravsoftGrid,
  xyz,
];

/** "Orbits: SP3, CCSDS OEM" and so on, for help and messages. */
export function listFormats(): { subject: Subject; names: string }[] {
  return [...Map.groupBy([...FORMATS, doptrack], ({ subject }) => subject)].map(([subject, formats]) => ({
    subject,
    names: formats.map(({ name }) => name).join(', '),
  }));
}

export function describeFormats(): string {
  return listFormats()
    .map(({ subject, names }) => `${subject}: ${names}.`)
    .join(' ');
}
