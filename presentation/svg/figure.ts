import { LIGHT, type Figure, type Parts } from '../figures.ts';
import { chartSvg, escapeMarkup, mapSvg, type Drawing } from './drawing.ts';
import { regionSvg } from './region.ts';

/** `size` is the share of a page's width. A world map always takes all of it. */
export function drawFigure(figure: Figure, parts: Parts, size: 'half' | 'full'): Drawing {
  if (figure.kind === 'region') return regionSvg(figure, parts, size);
  return figure.kind === 'map' ? mapSvg(figure, parts) : chartSvg(figure, parts, size);
}

/** In pixels: 300 to an inch across a page. */
export const PNG_WIDTH: number = 2100;

/** A file of its own: on white, with its title, remark and credit as metadata. */
export function figureFile(figure: Figure, parts: Parts, credit: string = ''): string {
  const { svg, remark } = drawFigure(figure, parts, 'full');
  const head = `<title>${escapeMarkup(figure.title)}</title><desc>${escapeMarkup(`${remark} ${credit}`.trim())}</desc><rect width="100%" height="100%" fill="${LIGHT.paper}"/>`;
  // XML has no way to write control characters.
  return `${svg.replace(/<svg[^>]*>/, (opening) => opening + head).replace(/\p{Cc}/gu, ' ')}\n`;
}
