import { DEGREE } from '../core/earth/constants.ts';
import { coordinate, type ColumnSource } from './table.ts';

type Read<Row, Value> = (row: Row, index: number) => Value;

/** In degrees, without the last bits that the way through radians leaves. */
export function inDegrees(angle: number): number {
  return Math.round((angle / DEGREE) * 1e11) / 1e11;
}

/** `latitudeOf` gives radians. */
export function latitudeColumn<Row>(latitudeOf: Read<Row, number>, decimals: number = 4): ColumnSource<Row> {
  return coordinate('lat', (row, index) => inDegrees(latitudeOf(row, index)), decimals);
}

/** `placeOf` gives radians. */
export function placeColumns<Row>(
  placeOf: Read<Row, { readonly latitude: number; readonly longitude: number }>,
  decimals: number = 4,
): ColumnSource<Row>[] {
  return [
    latitudeColumn((row, index) => placeOf(row, index).latitude, decimals),
    coordinate('lon', (row, index) => inDegrees(placeOf(row, index).longitude), decimals),
  ];
}
