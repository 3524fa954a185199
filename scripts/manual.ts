// Turns the pages of docs/ into the window's help: one JSON file, and the pictures beside it.
import { Marked, type Tokens } from 'marked';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import type { ManualPage } from '../renderer/help/manual-page.ts';

/** The manual's first page. Its headings and lists give the help its groups and its order. */
const INDEX = 'docs/README.md';

type Entry = Pick<ManualPage, 'path' | 'group'>;

/** The index, and then the page to which each item of its lists links first. */
export function listPages(): Entry[] {
  const entries: Entry[] = [{ path: INDEX, group: '' }];
  let group = '';
  for (const line of readFileSync(INDEX, 'utf8').split('\n')) {
    group = /^## (.*)/.exec(line)?.[1] ?? group;
    const href = /^- \[.*?\]\((.*?)\)/.exec(line)?.[1];
    if (href) entries.push({ path: posix.join(posix.dirname(INDEX), href), group });
  }
  return entries;
}

/** Anchors are made as on GitHub, so that the same links work there. */
export function anchorOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
}

function renderPage({ path, group }: Entry, paths: readonly string[], folder: string): ManualPage {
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
  return { path, group, title: /^# (.*)/m.exec(source)?.[1] ?? path, html };
}

export function buildManual(folder: string): void {
  const entries = listPages();
  const paths = entries.map(({ path }) => path);
  const pages = entries.map((entry) => renderPage(entry, paths, folder));
  writeFileSync(join(folder, 'manual.json'), JSON.stringify(pages));
}
