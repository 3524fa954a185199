// Turns docs/*.md into the window's help: one JSON file, and the pictures beside it.
import { Marked, type Tokens } from 'marked';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import type { ManualPage } from '../renderer/help/manual-page.ts';

/** Pages that are not listed here follow, by name. */
const ORDER = [
  'window',
  'tutorial-doppler',
  'tutorial-geoid',
  'recipes',
  'importing',
  'reports',
  'conventions',
  'formats',
  'tables',
  'command-line',
  'methods',
  'statistics',
  'cluster',
  'stations',
  'radio',
  'prediction',
  'geoid',
  'stokes',
  'spline',
  'spherical-collocation',
  'astrogeoid',
  'continuation',
  'aloft',
  'accuracy',
  'compare',
  'bibliography',
  'validation',
  'performance',
  'install',
  'architecture',
].map((name) => `docs/${name}.md`);
const REFERENCE_DATA = 'resources/README.md';

/** As GitHub makes them, so that the same links work there. */
function anchorOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
}

function renderPage(path: string, paths: readonly string[], folder: string): ManualPage {
  const resolve = (href: string): string => posix.join(posix.dirname(path), href);
  const marked = new Marked({
    walkTokens(token) {
      if (token.type !== 'image') return;
      const image = token as Tokens.Image;
      const name = `manual-${basename(image.href)}`;
      copyFileSync(resolve(image.href), join(folder, name));
      image.href = name;
    },
    renderer: {
      html: ({ text }) => text.replaceAll('<', '&lt;'),
      heading({ tokens, depth, text }) {
        return `<h${depth} id="manual-${anchorOf(text)}" tabindex="-1">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
      link({ href, tokens, text }) {
        const label = this.parser.parseInline(tokens);
        // The window may not leave its own origin: https opens in the browser, and any other address is shown for copying.
        if (href.startsWith('https://'))
          return `<a href="${new URL(href).href}" target="_blank" rel="noreferrer">${label}</a>`;
        if (/^\w+:/.test(href)) return href === text ? label : `${label} (${href})`;
        const [file, anchor = ''] = href.split('#');
        const target = file ? resolve(file) : path;
        return paths.includes(target)
          ? `<a href="#${target}" data-page="${target}" data-anchor="${anchor}">${label}</a>`
          : label;
      },
    },
  });
  const source = readFileSync(path, 'utf8');
  const html = marked.parse(source, { async: false });
  return { path, title: /^# (.*)/m.exec(source)?.[1] ?? path, html };
}

export function buildManual(folder: string): void {
  const found = readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`);
  const paths = [...new Set([...ORDER.filter((path) => found.includes(path)), ...found, REFERENCE_DATA])];
  writeFileSync(
    join(folder, 'manual.json'),
    JSON.stringify(paths.map((path) => renderPage(path, paths, folder))),
  );
}
