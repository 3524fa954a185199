import type { ErrorEllipse } from '../../../core/adjustment/ellipse.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import { quantity, type ColumnSource } from '../../../presentation/table.ts';

/** A map's layer of stations draws the ellipses of a table that has these columns. */
export function ellipseColumns<Row>(read: (row: Row) => ErrorEllipse | null): ColumnSource<Row>[] {
  return [
    quantity('major', 'Semi-major', 'm', (row) => read(row)?.major, { decimals: 3 }),
    quantity('minor', 'Semi-minor', 'm', (row) => read(row)?.minor, { decimals: 3 }),
    quantity('azimuth', 'Azimuth', '°', (row) => (read(row)?.azimuth ?? NaN) / DEGREE, { decimals: 0 }),
  ];
}
