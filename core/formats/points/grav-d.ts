import type { ReadOptions, TextFile, TextFormat } from '../format.ts';
import { isContent } from '../tables/fields.ts';
import { words } from '../text.ts';
import { readRows } from './rewritten-rows.ts';

// A block of NGS's airborne gravity: line, time in UTC, latitude, longitude, ellipsoidal height, and full gravity in mGal.

const RECORD = /^\s*\w+\s+(?:19|20)\d{12,15}(?:\s+-?\d+\.\d*){3}\s+9[78]\d{4}\.\d*(?:\s|$)/;
/** The block, such as AN01, and three digits. */
const LINE_NAME = /^\s*[A-Z]{2}\d{5}\s/;
const COLUMNS = ['id', 'line', 'time', 'lat', 'lon', 'ellipsoidal-height', 'value'];

/** Any survey may write its times so. If comments or the user may tell its columns, the names must be NGS's too. */
function isGravD({ lines }: TextFile, { columns }: ReadOptions): boolean {
  const first = lines.find(isContent) ?? '';
  return RECORD.test(first) && (LINE_NAME.test(first) || (!columns && first === lines[0]));
}

function cellsOf(text: string): string[] | null {
  if (!isContent(text)) return null;
  const [line, time = '', ...numbers] = words(text);
  const written = time
    .replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d*)$/, '$1-$2-$3T$4:$5:$6.$7')
    .replace(/\.$/, '');
  return [line, line, written, ...numbers.slice(0, 4)];
}

export const gravD: TextFormat = {
  name: 'GRAV-D',
  subject: 'Points',
  extensions: [],
  takes: ['skipBad'],
  recognises: isGravD,
  read: ({ lines }, options, note) => readRows(lines.map(cellsOf), COLUMNS, 'gravity', options, note),
};
