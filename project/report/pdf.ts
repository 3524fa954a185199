import { range } from 'd3-array';
import { createRequire } from 'node:module';
import pdfmake from 'pdfmake';
import type { Content, CustomTableLayout, TableCell, TFontDictionary } from 'pdfmake/interfaces';
import type { Note } from '../../core/formats/text.ts';
import { LIGHT, type Fact } from '../../presentation/figures.ts';
import type { Picture, Piece, Report } from './document.ts';
import { spellOut } from './lettering.ts';

/** In points: A4 less its margins. */
const TEXT_WIDTH = 505;
/** Small enough for three on a page, below a heading. */
const MAP_WIDTH = 380;
const MARGIN = 45;
const GAP = 12;
const CHART_WIDTH = (TEXT_WIDTH - GAP) / 2;
const LINE_CHARACTERS = 110;

const fonts = createRequire(import.meta.url)('pdfmake/fonts/Roboto.js') as TFontDictionary;
const fontFiles = new Set(Object.values(fonts).flatMap((family) => Object.values(family) as string[]));
pdfmake.setFonts(fonts);
pdfmake.setUrlAccessPolicy(() => false);
pdfmake.setLocalAccessPolicy((path) => fontFiles.has(path));

/** pdfmake's types leave out the fonts of its document. */
interface FontSource {
  provideFont(
    family: string,
    bold: boolean,
    italics: boolean,
  ): { font: { hasGlyphForCodePoint(codePoint: number): boolean } };
}

async function glyphTest(): Promise<(codePoint: number) => boolean> {
  const blank = (await pdfmake.createPdf({ content: [] }).getStream()) as unknown as FontSource;
  const { font } = blank.provideFont('Roboto', false, false);
  return (codePoint) => font.hasGlyphForCodePoint(codePoint);
}

function ruled(padding: number): CustomTableLayout {
  return {
    hLineWidth: (line) => (line === 0 ? 0 : 0.4),
    vLineWidth: () => 0,
    hLineColor: () => LIGHT.line,
    paddingLeft: () => 3,
    paddingRight: () => 3,
    paddingTop: () => padding,
    paddingBottom: () => padding,
  };
}

/** The facts in rows of `count`, padded with blanks. */
function inRows(facts: readonly Fact[], count: number, cells: (fact: Fact) => TableCell[]): TableCell[][] {
  return range(0, facts.length, count).map((first) =>
    range(count).flatMap((place) => cells(facts[first + place] ?? { label: '', value: '' })),
  );
}

/** Long names have no spaces to wrap at, and would push a table off the page. */
const breakable = (text: string): string => text.replace(/[^\s-]{32}(?=\S)/gu, '$&\n');

const pair = ({ label, value }: Fact): TableCell[] => [
  { text: label, color: LIGHT.muted },
  breakable(value.replace(/,(?=\p{L})/gu, ', ')),
];

function picture({ svg, caption }: Picture, width: number): Content {
  return {
    stack: [
      { svg, width, font: 'Roboto' },
      { text: caption, style: 'caption', alignment: 'center', margin: [0, 2, 0, 8] },
    ],
    unbreakable: true,
  };
}

