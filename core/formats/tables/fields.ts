import Papa from 'papaparse';

export const DELIMITERS: readonly string[] = ['\t', ';', ',', '|', ' '];
// A spreadsheet's error, such as #DIV/0!, is a bad value and no comment.
export const COMMENT: RegExp = /^\s*(?:#(?![A-Z/\d]+[!?]|N\/A)|%|\/\/)/;

export const isContent = (line: string): boolean => /[\p{L}\p{N}]/u.test(line) && !COMMENT.test(line);
export const hasNumber = (fields: readonly string[] | null): boolean =>
  (fields ?? []).some((field) => /^[+-]?[\d.]/.test(field));

const [QUOTE, SPACE] = ['"', ' '].map((character) => character.charCodeAt(0));

/** As `\s`. */
export const isSpaceAt = (text: string, place: number): boolean => {
  const code = text.charCodeAt(place);
  return code <= SPACE ? code === SPACE || (code >= 9 && code <= 13) : code > 127 && /\s/.test(text[place]);
};

function trimmedPart(text: string, first: number, last: number): string {
  let start = first;
  let end = last;
  while (start < end && isSpaceAt(text, start)) start++;
  while (start < end && isSpaceAt(text, end - 1)) end--;
  return text.slice(start, end);
}

function splitWords(text: string): string[] {
  const fields: string[] = [];
  for (let start = 0; start < text.length; start++) {
    if (isSpaceAt(text, start)) continue;
    const closing = text.charCodeAt(start) === QUOTE ? text.indexOf('"', start + 1) : -1;
    let end = start + 1;
    while (closing < 0 && end < text.length && !isSpaceAt(text, end)) end++;
    fields.push(closing < 0 ? text.slice(start, end) : text.slice(start + 1, closing));
    start = closing < 0 ? end : closing;
  }
  return fields;
}

/** The usual line, in which quotation marks stand only right round a field that has no others. Null for any other. */
function splitUsual(text: string, delimiter: string): string[] | null {
  const fields: string[] = [];
  let quote = text.indexOf('"');
  for (let start = 0, end; start <= text.length; start = end + 1) {
    if (start === quote) {
      end = text.indexOf('"', start + 1) + 1;
      if (end === 0 || (end < text.length && text[end] !== delimiter)) return null;
      fields.push(trimmedPart(text, start + 1, end - 1));
      quote = text.indexOf('"', end);
    } else {
      end = text.indexOf(delimiter, start);
      if (end < 0) end = text.length;
      if (quote >= 0 && quote < end) return null;
      fields.push(trimmedPart(text, start, end));
    }
  }
  return fields;
}

/** Null if its quotation marks do not pair up round fields. */
export function splitFields(text: string, delimiter: string): string[] | null {
  const usual = delimiter === ' ' ? splitWords(text) : splitUsual(text, delimiter);
  if (usual) return usual;
  // Papa Parse takes a quote as text unless it opens the field.
  const tight = text.trim().replace(new RegExp(`([${delimiter}]) +"`, 'g'), '$1"');
  const { data, errors } = Papa.parse<string[]>(delimiter === '\t' ? text : tight, {
    delimiter,
    newline: '\n',
  });
  return errors.length > 0 ? null : data[0].map((field) => field.trim());
}
