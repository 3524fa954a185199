import { LIGHT } from '../../presentation/figures.ts';
import type { Picture, Piece, Report } from './document.ts';
import { escapeMarkup as escape } from './svg.ts';

const STYLE = `
body { font: 14px/1.45 Roboto, system-ui, sans-serif; color: ${LIGHT.text}; max-width: 980px; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.7rem; margin: 0; }
h2 { font-size: 1.15rem; color: ${LIGHT.series[0]}; border-bottom: 1px solid ${LIGHT.line}; margin-top: 2.2rem; }
header p, footer, figcaption, caption, dt { color: ${LIGHT.muted}; }
nav a { margin-right: 1em; color: ${LIGHT.series[0]}; }
footer { margin: 3rem 0 1rem; }
dl { display: grid; gap: 0.3rem 2rem; } dd { margin: 0; }
.headline { grid-template-columns: repeat(auto-fill, minmax(200px, 1fr)); gap: 0.6rem; }
.headline div { background: ${LIGHT.sea}; padding: 0.5rem 0.8rem; } .headline dd { font-size: 1.3rem; font-weight: 600; }
.facts div, .settings div { display: grid; grid-template-columns: 9rem 1fr; gap: 1rem; }
.settings { grid-template-columns: repeat(auto-fill, minmax(400px, 1fr)); } .settings div { grid-template-columns: 14rem 1fr; }
.warnings { background: #fff6e5; padding: 0.6rem 1rem 0.6rem 2rem; }
.charts { display: grid; grid-template-columns: 1fr 1fr; gap: 1.5rem; }
figure { margin: 0.8rem 0; break-inside: avoid; } svg { width: 100%; height: auto; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; margin: 0.8rem 0; font-size: 12.5px; font-variant-numeric: tabular-nums; }
caption { text-align: left; padding-bottom: 0.3rem; }
th, td { text-align: left; padding: 2px 8px; border-bottom: 1px solid ${LIGHT.line}; } th { background: ${LIGHT.sea}; } .number { text-align: right; }`;

function figure({ svg, caption }: Picture): string {
  return `<figure>${svg}<figcaption>${escape(caption)}</figcaption></figure>`;
}

function markupOf(piece: Piece): string {
  switch (piece.kind) {
    case 'paragraph':
      return `<p>${escape(piece.text)}</p>`;
    case 'warnings':
      return `<ul class="warnings">${piece.items.map((item) => `<li>${escape(item)}</li>`).join('')}</ul>`;
    case 'map':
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
    .map((chapter, index) => `<a href="#chapter-${index}">${escape(chapter.title)}</a>`)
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
<style>${STYLE}</style>
</head>
<body>
<header><h1>${escape(title)}</h1><p>${escape(subtitle)}</p><nav>${links}</nav></header>
${body.join('\n')}
<footer>${escape(footer)}</footer>
</body>
</html>
`;
}
