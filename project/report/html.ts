import { LIGHT } from '../../presentation/figures.ts';
import { escapeMarkup as escape } from '../../presentation/svg/drawing.ts';
import type { Picture, Piece, Report } from './document.ts';

const STYLE = `
body { font: 14px/1.45 Roboto, system-ui, sans-serif; color: ${LIGHT.text}; max-width: 980px; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.7rem; margin: 0; }
h2 { font-size: 1.15rem; color: ${LIGHT.series[0]}; border-bottom: 1px solid ${LIGHT.line}; margin-top: 2.2rem; }
header p, footer, figcaption, caption, dt { color: ${LIGHT.muted}; }
nav ol { columns: 3; margin: 0; padding-left: 1.6em; } nav a { color: ${LIGHT.series[0]}; text-decoration: none; }
footer { margin: 3rem 0 1rem; }
dl { display: grid; gap: 0.3rem 2rem; } dd { margin: 0; min-width: 0; } h1, p, li, dd { overflow-wrap: anywhere; }
.headline { grid-template-columns: repeat(auto-fill, minmax(200px, 1fr)); gap: 0.6rem; }
.headline div { background: ${LIGHT.sea}; padding: 0.5rem 0.8rem; } .headline dd { font-size: 1.3rem; font-weight: 600; }
.facts div, .settings div { display: grid; grid-template-columns: 9rem 1fr; gap: 1rem; }
.settings { grid-template-columns: repeat(auto-fill, minmax(400px, 1fr)); } .settings div { grid-template-columns: 14rem 1fr; }
.warnings { background: #fff6e5; padding: 0.6rem 1rem 0.6rem 2rem; }
.charts { display: grid; grid-template-columns: 1fr 1fr; gap: 1.5rem; }
figure { margin: 0.8rem 0; break-inside: avoid; text-align: center; } svg { width: 100%; height: auto; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; margin: 0.8rem 0; font-size: 12.5px; font-variant-numeric: tabular-nums; }
caption { text-align: left; padding-bottom: 0.3rem; }
th, td { text-align: left; padding: 2px 8px; border-bottom: 1px solid ${LIGHT.line}; } th { background: ${LIGHT.sea}; } .number { text-align: right; }
@page { size: A4; margin: 15mm 15mm 18mm; @bottom-right { content: 'Page ' counter(page) ' of ' counter(pages); font: 8pt sans-serif; } }
@media print {
  body { font-size: 9.5pt; max-width: none; margin: 0; padding: 0; print-color-adjust: exact; }
  h2, h2 + p, caption, thead { break-after: avoid; } h2 { margin-top: 1.2rem; } p, tr, dl div, .charts { break-inside: avoid; }
  tbody tr:first-child { break-before: avoid; } thead { display: table-header-group; } .scroll { overflow: visible; } footer { display: none; }
  table, .settings, figcaption { font-size: 7.5pt; } th, td { padding: 1px 3px; } td:last-child:not(.number) { overflow-wrap: anywhere; }
  .headline { grid-template-columns: repeat(4, 1fr); } .headline dd { font-size: 1rem; }
  .settings { grid-template-columns: 1fr 1fr; } .settings div { grid-template-columns: 1fr 1fr; } svg { max-height: 95mm; }
}`;

/** With every sign escaped, so that it can end neither the string nor the style element. */
const cssString = (text: string): string =>
  `'${text.replace(/[^\p{L}\p{N} ]/gu, (sign) => `\\${sign.codePointAt(0)!.toString(16)} `)}'`;

function figure({ svg, caption }: Picture): string {
  return `<figure>${svg}<figcaption>${escape(caption)}</figcaption></figure>`;
}

function markupOf(piece: Piece): string {
  switch (piece.kind) {
    case 'paragraph':
      return `<p>${escape(piece.text)}</p>`;
    case 'warnings':
      return `<ul class="warnings">${piece.items.map((item) => `<li>${escape(item)}</li>`).join('')}</ul>`;
    case 'wide':
      return figure(piece.picture);
    case 'charts':
      return `<div class="charts">${piece.pictures.map(figure).join('')}</div>`;
    case 'table': {
      const row = (cells: readonly string[], tag: string): string =>
        `<tr>${cells.map((cell, column) => `<${tag}${piece.isNumeric[column] ? ' class="number"' : ''}>${escape(cell)}</${tag}>`).join('')}</tr>`;
      const body = piece.rows.map((cells) => row(cells, 'td')).join('\n');
      return `<div class="scroll"><table><caption>${escape(piece.caption)}</caption><thead>${row(piece.headings, 'th')}</thead><tbody>${body}</tbody></table></div>`;
    }
    default:
      return `<dl class="${piece.kind}">${piece.facts.map(({ label, value }) => `<div><dt>${escape(label)}</dt><dd>${escape(value)}</dd></div>`).join('')}</dl>`;
  }
}

/** One file, with no scripts and nothing to fetch. */
export function renderHtml({ title, subtitle, footer, chapters }: Report): string {
  const links = chapters
    .map((chapter, index) => `<li><a href="#chapter-${index}">${escape(chapter.title)}</a></li>`)
    .join(' ');
  const body = chapters.map(
    (chapter, index) =>
      `<section><h2 id="chapter-${index}">${escape(chapter.title)}</h2>\n${chapter.pieces.map(markupOf).join('\n')}</section>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${escape(title)}</title>
<style>${STYLE}
@page { @bottom-left { content: ${cssString(footer)}; font: 8pt sans-serif; } }</style>
</head>
<body>
<header><h1>${escape(title)}</h1><p>${escape(subtitle)}</p></header>
${body[0]}
<nav aria-label="Contents"><h2>Contents</h2><ol>${links}</ol></nav>
${body.slice(1).join('\n')}
<footer>${escape(footer)}</footer>
</body>
</html>
`;
}
