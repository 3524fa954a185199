import { LIGHT, type Parts, type RegionMap } from '../figures.ts';
import { BASELINE, FONT_SIZE, type PixelBox, type Ink, type Label, type Mark } from '../region/marks.ts';
import { FITTED, viewportOf } from '../region/projection.ts';
import { regionOf } from '../region/region.ts';
import { frameOf, mapContent, mapSurround } from '../region/scene.ts';
import { pngAddress } from './png.ts';
import { escapeMarkup, FONT, type Drawing } from './drawing.ts';

/** In pixels, such that the lettering has the same size on the page in both. */
const SIZES = { half: [400, 410], full: [660, 500] } as const;
/** About 230 cells to an inch on paper. */
const DENSITY = 2;

function inkAttributes({ fill = 'none', stroke, width = 1, opacity }: Ink): string {
  const line = stroke ? ` stroke="${stroke}" stroke-width="${Number(width.toFixed(2))}"` : '';
  return `fill="${fill}"${line}${opacity ? ` stroke-opacity="${opacity}"` : ''}`;
}

function labelMarkup({ text, x, y, anchor, colour, angle = 0, halo }: Label): string {
  const place = `transform="translate(${x.toFixed(1)},${y.toFixed(1)}) rotate(${angle.toFixed(0)})" y="${BASELINE.toFixed(1)}"`;
  return [...(halo ? [{ fill: halo, stroke: halo, width: 2.5 }] : []), { fill: colour }]
    .map((ink) => `<text ${place} text-anchor="${anchor}" ${inkAttributes(ink)}>${escapeMarkup(text)}</text>`)
    .join('');
}

function markupOf(mark: Mark, { left, top, width, height }: PixelBox): string {
  switch (mark.kind) {
    case 'path':
      return `<path d="${mark.path}" ${inkAttributes(mark)}/>`;
    case 'dot':
      return `<circle cx="${mark.x.toFixed(1)}" cy="${mark.y.toFixed(1)}" r="${mark.radius.toFixed(1)}" ${inkAttributes(mark)}/>`;
    case 'label':
      return labelMarkup(mark);
    case 'raster':
      return `<image x="${left}" y="${top}" width="${width}" height="${height}" href="${pngAddress(mark)}"/>`;
  }
}

export function regionSvg(map: RegionMap, parts: Parts, size: keyof typeof SIZES): Drawing {
  const [width, height] = SIZES[size];
  const region = regionOf(map, parts);
  const frame = frameOf(region, width, height, LIGHT);
  const viewport = viewportOf(region.aspect, frame, FITTED);
  const { marks, remark } = mapContent(region, viewport, LIGHT, DENSITY);
  const body = [...marks, ...mapSurround(region, viewport, LIGHT)].map((mark) => markupOf(mark, frame));
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONT}" font-size="${FONT_SIZE}" fill-rule="evenodd" stroke-linejoin="round">${body.join('')}</svg>`;
  return { svg, remark };
}