function contentOf(piece: Piece): Content {
  switch (piece.kind) {
    case 'paragraph':
      return { text: piece.text, margin: [0, 0, 0, 6] };
    case 'warnings':
      return {
        table: { widths: ['*'], body: [[{ ul: [...piece.items], fillColor: '#fff6e5', margin: 5 }]] },
        layout: 'noBorders',
        margin: [0, 4, 0, 0],
      };
    case 'headline': {
      const tile = ({ label, value }: Fact): TableCell[] => [
        {
          stack: [
            { text: label, style: 'caption' },
            { text: value, fontSize: 11, bold: true },
          ],
          fillColor: label ? LIGHT.sea : undefined,
          margin: 3,
        },
      ];
      const layout = {
        hLineWidth: () => 3,
        vLineWidth: () => 3,
        hLineColor: () => LIGHT.paper,
        vLineColor: () => LIGHT.paper,
      };
      return { table: { widths: ['*', '*', '*', '*'], body: inRows(piece.facts, 4, tile) }, layout };
    }
    case 'facts':
      return {
        table: { widths: [70, '*'], body: inRows(piece.facts, 1, pair) },
        layout: ruled(2),
        fontSize: 8.5,
      };
    case 'settings':
      return {
        table: {
          widths: [0.21, 0.29, 0.21, 0.29].map((share) => share * TEXT_WIDTH - 6),
          body: inRows(piece.facts, 2, pair),
          dontBreakRows: true,
        },
        layout: ruled(1.2),
        fontSize: 7.5,
      };
    case 'wide':
      return { stack: [picture(piece.picture, MAP_WIDTH)], margin: [(TEXT_WIDTH - MAP_WIDTH) / 2, 0, 0, 0] };
    case 'charts':
      return {
        columns: piece.pictures.map((own) => ({ width: CHART_WIDTH, stack: [picture(own, CHART_WIDTH)] })),
        columnGap: GAP,
        unbreakable: true,
      };
    case 'table': {
      const { caption, headings, isNumeric, rows } = piece;
      const cell = (text: string, column: number): object => ({
        text: breakable(text),
        alignment: isNumeric[column] ? 'right' : 'left',
        // Text would otherwise run on from the number before it.
        marginLeft: isNumeric[column - 1] && !isNumeric[column] ? 4 : 0,
      });
      const lengths = headings.map(
        (name, column) =>
          2 +
          Math.min(
            34,
            Math.max(...name.split(' ').map((word) => word.length), ...rows.map((row) => row[column].length)),
          ),
      );
      const share = (TEXT_WIDTH - 6 * headings.length) / lengths.reduce((total, length) => total + length, 0);
      const body = [
        [{ text: caption, style: 'caption', colSpan: headings.length }, ...headings.slice(1).map(() => ({}))],
        headings.map((name, column) => ({
          ...cell(name.replace(/ \(/, '\n('), column),
          bold: true,
          fillColor: LIGHT.sea,
        })),
        ...rows.map((row) => row.map(cell)),
      ] as TableCell[][];
      return {
        table: {
          headerRows: 2,
          keepWithHeaderRows: 1,
          dontBreakRows: true,
          widths: lengths.map((length) => length * share),
          body,
        },
        layout: ruled(1.2),
        fontSize: 7.5,
        margin: [0, 2, 0, 8],
      };
    }
  }
}

/** In points: about how far the first piece that cannot be split reaches below its heading. */
function leadHeight(pieces: readonly Piece[]): number {
  const heightOf = ({ svg }: Picture, width: number): number => {
    const [across, down] = /viewBox="0 0 (\S+) (\S+)"/.exec(svg)!.slice(1).map(Number);
    return (width * down) / across + 32;
  };
  let height = 22;
  for (const piece of pieces) {
    if (piece.kind === 'wide') return height + heightOf(piece.picture, MAP_WIDTH);
    if (piece.kind === 'charts')
      return height + Math.max(...piece.pictures.map((own) => heightOf(own, CHART_WIDTH)));
    if (piece.kind !== 'paragraph') break;
    height += 6 + 11.2 * Math.ceil(piece.text.length / LINE_CHARACTERS);
  }
  return height + 80;
}

function contentsList(chapters: Report['chapters']): Content {
  const cells = (index: number): TableCell[] =>
    index < chapters.length
      ? [
          { text: chapters[index].title, linkToDestination: `chapter-${index}` },
          { pageReference: `chapter-${index}`, alignment: 'right', margin: [0, 0, GAP, 0] },
        ]
      : ['', ''];
  const rows = Math.ceil(chapters.length / 2);
  return {
    stack: [
      { text: 'Contents', style: 'heading' },
      {
        table: {
          widths: ['*', 36, '*', 36],
          body: range(rows).map((row) => [...cells(row), ...cells(rows + row)]),
        },
        layout: ruled(1.2),
        fontSize: 8.5,
      },
    ],
    unbreakable: true,
  };
}

export async function renderPdf(report: Report, note: Note): Promise<Uint8Array> {
  const { title, subtitle, footer, chapters } = spellOut(report, await glyphTest(), note);
  const leads = new Map(chapters.map(({ pieces }, index) => [`chapter-${index}`, leadHeight(pieces)]));
  const content = chapters.flatMap((chapter, index): Content[] => [
    { text: chapter.title, style: 'heading', outline: true, id: `chapter-${index}` },
    ...chapter.pieces.map(contentOf),
    ...(index === 0 ? [contentsList(chapters)] : []),
  ]);
  return pdfmake
    .createPdf({
      info: { title: report.title, creator: 'Plumbline' },
      pageSize: 'A4',
      pageMargins: [MARGIN, 42, MARGIN, 48],
      defaultStyle: { font: 'Roboto', fontSize: 9.5, color: LIGHT.text },
      styles: {
        heading: { fontSize: 12, bold: true, color: LIGHT.series[0], margin: [0, 12, 0, 4] },
        caption: { fontSize: 8, color: LIGHT.muted },
      },
      content: [
        { text: title, fontSize: 19, bold: true },
        { text: subtitle, color: LIGHT.muted, margin: [0, 2, 0, 0] },
        ...content,
      ],
      // A heading stays with its text and first picture.
      pageBreakBefore: ({ id = '', startPosition: { verticalRatio, pageInnerHeight } }) =>
        leads.has(id) && (1 - verticalRatio) * pageInnerHeight < leads.get(id)!,
      footer: (page, pages) => ({
        columns: [footer, { text: `Page ${page} of ${pages}`, alignment: 'right', width: 80 }],
        style: 'caption',
        margin: [MARGIN, 16, MARGIN, 0],
      }),
    })
    .getBuffer();
}
