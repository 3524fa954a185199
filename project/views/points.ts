import { DEGREE } from '../../core/earth/constants.ts';
import { UNITS, type FieldPoint, type ObservedKind, type PointKind } from '../../core/field/field-points.ts';
import { noteImplausible } from '../../core/formats/plausibility.ts';
import { checkPoint } from '../../core/formats/points/point-checks.ts';
import { inUnit } from '../../core/formats/text.ts';
import {
  coordinate,
  instant,
  quantity,
  tabulate,
  text,
  type ColumnSource,
} from '../../presentation/table.ts';
import { aHeight, aLatitude, aLongitude, choice, editable, measured, orEmpty, someText } from './editing.ts';
import type { View } from './view.ts';

export const KIND_TITLES: Readonly<Record<PointKind, string>> = {
  points: 'Points',
  gravity: 'Measured gravity',
  anomaly: 'Gravity anomalies',
  disturbance: 'Gravity disturbances',
  gradient: 'Vertical gradients',
  deflection: 'Deflections of the vertical',
  'height-anomaly': 'Height anomalies',
  'geoid-height': 'Geoid heights',
};

/** A table has these columns only if one of its points has a value for them. */
const RARE_COLUMNS = new Set(['ellipsoidal-height', 'size', 'line', 'time']);

type Measure = readonly [column: string, label: string, property: 'value' | 'eta' | 'sigma'];

function valuesOf(kind: ObservedKind): Measure[] {
  return kind === 'deflection'
    ? [
        ['xi', 'ξ', 'value'],
        ['eta', 'η', 'eta'],
      ]
    : [['value', 'Value', 'value']];
}

const shown = (value: number | null, size: number): number | null =>
  value === null ? null : inUnit(value, size);

function valueColumns(kind: ObservedKind): ColumnSource<FieldPoint>[] {
  const { symbol, size } = UNITS[kind];
  return [...valuesOf(kind), ['sigma', 'σ', 'sigma'] as const].map(([column, label, property]) =>
    editable(
      quantity<FieldPoint>(column, label, symbol, (point) => shown(point[property], size), { decimals: 3 }),
      orEmpty(measured(kind)),
      (value) => ({ [property]: value && value * size }),
    ),
  );
}

function columnsOf(kind: PointKind): ColumnSource<FieldPoint>[] {
  return [
    editable(
      text<FieldPoint>('id', 'Point', ({ name }) => name),
      someText,
      (name) => ({ name }),
    ),
    editable(
      coordinate<FieldPoint>('lat', ({ latitude }) => inUnit(latitude, DEGREE), 6),
      aLatitude,
      (latitude) => ({ latitude }),
    ),
    editable(
      coordinate<FieldPoint>('lon', ({ longitude }) => inUnit(longitude, DEGREE), 6),
      aLongitude,
      (longitude) => ({ longitude }),
    ),
    editable(
      quantity<FieldPoint>('height', 'Height above sea level', 'm', ({ height }) => height, { decimals: 3 }),
      orEmpty(aHeight),
      (height) => ({ height }),
    ),
    editable(
      quantity<FieldPoint>(
        'ellipsoidal-height',
        'Ellipsoidal height',
        'm',
        (point) => point.ellipsoidalHeight,
        { decimals: 3 },
      ),
      orEmpty(aHeight),
      (height) => ({ ellipsoidalHeight: height ?? undefined }),
    ),
    ...(kind === 'points' ? [] : valueColumns(kind)),
    quantity('size', 'Block size', '°', ({ blockSize }) => shown(blockSize, DEGREE)),
    text('line', 'Line', ({ line }) => line ?? null),
    instant('time', 'Time', ({ time }) => time),
    choice(
      'use',
      'Use',
      ['yes', 'no'],
      ({ excluded }: FieldPoint) => (excluded ? 'no' : 'yes'),
      (use) => ({ excluded: use === 'no' }),
    ),
  ];
}

export function pointView(kind: PointKind): View<FieldPoint> {
  const columns = columnsOf(kind);
  return {
    noun: 'point',
    table: (points, examples = points) =>
      tabulate<FieldPoint>(
        'points',
        KIND_TITLES[kind],
        points,
        columns.filter(
          ({ name, read }) =>
            !RARE_COLUMNS.has(name) || examples.some((point, index) => (read(point, index) ?? null) !== null),
        ),
      ),
    editing: {
      columns,
      check: (point) => checkPoint(kind, point),
      doubt({ name, value, eta }, note) {
        const values = Float64Array.of(value ?? NaN, eta ?? NaN);
        if (kind !== 'points') noteImplausible(kind, values, () => name, note);
      },
      blank: (count) => ({
        name: `NEW${count + 1}`,
        latitude: 0,
        longitude: 0,
        height: null,
        value: null,
        eta: null,
        sigma: null,
        blockSize: null,
        excluded: true,
      }),
      needs: kind === 'points' ? [['lat', 'lon']] : valuesOf(kind).map(([value]) => ['lat', 'lon', value]),
      onceFilled: (typed) => (typed.includes('use') ? {} : { excluded: false }),
    },
  };
}
