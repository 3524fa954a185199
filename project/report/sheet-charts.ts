import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { LIGHT } from '../../presentation/figures.ts';
import { escapeMarkup } from '../../presentation/svg/drawing.ts';
import type { Picture } from './raster.ts';

// ExcelJS streams no charts or pictures, so they are added to its archive as DrawingML (ECMA-376, part 1, 20.5 and 21.2).

export interface PlotSeries {
  readonly type: 'scatter' | 'line' | 'bar';
  readonly name: string;
  readonly colour: string;
  /** Its first row under the headings, from zero. */
  readonly first: number;
  readonly count: number;
}

/** A chart of its sheet's cells: x is in the first column, and each series in one of the next. */
export interface Plot {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly isLogarithmic: boolean;
  readonly series: readonly PlotSeries[];
}

export type Placed<Figure> = Figure & { readonly sheet: { readonly id: number; readonly name: string } };

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const OFFICE_TYPE = 'application/vnd.openxmlformats-officedocument';
const DRAWING = `${SCHEMAS}/drawingml/2006`;
const NAMESPACES = `xmlns:a="${DRAWING}/main" xmlns:c="${DRAWING}/chart" xmlns:r="${RELATIONS}"`;
/** In cells. */
const [WIDTH, HEIGHT] = [12, 26];

/** Elements that hold only a value, in the order that the schema wants. */
const values = (entries: Readonly<Record<string, string | number>>): string =>
  Object.entries(entries)
    .map(([name, value]) => `<c:${name} val="${value}"/>`)
    .join('');

const fill = (colour: string): string => `<a:solidFill><a:srgbClr val="${colour.slice(1)}"/></a:solidFill>`;
// XML has no way to write control characters.
const escape = (text: string): string => escapeMarkup(text.replace(/\p{Cc}/gu, ' '));
const title = (text: string): string =>
  `<c:title><c:tx><c:rich><a:bodyPr/><a:p><a:r><a:rPr sz="1100" b="0"/><a:t>${escape(text)}</a:t></a:r></a:p></c:rich></c:tx>${values({ overlay: 0 })}</c:title>`;

function seriesMarkup(
  { type, name, colour, first, count }: PlotSeries,
  index: number,
  sheet: string,
): string {
  const cells = (tag: string, column: string): string =>
    `<c:${tag}><c:numRef><c:f>'${escape(sheet)}'!$${column}$${first + 2}:$${column}$${first + count + 1}</c:f></c:numRef></c:${tag}>`;
  const own = String.fromCharCode('B'.charCodeAt(0) + index);
  const head = `${values({ idx: index, order: index })}<c:tx><c:v>${escape(name)}</c:v></c:tx>`;
  if (type === 'bar')
    return `<c:ser>${head}<c:spPr>${fill(colour)}</c:spPr>${cells('cat', 'A')}${cells('val', own)}</c:ser>`;
  const [stroke, marker] =
    type === 'line'
      ? [fill(colour), values({ symbol: 'none' })]
      : [
          '<a:noFill/>',
          `${values({ symbol: 'circle', size: count > 300 ? 3 : 5 })}<c:spPr>${fill(colour)}<a:ln><a:noFill/></a:ln></c:spPr>`,
        ];
  return `<c:ser>${head}<c:spPr><a:ln w="19050">${stroke}</a:ln></c:spPr><c:marker>${marker}</c:marker>${cells('xVal', 'A')}${cells('yVal', own)}${values({ smooth: 0 })}</c:ser>`;
}

function axisMarkup(tag: 'catAx' | 'valAx', id: 1 | 2, label: string, isLogarithmic: boolean): string {
  const grid = `<c:majorGridlines><c:spPr><a:ln>${fill(LIGHT.line)}</a:ln></c:spPr></c:majorGridlines>`;
  return [
    `<c:${tag}>${values({ axId: id })}<c:scaling>${isLogarithmic ? values({ logBase: 10 }) : ''}</c:scaling>`,
    values({ delete: 0, axPos: id === 1 ? 'b' : 'l' }),
    tag === 'valAx' ? grid : '',
    title(label),
    `<c:numFmt formatCode="${tag === 'valAx' ? 'General' : '0.0##'}" sourceLinked="0"/>`,
    values({
      majorTickMark: 'out',
      minorTickMark: 'none',
      tickLblPos: 'low',
      crossAx: 3 - id,
      crosses: 'min',
    }),
    tag === 'valAx' ? values({ crossBetween: 'between' }) : '',
    `</c:${tag}>`,
  ].join('');
}

