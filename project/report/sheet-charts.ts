import { strFromU8 } from 'fflate';
import { colToLetter, type SheetChart, type WriteSheet } from 'hucre/xlsx';
import { LIGHT } from '../../presentation/figures.ts';
import type { Picture } from './raster.ts';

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

/** In cells. */
const [TOP, WIDTH, HEIGHT] = [2, 12, 26];

function seriesOf({ type, name, colour, first, count }: PlotSeries, index: number): SheetChart['series'][0] {
  const cells = (column: string): string => `$${column}$${first + 2}:$${column}$${first + count + 1}`;
  const series = { name, categories: cells('A'), values: cells(colToLetter(index + 1)) };
  if (type === 'bar') return { ...series, color: colour };
  return type === 'line'
    ? { ...series, color: colour, stroke: { width: 1.5 }, marker: { symbol: 'none' } }
    : {
        ...series,
        marker: { symbol: 'circle', size: count > 300 ? 3 : 5, fill: colour, line: colour },
      };
}

/** Puts the chart to the right of its cells. */
export function chartOf({ title, xLabel, yLabel, isLogarithmic, series }: Plot): SheetChart {
  const isBars = series[0].type === 'bar';
  const left = series.length + 2;
  const axis = {
    axisTitleBold: false,
    tickLblPos: 'low',
    crosses: 'min',
    majorTickMark: 'out',
    minorTickMark: 'none',
  } as const;
  return {
    ...(isBars ? { type: 'column', gapWidth: 8 } : { type: 'scatter' }),
    title,
    altText: title,
    titleFontSize: 11,
    titleBold: false,
    series: series.map(seriesOf),
    legend: series.length > 1 && 'bottom',
    anchor: { from: { row: TOP, col: left }, to: { row: TOP + HEIGHT, col: left + WIDTH } },
    axes: {
      x: {
        ...axis,
        title: xLabel,
        gridlines: { major: !isBars },
        numberFormat: { formatCode: isBars ? '0.0##' : 'General' },
      },
      y: {
        ...axis,
        title: yLabel,
        axisTitleRotation: -90,
        gridlines: { major: true },
        scale: isLogarithmic ? { logBase: 10 } : undefined,
      },
    },
  };
}

/** At half its size in pixels. A size that is not whole would damage the workbook. */
export function imageOf(
  { png, width, height }: Picture,
  altText: string,
): NonNullable<WriteSheet['images']>[0] {
  const size = { width: Math.round(width / 2), height: Math.round(height / 2) };
  return { data: png, type: 'png', anchor: { from: { row: TOP, col: 0 } }, ...size, altText };
}

/** What the library has no option for, as changes to its DrawingML (ECMA-376, part 1, 20.5 and 21.2). */
const AMENDMENTS: readonly (readonly [RegExp, string])[] = [
  // Points are not joined by a line.
  [/(?=<c:marker><c:symbol val="circle")/g, '<c:spPr><a:ln><a:noFill/></a:ln></c:spPr>'],
  [/(?<=<\/c:yVal>)/g, '<c:smooth val="0"/>'],
  [
    /<c:majorGridlines\/>/g,
    `<c:majorGridlines><c:spPr><a:ln><a:solidFill><a:srgbClr val="${LIGHT.line.slice(1)}"/></a:solidFill></a:ln></c:spPr></c:majorGridlines>`,
  ],
  // A picture keeps its own size, since that of cells depends on the fonts at hand.
  [
    /<xdr:twoCellAnchor>(.*)<xdr:to>.*<\/xdr:to>(<xdr:pic>.*<a:ext (.*?)\/>.*)<\/xdr:twoCellAnchor>/,
    '<xdr:oneCellAnchor>$1<xdr:ext $3/>$2</xdr:oneCellAnchor>',
  ],
];

/** A part of the workbook, with those changes if it is a figure. */
export function amendedPart(path: string, bytes: Uint8Array): string | Uint8Array {
  if (!/^xl\/(?:charts|drawings)\/\w+\.xml$/.test(path)) return bytes;
  return AMENDMENTS.reduce((xml, [before, after]) => xml.replace(before, after), strFromU8(bytes));
}
