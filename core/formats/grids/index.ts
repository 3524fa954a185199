import type { Format } from '../format.ts';
import { gdf } from './gdf.ts';
import { geotiff } from './geotiff.ts';
import { gravsoftGrid } from './gravsoft-grid.ts';
import { gtx } from './gtx.ts';
import { isg } from './isg.ts';
import { netcdf } from './netcdf.ts';
import { xyz } from './xyz.ts';

export const GRID_FORMATS: readonly Format[] = [geotiff, netcdf, gtx, isg, gdf];

export const LOOSE_GRID_FORMATS: readonly Format[] = [gravsoftGrid, xyz];