function chartMarkup(plot: Placed<Plot>): string {
  const series = plot.series.map((own, index) => seriesMarkup(own, index, plot.sheet.name)).join('');
  const axes = values({ axId: 1 }) + values({ axId: 2 });
  const isBars = plot.series[0].type === 'bar';
  return [
    `<c:chartSpace ${NAMESPACES}>${values({ roundedCorners: 0 })}<c:chart>${title(plot.title)}<c:plotArea>`,
    isBars
      ? `<c:barChart>${values({ barDir: 'col', grouping: 'clustered', varyColors: 0 })}${series}${values({ gapWidth: 8 })}${axes}</c:barChart>`
      : `<c:scatterChart>${values({ scatterStyle: 'lineMarker', varyColors: 0 })}${series}${axes}</c:scatterChart>`,
    axisMarkup(isBars ? 'catAx' : 'valAx', 1, plot.xLabel, false),
    axisMarkup('valAx', 2, plot.yLabel, plot.isLogarithmic),
    '</c:plotArea>',
    plot.series.length > 1 ? `<c:legend>${values({ legendPos: 'b', overlay: 0 })}</c:legend>` : '',
    values({ dispBlanksAs: 'gap' }),
    '</c:chart></c:chartSpace>',
  ].join('');
}

const corner = (tag: string, column: number, row: number): string =>
  `<xdr:${tag}><xdr:col>${column}</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>${row}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:${tag}>`;

/** DrawingML's units in half a pixel. */
const HALF_PIXEL = 4762;

function pictureMarkup({ width, height, sheet }: Placed<Picture>): string {
  const size = `cx="${width * HALF_PIXEL}" cy="${height * HALF_PIXEL}"`;
  return [
    `<xdr:wsDr xmlns:xdr="${DRAWING}/spreadsheetDrawing" ${NAMESPACES}><xdr:oneCellAnchor>${corner('from', 0, 2)}<xdr:ext ${size}/>`,
    `<xdr:pic><xdr:nvPicPr><xdr:cNvPr id="2" name="Figure" descr="${escape(sheet.name)}"/><xdr:cNvPicPr/></xdr:nvPicPr>`,
    '<xdr:blipFill><a:blip r:embed="rId1"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>',
    `<xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext ${size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></xdr:spPr>`,
    '</xdr:pic><xdr:clientData/></xdr:oneCellAnchor></xdr:wsDr>',
  ].join('');
}

/** Puts the chart to the right of its cells. */
function frameMarkup({ series, title: description }: Plot): string {
  const left = series.length + 2;
  return [
    `<xdr:wsDr xmlns:xdr="${DRAWING}/spreadsheetDrawing" ${NAMESPACES}><xdr:twoCellAnchor>`,
    corner('from', left, 2) + corner('to', left + WIDTH, 2 + HEIGHT),
    `<xdr:graphicFrame><xdr:nvGraphicFramePr><xdr:cNvPr id="2" name="Plot" descr="${escape(description)}"/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr><xdr:xfrm/>`,
    `<a:graphic><a:graphicData uri="${DRAWING}/chart"><c:chart r:id="rId1"/></a:graphicData></a:graphic>`,
    '</xdr:graphicFrame><xdr:clientData/></xdr:twoCellAnchor></xdr:wsDr>',
  ].join('');
}

const link = (type: string, target: string): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships"><Relationship Id="rId1" Type="${RELATIONS}/${type}" Target="../${target}"/></Relationships>`;

export function withCharts(workbook: Uint8Array, plots: readonly Placed<Plot | Picture>[]): Uint8Array {
  const files = unzipSync(workbook);
  const append = (path: string, markup: string): void => {
    const xml = strFromU8(files[path]);
    const end = xml.lastIndexOf('</');
    files[path] = strToU8(xml.slice(0, end) + markup + xml.slice(end));
  };
  const addPart = (path: string, type: string, content: string | Uint8Array): void => {
    files[`xl/${path}`] = typeof content === 'string' ? strToU8(content) : Uint8Array.from(content);
    append('[Content_Types].xml', `<Override PartName="/xl/${path}" ContentType="${type}"/>`);
  };
  for (const plot of plots) {
    const { id } = plot.sheet;
    const [chart, image, drawing] = [
      `charts/chart${id}.xml`,
      `media/image${id}.png`,
      `drawings/drawing${id}.xml`,
    ];
    const isPicture = 'png' in plot;
    if (isPicture) addPart(image, 'image/png', plot.png);
    else addPart(chart, `${OFFICE_TYPE}.drawingml.chart+xml`, chartMarkup(plot));
    addPart(drawing, `${OFFICE_TYPE}.drawing+xml`, isPicture ? pictureMarkup(plot) : frameMarkup(plot));
    files[`xl/drawings/_rels/drawing${id}.xml.rels`] = strToU8(
      isPicture ? link('image', image) : link('chart', chart),
    );
    files[`xl/worksheets/_rels/sheet${id}.xml.rels`] = strToU8(link('drawing', drawing));
    append(`xl/worksheets/sheet${id}.xml`, '<drawing r:id="rId1"/>');
  }
  return zipSync(files, { level: 3 });
}
