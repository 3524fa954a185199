import { marked } from 'marked';
import { existsSync, globSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { expect, it } from 'vitest';
import { anchorOf, listPages } from '../scripts/manual.ts';

const pages = globSync(['docs/**/*.md', 'resources/README.md']).map((path) => path.replaceAll(sep, '/'));

function tokensOf(path, ...types) {
  const found = [];
  marked.walkTokens(marked.lexer(readFileSync(path, 'utf8')), (token) => {
    if (types.includes(token.type)) found.push(token);
  });
  return found;
}

it('lists every page once in the index, and so in the help', () => {
  const listed = listPages().map(({ path }) => path);
  expect(listed.sort()).toEqual(pages.toSorted());
});

it('has a file for every link and picture, and one heading for every anchor', () => {
  const sources = [...pages, 'README.md', 'CHANGELOG.md'];
  const anchors = new Map(
    sources.map((path) => [path, tokensOf(path, 'heading').map(({ text }) => anchorOf(text))]),
  );
  const links = sources.flatMap((path) =>
    tokensOf(path, 'link', 'image')
      .filter(({ href }) => !/^\w+:/.test(href))
      .map(({ href }) => ({ path, href })),
  );
  const broken = links.filter(({ path, href }) => {
    const [file, anchor] = href.split('#');
    const target = file ? posix.join(posix.dirname(path), file) : path;
    return anchor ? anchors.get(target)?.filter((name) => name === anchor).length !== 1 : !existsSync(target);
  });
  expect(links.length).toBeGreaterThan(pages.length);
  expect(broken).toEqual([]);
});
