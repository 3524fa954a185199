import type { Note } from '../../core/formats/text.ts';
import { counted } from '../../core/input-error.ts';
import type { Report } from './document.ts';

/** Writes each character that a font lacks as its code point, where it would otherwise be an empty box. */
export function spellOut(report: Report, hasGlyph: (codePoint: number) => boolean, note: Note): Report {
  const missing = new Set<string>();
  const spell = (character: string): string => {
    const codePoint = character.codePointAt(0)!;
    if (hasGlyph(codePoint)) return character;
    missing.add(character);
    return `[U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}]`;
  };
  const spelt = JSON.parse(JSON.stringify(report).replace(/[^ -~]/gu, spell)) as Report;
  if (missing.size === 0) return report;
  const text = `The PDF's font lacks ${counted(missing.size, 'character')}, written as Unicode numbers in the form [U+…]. The HTML and xlsx reports show every character.`;
  note(text);
  const [summary, ...rest] = spelt.chapters;
  return {
    ...spelt,
    chapters: [{ ...summary, pieces: [...summary.pieces, { kind: 'paragraph', text }] }, ...rest],
  };
}
