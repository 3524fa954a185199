import { findColumn, formatCell, shownUnit } from '../table.ts';
import { latitudeLabel, longitudeLabel } from './graticule.ts';
import { isInside, type Pair } from './marks.ts';
import type { Viewport } from './projection.ts';
import type { PointSet, Region } from './region.ts';

export interface Readout {
  readonly text: string;
  /** The pixel of the point that it describes. */
  readonly spot: Pair | null;
}

/** In pixels: the points are too small to hit exactly. */
const REACH = 12;

interface Hit {
  readonly set: PointSet;
  readonly row: number;
}

function nearestPoint({ pointSets }: Region, { projection }: Viewport, x: number, y: number): Hit | null {
  const [scale, [left, top]] = [projection.scale(), projection.translate()];
  const [across, down] = [(x - left) / scale, (y - top) / scale];
  let nearest: Hit | null = null;
  let least = (REACH / scale) ** 2;
  for (const set of pointSets) {
    set.plane.forEach((place, row) => {
      const square = place ? (place[0] - across) ** 2 + (place[1] - down) ** 2 : Infinity;
      if (square <= least) [nearest, least] = [{ set, row }, square];
    });
  }
  return nearest;
}

function pointText({ set: { table, column, ringed }, row }: Hit): string {
  const id = findColumn(table, 'id')?.values[row] ?? '';
  const name = id === '' ? `Row ${row + 1}` : `Point ${id}`;
  const cell = column?.values[row] ?? null;
  const value = column && cell !== null ? `: ${formatCell(column, cell)} ${shownUnit(column)}`.trimEnd() : '';
  return `${name}${value}${ringed.includes(row) ? ` (${findColumn(table, 'status')!.values[row]})` : ''}`;
}

/** The position under a pixel, the grid's value there, and the nearest point. Null off the map. */
export function readoutAt(region: Region, viewport: Viewport, x: number, y: number): Readout | null {
  const position = isInside(viewport.frame, x, y) ? viewport.locate(x, y) : null;
  if (!position) return null;
  const pieces = [`${latitudeLabel(position[1], 4)} ${longitudeLabel(position[0], 4)}`];
  const { surface, shading } = region;
  if (surface && shading) {
    const value = surface.valueAt(position);
    const decimals = Math.max(0, Math.min(20, 4 - Math.ceil(Math.log10(shading.high - shading.low))));
    pieces.push(
      Number.isNaN(value) ? 'no value' : `${value.toFixed(decimals)} ${surface.grid.unit}`.trimEnd(),
    );
  }
  const hit = nearestPoint(region, viewport, x, y);
  if (hit) pieces.push(pointText(hit));
  return { text: pieces.join(' · '), spot: hit && viewport.projection(hit.set.positions[hit.row]!) };
}
