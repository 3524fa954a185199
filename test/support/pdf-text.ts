import { inflateSync } from 'node:zlib';

/** The text of a PDF from pdfkit, without spaces, read once through each font's map from glyphs to Unicode. */
export function pdfText(bytes) {
  const streams = [...bytes.toString('latin1').matchAll(/FlateDecode[^]*?stream\n([^]*?)\nendstream/g)].map(
    ([, data]) => inflateSync(Buffer.from(data, 'latin1')).toString('latin1'),
  );
  const strings = (text) =>
    [...text.matchAll(/<([\da-f ]+)>/g)].map(([, digits]) =>
      digits.match(/[\da-f]{4}/g).map((unit) => parseInt(unit, 16)),
    );
  const lists = (text, pattern) => [...text.matchAll(pattern)].flatMap(([, list]) => strings(list));
  const glyphs = streams.flatMap((stream) => lists(stream, /\[(.*)\] TJ/g).flat());
  return streams
    .filter((stream) => stream.includes('beginbfrange'))
    .map((stream) => lists(stream, /> \[(.*)\]/g))
    .map((letters) => glyphs.map((glyph) => String.fromCharCode(...(letters[glyph] ?? []))).join(''))
    .join('|')
    .replace(/\s/g, '');
}
