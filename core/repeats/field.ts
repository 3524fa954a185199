import { DEGREE } from '../earth/constants.ts';
import { UNITS, type FieldPoint, type ObservedKind } from '../field/field-points.ts';
import type { QuantityGrid } from '../formats/grids/grid-file.ts';
import type { Likeness, RecordPart } from './register.ts';
import { cellsNear, roundingOf } from './rounding.ts';

/** In degrees: four decimals are 11 m, and a tenth of an arcsecond is rounded by 1.4e-5. */
const PLACE = { coarsest: 1e-4, least: 1.5e-5 };
/** In the unit of files. Single precision rounds an anomaly by up to the least. */
const VALUE = { coarsest: 0.01, least: 2e-5 };
/** In metres. A height may be corrected, or be of the other kind, and still belong to the same measurement. */
const HEIGHT_REACH = 110;
const TIME_REACH = 1e-3;

interface Measured extends RecordPart {
  readonly point: FieldPoint;
  readonly rounding: { readonly place: number; readonly value: number };
}

/** In degrees from -180 to 180. */
const turnOf = (angle: number): number => angle / DEGREE - 360 * Math.round(angle / DEGREE / 360);

/** What only one of the two states does not tell them apart. */
const mayAgree = (first: number | null = null, second: number | null = null, reach: number): boolean =>
  first === null || second === null || Math.abs(first - second) <= reach;

const agree = (first: number | null, second: number | null, reach: number): boolean =>
  (first === null) === (second === null) && mayAgree(first, second, reach);

function isAtSamePlaceAndTime(
  { point: first, rounding }: Measured,
  { point: second, rounding: other }: Measured,
): boolean {
  const place = Math.max(rounding.place, other.place);
  return (
    mayAgree(first.time, second.time, TIME_REACH) &&
    Math.abs(first.latitude - second.latitude) <= place * DEGREE &&
    Math.abs(turnOf(first.longitude - second.longitude)) <= place &&
    mayAgree(first.blockSize, second.blockSize, place * DEGREE)
  );
}

/** A measurement is its place and value, and its time if that is given. Names and sigmas may differ. */
export function pointLikeness(kind: ObservedKind): Likeness<FieldPoint, Measured> {
  const { size } = UNITS[kind];
  const valueOf = ({ value, eta }: FieldPoint): number => (value ?? eta ?? 0) / size;
  const partsOf = (points: readonly FieldPoint[]): Measured[] => {
    const angles = points.map(({ latitude }) => latitude / DEGREE);
    for (const { longitude } of points) angles.push(longitude / DEGREE);
    const rounding = {
      place: roundingOf(angles, PLACE.coarsest, PLACE.least),
      value: size * roundingOf(points.map(valueOf), VALUE.coarsest, VALUE.least),
    };
    return points.map((point, record) => ({ record, point, rounding }));
  };
  return {
    partsOf,
    cellsOf({ point }) {
      const [placeReach, valueReach] = [0.501 * PLACE.coarsest, 0.501 * VALUE.coarsest];
      const longitude = turnOf(point.longitude);
      const columns = cellsNear(longitude, placeReach);
      if (180 - Math.abs(longitude) < placeReach)
        columns.push(...cellsNear(longitude - 360 * Math.sign(longitude), placeReach));
      const cells: number[] = [];
      for (const row of cellsNear(point.latitude / DEGREE, placeReach))
        for (const level of cellsNear(valueOf(point), valueReach))
          for (const column of columns)
            // Teschner et al. 2003: a spatial hash.
            cells.push(
              (Math.imul(row, 73856093) ^ Math.imul(column, 19349663) ^ Math.imul(level, 83492791)) >> 1,
            );
      return cells;
    },
    isSame(own, other) {
      const [first, second] = [own.point, other.point];
      const value = Math.max(own.rounding.value, other.rounding.value);
      return (
        agree(first.value, second.value, value) &&
        agree(first.eta, second.eta, value) &&
        isAtSamePlaceAndTime(own, other) &&
        mayAgree(first.height, second.height, HEIGHT_REACH) &&
        mayAgree(first.ellipsoidalHeight, second.ellipsoidalHeight, HEIGHT_REACH)
      );
    },
    corrected: {
      partsOf,
      // A whole line of points may go by one name.
      cellsOf: ({ point }: Measured) =>
        cellsNear(point.latitude / DEGREE, PLACE.coarsest).map((row) => `${row} ${point.name}`),
      isSame: isAtSamePlaceAndTime,
    },
  };
}

/** Whole grids of one quantity, in any format. A run compares their nodes, as points. */
export const GRID_LIKENESS: Likeness<QuantityGrid, RecordPart & { readonly grid: QuantityGrid }> = {
  partsOf: (grids) => grids.map((grid, record) => ({ record, grid })),
  cellsOf: ({ grid }) => [`${grid.quantity} ${grid.rows} ${grid.columns}`],
  isSame({ grid: first }, { grid: second }) {
    const apart = [
      first.south - second.south,
      first.west - second.west,
      (first.latitudeStep - second.latitudeStep) * (first.rows - 1),
      (first.longitudeStep - second.longitudeStep) * (first.columns - 1),
    ];
    const reach = first.quantity ? (UNITS[first.quantity].size * VALUE.coarsest) / 10 : 0;
    return (
      apart.every((angle) => Math.abs(turnOf(angle)) <= PLACE.coarsest) &&
      first.values.every(
        (value, node) =>
          Object.is(value, second.values[node]) || Math.abs(value - second.values[node]) <= reach,
      )
    );
  },
};
