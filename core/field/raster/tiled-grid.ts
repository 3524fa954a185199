import { max, min, sum } from '../../numeric/statistics.ts';
import type { CompactGrid } from '../geographic-grid.ts';
import type { Raster } from './raster.ts';

export interface ValueRange {
  readonly lowest: number;
  readonly highest: number;
  readonly gaps: number;
}

/** A grid as a project holds it. */
export interface TiledGrid extends Raster {
  /** The checksum of its tiles. */
  readonly tileKey: string;
  readonly range: ValueRange;
  readonly values?: undefined;
}

/** It has its values in memory when it comes from a file or a simulation, or from a project of format 5 or before. */
export type TerrainRecord =
  TiledGrid | (CompactGrid & { readonly tileKey?: undefined; readonly range?: undefined });

export function rangeOf(values: CompactGrid['values']): ValueRange {
  let [lowest, highest, gaps] = [Infinity, -Infinity, 0];
  for (let node = 0; node < values.length; node++) {
    const value = values[node];
    if (value >= lowest && value <= highest) continue;
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
    if (Number.isNaN(value)) gaps++;
  }
  return { lowest, highest, gaps };
}

export function joinRanges(ranges: readonly ValueRange[]): ValueRange {
  return {
    lowest: min(ranges, ({ lowest }) => lowest),
    highest: max(ranges, ({ highest }) => highest),
    gaps: sum(ranges, ({ gaps }) => gaps),
  };
}
