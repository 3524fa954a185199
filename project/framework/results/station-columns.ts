import type { ErrorEllipse } from '../../../core/adjustment/ellipse.ts';
import { toGeodetic } from '../../../core/earth/ellipsoid.ts';
import type { Vector3 } from '../../../core/numeric/vector.ts';
import { placeColumns } from '../../../presentation/place-columns.ts';
import type { ColumnSource, ColumnStyle } from '../../../presentation/table.ts';
import { degrees, metres } from './columns.ts';

export const LOCAL_AXES: readonly string[] = ['east', 'north', 'up'];
export const CARTESIAN_AXES: readonly string[] = ['x', 'y', 'z'];

/** The columns `lat`, `lon` and `height` of a terrestrial position, on GRS80. The angles get `decimals`. */
export function siteColumns<Row>(positionOf: (row: Row) => Vector3, decimals: number): ColumnSource<Row>[] {
  return [
    ...placeColumns<Row>((row) => toGeodetic(positionOf(row)), decimals),
    metres('height', 'Height', (row) => toGeodetic(positionOf(row)).height),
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
  return axes.map((axis, index) =>
    metres(name.replace('*', axis), label.replace('*', axis), (row) => read(row)?.[index], style),
  );
}

/** A map's layer of stations draws the ellipses of a table that has these columns. */
export function ellipseColumns<Row>(
  read: (row: Row) => ErrorEllipse | null | undefined,
): ColumnSource<Row>[] {
  return [
    metres('major', 'Semi-major', (row) => read(row)?.major),
    metres('minor', 'Semi-minor', (row) => read(row)?.minor),
    degrees('azimuth', 'Azimuth', (row) => read(row)?.azimuth, 0),
  ];
}
