import Papa from 'papaparse';

export const DELIMITERS: readonly string[] = ['\t', ';', ',', '|', ' '];
// A spreadsheet's error, such as #DIV/0!, is a bad value and no comment.
export const COMMENT: RegExp = /^\s*(?:#(?![A-Z/\d]+[!?]|N\/A)|%|\/\/)/;

export const isContent = (line: string): boolean => /[\p{L}\p{N}]/u.test(line) && !COMMENT.test(line);
export const hasNumber = (fields: readonly string[] | null): boolean =>
  (fields ?? []).some((field) => /^[+-]?[\d.]/.test(field));

/** Null if its quotation marks do not pair up round fields. */
export function splitFields(text: string, delimiter: string): string[] | null {
  if (delimiter === ' ')
    return (text.match(/"[^"]*"|\S+/g) ?? []).map((field) => field.replace(/^"(.*)"$/, '$1'));
  if (!text.includes('"')) return text.split(delimiter).map((field) => field.trim());
  // Papa Parse takes a quote as text unless it opens the field.
  const tight = text.trim().replace(new RegExp(`([${delimiter}]) +"`, 'g'), '$1"');
  const { data, errors } = Papa.parse<string[]>(delimiter === '\t' ? text : tight, {
    delimiter,
    newline: '\n',
  });
  return errors.length > 0 ? null : data[0].map((field) => field.trim());
}
