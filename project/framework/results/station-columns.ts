import type { ErrorEllipse } from '../../../core/adjustment/ellipse.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import { toGeodetic } from '../../../core/earth/ellipsoid.ts';
import type { Vector3 } from '../../../core/numeric/vector.ts';
import { placeColumns } from '../../../presentation/place-columns.ts';
import { quantity, type ColumnSource, type ColumnStyle } from '../../../presentation/table.ts';

export const LOCAL_AXES: readonly string[] = ['east', 'north', 'up'];
export const CARTESIAN_AXES: readonly string[] = ['x', 'y', 'z'];

/** The columns `lat`, `lon` and `height` of a terrestrial position, on GRS80. The angles get `decimals`. */
export function siteColumns<Row>(positionOf: (row: Row) => Vector3, decimals: number): ColumnSource<Row>[] {
  return [
    ...placeColumns<Row>((row) => toGeodetic(positionOf(row)), decimals),
    quantity('height', 'Height', 'm', (row) => toGeodetic(positionOf(row)).height, { decimals: 3 }),
  ];
}

/** A vector in metres, with a column for each axis. In `name` and `label`, * stands for the axis. */
export function axisColumns<Row>(
  axes: readonly string[],
  name: string,
  label: string,
  read: (row: Row) => readonly number[] | undefined,
  style: Partial<ColumnStyle> = {},
): ColumnSource<Row>[] {
  return axes.map((axis, index) => {
    const heading = label === '*' && axis.length > 1 ? axis[0].toUpperCase() + axis.slice(1) : label;
    return quantity(name.replace('*', axis), heading.replace('*', axis), 'm', (row) => read(row)?.[index], {
      decimals: 3,
      ...style,
    });
  });
}

/** `read` gives radians, and the column degrees. */
export function angleColumn<Row>(
  name: string,
  label: string,
  read: (row: Row) => number | undefined,
  style: Partial<ColumnStyle> = {},
): ColumnSource<Row> {
  return quantity(name, label, '°', (row) => (read(row) ?? NaN) / DEGREE, { decimals: 1, ...style });
}

/** A map's layer of stations draws the ellipses of a table that has these columns. */
export function ellipseColumns<Row>(
  read: (row: Row) => ErrorEllipse | null | undefined,
): ColumnSource<Row>[] {
  return [
    quantity('major', 'Semi-major', 'm', (row) => read(row)?.major, { decimals: 3 }),
    quantity('minor', 'Semi-minor', 'm', (row) => read(row)?.minor, { decimals: 3 }),
    angleColumn('azimuth', 'Azimuth', (row) => read(row)?.azimuth, { decimals: 0 }),
  ];
}
