import { geoPath } from 'd3-geo';
import type { Palette } from '../figures.ts';
import { sampleRemark } from '../sample.ts';
import { contourMarks } from './contours.ts';
import { geographyOf } from './geography.ts';
import { graticuleMarks, OVERHANG } from './graticule.ts';
import { keyOf, legendMarks } from './legend.ts';
import { lineMarks } from './line.ts';
import { boxPath, type Mark, type PixelBox } from './marks.ts';
import { pointMarks, ringMarks } from './points.ts';
import type { Viewport } from './projection.ts';
import type { Region } from './region.ts';
import { roundLabel } from './shading.ts';
import { latticeOf, surfaceRaster } from './surface.ts';

/** Where the map lies in a figure of this size, leaving room for its labels and its legend. */
export function frameOf(region: Region, width: number, height: number, palette: Palette): PixelBox {
  const [left, top, right] = region.aspect.kind === 'pole' ? [52, 17, 52] : [62, 6, OVERHANG];
  const whole = { left, top, width: width - left - right, height };
  return { ...whole, height: Math.round(height - top - keyOf(region, whole, palette).depth) };
}

function surfaceMarks(
  { surface, shading }: Region,
  viewport: Viewport,
  density: number,
): { marks: Mark[]; remark: string } {
  if (!surface) return { marks: [], remark: '' };
  if (!shading) return { marks: [], remark: 'The grid holds only gaps.' };
  const lattice = latticeOf(surface, viewport);
  const { marks, interval } = contourMarks(lattice, shading, viewport.frame);
  const { unit, stride } = surface.grid;
  const remarks = [
    ...(interval === null ? [] : [`Contours every ${`${roundLabel(interval)} ${unit}`.trim()}.`]),
    ...(surface.grid.values.includes(null) ? ['Blank: no value.'] : []),
    ...(stride ? [`Drawn from 1 node in ${stride ** 2}.`] : []),
  ];
  return {
    marks: [surfaceRaster(surface, lattice, shading, viewport, density), ...marks],
    remark: remarks.join(' '),
  };
}

/** What lies within the frame: the slow part. `density` is the number of raster cells to a pixel. */
export function mapContent(
  region: Region,
  viewport: Viewport,
  palette: Palette,
  density: number,
): { marks: Mark[]; remark: string } {
  const { land, coasts, borders } = geographyOf(viewport);
  const globe =
    viewport.aspect.kind === 'world'
      ? geoPath(viewport.projection).digits(1)({ type: 'Sphere' })
      : boxPath(viewport.frame);
  const surface = surfaceMarks(region, viewport, density);
  const rings = ringMarks(region, viewport, palette);
  const stroke = region.surface ? palette.text : palette.muted;
  const isLabel = ({ kind }: Mark): boolean => kind === 'label';
  const marks: Mark[] = [
    { kind: 'path', path: globe ?? '', fill: palette.sea, stroke: palette.line, width: 1 },
    { kind: 'path', path: land, fill: palette.land },
    ...surface.marks.filter((mark) => !isLabel(mark)),
    { kind: 'path', path: borders, stroke, width: 0.8, opacity: 0.6 },
    { kind: 'path', path: region.surface ? coasts : '', stroke: palette.paper, width: 2.6, opacity: 0.35 },
    { kind: 'path', path: coasts, stroke, width: 0.95 },
    ...region.pointSets.flatMap((set) => pointMarks(region, set, viewport, palette, density)),
    ...surface.marks.filter(isLabel),
    ...rings.marks,
    ...region.lines.flatMap((line) => lineMarks(line, viewport, palette)),
  ];
  return {
    marks: marks.filter((mark) => mark.kind !== 'path' || mark.path !== ''),
    remark: [sampleRemark(region.pointSets.map(({ table }) => table)), surface.remark, rings.remark]
      .filter(Boolean)
      .join(' '),
  };
}

/** The graticule, the frame and the legend: quick enough to follow a drag. */
export function mapSurround(region: Region, viewport: Viewport, palette: Palette): Mark[] {
  return [
    { kind: 'path', path: boxPath(viewport.frame), stroke: palette.muted, width: 1 },
    ...graticuleMarks(viewport, palette),
    ...legendMarks(region, viewport, palette),
  ];
}
