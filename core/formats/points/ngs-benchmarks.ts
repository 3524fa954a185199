import type { TextFormat } from '../format.ts';
import { readRows } from './rewritten-rows.ts';

// NGS's GPS on bench marks, by format99.txt and format09.txt. The earlier layout begins with a serial number of four places.

/** The name; latitude and longitude to 0.00001″; the ellipsoidal and the orthometric height in mm; codes. */
const RECORD = /^(.{30}|.{34})([\d ]{10}\d[NS])([\d ]{11}\d[EW])([-\d ]{7}) ([-\d ]{7})(.*)$/;
const COLUMNS = ['id', 'lat', 'lon', 'ellipsoidal-height (mm)', 'height (mm)', 'use'];
/** From zero, by the width of the name: where a letter says that NGS rejected the mark. */
const REJECTION: Readonly<Record<number, number>> = { 30: 120, 34: 79 };

const angleOf = (field: string): string =>
  field.replaceAll(' ', '0').replace(/(..)(..)(.{5})(.)$/, ' $1 $2.$3$4');

function cellsOf(line: string): string[] | null {
  const match = RECORD.exec(line);
  if (!match) return line.trim() === '' ? null : [line];
  const [, name, latitude, longitude, ellipsoidal, orthometric, codes] = match;
  const id = /[A-Z]{2}\d{4}/.exec(codes)?.[0] ?? name.trim();
  const isRejected = /\S/.test(line[REJECTION[name.length]] ?? '');
  return [id, angleOf(latitude), angleOf(longitude), ellipsoidal, orthometric, isRejected ? 'no' : 'yes'];
}

export const ngsBenchmarks: TextFormat = {
  name: 'NGS bench marks',
  subject: 'Points',
  extensions: [],
  takes: ['skipBad'],
  recognises: ({ lines }) => lines.slice(0, 3).some((line) => RECORD.test(line)),
  read({ lines }, options, note) {
    note(
      "NGS's bench marks usually have NAD 83 and NAVD 88 heights, whose difference lies up to 2 m from a geocentric geoid.",
    );
    return readRows(lines.map(cellsOf), COLUMNS, 'geoid-height', options, note);
  },
};
