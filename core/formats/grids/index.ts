import type { Format } from '../format.ts';
import { byn } from './byn.ts';
import { esriAscii } from './esri-ascii.ts';
import { gdf } from './gdf.ts';
import { geotiff } from './geotiff.ts';
import { gravsoftGrid } from './gravsoft-grid.ts';
import { gtx } from './gtx.ts';
import { isg } from './isg.ts';
import { netcdf } from './netcdf.ts';
import { ngsAscii, ngsBinary } from './ngs.ts';
import { srtm } from './srtm.ts';
import { surferAscii, surferBinary } from './surfer.ts';
import { xyz } from './xyz.ts';

/** A big-endian NGS grid would pass for GTX, so it comes first. */
export const GRID_FORMATS: readonly Format[] = [
  geotiff,
  netcdf,
  surferBinary,
  srtm,
  ngsBinary,
  gtx,
  byn,
  isg,
  gdf,
  esriAscii,
  surferAscii,
];

export const LOOSE_GRID_FORMATS: readonly Format[] = [ngsAscii, gravsoftGrid, xyz];
