import type { TextFormat } from '../format.ts';
import { words } from '../text.ts';
import { readRows } from './rewritten-rows.ts';

// A block of NGS's airborne gravity: line, time in UTC, latitude, longitude, ellipsoidal height, and full gravity in mGal.

const RECORD = /^\s*\w+\s+(?:19|20)\d{12,15}(?:\s+-?\d+\.\d*){3}\s+9[78]\d{4}\.\d*(?:\s|$)/;
const COLUMNS = ['id', 'line', 'time', 'lat', 'lon', 'ellipsoidal-height', 'value'];

function cellsOf(text: string): string[] | null {
  if (text.trim() === '') return null;
  const [line, time = '', ...numbers] = words(text);
  const written = time.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d*)$/, '$1-$2-$3T$4:$5:$6.$7').replace(/\.$/, '');
  return [line, line, written, ...numbers.slice(0, 4)];
}

export const gravD: TextFormat = {
  name: 'GRAV-D',
  subject: 'Points',
  extensions: [],
  takes: ['skipBad'],
  recognises: ({ lines }) => RECORD.test(lines.find((line) => line.trim() !== '') ?? ''),
  read: ({ lines }, options, note) => readRows(lines.map(cellsOf), COLUMNS, 'gravity', options, note),
};
